/** A blade of grass in a flame. It dries, pyrolyses, and then glows far above the gas's 1000 K as its char burns. */
import { degradeFuel } from 'wildfire-pde/fuel';
import { plotDegradation } from 'wildfire-pde/plot';

export default plotDegradation(degradeFuel({ gasTemperature: 1000, until: 5 }));
