import { checkNumbers, isRecord } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { readOptions } from '../../core/options.js';
import { createRandom } from '../../core/random.js';

/** `[low, high]` for a uniform distribution, or any other as its quantile function on (0, 1). */
export type Distribution = readonly number[] | ((probability: number) => number);

/** Options of {@link latinHypercube} and {@link monteCarlo}. */
export interface SamplingOptions {
  /** How many members; at most a million. */
  readonly count: number;
  /** 0 by default. */
  readonly seed?: number;
}

export const mostMembers = 1e6;

export function checkMemberCount(label: string, count: number): void {
  if (count <= mostMembers) return;
  throw new WildfireError(
    'too-large',
    `${label}: ${count} members are above the limit of a million. Sample fewer with latinHypercube.`,
  );
}

export function checkList(label: string, expected: string, list: unknown): void {
  if (!Array.isArray(list) || list.length === 0) throw invalid(label, expected, list);
  checkMemberCount(label, list.length);
}

export function checkEntries(label: string, example: string, value: unknown): [string, unknown][] {
  if (!isRecord(value) || Object.keys(value).length === 0)
    throw invalid(label, `an object such as ${example}`, value);
  return Object.entries(value);
}

export function checkInterval(label: string, value: unknown): number[] {
  const ends = Array.isArray(value) ? checkNumbers(label, value) : [];
  if (ends.length !== 2 || ends[0] >= ends[1]) throw invalid(label, '[low, high]', value);
  return ends;
}

/** The quantile function of a {@link Distribution}. */
export function quantileOf(label: string, distribution: unknown): (probability: number) => number {
  if (typeof distribution === 'function') return distribution as (probability: number) => number;
  const [low, high] = checkInterval(label, distribution);
  return (probability) => low + (high - low) * probability;
}

/** A member for every combination of the values. The last name varies fastest. */
export function fullGrid<Axes extends Record<string, readonly unknown[]>>(
  axes: Axes,
): { [Name in keyof Axes]: Axes[Name][number] }[] {
  const lists = checkEntries('fullGrid: its argument', '{ wind: [0, 0.1, 0.2] }', axes).map(
    ([name, values]) => {
      if ((Array.isArray(values) || values instanceof Float64Array) && values.length > 0)
        return Array.from(values, (value: unknown) => ({ [name]: value }));
      throw invalid(`fullGrid: ${name}`, 'an array of at least one value', values);
    },
  );
  checkMemberCount(
    'fullGrid',
    lists.reduce((count, { length }) => count * length, 1),
  );
  return lists.reduce((members, list) =>
    members.flatMap((member) => list.map((value) => ({ ...member, ...value }))),
  ) as ReturnType<typeof fullGrid<Axes>>;
}

/** Gives the probabilities of the members, a row for each. */
type UnitSampler = (count: number, dimensions: number, random: () => number) => number[][];

export const samplingTable = {
  count: { integer: true, minimum: 1 },
  seed: { default: 0, integer: true, maximum: 2 ** 32 - 1 },
} as const;

function draw<Name extends string>(
  label: string,
  distributions: Readonly<Record<Name, Distribution>>,
  options: SamplingOptions,
  sampler: UnitSampler,
): Record<Name, number>[] {
  const entries = checkEntries(`${label}: the first argument`, '{ wind: [0, 0.2] }', distributions);
  const { count, seed } = readOptions(label, options, samplingTable);
  checkMemberCount(label, count);
  const random = createRandom(seed);
  const quantiles = entries.map(([name, distribution]) => quantileOf(`${label}: ${name}`, distribution));
  return sampler(count, entries.length, random).map(
    (row) =>
      Object.fromEntries(entries.map(([name], axis) => [name, quantiles[axis](row[axis])])) as Record<
        Name,
        number
      >,
  );
}

/** Independent random members. A larger `count` with the same seed begins with the same members. */
export function monteCarlo<Name extends string>(
  distributions: Readonly<Record<Name, Distribution>>,
  options: SamplingOptions,
): Record<Name, number>[] {
  return draw('monteCarlo', distributions, options, (count, dimensions, random) =>
    Array.from({ length: count }, () => Array.from({ length: dimensions }, random)),
  );
}

/** Random members such that each name has one value in each of `count` equally likely intervals. */
export function latinHypercube<Name extends string>(
  distributions: Readonly<Record<Name, Distribution>>,
  options: SamplingOptions,
): Record<Name, number>[] {
  return draw('latinHypercube', distributions, options, (count, dimensions, random) => {
    const columns = Array.from({ length: dimensions }, () =>
      Array.from({ length: count }, (_, stratum) => ({ value: (stratum + random()) / count, rank: random() }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ value }) => value),
    );
    return Array.from({ length: count }, (_, member) => columns.map((column) => column[member]));
  });
}
