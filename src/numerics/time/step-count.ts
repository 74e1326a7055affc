import { brief, WildfireError } from '../../core/errors.js';

/** At a microsecond or more for each, a longer run is almost surely a mistake in the units. */
const maximumSteps = 1e9;

/** Refuses a run that has an end, but would not reach it in steps of this length. */
export function checkStepCount(time: number, until: number, step: number, remedy: string): void {
  if (!(until < Infinity && until - time > maximumSteps * step)) return;
  throw new WildfireError(
    'too-large',
    `Reaching ${until} s in steps of ${brief(step)} s would take more than ${maximumSteps / 1e9} billion. ${remedy}.`,
  );
}
