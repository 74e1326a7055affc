import { finish, type Steps } from '../../core/steps.js';
import { remembering } from '../../core/varying.js';
import { measureAccuracy, type MeasuredRun, type Measurement, unmeasured } from '../accuracy/measure.js';
import { accuracyCodes } from '../accuracy/warnings.js';
import { outcomeCodes } from '../outcome/warnings.js';
import { type RunCourse, outcomeWarnings } from './outcome.js';
import { judged } from './refined-run.js';
import { createRun, type Run } from './result.js';

/** Joins a run and the measurement of its error. */

/** The error of a run's fronts, and then what trials say of its outcome, unless that error leaves it in doubt anyway. */
export function* measureRun(
  history: (MeasuredRun & RunCourse) | undefined,
  earlier?: Run,
): Steps<Measurement> {
  if (!history) return unmeasured;
  const { accuracy, warnings } = yield* measureFronts(history, earlier);
  if (warnings.length > 0) return { accuracy, warnings };
  const isWhole = !earlier || history.origin.start < history.start;
  const before = isWhole ? [] : earlier.warnings.filter(({ code }) => outcomeCodes.includes(code));
  return { accuracy, warnings: before.length > 0 ? before : yield* outcomeWarnings(history, accuracy) };
}

/** What trials say of a fresh run's outcome, for a study that knows the error of its fronts from other members. */
export function* measureOutcome(history: (MeasuredRun & RunCourse) | undefined): Steps<Measurement> {
  return { accuracy: null, warnings: history ? yield* outcomeWarnings(history) : [] };
}

/** A resumed run is no more accurate than the part that it went on from. */
function* measureFronts(history: MeasuredRun, earlier?: Run): Steps<Measurement> {
  const { tolerance } = history.settings;
  const own = yield* tolerance ? judged(measureAccuracy(history), tolerance) : measureAccuracy(history);
  if (!earlier?.accuracy) return own;
  const before = {
    accuracy: earlier.accuracy,
    warnings: earlier.warnings.filter(({ code }) => accuracyCodes.includes(code)),
  };
  const size = ({ accuracy }: Measurement): number => (accuracy ? Math.abs(accuracy.speedError) : -1);
  const saysNothing = own.warnings.length === 0 && !own.accuracy?.fronts.some(({ speed }) => speed > 0);
  const isWorse =
    before.warnings.length > 0 ? own.warnings.length === 0 || size(before) > size(own) : saysNothing;
  return isWorse && earlier.time > 0 ? before : own;
}

/** The whole run. What is left of the work is done when `accuracy` or `warnings` is first read. */
export function withMeasurement(run: Omit<Run, 'accuracy'>, work: Steps<Measurement>): Run {
  const result = remembering(true, () => joined(run, finish(work)));
  return createRun({
    ...run,
    get accuracy() {
      return result(0).accuracy;
    },
    get warnings() {
      return result(0).warnings;
    },
  });
}

export function joined(run: Omit<Run, 'accuracy'>, { accuracy, warnings }: Measurement): Run {
  return { ...run, accuracy, warnings: [...run.warnings, ...warnings] };
}
