/** Speed against wind. The fast and the slow wave meet at the strongest headwind that a fire survives. */
import { reisch2024, speedCurve } from 'wildfire-pde';
import { plotSpeedCurve } from 'wildfire-pde/plot';

export default plotSpeedCurve(speedCurve(reisch2024(), 'wind', [-0.13, 0.05]));
