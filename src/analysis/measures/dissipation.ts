import { WildfireError } from '../../core/errors.js';
import { checkRun, type Run } from '../../numerics/run/result.js';
import { cellValues } from '../../numerics/space/symbols.js';
import { UniformModel } from '../../numerics/point/uniform.js';
import { decayRateOf } from './exact-solutions.js';

/** The result of {@link dissipation}. */
export interface Dissipation {
  /** Of each snapshot and of the end, in s. */
  readonly time: readonly number[];
  /** E = ∫ h (T − T∞), the heat that is being lost: in W per metre of height in 2D, and in W/m² in 1D. */
  readonly rate: readonly number[];
  /**
   * The law E = E₀ exp(−βt) at the same times, where the model has one: no combustion, and uniform Newton cooling.
   * It holds as long as no heat crosses the edges.
   */
  readonly exact: readonly number[] | null;
}

function exactRates(run: Run, time: number[], first: number): number[] | null {
  try {
    const decayRate = decayRateOf(new UniformModel('dissipation', run.model));
    return time.map((each) => first * Math.exp(-decayRate * (each - time[0])));
  } catch (error) {
    if (error instanceof WildfireError && error.code === 'not-applicable') return null;
    throw error;
  }
}

/** The rate at which a run loses heat by all local terms but its reaction, at each snapshot. */
export function dissipation(run: Run): Dissipation {
  checkRun('dissipation: the first argument', run);
  const { equations } = run.model.without('reaction');
  const states = [...run.snapshots.filter(({ time }) => time < run.time), run];
  const volume = run.grid.spacing.reduce((product, spacing) => product * spacing);
  const time = states.map((state) => state.time);
  const rate = states.map(
    (state) =>
      volume *
      cellValues(equations, equations.heating, state, state.fields).reduce(
        (total, heating) => total - heating,
        0,
      ),
  );
  return { time, rate, exact: exactRates(run, time, rate[0]) };
}
