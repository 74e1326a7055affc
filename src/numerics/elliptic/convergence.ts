import { WildfireError } from '../../core/errors.js';

/** What to tell the user if a linear solver fails. Only its caller knows which option to change. */
export interface SolverAdvice {
  readonly label: string;
  readonly remedy: string;
}

/** Raises the failure of a linear solver. */
export function checkConverged(iterations: number | undefined, { label, remedy }: SolverAdvice): void {
  if (iterations === undefined)
    throw new WildfireError('no-convergence', `${label}: the linear solver did not converge. ${remedy}`);
}
