import fc from 'fast-check';
import { type Boundary, sideNames } from '../core/boundary.js';
import { checkInteger, checkNumber, checkOptions } from '../core/checks.js';
import { box } from '../core/coefficient.js';
import type { Field } from '../core/field.js';
import { checkGrid, createGrid, type Grid } from '../core/grid.js';
import { createField } from '../core/sample.js';
import type { Coefficient } from '../core/shapes.js';

/** Makes fast-check print a value as the given text when it reports a counterexample. */
export function printedAs<Value extends object>(value: Value, text: string): Value {
  return Object.defineProperty(value, fc.toStringMethod, { value: () => text });
}

/** A value as it would be written in code. */
export function literal(value: unknown): string {
  if (fc.hasToStringMethod(value)) return fc.stringify(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null)
    return typeof value === 'string' ? `'${value}'` : String(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{ ${entries.map(([key, item]) => `${key}: ${literal(item)}`).join(', ')} }`;
}

/** Numbers of three digits at most, which shrink towards `plain`. */
export function readable(low: number, high: number, plain = low): fc.Arbitrary<number> {
  const step = 10 ** Math.floor(Math.log10((high - low || 1) / 10));
  return fc
    .integer({
      min: Math.ceil((low - plain) / step - 1e-9) + 0,
      max: Math.floor((high - plain) / step + 1e-9),
    })
    .map((steps) => Math.min(high, Math.max(low, Number((plain + steps * step).toPrecision(12)))));
}

/** Lowest, highest and default value, from Table 1 of Reisch et al. (2024). */
const table = {
  density: [40, 640, 40],
  specificHeat: [1000, 3000, 1000],
  heatingValue: [1e5, 1e7, 4e6],
  cooling: [100, 10000, 4000],
  ambientTemperature: [280, 320, 300],
  ignitionTemperature: [400, 500, 400],
  activationTemperature: [400, 500, 400],
  conductivity: [100, 4000, 2000],
} as const;

/**
 * Values for `reisch2024` or `model.set`, over the ranges of the base paper's Table 1, shrinking towards its
 * defaults. Given `ranges`, values for those parameters instead, shrinking towards the low end.
 */
export function arbitraryParameters(
  ranges?: Readonly<Record<string, readonly number[]>>,
): fc.Arbitrary<Record<string, number>> {
  const entries = Object.entries<readonly number[]>(ranges ?? table).map(([name, range]) => {
    const low = checkNumber(`arbitraryParameters: ${name}[0]`, range?.[0]);
    return [
      name,
      readable(low, checkNumber(`arbitraryParameters: ${name}[1]`, range[1], { minimum: low }), range[2]),
    ] as const;
  });
  return fc.record(Object.fromEntries(entries), { noNullPrototype: true });
}

/** Options of {@link arbitraryGrid}. */
export interface ArbitraryGridOptions {
  /** Either by default. */
  readonly dimensions?: 1 | 2;
  /** Along each axis. 12 by default. */
  readonly maximumCells?: number;
}

/** Small grids with cells of 0.2 to 2 m, not necessarily square, and any boundaries. */
export function arbitraryGrid(options: ArbitraryGridOptions = {}): fc.Arbitrary<Grid> {
  checkOptions('arbitraryGrid', options, ['dimensions', 'maximumCells']);
  const { dimensions, maximumCells = 12 } = options;
  if (dimensions !== undefined) checkInteger('arbitraryGrid: dimensions', dimensions, 1, 2);
  const side = fc.constantFrom<Boundary>('open', 'insulated', 300, 350);
  const axis = fc.record({
    count: fc.integer({ min: 1, max: checkInteger('arbitraryGrid: maximumCells', maximumCells, 1, 6000) }),
    spacing: readable(0.2, 2, 1),
    sides: fc.oneof(fc.tuple(side, side), fc.constant<Boundary[]>(['periodic', 'periodic'])),
  });
  return fc.array(axis, { minLength: dimensions ?? 1, maxLength: dimensions ?? 2 }).map((axes) => {
    const definition = {
      size: axes.map(({ count, spacing }) => Number((count * spacing).toPrecision(12))),
      cells: axes.map(({ count }) => count),
      boundary: Object.fromEntries(
        axes.flatMap(({ sides }, index) => sideNames[index].map((name, end) => [name, sides[end]])),
      ),
    };
    return printedAs({ ...createGrid(definition) }, `createGrid(${literal(definition)})`);
  });
}

/** Options of {@link arbitraryField}. */
export interface ArbitraryFieldOptions {
  readonly minimum: number;
  readonly maximum: number;
}

/** A field, before its grid is known: a background with up to three rectangles, whose sides are shares of the domain. */
export interface RandomPattern {
  readonly background: number;
  readonly patches: readonly { readonly value: number; readonly corners: readonly number[] }[];
}

export function arbitraryPattern(
  minimum: number,
  maximum: number,
  plain = minimum,
): fc.Arbitrary<RandomPattern> {
  const value = readable(minimum, maximum, plain);
  const corners = fc.tuple(readable(0, 0.9), readable(0, 0.9), readable(0.1, 1, 0.5), readable(0.1, 1, 0.5));
  return fc.record({ background: value, patches: fc.array(fc.record({ value, corners }), { maxLength: 3 }) });
}

/** A pattern on a grid, which prints as the code that makes it. */
export function fieldOf({ background, patches }: RandomPattern, grid: Grid): Field {
  const rounded = (axis: number, share: number): number =>
    Number((grid.origin[axis] + share * grid.size[axis]).toPrecision(12));
  const shape = patches.reduce<Coefficient>((outside, { value, corners }) => {
    const from = grid.cells.map((_, axis) => rounded(axis, corners[axis]));
    const to = grid.cells.map((_, axis) => rounded(axis, corners[axis] + corners[2 + axis]));
    const options = { from, to, inside: value, outside };
    return printedAs({ ...box(options) }, `box(${literal(options)})`);
  }, background);
  return printedAs(createField(grid, shape), `createField(grid, ${literal(shape)})`);
}

/** Fields on a grid: a background with a few rectangular patches. They shrink towards a uniform field. */
export function arbitraryField(grid: Grid, options: ArbitraryFieldOptions): fc.Arbitrary<Field> {
  const checked = checkGrid('arbitraryField: grid', grid);
  checkOptions('arbitraryField', options, ['minimum', 'maximum']);
  const minimum = checkNumber('arbitraryField: minimum', options.minimum);
  const maximum = checkNumber('arbitraryField: maximum', options.maximum, { minimum });
  return arbitraryPattern(minimum, maximum).map((pattern) => fieldOf(pattern, checked));
}
