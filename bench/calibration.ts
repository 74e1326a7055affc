import { calibrate, fuelBed, latinHypercube, travellingWave } from 'wildfire-pde';
import { duration, type Row, timeOnce } from './timing.js';

/** A fit to as many burns as `fuelBed` was fitted to. They are made up, from other constants and a scatter of 15%. */
export async function calibration(): Promise<Row[]> {
  const beds = latinHypercube(
    {
      surfaceToVolume: [3000, 8000],
      depth: [0.03, 0.2],
      packingRatio: [0.005, 0.05],
      moisture: [0.03, 0.25],
      wind: [0, 3],
      scatter: [0.75, 1.25],
    },
    { count: 177 },
  );
  const model = fuelBed({
    surfaceToVolume: 5000,
    depth: 0.1,
    packingRatio: 0.02,
    particleDensity: 400,
    moisture: 0.1,
  });
  const truth = model.set({ ventilation: 0.03, mixing: 0.004, flameShare: 0.28, flameLifetime: 3 });
  const observations = beds.map(({ scatter, ...conditions }) => ({
    conditions,
    speed: scatter * (travellingWave(truth.set(conditions))?.speed ?? 0),
  }));
  const bounds = {
    ventilation: [0.005, 0.1],
    mixing: [0.001, 0.02],
    flameShare: [0.05, 0.8],
    flameLifetime: [1, 16],
  };
  const time = await timeOnce(() => calibrate(model, { observations, bounds, loss: 'log' }));
  return [
    {
      name: 'Four constants of `fuelBed` fitted to 177 burns',
      measured: duration(time),
      target: 'under 10 s',
    },
  ];
}
