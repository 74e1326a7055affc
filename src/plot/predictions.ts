import * as Plot from '@observablehq/plot';
import type { SpreadComparison } from '../workflows/studies/calibration/comparison.js';
import { isRecord } from '../core/checks.js';
import { brief, invalid } from '../core/errors.js';
import { palette } from './colours.js';
import { curveMark } from './curves.js';
import { combine, type Figure } from './figure.js';
import { checkFigureOptions, draw, type FigureOptions, type Key, plainText } from './frame.js';

const isScored = (value: unknown): value is SpreadComparison =>
  isRecord(value) && Array.isArray(value.table) && isRecord(value.scores);
const grey = '#777777';
const label = 'plotPredictions';
/** In pixels, so that two panels with their legends fit a page. */
const panelWidth = 260;

type PredictionSeries = readonly (readonly [
  name: string,
  scored: Pick<SpreadComparison, 'table' | 'scores'>,
])[];

/**
 * Predicted against measured spread rates, on logarithmic axes. It takes the result of `scoreSpread` or `calibrate`, or
 * several by name. A speed of zero, or a prediction that failed, is a cross at the edge. Each set of burns gets a panel.
 */
export function plotPredictions(
  scored: SpreadComparison | Readonly<Record<string, SpreadComparison>>,
  options: FigureOptions = {},
): Figure {
  const series = isScored(scored)
    ? [['Burns', scored] as const]
    : isRecord(scored)
      ? Object.entries(scored)
      : [];
  if (series.length === 0 || !series.every(([, each]) => isScored(each)))
    throw invalid(
      `${label}: the first argument`,
      'the result of scoreSpread or calibrate, or an object of such',
      scored,
    );
  checkFigureOptions(label, options);
  const names = [...new Set(series.flatMap(([, { sets = {} }]) => Object.keys(sets)))];
  if (names.length < 2 || series.some(([, { sets }]) => !sets)) return panel(series, options);
  const panels = names.map((set) => {
    const parts = series.flatMap(([name, { table, sets = {} }]): PredictionSeries => {
      const rows = table.filter((row) => row.set === set);
      return rows.length > 0 ? [[name, { table: rows, scores: sets[set] }]] : [];
    });
    return panel(
      parts,
      { width: panelWidth, ...options, title: options.title ? `${options.title}: ${set}` : set },
      series,
    );
  });
  return combine(panels);
}

/** `all` fixes the colours, so that a model has the same one in each panel. */
function panel(series: PredictionSeries, options: FigureOptions, all = series): Figure {
  const points = series.map(([, { table }]) =>
    table.filter(({ scored }) => scored !== false).map(({ observed, predicted }) => [observed, predicted]),
  );
  const speeds = points.flat(2).filter((speed) => speed > 0);
  const [least, most] =
    speeds.length > 0 ? [Math.min, Math.max].map((pick) => speeds.reduce((a, b) => pick(a, b))) : [0.01, 1];
  const range = [least / 1.5, most * 1.5];
  const edges = [options.xRange, options.yRange].map((given) => (given ?? range)[0]);
  const line = (ratio: number): number[][] => range.map((speed) => [speed, ratio * speed]);
  const colourOf = (index: number): string =>
    palette[all.findIndex(([name]) => name === series[index][0]) % palette.length];
  const marks = points.flatMap((each, index) => {
    const offScale = each.filter((point) => !point.every((speed) => speed > 0));
    const style = { stroke: colourOf(index), r: 3, clip: true };
    return [
      Plot.dot(
        each.filter((point) => point.every((speed) => speed > 0)),
        style,
      ),
      Plot.dot(
        offScale.map((point) => point.map((speed, axis) => (speed > 0 ? speed : edges[axis]))),
        { ...style, symbol: 'times', r: 4, clip: false },
      ),
    ];
  });
  const keys: Key[] = series.map(([name, { scores }], index) => ({
    label: `${plainText(label, name)}: median error ${brief(100 * scores.medianError, 2)}%`,
    colour: colourOf(index),
    style: 'dots',
  }));
  return draw(
    {
      x: { label: 'Measured speed (m/s)', range, logarithmic: true },
      y: { label: 'Predicted speed (m/s)', range, logarithmic: true },
      marks: [
        curveMark(line(1), grey),
        ...[0.5, 2].map((ratio) => curveMark(line(ratio), grey, 'dashed')),
        ...marks,
      ],
      keys: [
        ...keys,
        { label: 'Equal', colour: grey },
        { label: 'A factor of two', colour: grey, style: 'dashed' },
      ],
    },
    { xRange: range, yRange: range, ...options },
  );
}
