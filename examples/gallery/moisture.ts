/** Speed against moisture. Water slows a front, and at last puts it out. */
import { navasMontilla2024, speedCurve } from 'wildfire-pde';
import { plotSpeedCurve } from 'wildfire-pde/plot';

export default plotSpeedCurve(speedCurve(navasMontilla2024(), 'moisture', [0, 0.65]));
