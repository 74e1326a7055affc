/** Which observations count in a score or a fit, and how much. */
import { suggest } from '../../../core/checks.js';
import { describe, invalid, WildfireError } from '../../../core/errors.js';
import type { Observation } from './observations.js';

/** Whether all is known that a prediction needs. */
export function isComplete({ missing = [] }: Observation): boolean {
  return missing.length === 0;
}

/** Whether it has a speed to set a prediction beside. */
export function hasSpeed(observation: Observation): boolean {
  return isComplete(observation) && observation.spread !== false;
}

/** The indices of each set's observations, in the order in which the sets first appear. */
export function rowsBySet(observations: readonly Observation[]): Map<string | undefined, number[]> {
  const sets = new Map<string | undefined, number[]>();
  observations.forEach(({ set }, row) => {
    const rows = sets.get(set) ?? [];
    rows.push(row);
    sets.set(set, rows);
  });
  return sets;
}

/** Weights with a mean of 1, which add up to the same in each set. */
export function weightsOf(observations: readonly Observation[]): number[] {
  const sets = rowsBySet(observations);
  return observations.map(
    ({ set }) => observations.length / (sets.size * (sets.get(set) as number[]).length),
  );
}

/** Checks the option `leaveOut`, and gives the indices of the observations that count. */
export function countedRows(
  label: string,
  observations: readonly Observation[],
  leaveOut: unknown,
): number[] {
  const left: unknown[] = leaveOut === undefined ? [] : [leaveOut].flat();
  const names = [...rowsBySet(observations).keys()].filter((name) => name !== undefined);
  for (const name of left) {
    if (typeof name !== 'string') throw invalid(`${label}: leaveOut`, "a set's name, or several", leaveOut);
    if (names.includes(name)) continue;
    const remedy = names.length > 0 ? suggest(name, names) : 'Give each observation a set.';
    throw new WildfireError(
      'invalid-value',
      `${label}: there is no set ${describe(name)} to leave out. ${remedy}`,
    );
  }
  const rows = [...observations.keys()].filter(
    (row) => hasSpeed(observations[row]) && !left.includes(observations[row].set),
  );
  if (rows.length > 0) return rows;
  const lacking = observations.find((each) => !isComplete(each))?.missing;
  throw new WildfireError(
    'not-applicable',
    `${label}: no observation has a speed that counts. Each is left out, went out, or lacks a value` +
      (lacking
        ? `, such as ${lacking.join(' and ')}. Fill that in, or have readBurns ignore its column.`
        : '.'),
  );
}
