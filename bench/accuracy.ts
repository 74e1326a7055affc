import {
  box,
  createGrid,
  frontSpeed,
  reisch2024,
  simulate,
  type SolverOptions,
  travellingWave,
} from 'wildfire-pde';
import { duration, type Row, timeEach } from './timing.js';

/** The error in the speed of a front in a wind of 0.5 m/s against the run time, on cells of 1, 0.5, 0.25 and 0.125 m. */
export async function accuracy(): Promise<Row[]> {
  const model = reisch2024({ wind: 0.5 });
  const exact = travellingWave(model)?.speed ?? NaN;
  const choices: SolverOptions[] = [
    ...(['upwind', 'weno3', 'weno5', 'weno7'] as const).map((scheme) => ({
      scheme,
      ignitionSwitch: 'subcell' as const,
    })),
    { scheme: 'weno5', ignitionSwitch: 'pointwise' },
  ];
  const rows: Row[] = [];
  for (const choice of choices) {
    const results = [];
    for (const cells of [1000, 2000, 4000, 8000]) {
      const grid = createGrid({ size: [1000], cells: [cells] });
      const initial = { temperature: box({ from: [20], to: [70], inside: 470, outside: 300 }) };
      let error = NaN;
      const [time] = await timeEach(3, async () => {
        error =
          frontSpeed(await simulate(model, { grid, initial, until: 800, accuracy: false, ...choice })).speed /
            exact -
          1;
      });
      results.push(`${(100 * error).toPrecision(2)}% in ${duration(time)}`);
    }
    rows.push({ name: `${choice.scheme}, ${choice.ignitionSwitch}`, measured: results.join('; ') });
  }
  return rows;
}
