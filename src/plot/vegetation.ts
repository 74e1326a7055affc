import { isRecord } from '../core/checks.js';
import { invalid } from '../core/errors.js';
import { type PlantName, plantNames } from '../models/vegetation/plants.js';
import type { Stand } from '../models/vegetation/stand.js';
import { type Curve, curveScene } from './curves.js';
import type { Figure } from './figure.js';
import { checkFigureOptions, draw, type FigureOptions } from './frame.js';

const titles = {
  broadleaf: 'Broadleaf',
  needleleaf: 'Needleleaf',
  c3Grass: 'C3 grass',
  c4Grass: 'C4 grass',
  shrub: 'Shrub',
};

function historyOf(
  label: string,
  run: { readonly history: readonly Stand[] },
  options: FigureOptions,
): readonly Stand[] {
  if (!isRecord(run) || !(run.history instanceof Array) || !isRecord(run.history[0]?.plants))
    throw invalid(`${label}: the first argument`, 'the result of growVegetation, fireCycle or spinUp', run);
  checkFigureOptions(label, options);
  return run.history;
}

/** A plant type has the same colour in every figure. */
function plantCurves(
  history: readonly Stand[],
  valueOf: (plant: { cover: number; carbon: number }) => number,
): Curve[] {
  const x = history.map(({ time }) => time);
  return (Object.keys(history[0].plants) as PlantName[]).map((name) => ({
    x,
    y: history.map(({ plants }) => (plants[name] ? valueOf(plants[name]) : null)),
    label: titles[name],
    colour: plantNames.indexOf(name),
  }));
}

/** The cover of each plant type through the years. On a map it is the mean. */
export function plotCover(run: { readonly history: readonly Stand[] }, options: FigureOptions = {}): Figure {
  const curves = plantCurves(historyOf('plotCover', run, options), ({ cover }) => cover);
  const settings = { xLabel: 'Time (years)', yLabel: 'Cover', yRange: [0, 1], ...options };
  return draw(curveScene('plotCover', curves, settings), settings);
}

/** The carbon of each plant type through the years, per m² of all ground, with that of the litter and the soil. */
export function plotCarbon(run: { readonly history: readonly Stand[] }, options: FigureOptions = {}): Figure {
  const history = historyOf('plotCarbon', run, options);
  const dead = (label: string, pool: 'soil' | 'litter', colour: number): Curve => ({
    x: history.map(({ time }) => time),
    y: history.map((stand) => stand[pool]),
    label,
    style: 'dashed',
    colour,
  });
  const curves = plantCurves(history, ({ cover, carbon }) => cover * carbon);
  curves.push(dead('Soil', 'soil', plantNames.length));
  if (history.some(({ litter }) => litter > 0)) curves.push(dead('Litter', 'litter', plantNames.length + 1));
  return draw(
    curveScene('plotCarbon', curves, { xLabel: 'Time (years)', yLabel: 'Carbon (kg/m²)', ...options }),
    options,
  );
}
