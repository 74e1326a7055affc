import { namesIn } from '../../core/algebra.js';
import { describeRange, type Range } from '../../core/checks.js';
import { variesInTime } from '../../core/equations.js';
import { brief, type ErrorCode } from '../../core/errors.js';
import { constant, type Formula, isZero, where } from '../../core/formula.js';
import { describeCell } from '../../core/grid.js';
import type { Storage } from './storage.js';

/** Something wrong with a state. */
export interface Fault {
  readonly code: ErrorCode;
  /** Names the quantity, its value and its place. */
  readonly description: string;
}

interface Watched extends Range {
  readonly name: string;
  readonly formula: Formula;
}

/** How far rounding may take a field out of its range. */
const slack = 1e-9;

/** 1 where the value is out of range or not finite, and 0 elsewhere. */
function violation({ formula, minimum, maximum, positive }: Watched): Formula {
  const lowest = positive ? Number.MIN_VALUE : (minimum ?? -Number.MAX_VALUE);
  return constant(1).minus(
    where(formula.atLeast(lowest), constant(maximum ?? Number.MAX_VALUE).atLeast(formula), 0),
  );
}

/**
 * A function that finds the first fault of the current state. With `changing`, it looks only at what a step can
 * change.
 */
export function createInspector(storage: Storage, changing: boolean): () => Fault | undefined {
  const { cell } = storage;
  const { equations, grid } = cell.space;
  const variables = ['temperature', ...equations.fields.map(({ name }) => name)];
  const evolves = (formula: Formula): boolean =>
    variesInTime(equations, formula) || variables.some((name) => namesIn(formula).has(name));
  const watched: (Watched & { range: Range })[] = [
    ...equations.fields
      .filter(({ source, update }) => !changing || update || !isZero(source))
      .map(({ name, minimum, maximum }) => ({
        name,
        formula: cell.state[name],
        minimum: minimum === undefined ? undefined : minimum - slack,
        maximum: maximum === undefined ? undefined : maximum + slack,
        range: { minimum, maximum },
      })),
    { name: 'temperature', formula: cell.temperature, range: {} },
    ...equations.constraints
      .filter(({ formula }) => !changing || evolves(formula))
      .map((constraint) => ({ ...constraint, formula: cell.at(constraint.formula), range: constraint })),
  ];
  const kernel = storage[changing ? 'compileActive' : 'compile'](() => ({ maxima: watched.map(violation) }));
  const readers = watched.map((each) => ({
    value: storage.reader(each.formula),
    flags: storage.reader(violation(each)),
  }));

  return () => {
    const index = kernel().findIndex((flag) => flag > 0);
    if (index < 0) return undefined;
    const { name, range } = watched[index];
    const place = readers[index].flags().indexOf(1);
    const value = readers[index].value()[place];
    const expected = Number.isFinite(value) ? `, but must be ${describeRange(range)}` : '';
    return {
      code: Number.isFinite(value) ? 'invalid-value' : 'non-finite',
      description: `${name} is ${brief(value)} in ${describeCell(grid, place)}${expected}`,
    };
  };
}
