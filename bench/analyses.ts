import { lumpedBurn, reisch2024, spreadThreshold, travellingWave } from 'wildfire-pde';
import { duration, type Row, timeEach, timeOnce } from './timing.js';

export async function analyses(): Promise<Row[]> {
  const model = reisch2024();
  const first = await timeOnce(() => travellingWave(model));
  const [burn, wave] = await timeEach(
    101,
    () => lumpedBurn(model, { temperature: 470 }),
    () => travellingWave(model),
  );
  const [threshold] = await timeEach(5, () => spreadThreshold(model, 'wind', [-1, 0]));
  return [
    { name: '`lumpedBurn`', measured: duration(burn) },
    {
      name: '`travellingWave`',
      measured: `${duration(wave)} (first call ${duration(first)})`,
      target: 'under 20 ms',
    },
    { name: '`spreadThreshold`', measured: duration(threshold), target: 'under 0.5 s' },
  ];
}
