import { createGrid, gaussianSolution, imex, type Integrator, reisch2024, simulate } from 'wildfire-pde';
import { duration, type Row, timeEach } from './timing.js';

/** A hot spot that diffuses along a finely resolved strip. Both errors are against the exact solution. */
export async function implicit(): Promise<Row[]> {
  const model = reisch2024({ cooling: 40 }).without('reaction', 'advection');
  const grid = createGrid({ size: [40, 16], cells: [2000, 16], boundary: 'periodic' });
  const pulse = { grid, center: [20, 8], width: 2, amplitude: 500 };
  const initial = { temperature: gaussianSolution(model, { ...pulse, time: 0 }) };
  const exact = gaussianSolution(model, { ...pulse, time: 100 }).data;
  const errors: number[] = [];
  const solver = (index: number, integrator?: Integrator) => async (): Promise<void> => {
    const { temperature } = await simulate(model, { grid, initial, until: 100, integrator });
    errors[index] = temperature.data.reduce(
      (most, value, cell) => Math.max(most, Math.abs(value - exact[cell])),
      0,
    );
  };
  const [explicit, linearised] = await timeEach(1, solver(0), solver(1, imex()));
  const [explicitError, imexError] = errors.map((error) => `${error.toPrecision(2)} K`);
  return [
    {
      name: 'Diffusion on 2000 × 16 cells of 2 cm × 1 m: explicit over IMEX',
      measured: `${(explicit / linearised).toFixed(1)}× (${duration(explicit)}, error ${explicitError}; ${duration(linearised)}, ${imexError})`,
      target: 'above 1 at equal error',
    },
  ];
}
