import { checkOptions, defined } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { finiteRange } from '../../core/display.js';
import { WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { checkedReader } from './conditions.js';
import { foot } from './units.js';

/** The trees over the surface fuel. Where any part is 0 or nodata, it has no effect. */
export interface Canopy<Value = Coefficient> {
  /** The share of the ground that lies under crowns, from 0 to 1. */
  readonly cover: Value;
  /** Of the stand, in m. */
  readonly height: Value;
  /** Of the lowest crowns that can burn, in m. Without it and `bulkDensity`, the canopy only shelters. */
  readonly baseHeight?: Value;
  /** The dry mass of foliage and fine twigs in each m³ of the canopy, in kg/m³. */
  readonly bulkDensity?: Value;
}

/** The canopy of one cell. What is missing is 0. */
export type CanopyStand = Required<Canopy<number>>;

/** The limits are those of real forests, and exclude most maps that are still in the units of their files. */
const parts = {
  cover: { unit: 'a fraction: 0.6 is 60%', maximum: 1 },
  height: { unit: 'in m; LANDFIRE stores tenths of a metre', maximum: 120 },
  baseHeight: { unit: 'in m; LANDFIRE stores tenths of a metre', maximum: 60 },
  bulkDensity: { unit: 'in kg/m³; LANDFIRE stores hundredths', maximum: 2 },
} as const;

type CanopyMeasure = keyof typeof parts;
const labelOf = (label: string, part: CanopyMeasure): string => `${label}.${part} (${parts[part].unit})`;
const rangeOf = (part: CanopyMeasure): object => ({ minimum: 0, maximum: parts[part].maximum, nodata: true });

export function checkCanopy(label: string, canopy: Partial<Canopy>): Canopy {
  checkOptions(label, canopy, Object.keys(parts));
  if ((canopy.baseHeight === undefined) !== (canopy.bulkDensity === undefined))
    throw new WildfireError(
      'invalid-value',
      `${label} needs both a baseHeight and a bulkDensity for crown fire. With neither, it only shelters the wind.`,
    );
  const given = { ...defined(canopy), cover: canopy.cover, height: canopy.height };
  return mapValues(given as Record<string, unknown>, (value, part) =>
    checkCoefficient(labelOf(label, part as CanopyMeasure), value, rangeOf(part as CanopyMeasure)),
  ) as unknown as Canopy;
}

/** The greatest cover of a canopy, of which no other part is checked. */
export function mostCover(label: string, canopy: Partial<Canopy>, grid: Grid): number {
  checkOptions(label, canopy, Object.keys(parts));
  const name = labelOf(label, 'cover');
  const cover = checkCoefficient(name, canopy.cover, rangeOf('cover'));
  return typeof cover === 'number'
    ? cover
    : Math.max(0, finiteRange(sample(name, cover, grid, rangeOf('cover')))[1]);
}

/** The stand in each cell, or `undefined` in the open. */
export function standReader(
  label: string,
  canopy: Canopy | undefined,
  grid: Grid,
): (cell: number) => CanopyStand | undefined {
  if (!canopy) return () => undefined;
  const [coverIn, heightIn, baseIn, densityIn] = (Object.keys(parts) as CanopyMeasure[]).map((part) =>
    checkedReader(labelOf(label, part), canopy[part] ?? 0, grid, rangeOf(part)),
  );
  return (cell) => {
    const cover = coverIn(cell, 0);
    const height = heightIn(cell, 0);
    if (!(cover > 0 && height > 0)) return undefined;
    return { cover, height, baseHeight: baseIn(cell, 0) || 0, bulkDensity: densityIn(cell, 0) || 0 };
  };
}

/** A stand with no more cover than this, or lower than 6 ft, counts as open, as in FARSITE and Behave. */
export const sparsestCover = 0.05;
const lowestStand = 6;

/**
 * The wind under a canopy over the wind 20 ft above its top (Albini and Baughman 1979). The crowns are cones, which fill
 * π/12 of the space that they cover (Finney 1998). It is 1 in the open.
 */
export function shelteredShare(stand?: Pick<CanopyStand, 'cover' | 'height'>): number {
  if (!stand || stand.cover <= sparsestCover) return 1;
  const height = stand.height / foot;
  if (height < lowestStand) return 1;
  const filled = (stand.cover * Math.PI) / 12;
  return 0.555 / (Math.sqrt(filled * height) * Math.log((20 + 0.36 * height) / (0.13 * height)));
}
