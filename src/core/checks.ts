import { invalid, WildfireError } from './errors.js';

/** The values that a number may take. It must always be finite. */
export interface Range {
  /** Smallest value allowed. */
  readonly minimum?: number;
  /** Largest value allowed. */
  readonly maximum?: number;
  /** Whether the value must be strictly above zero. */
  readonly positive?: boolean;
}

export function inRange(value: unknown, { minimum, maximum, positive }: Range): value is number {
  return (
    typeof value === 'number' &&
    Number.isFinite(value) &&
    value >= (minimum ?? -Infinity) &&
    value <= (maximum ?? Infinity) &&
    (!positive || value > 0)
  );
}

export function describeRange({ minimum, maximum, positive }: Range): string {
  if (maximum !== undefined) {
    if (positive) return `a number above 0 and at most ${maximum}`;
    return minimum === undefined
      ? `a number of at most ${maximum}`
      : `a number from ${minimum} to ${maximum}`;
  }
  if (positive) return 'a finite number above 0';
  return minimum === undefined ? 'a finite number' : `a finite number of at least ${minimum}`;
}

export function checkNumber(label: string, value: unknown, range: Range = {}): number {
  if (!inRange(value, range)) throw invalid(label, describeRange(range), value);
  return value;
}

export function checkNumbers(label: string, values: unknown, range: Range = {}): number[] {
  if (!Array.isArray(values) && !(values instanceof Float64Array))
    throw invalid(label, 'an array of numbers', values);
  return Array.from(values, (value, index) => checkNumber(`${label}[${index}]`, value, range));
}

export function checkInteger(label: string, value: unknown, minimum: number, maximum = Infinity): number {
  if (!inRange(value, { minimum, maximum }) || !Number.isInteger(value)) {
    const span = maximum === Infinity ? `of at least ${minimum}` : `from ${minimum} to ${maximum}`;
    throw invalid(label, `a whole number ${span}`, value);
  }
  return value;
}

export function checkChoice<Choice extends string | boolean>(
  label: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (!choices.includes(value as Choice)) {
    const listed = choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : choice));
    throw invalid(label, `one of ${listed.join(', ')}`, value);
  }
  return value as Choice;
}

export function checkFunction(label: string, value: unknown): void {
  if (typeof value !== 'function') throw invalid(label, 'a function', value);
}

/** A point or an extent: one number for each axis. */
export function checkAxes(label: string, value: unknown, range: Range = {}): number[] {
  if (!Array.isArray(value) || value.length < 1 || value.length > 2) {
    throw invalid(label, 'an array, [x] in 1D or [x, y] in 2D', value);
  }
  return checkNumbers(label, value, range);
}

export function checkPair(label: string, value: unknown): number[] {
  const pair = checkNumbers(label, value);
  if (pair.length !== 2) throw invalid(label, 'two numbers, [east, north]', value);
  return pair;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !ArrayBuffer.isView(value) &&
    !(value instanceof Promise)
  );
}

type KeysOf<Options> = Options extends unknown ? keyof Options & string : never;

/** Nothing if a list of names agrees with a type of options, or if either is open. Otherwise a type that no list has. */
type Mismatch<Name, Key> = string extends Name | Key
  ? unknown
  : [Key] extends [never]
    ? unknown
    : [Exclude<Key, Name> | Exclude<Name, Key>] extends [never]
      ? unknown
      : { notListed: Exclude<Key, Name>; notInTheType: Exclude<Name, Key> };

/**
 * Refuses anything but an object whose keys are all in `known`. The compiler holds that list to the type of the options.
 * Where the values need checks and defaults too, use a table of core/options.ts.
 */
export function checkOptions<Options, const Known extends readonly string[]>(
  label: string,
  options: Options,
  known: Known & Mismatch<Known[number], KeysOf<Options>>,
): void {
  if (!isRecord(options))
    throw invalid(`The options of ${label}`, `an object { ${known.join(', ')} }`, options);
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) {
      throw new WildfireError('unknown-option', `${label} has no option '${name}'. ${suggest(name, known)}`);
    }
  }
}

/** The remedy for a misspelt name. */
export function suggest(name: string, known: readonly string[]): string {
  const distances = known.map((candidate) =>
    editDistance(name.toLowerCase().slice(0, 100), candidate.toLowerCase()),
  );
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  const nearest =
    least <= Math.min(2 + name.length / 12, name.length / 2) ? known[distances.indexOf(least)] : undefined;
  const guess = nearest === undefined ? '' : `Did you mean '${nearest}'? `;
  return known.length === 0 ? 'There are none.' : `${guess}Choose from: ${known.join(', ')}.`;
}

/** How many letters must be added, dropped, changed or swapped with the next to turn one word into another. */
function editDistance(first: string, second: string): number {
  const rows = [Array.from({ length: second.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= first.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= second.length; j++) {
      const swapped = i > 1 && j > 1 && first[i - 1] === second[j - 2] && first[i - 2] === second[j - 1];
      const changed = rows[i - 1][j - 1] + +(first[i - 1] !== second[j - 1]);
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, swapped ? rows[i - 2][j - 2] + 1 : changed);
    }
  }
  return rows[first.length][second.length];
}

/** A copy without the keys set to `undefined`, so that spreading it does not erase defaults. */
export function defined<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;
}
