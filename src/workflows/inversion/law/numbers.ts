/** The numbers of a spread law that a fit moves. */
import { describe, invalid, WildfireError } from '../../../core/errors.js';
import type { Grid } from '../../../core/grid.js';
import { ownerOf } from '../../../core/parameter.js';
import { ParametricLaw } from '../../../models/spread/parametric-law.js';
import type { SpreadLaw } from '../../../numerics/fronts/law.js';
import { type BurntPatches, middleOf } from '../../studies/patches.js';
import type { CheckedUnknown } from '../options.js';

/** An unknown number, or one component of an unknown vector. */
export interface LawNumber {
  /** As a member of a study names it. */
  readonly name: string;
  readonly unknown: CheckedUnknown;
  readonly start: number;
  /** The user's bounds, within what the law takes. */
  readonly low: number;
  readonly high: number;
  /** A change that would be large for it, where its value does not tell. */
  readonly size: number;
}

/** They move the middle of the ignition, as in a study. */
const placeNames = ['x', 'y'];
/** Numbers that stand for a class, and not for an amount. */
const classNames = ['fuelModel'];
/** What a law does where these are left out. */
const neutralValues: Readonly<Record<string, number>> = { windScale: 1, windTurnDegrees: 0, gustiness: 0 };
/** An angle and a place have no natural zero. These changes of them, in degrees and in cells, alter a fire greatly. */
const largeChanges = { turn: 90, place: 10 };
/** A law that takes a value this many sizes away has no limit on that side. */
const farAway = 1e6;

function parametersOf(law: SpreadLaw): string[] {
  return law instanceof ParametricLaw ? law.parameterNames : [];
}

export function fittableNames(law: SpreadLaw): string[] {
  return [...parametersOf(law), ...placeNames];
}

/** The value furthest from `start` towards `bound` that the law takes. Laws do not state their ranges, but check them. */
function limitOf(takes: (value: number) => boolean, start: number, bound: number, size: number): number {
  let refused = Number.isFinite(bound) ? bound : start + Math.sign(bound) * farAway * size;
  if (takes(refused)) return bound;
  let taken = start;
  for (let halving = 0; halving < 50; halving++) {
    const middle = (taken + refused) / 2;
    if (takes(middle)) taken = middle;
    else refused = middle;
  }
  // Limits are round numbers, and mostly 0.
  const round = Math.abs(taken) < size / farAway ? 0 : Number(taken.toPrecision(6));
  return takes(round) ? round : taken;
}

function takesValue(law: ParametricLaw, name: string, value: number): boolean {
  try {
    law.set({ [name]: value });
    return true;
  } catch (error) {
    if (error instanceof WildfireError) return false;
    throw error;
  }
}

function refuseValue({ label }: CheckedUnknown, name: string, value: unknown, law: ParametricLaw): never {
  const others =
    ownerOf(name) === 'wind' && law.parameterNames.includes('windScale')
      ? ' Fit windScale and windTurnDegrees, which act on a wind of any form.'
      : '';
  const reason = classNames.includes(name)
    ? `${name} names a class of fuel, and is no amount. Compare classes with sweep.`
    : value === undefined
      ? `the law has no ${name} to start from. Give it a first value.`
      : `only numbers of a spread law can be fitted, and its ${name} is ${describe(value)}.${others}`;
  throw new WildfireError('not-applicable', `${label}: ${reason}`);
}

function parameterNumber(law: ParametricLaw, unknown: CheckedUnknown, name: string): LawNumber {
  const owner = ownerOf(name);
  const whole: unknown = law.parameters[owner] ?? neutralValues[owner];
  const parts: unknown[] = Array.isArray(whole) ? whole : [whole, typeof whole === 'number' ? 0 : whole];
  const start = name === owner ? whole : name.endsWith('.x') ? parts[0] : (parts[1] ?? 0);
  if (typeof start !== 'number' || classNames.includes(name)) refuseValue(unknown, name, start, law);
  const length = Math.hypot(...parts.filter((part) => typeof part === 'number'));
  const width = unknown.bounds[1] - unknown.bounds[0];
  const size = name === 'windTurnDegrees' ? largeChanges.turn : length || (width < Infinity ? width / 2 : 1);
  checkStart(unknown, name, start);
  const [low, high] = unknown.bounds.map((bound) =>
    limitOf((value) => takesValue(law, name, value), start, bound, size),
  );
  if (!(low < high))
    throw invalid(`${unknown.label}.bounds`, `a range in which the law takes ${name}`, unknown.bounds);
  return { name, unknown, start, low, high, size };
}

function checkStart({ label, bounds }: CheckedUnknown, name: string, start: number): void {
  if (start >= bounds[0] && start <= bounds[1]) return;
  throw invalid(`${label}.bounds`, `around the first value of ${name}, which is ${start}`, bounds);
}

function placeNumber(unknown: CheckedUnknown, grid: Grid, ignition: BurntPatches): LawNumber {
  const { name, bounds } = unknown;
  const axis = placeNames.indexOf(name);
  const start = middleOf(ignition)[axis];
  checkStart(unknown, name, start);
  return {
    name,
    unknown,
    start,
    low: Math.max(bounds[0], Math.min(start, grid.origin[axis])),
    high: Math.min(bounds[1], Math.max(start, grid.origin[axis] + grid.size[axis])),
    size: largeChanges.place * grid.spacing[axis],
  };
}

export function numbersOf(
  law: SpreadLaw,
  unknowns: readonly CheckedUnknown[],
  grid: Grid,
  ignition: BurntPatches,
): LawNumber[] {
  const parameters = parametersOf(law);
  return unknowns.flatMap((unknown) => {
    const { name, label } = unknown;
    if (unknown.map)
      throw new WildfireError(
        'not-applicable',
        `${label}: only numbers of a spread law can be fitted, and no maps. To recover a map, fit a PDE model.`,
      );
    if (!parameters.includes(name)) return placeNumber(unknown, grid, ignition);
    if (name !== ownerOf(name) && unknowns.some((other) => other.name === ownerOf(name)))
      throw new WildfireError(
        'invalid-value',
        `${label} is part of ${ownerOf(name)}, which is unknown too. Name one of them.`,
      );
    const names = parameters.includes(`${name}.x`) ? [`${name}.x`, `${name}.y`] : [name];
    return names.map((each) => parameterNumber(law as ParametricLaw, unknown, each));
  });
}

/** A change that would be large for a number, when it has this value. */
export function sizeAt({ name, size }: LawNumber, value: number): number {
  return [...placeNames, 'windTurnDegrees'].includes(name) ? size : Math.max(size, Math.abs(value));
}

/** The nearest value within a number's bounds. */
export function within({ low, high }: LawNumber, value: number): number {
  return Math.min(high, Math.max(low, value));
}

/** Something for each number, by the names of the unknowns. A vector has an array. */
export function byUnknown(
  numbers: readonly LawNumber[],
  values: readonly number[],
): Record<string, number | number[]> {
  return Object.fromEntries(
    numbers.map(({ name, unknown }, index) => [
      unknown.name,
      name === unknown.name ? values[index] : values.filter((_, other) => numbers[other].unknown === unknown),
    ]),
  );
}
