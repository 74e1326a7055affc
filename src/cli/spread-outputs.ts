/** What `wildfire-pde spread` writes. */
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { finiteRange } from '../core/display.js';
import { brief } from '../core/errors.js';
import { copyField, type Field } from '../core/field.js';
import { saveFile } from '../io/files.js';
import { encodeGeoJson, encodePerimeters } from '../io/geojson.js';
import { gridOf } from '../io/raster.js';
import { encodeGeoTiff } from '../io/tiff/write.js';
import type { FrontRun } from '../numerics/run/front-result.js';
import { plotArrival } from '../plot/maps.js';
import { rasterise } from '../plot/png.js';
import { fireBehaviour, type FireBehaviour } from '../workflows/landscape/fire-behaviour.js';
import { say } from './messages.js';
import type { LandscapeFiles } from './spread-landscape.js';
import { type Arguments, durationIn, misuse } from './spread-options.js';

/** In s. */
const roundIntervals = [1, 10, 60, 300, 600, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400];
const mostPerimeters = 1000;

export function perimeterTimes(until: number, every?: string): number[] {
  const usual =
    roundIntervals.find((interval) => until / interval <= 12) ?? 86_400 * Math.ceil(until / 12 / 86_400);
  const interval = every === undefined ? usual : durationIn('--every', every);
  const length = Math.ceil(until / interval - 1e-9);
  if (length > mostPerimeters)
    throw misuse(`--every ${every} asks for more than ${mostPerimeters} perimeters.`);
  return Array.from({ length }, (_, index) => Math.min(until, (index + 1) * interval));
}

/** The fire and some ground around it, since it may cover little of the map. */
function picture(
  { grid, time, arrivalTime }: FrontRun,
  times: number[],
  terrain?: Field,
): Promise<Uint8Array> {
  const low = [...grid.cells];
  const high = [0, 0];
  arrivalTime.data.forEach((arrival, cell) => {
    if (!(arrival < Infinity)) return;
    [cell % grid.cells[0], Math.floor(cell / grid.cells[0])].forEach((index, axis) => {
      low[axis] = Math.min(low[axis], index);
      high[axis] = Math.max(high[axis], index + 1);
    });
  });
  const side = Math.round(Math.max(30, 1.3 * Math.max(high[0] - low[0], high[1] - low[1])));
  const cells = grid.cells.map((count) => Math.min(count, side));
  const first = cells.map((count, axis) =>
    Math.max(0, Math.min(grid.cells[axis] - count, (low[axis] + high[axis] - count) >> 1)),
  );
  const part = (field: Field): Field => copyField(field.lo(...first).hi(...cells));
  const fire = { grid: gridOf(grid, { first, cells }), time, arrivalTime: part(arrivalTime) };
  const figure = plotArrival(fire, {
    terrain: terrain && part(terrain),
    times: times.length <= 24 ? times : undefined,
    width: 640,
  });
  // Cells need no smoothing, and a map that fills its frame no clipping. The two would take most of a short run's time.
  const svg = figure.svg
    .replaceAll('<image ', '<image image-rendering="optimizeSpeed" ')
    .replaceAll('<svg height=', '<svg overflow="visible" height=')
    .replace(/ clip-path="[^"]*"/g, '');
  return rasterise({ ...figure, svg }, 2);
}

function describeFire({ burntArea, time }: FrontRun, { flameLength, fireType }: FireBehaviour): void {
  const longest = finiteRange(flameLength.data)[1];
  const flames = longest >= 0 ? `, with flames of up to ${brief(longest, 2)} m` : '';
  console.log(`Burnt ${brief(burntArea / 1e4, 3)} ha in ${brief(time / 3600)} h${flames}.`);
  const counts = [0, 0, 0];
  for (const type of fireType.data) if (type > 0) counts[type - 1]++;
  const [surface, torching, active] = counts.map((count) =>
    brief((100 * count) / (counts[0] + counts[1] + counts[2]), 2),
  );
  if (counts[1] + counts[2] > 0)
    say('Fire type', `${surface}% surface fire, ${torching}% torching, ${active}% active crown fire.`);
}

export async function writeResults(
  given: Arguments,
  run: FrontRun,
  times: number[],
  ground: LandscapeFiles,
): Promise<void> {
  const { grid, georeference } = ground.fuel;
  const behaviour = fireBehaviour(run.law, run);
  const map = (values: Field): Promise<Uint8Array> => encodeGeoTiff({ grid, values, georeference });
  const ofPde = {
    'peak-temperature.tif': behaviour.peakTemperature,
    'terminal-biomass.tif': behaviour.terminalBiomass,
    'burning-time.tif': behaviour.burningTime,
  };
  const pdeFiles: Record<string, Uint8Array> = {};
  for (const [name, values] of Object.entries(ofPde)) if (values) pdeFiles[name] = await map(values);
  // All are made before any is written, so that a failure leaves no mix of two runs.
  const files = {
    'arrival.tif': await map(run.arrivalTime),
    'spread-rate.tif': await map(behaviour.spreadRate),
    'flame-length.tif': await map(behaviour.flameLength),
    'intensity.tif': await map(behaviour.intensity),
    'fire-type.tif': await map(behaviour.fireType),
    ...pdeFiles,
    'perimeters.geojson': (ground.rasters.isLocal ? encodeGeoJson : encodePerimeters)(run, {
      times,
      georeference,
    }),
    ...(!given['no-picture'] && { 'fire.png': await picture(run, times, ground.terrain) }),
  };
  const { output = 'output' } = given;
  for (const [name, contents] of Object.entries(files)) await saveFile(join(output, name), contents);
  // They would show an earlier run.
  for (const name of ['fire.png', ...Object.keys(ofPde)])
    if (!(name in files)) await rm(join(output, name), { force: true });
  describeFire(run, behaviour);
  console.log(`Wrote ${Object.keys(files).join(', ')} to ${output}.`);
}
