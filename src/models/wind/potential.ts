import { WildfireError } from '../../core/errors.js';

/** Raises the failure of a linear solver. */
export function checkConverged(label: string, iterations: number | undefined, remedy: string): void {
  if (iterations === undefined)
    throw new WildfireError('no-convergence', `${label}: the linear solver did not converge. ${remedy}`);
}

/** Subtracts the mean in place, and returns it. With fluxes given on every side, a source must sum to zero. */
export function removeMean(values: Float64Array): number {
  let mean = 0;
  for (let index = 0; index < values.length; index++) mean += values[index];
  mean /= values.length;
  for (let index = 0; index < values.length; index++) values[index] -= mean;
  return mean;
}
