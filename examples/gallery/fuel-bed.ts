/** Spread from a bed's measured properties. The bed is of pine needles, at three moistures. */
import { fuelBed, travellingWave } from 'wildfire-pde';
import { plotCurves } from 'wildfire-pde/plot';

const needles = { surfaceToVolume: 5700, depth: 0.05, packingRatio: 0.03, particleDensity: 510 };
const winds = Array.from({ length: 16 }, (_, index) => 0.2 * index);

export default plotCurves(
  [0.05, 0.15, 0.28].map((moisture) => ({
    x: winds,
    y: winds.map((wind) => travellingWave(fuelBed({ ...needles, moisture, wind }))?.speed ?? 0),
    label: `Moisture ${moisture}`,
  })),
  { xLabel: 'Wind (m/s)', yLabel: 'Speed of the front (m/s)' },
);
