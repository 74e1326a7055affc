import { WildfireError } from '../../core/errors.js';

/** Raises the failure of a linear solver. */
export function checkConverged(label: string, iterations: number | undefined, remedy: string): void {
  if (iterations === undefined)
    throw new WildfireError('no-convergence', `${label}: the linear solver did not converge. ${remedy}`);
}
