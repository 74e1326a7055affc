/** The observed fire of `wildfire-pde spread`, and the score against it. */
import { finiteRange } from '../core/display.js';
import { brief, WildfireError } from '../core/errors.js';
import { type Field, toField } from '../core/field.js';
import { cellCount } from '../core/grid.js';
import { naming } from '../io/files.js';
import { loadShapes } from '../io/shapes/load.js';
import { checkIgnition } from '../numerics/fronts/ignition.js';
import type { FrontRun } from '../numerics/run/front-result.js';
import { burnScores } from '../workflows/studies/scores.js';
import { report, say } from './messages.js';
import type { LandscapeFiles } from './spread-landscape.js';
import { type Arguments, choiceIn, misuse } from './spread-options.js';

const secondsIn = { s: 1, min: 60, h: 3600 };

async function fromShapes(path: string, { fuel }: LandscapeFiles): Promise<Float64Array> {
  const { polygons, warnings } = await loadShapes(path, fuel);
  if (polygons.length === 0)
    throw new WildfireError('invalid-file', `${path} holds no polygon, and --observed needs a perimeter.`);
  report(path, warnings);
  const burnt = new Float64Array(cellCount(fuel.grid));
  for (const patch of await naming(path, () => checkIgnition('the perimeter', polygons)))
    patch.visitCells(fuel.grid, 0, (cell, distance) => {
      if (distance <= 0) burnt[cell] = 1;
    });
  return burnt;
}

/** Nodata is ground that did not burn. */
async function fromRaster(
  path: string,
  given: Arguments,
  { fuel, rasters }: LandscapeFiles,
  until: number,
): Promise<Float64Array> {
  const raster = await rasters.load(path);
  const { data } = await rasters.layOn(
    fuel,
    path,
    { ...raster, warnings: [] },
    { method: 'nearest', fill: NaN },
  );
  const unit = choiceIn('--observed-unit', given['observed-unit'], ['s', 'min', 'h']);
  if (!unit) {
    if (finiteRange(data)[1] <= 1) return data.map((value) => Number(value >= 0.5));
    throw misuse(
      `${path} holds more than 0 and 1. If these are arrival times, pass --observed-unit with s, min or h.`,
    );
  }
  // Some programs write 0 where the fire never came.
  const zeroIsUnburnt = data.every((value) => value >= 0);
  return data.map((time) =>
    Number((zeroIsUnburnt ? time > 0 : time >= 0) && time * secondsIn[unit] <= until),
  );
}

/** 1 in each cell that had burnt by the end of the run, and 0 in the others. */
export async function loadObserved(
  given: Arguments,
  ground: LandscapeFiles,
  until: number,
): Promise<Field | undefined> {
  const { observed: path } = given;
  if (path === undefined) return undefined;
  const burnt = /\.(tiff?|asc|txt)$/i.test(path)
    ? await fromRaster(path, given, ground, until)
    : await fromShapes(path, ground);
  if (burnt.includes(1)) return toField(burnt, ground.fuel.grid.cells);
  throw new WildfireError(
    'invalid-file',
    `${path} has no burnt cell on the fuel map by the end of the run. Check its place and its times.`,
  );
}

export function sayScore(run: FrontRun, observed: Field): void {
  const { grid } = run;
  const { sorensen, jaccard, hits, misses, falseAlarms } = burnScores(run, { grid, values: observed });
  const hectares = (cells: number): string => brief((cells * grid.spacing[0] * grid.spacing[1]) / 1e4, 3);
  say(
    'Score',
    `Sørensen ${sorensen.toFixed(3)}, Jaccard ${jaccard.toFixed(3)}.`,
    `Of the ${hectares(hits + misses)} ha observed, the run burnt ${hectares(hits)} ha, and ${hectares(falseAlarms)} ha beside them.`,
  );
}
