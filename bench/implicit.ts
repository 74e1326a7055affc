import { createGrid, gaussianSolution, imex, reisch2024, simulate, type SolverOptions } from 'wildfire-pde';
import { duration, type Row, timeOnce } from './timing.js';

/** A hot spot that diffuses on 1 cm cells. IMEX's step is halved until its error is within 10% of the explicit one. */
export async function implicit(): Promise<Row[]> {
  const model = reisch2024({ cooling: 40 }).without('reaction', 'advection');
  const grid = createGrid({ size: [40], cells: [4000] });
  const pulse = { grid, center: [20], width: 1, amplitude: 500 };
  const initial = { temperature: gaussianSolution(model, { ...pulse, time: 0 }) };
  const exact = gaussianSolution(model, { ...pulse, time: 100 }).data;
  const solve = async (solver: SolverOptions): Promise<{ time: number; error: number }> => {
    let error = NaN;
    const time = await timeOnce(async () => {
      const { temperature } = await simulate(model, {
        grid,
        initial,
        until: 100,
        accuracy: false,
        ...solver,
      });
      error = Math.max(...temperature.data.map((value, cell) => Math.abs(value - exact[cell])));
    });
    return { time, error };
  };
  const explicit = await solve({});
  let linearised = { time: NaN, error: Infinity };
  for (let timeStep = 2; linearised.error > 1.1 * explicit.error; timeStep /= 2)
    linearised = await solve({ integrator: imex(), timeStep });
  const both = [explicit, linearised].map(
    ({ time, error }) => `${duration(time)} for ${error.toPrecision(2)} K`,
  );
  return [
    {
      name: 'Diffusion on 4000 cells: explicit over IMEX',
      measured: `${(explicit.time / linearised.time).toFixed(1)}× (${both.join('; ')})`,
      target: 'above 1× at equal error',
    },
  ];
}
