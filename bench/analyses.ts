import { lumpedBurn, reisch2024, spreadThreshold, travellingWave } from 'wildfire-pde';
import { duration, type Row, timeEach, timeOnce } from './timing.js';

export async function analyses(): Promise<Row[]> {
  const model = reisch2024();
  const first = await timeOnce(() => travellingWave(model));
  const base = travellingWave(model);
  const [burn, wave, fresh, derivatives] = await timeEach(
    301,
    () => lumpedBurn(model, { temperature: 470 }),
    () => travellingWave(model),
    () => travellingWave(reisch2024()),
    () => base?.speedDerivatives(),
  );
  const [stability, threshold] = await timeEach(
    7,
    () => travellingWave(model)?.stable,
    () => spreadThreshold(model, 'wind', [-1, 0]),
  );
  return [
    { name: '`lumpedBurn`', measured: duration(burn) },
    {
      name: '`travellingWave`',
      measured: `${duration(wave)} (${duration(fresh)} with building the model; first call ${duration(first)})`,
      target: 'under 5 ms',
    },
    { name: 'A wave and its stability', measured: duration(stability), target: 'under 100 ms' },
    {
      name: 'The derivatives of its speed by all parameters',
      measured: `${duration(derivatives)}, or ${(derivatives / wave).toFixed(1)} waves`,
      target: 'about one wave',
    },
    { name: '`spreadThreshold`', measured: duration(threshold), target: 'under 0.5 s' },
  ];
}
