import { createGrid, gaussianSolution, imex, type Integrator, reisch2024, simulate } from 'wildfire-pde';
import { duration, type Row, timeEach } from './timing.js';

/** A hot spot that diffuses on a fine grid. Both errors are mostly the grid's, against the exact solution. */
export async function implicit(): Promise<Row[]> {
  const model = reisch2024({ cooling: 400 }).without('reaction', 'advection');
  const grid = createGrid({ size: [20, 20], cells: [400, 400], boundary: 'periodic' });
  const pulse = { grid, center: [10, 10], width: 1, amplitude: 500 };
  const initial = { temperature: gaussianSolution(model, { ...pulse, time: 0 }) };
  const exact = gaussianSolution(model, { ...pulse, time: 100 }).data;
  const errors: number[] = [];
  const solver = (index: number, integrator?: Integrator) => async (): Promise<void> => {
    const { temperature } = await simulate(model, { grid, initial, until: 100, integrator });
    errors[index] = temperature.data.reduce((most, value, cell) => Math.max(most, Math.abs(value - exact[cell])), 0);
  };
  const [explicit, linearised] = await timeEach(1, solver(0), solver(1, imex()));
  const [explicitError, imexError] = errors.map((error) => `${error.toPrecision(2)} K`);
  return [
    {
      name: 'Diffusion on 400² cells: explicit over IMEX',
      measured: `${(explicit / linearised).toFixed(1)}× (${duration(explicit)}, error ${explicitError}; ${duration(linearised)}, ${imexError})`,
      target: 'above 1 at equal error',
    },
  ];
}
