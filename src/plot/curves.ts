import * as Plot from '@observablehq/plot';
import { checkChoice, checkInteger, checkOptions, suggest } from '../core/checks.js';
import { brief, invalid, WildfireError } from '../core/errors.js';
import { Model } from '../core/model.js';
import type { Spelt } from '../core/names.js';
import type { TableRows } from '../core/rows.js';
import { columnsOf, type Table } from '../io/csv.js';
import { palette, spanOf } from './colours.js';
import type { Figure } from './figure.js';
import {
  checkFigureOptions,
  dashes,
  draw,
  type FigureOptions,
  type Key,
  plainText,
  type Scene,
} from './frame.js';
import { labelFor } from './labels.js';

/** One curve. A value that is `null` or not finite leaves a gap. */
export interface Curve {
  readonly x: ArrayLike<number | null>;
  readonly y: ArrayLike<number | null>;
  /** For the legend. */
  readonly label?: string;
  readonly style?: 'line' | 'dashed' | 'dots';
  /** Which of the palette's colours, so that curves can share one. Each has the next by default. */
  readonly colour?: number;
}

/** Options of {@link plotCurves}. */
export interface CurveOptions extends FigureOptions {
  /** With its unit, such as `'Time (s)'`. */
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** Which axes are logarithmic. */
  readonly log?: 'x' | 'y' | 'xy';
}

/** Of a curve with more points than pixels, the lowest and highest of each short stretch, and its first gap. */
function thinned(points: number[][]): number[][] {
  const stride = Math.floor(points.length / 800);
  if (stride < 3) return points;
  return Array.from({ length: Math.ceil(points.length / stride) }, (_, index) => {
    const stretch = points.slice(index * stride, (index + 1) * stride);
    const extremes = [1, -1].map((sign) =>
      stretch.reduce((best, point) => (sign * point[1] > sign * best[1] ? point : best)),
    );
    const gap = stretch.find((point) => !point.every(Number.isFinite));
    return stretch.filter((point) => point === gap || extremes.includes(point));
  }).flat();
}

export function pointsOf({ x, y, style }: Pick<Curve, 'x' | 'y' | 'style'>): number[][] {
  const points = Array.from(x, (across, index) => [across ?? NaN, y[index] ?? NaN]);
  return style === 'dots' ? points : thinned(points);
}

/** Text would otherwise leave the axes empty. */
function checkNumeric(label: string, values: ArrayLike<unknown>): void {
  const stray = Array.from(values).find((value) => typeof (value ?? 0) !== 'number');
  if (stray !== undefined) throw invalid(`Each entry of ${label}`, 'a number or null', stray);
}

export function curveMark(points: number[][], colour: string, style: Key['style'] = 'line'): Plot.Markish {
  return style === 'dots'
    ? Plot.dot(points, { stroke: colour, r: 3 })
    : Plot.line(points, { stroke: colour, strokeWidth: 1.6, strokeDasharray: dashes[style], clip: true });
}

export function curveScene(
  label: string,
  curves: readonly Curve[],
  { xLabel = '', yLabel = '', log, xRange, yRange }: CurveOptions,
): Scene {
  const logarithmic = log === undefined ? '' : checkChoice(`${label}: log`, log, ['x', 'y', 'xy']);
  const shown = (value: number, axis: number): boolean =>
    Number.isFinite(value) && (value > 0 || !logarithmic.includes('xy'[axis]));
  const inside = (point: number[]): boolean =>
    [xRange, yRange].every((range, axis) => !range || (point[axis] >= range[0] && point[axis] <= range[1]));
  // A rasteriser drops the whole of a line that strays millions of pixels away.
  const isHidden = (stretch: number[][]): boolean =>
    xRange !== undefined && (stretch.every(([x]) => x < xRange[0]) || stretch.every(([x]) => x > xRange[1]));
  const drawn = curves.map((curve, index) => {
    checkOptions(`${label}: curves[${index}]`, curve, ['x', 'y', 'label', 'style', 'colour']);
    if (!(curve.x?.length >= 0) || curve.x.length !== curve.y?.length) {
      throw new WildfireError(
        'shape-mismatch',
        `${label}: curves[${index}] must have arrays x and y of one length. For a 1D field, pass its data.`,
      );
    }
    for (const axis of ['x', 'y'] as const) checkNumeric(`${label}: curves[${index}].${axis}`, curve[axis]);
    const colour = checkInteger(`${label}: colour (its place in the palette)`, curve.colour ?? index, 0);
    const style = checkChoice(`${label}: style`, curve.style ?? 'line', ['line', 'dashed', 'dots']);
    const points = pointsOf(curve).map((point, at, all) =>
      point.every(shown) &&
      (style === 'dots' ? inside(point) : !isHidden(all.slice(Math.max(0, at - 1), at + 2)))
        ? point
        : [NaN, NaN],
    );
    return {
      points,
      style,
      label: plainText(`${label}: label`, curve.label ?? ''),
      colour: palette[colour % palette.length],
    };
  });
  const all = drawn.flatMap(({ points }) => points).filter(inside);
  const [x, y] = [xLabel, yLabel].map((text, axis) => ({
    label: text,
    range: spanOf(all.map((point) => point[axis])),
    logarithmic: logarithmic.includes('xy'[axis]),
  }));
  return {
    x,
    y,
    marks: drawn.map(({ points, colour, style }) => curveMark(points, colour, style)),
    keys: drawn.filter((key) => key.label !== ''),
  };
}

/** Any curves, such as the trajectories of lumped burns, in the style of the other figures. */
export function plotCurves(curves: readonly Curve[], options: CurveOptions = {}): Figure {
  if (!(curves instanceof Array))
    throw invalid('plotCurves: the first argument', 'an array of { x, y }', curves);
  checkFigureOptions('plotCurves', options, ['xLabel', 'yLabel', 'log']);
  return draw(curveScene('plotCurves', curves, options), options);
}

/** Options of {@link plotTable}. */
export interface TableOptions<Column extends string = string> extends CurveOptions {
  /** The names of two columns. */
  readonly x: Column;
  readonly y: Column;
  /** A column with a curve for each of its values. */
  readonly by?: Column;
  /** Dots by default if x repeats within a curve, and else lines. */
  readonly style?: Curve['style'];
  /** Gives parameters their units. */
  readonly model?: Model;
}

/** With as many digits as tell the values apart. */
function groupNames(by: string, values: readonly unknown[]): string[] {
  const named = (digits: number): string[] =>
    values.map((value) => `${by} = ${typeof value === 'number' ? brief(value, digits) : String(value)}`);
  const count = new Set(named(17)).size;
  return named([4, 6, 8, 12].find((digits) => new Set(named(digits)).size === count) ?? 17);
}

/** One column of a table against another, such as the result of a sweep. */
export function plotTable<Given extends string, Name extends string, Measured extends string = never>(
  table: TableRows<object, Given, Measured> | readonly { readonly [Each in Given]?: unknown }[] | object,
  options: TableOptions<Spelt<Name, Given | Measured, [Given] extends [never] ? string : Given>>,
): Figure;
export function plotTable(table: Table, options: TableOptions): Figure {
  checkFigureOptions('plotTable', options, ['x', 'y', 'by', 'style', 'model', 'xLabel', 'yLabel', 'log']);
  const columns = columnsOf('plotTable: the first argument', table);
  const column = (name: string): unknown[] => {
    const values = columns.get(name);
    if (values) return Array.from(values);
    throw new WildfireError(
      'unknown-option',
      `plotTable: there is no column '${name}'. ${suggest(String(name), [...columns.keys()])}`,
    );
  };
  if (options.model !== undefined && !(options.model instanceof Model))
    throw invalid('plotTable: model', 'a model', options.model);
  const numbersIn = (name: string): number[] => {
    checkNumeric(`plotTable: the column '${name}'`, column(name));
    return column(name).map((value) => (value ?? NaN) as number);
  };
  const x = numbersIn(options.x);
  const y = numbersIn(options.y);
  const groups = options.by === undefined ? x.map(() => '') : groupNames(options.by, column(options.by));
  const curves = [...new Set(groups)].map((label): Curve => {
    const rows = [...x.keys()].filter((row) => groups[row] === label).sort((a, b) => x[a] - x[b]);
    const repeats = rows.length === 1 || new Set(rows.map((row) => x[row])).size < rows.length;
    return {
      label,
      x: rows.map((row) => x[row]),
      y: rows.map((row) => y[row]),
      style: options.style ?? (repeats ? 'dots' : 'line'),
    };
  });
  const labels = { xLabel: labelFor(options.x, options.model), yLabel: labelFor(options.y, options.model) };
  return draw(curveScene('plotTable', curves, { ...labels, ...options }), options);
}
