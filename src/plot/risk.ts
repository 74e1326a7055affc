import * as Plot from '@observablehq/plot';
import type { FrontRiskMap, GasRiskMap, RiskMap } from '../workflows/studies/risk-map.js';
import { isRecord } from '../core/checks.js';
import { brief, invalid, WildfireError } from '../core/errors.js';
import type { Coefficient } from '../core/shapes.js';
import { edgesAround, tiles } from './analyses.js';
import { type Colours, colourScale, roundLevels, spanOf } from './colours.js';
import type { Figure } from './figure.js';
import { checkFigureOptions, checkRange, draw, type FigureOptions } from './frame.js';
import { labelFor } from './labels.js';
import { contourMark, mapScene, onGrid } from './maps.js';

/** Options of {@link plotRiskMap}. */
export interface RiskPlotOptions extends FigureOptions {
  /** The height of the ground, in m, drawn as contours. */
  readonly terrain?: Coefficient;
  /** Of the colour bar, `[low, high]`, so that maps can share one. */
  readonly range?: readonly number[];
}

/** The width that a time needs, in pixels. */
const labelWidth = 40;

/**
 * Each ignition's time, brightest where the risk is highest, and grey where the share never burnt (∞) or the run
 * failed (?). Ignitions in rows and columns are tiles, and scattered ones are dots.
 */
export function plotRiskMap(map: RiskMap | FrontRiskMap | GasRiskMap, options: RiskPlotOptions = {}): Figure {
  const label = 'plotRiskMap';
  if (!isRecord(map) || !Array.isArray(map.times) || !Array.isArray(map.table))
    throw invalid(`${label}: the first argument`, 'the result of riskMap', map);
  checkFigureOptions(label, options, ['terrain', 'range']);
  checkRange(`${label}: range`, options.range);
  const { grid, model, times, table, burntFraction } = map as RiskMap;
  if (grid.cells.length === 1) {
    const message = `${label}: the grid is 1D. Use plotTable(map.table, { x: 'x', y: 'burnTime' }).`;
    throw new WildfireError('shape-mismatch', message);
  }
  const points = table
    .map(({ x, y }, index) => ({ x: Number(x), y: Number(y), value: times[index] }))
    .filter(({ x, y }) => Number.isFinite(x + y));
  const axes = (['x', 'y'] as const).map((axis) => points.map((point) => point[axis]));
  const [columns, rows] = axes.map((values) => new Set(values).size);
  const isLattice = Math.min(columns, rows) > 1 && columns * rows < 1.5 * points.length;
  const [across, along] = axes.map(edgesAround);
  const cells = points.map(({ x, y, value }) => ({ x: across(x), y: along(y), value }));
  const spans = (['x', 'y'] as const).map((axis) => spanOf(cells.flatMap((cell) => cell[axis])));
  const window = { origin: spans.map(([low]) => low), size: spans.map(([low, high]) => high - low) };

  const colours: Colours = {
    label: labelFor('time', model).replace('Time', `Time to burn ${brief(100 * burntFraction)}%`),
    scheme: 'inferno',
    range: options.range ?? spanOf(times),
    portion: [0.95, 0.2],
  };
  const colourOf = colourScale(colours);
  const dots = Plot.dot(points, {
    x: 'x',
    y: 'y',
    r: 7,
    stroke: 'black',
    strokeWidth: 0.5,
    clip: true,
    fill: points.map(({ value }) => (Number.isFinite(value) ? colourOf(value) : '#cccccc')),
  });
  const terrain = onGrid(`${label}: terrain`, options.terrain, grid);
  const contours =
    terrain &&
    contourMark(terrain, roundLevels(spanOf(terrain.values.data), isLattice ? 24 : 12), {
      stroke: '#777777',
      strokeWidth: 0.7,
    });
  const numbers = Plot.text(points, {
    x: 'x',
    y: 'y',
    dy: isLattice ? 0 : -15,
    fill: 'black',
    stroke: 'white',
    clip: true,
    text: points.map(({ value }) => (Number.isNaN(value) ? '?' : value < Infinity ? brief(value, 3) : '∞')),
  });
  const abreast = isLattice ? Math.max(columns, rows) : 2 * Math.sqrt(points.length);
  const marks = [
    ...(isLattice ? [tiles(cells, colours), contours] : [contours, dots]),
    abreast * labelWidth <= (options.width ?? 400) ? numbers : undefined,
  ];
  return draw({ ...mapScene(isLattice ? window : grid, model), marks, bars: [colours] }, options);
}
