import * as Plot from '@observablehq/plot';
import { checkChoice, checkNumbers, isRecord } from '../core/checks.js';
import { checkCoefficient } from '../core/coefficient.js';
import { invalid } from '../core/errors.js';
import { toField } from '../core/field.js';
import { createGrid, type Grid } from '../core/grid.js';
import type { FieldName } from '../core/library-names.js';
import type { Model } from '../core/model.js';
import type { Spelt } from '../core/names.js';
import type { Arrivals } from '../core/result.js';
import { sample } from '../core/sample.js';
import type { Coefficient } from '../core/shapes.js';
import { regionUpTo } from '../io/contours.js';
import { checkGridded, type GriddedValues } from '../io/map.js';
import type { ConditionedFuel } from '../workflows/conditioning/terrain.js';
import type { SystemState } from '../numerics/hyperbolic/solver.js';
import type { Snapshot } from '../numerics/pde/state.js';
import type { Run } from '../numerics/run/result.js';
import { colouredImage, type Colours, roundLevels, type ColourScheme, spanOf } from './colours.js';
import type { Figure } from './figure.js';
import {
  checkFigureOptions,
  checkRange,
  draw,
  type FigureOptions,
  type Key,
  plainText,
  type Scene,
} from './frame.js';
import { labelFor } from './labels.js';

/** The means of square blocks of cells, so that at most `most` lie along a side. A block that is mostly not finite is not. */
function reduced(map: GriddedValues, most: number): GriddedValues {
  const { grid, values } = map;
  const cells = grid.cells.map((count) => Math.min(count, most));
  if (cells.every((count, axis) => count === grid.cells[axis])) return map;
  const sums = new Float64Array(cells[0] * cells[1]);
  const counts = new Float64Array(sums.length);
  const balance = new Float64Array(sums.length);
  const [columns, rows] = grid.cells;
  values.data.forEach((value, cell) => {
    const block =
      Math.floor((((cell % columns) + 0.5) * cells[0]) / columns) +
      cells[0] * Math.floor(((Math.floor(cell / columns) + 0.5) * cells[1]) / rows);
    balance[block] += Number.isFinite(value) ? 1 : -1;
    if (Number.isFinite(value)) {
      sums[block] += value;
      counts[block]++;
    }
  });
  const means = sums.map((sum, block) => (balance[block] >= 0 ? sum / counts[block] : NaN));
  return { grid: createGrid({ origin: grid.origin, size: grid.size, cells }), values: toField(means, cells) };
}

function imageOf(map: GriddedValues, colours: Colours): Plot.Markish {
  const { grid, values } = reduced(map, 600);
  return colouredImage(
    values.data,
    grid.cells[0],
    colours,
    grid.origin,
    grid.origin.map((low, axis) => low + grid.size[axis]),
  );
}

export function contourMark(
  map: GriddedValues,
  levels: readonly number[],
  style: Plot.LineOptions,
): Plot.Markish {
  const coarse = reduced(map, 300);
  const rings = levels.flatMap((level) => regionUpTo(coarse, level).flat());
  return Plot.line(
    rings.flatMap((ring) => [...ring, [NaN, NaN]]),
    { ...style, clip: true },
  );
}

export function mapScene(
  { origin, size }: Pick<Grid, 'origin' | 'size'>,
  model?: Model,
): Pick<Scene, 'x' | 'y' | 'isMap'> {
  const along = (name: string, axis: number): Scene['x'] => ({
    label: labelFor(name, model),
    range: [origin[axis], origin[axis] + size[axis]],
  });
  return { x: along('x', 0), y: along('y', 1), isMap: true };
}

const modelOf = (result: object): Model | undefined => (result as { model?: Model }).model;

/** Options of {@link plotField}. */
export interface FieldPlotOptions<Name extends string = string> extends FigureOptions {
  /** Of a run or snapshot: any of its fields, `'arrivalTime'` or `'peakTemperature'`. `'temperature'` by default. */
  readonly field?: Name;
  /** Of the colour bar, with its unit. */
  readonly label?: string;
  /** Of the colour bar, `[low, high]`. */
  readonly range?: readonly number[];
  readonly scheme?: ColourScheme;
}

/** A map of a 2D field, with its colour bar. One of more than 600 cells along a side is averaged down to that. */
export function plotField<Parameter extends string, Name extends string>(
  source: Run<Parameter> | Snapshot | SystemState | GriddedValues | ConditionedFuel,
  options: FieldPlotOptions<Spelt<Name, FieldName | 'arrivalTime' | 'peakTemperature', Parameter>> = {},
): Figure {
  const label = 'plotField';
  checkFigureOptions(label, options, ['field', 'label', 'range', 'scheme']);
  checkRange(`${label}: range`, options.range);
  if (!isRecord(source))
    throw invalid(`${label}: the first argument`, 'a run, a snapshot or { grid, values }', source);
  const fields: Record<string, unknown> = { ...source, ...(source.fields as object) };
  const names = Object.keys(fields).filter((name) => isRecord(fields[name]) && 'stride' in fields[name]);
  const name = checkChoice(`${label}: field`, options.field ?? names[0], names);
  const map = checkGridded(`${label}: the first argument`, { grid: fields.grid, [name]: fields[name] }, name);
  const schemes: ColourScheme[] = ['inferno', 'viridis', 'magma', 'plasma', 'cividis', 'greys', 'greens'];
  const colours = {
    label: plainText(
      `${label}: label`,
      options.label ?? (name === 'values' ? '' : labelFor(name, modelOf(source))),
    ),
    scheme: checkChoice(
      `${label}: scheme`,
      options.scheme ?? (/temperature/i.test(name) ? 'inferno' : 'viridis'),
      schemes,
    ),
    range: options.range ?? spanOf(map.values.data),
  };
  return draw(
    { ...mapScene(map.grid, modelOf(source)), marks: [imageOf(map, colours)], bars: [colours] },
    options,
  );
}

/** Options of {@link plotArrival}. */
export interface ArrivalPlotOptions extends FigureOptions {
  /** The height of the ground, in m: contours, and shading too if there is no `fuel`. */
  readonly terrain?: Coefficient;
  /** The initial biomass, shown on the unburnt ground. */
  readonly fuel?: Coefficient;
  /** Of the contours of the arrival time, in s. About eight round ones by default. */
  readonly times?: readonly number[];
  /** Another fire, whose contours at the same times are drawn dashed. */
  readonly compare?: Arrivals;
  /** Names the two fires in a legend. */
  readonly names?: readonly [string, string];
}

export function onGrid(label: string, value: Coefficient | undefined, grid: Grid): GriddedValues | undefined {
  if (value === undefined) return undefined;
  // A raster may have gaps, which a coefficient may not.
  if (isRecord(value) && 'stride' in value) return checkGridded(label, { grid, values: value });
  return { grid, values: toField(sample(label, checkCoefficient(label, value), grid), grid.cells) };
}

/** When the fire reached each place, in colour and as contours, over the terrain or the fuel. */
export function plotArrival(fire: Arrivals, options: ArrivalPlotOptions = {}): Figure {
  const label = 'plotArrival';
  const map = checkGridded(`${label}: the first argument`, fire, 'arrivalTime');
  checkFigureOptions(label, options, ['terrain', 'fuel', 'times', 'compare', 'names']);
  if (options.names !== undefined && !(Array.isArray(options.names) && options.names.length <= 2))
    throw invalid(`${label}: names`, 'two names in an array', options.names);
  const other = options.compare && checkGridded(`${label}: compare`, options.compare, 'arrivalTime');
  const terrain = onGrid(`${label}: terrain`, options.terrain, map.grid);
  const fuel = onGrid(`${label}: fuel`, options.fuel, map.grid);
  const model = modelOf(fire);
  const end =
    Number.isFinite(fire.time) && fire.time > 0 ? fire.time : Math.max(1e-9, spanOf(map.values.data)[1]);
  const isInHours = end > 4 * 3600 && !model?.parts.dimensionless;
  const unit = isInHours ? 'h' : 's';
  const seconds = isInHours ? 3600 : 1;
  const times = options.times
    ? checkNumbers(`${label}: times`, options.times)
    : roundLevels([0, end / seconds], 8).map((time) => time * seconds);
  const arrival: Colours = {
    label: labelFor('arrivalTime', model, unit),
    scheme: 'inferno',
    range: [0, end],
    portion: [0.2, 0.95],
  };
  const ground = fuel ?? terrain;
  const background: Colours | undefined = ground && {
    ...(fuel
      ? { label: fuel.values.data.some((value) => value > 1) ? 'Fuel' : 'Initial biomass', scheme: 'greens' }
      : { label: labelFor('elevation', model, 'm'), scheme: 'greys' }),
    range: spanOf(ground.values.data),
    portion: fuel ? [0.05, 0.75] : [0.5, 0.03],
  };
  const keys = (options.names ?? []).map((name, index): Key => ({
    label: plainText(`${label}: names`, name),
    colour: ['black', '#0095ff'][index],
    style: index ? 'dashed' : 'line',
  }));
  const marks = [
    ground && background && imageOf(ground, background),
    imageOf(map, arrival),
    terrain &&
      contourMark(terrain, roundLevels(spanOf(terrain.values.data), 12), {
        stroke: fuel ? '#5a3410' : '#555555',
        strokeWidth: fuel ? 0.9 : 0.5,
        strokeOpacity: 0.7,
      }),
    contourMark(map, times, { stroke: 'black', strokeWidth: 0.7 }),
    other && contourMark(other, times, { stroke: '#0095ff', strokeWidth: 1.4, strokeDasharray: '5,4' }),
  ];
  const bars = [{ ...arrival, range: [0, end / seconds] }, ...(background ? [background] : [])];
  return draw({ ...mapScene(map.grid, model), marks, bars, keys }, options);
}
