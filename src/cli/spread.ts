/** `npx wildfire-pde spread`: from a landscape, its weather and an ignition to maps of the fire. */
import { join } from 'node:path';
import progress from 'cli-progress';
import { finiteRange } from '../core/display.js';
import { brief, partsOf, reworded, WildfireError } from '../core/errors.js';
import { copyField, type Field } from '../core/field.js';
import { saveFile } from '../io/files.js';
import { encodeGeoJson, encodePerimeters } from '../io/geojson.js';
import { gridOf } from '../io/raster.js';
import { encodeGeoTiff } from '../io/tiff/write.js';
import { fireBehaviour } from '../workflows/landscape/fire-behaviour.js';
import { rothermelLaw } from '../models/spread/rothermel-law.js';
import type { FrontRun } from '../numerics/run/front-result.js';
import { levelSetFront } from '../numerics/run/level-set-front.js';
import type { Figure } from '../plot/figure.js';
import { plotArrival } from '../plot/maps.js';
import { inCommandTerms } from './messages.js';
import { loadIgnition, loadLandscape, loadWeather, type Report } from './spread-inputs.js';
import { type Arguments, durationIn, misuse, parseArguments, usage } from './spread-options.js';

/** In s. */
const roundIntervals = [1, 10, 60, 300, 600, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400];
const mostPerimeters = 1000;

function perimeterTimes(until: number, every?: string): number[] {
  const usual =
    roundIntervals.find((interval) => until / interval <= 12) ?? 86_400 * Math.ceil(until / 12 / 86_400);
  const interval = every === undefined ? usual : durationIn('--every', every);
  const length = Math.ceil(until / interval - 1e-9);
  if (length > mostPerimeters)
    throw misuse(`--every ${every} asks for more than ${mostPerimeters} perimeters.`);
  return Array.from({ length }, (_, index) => Math.min(until, (index + 1) * interval));
}

/** The fire and some ground around it, since it may cover little of the map. */
function picture({ grid, time, arrivalTime }: FrontRun, times: number[], terrain?: Field): Figure {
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
  return plotArrival(fire, {
    terrain: terrain && part(terrain),
    times: times.length <= 24 ? times : undefined,
    width: 640,
  });
}

async function spread(given: Arguments): Promise<void> {
  const report: Report = (path, warnings = []) => {
    for (const warning of warnings)
      console.error(`Warning: ${path && `${path}: `}${inCommandTerms(warning)}`);
  };
  const until = durationIn('--until', given.until);
  if (until === 0) throw misuse('--until must be longer than 0.');
  const times = perimeterTimes(until, given.every);
  const landscape = await loadLandscape(given, report);
  const { fuel, terrain, path, isLocal } = landscape;
  const { grid, georeference } = fuel;
  const { weather, conditions } = await loadWeather(given, landscape, until, report);
  const ignition = await loadIgnition(given, landscape, until);
  console.log(
    `Landscape: ${grid.cells.join(' × ')} cells of ${grid.spacing.map((size) => brief(size)).join(' × ')} m. ${conditions}`,
  );

  const law = rothermelLaw({ fuelModel: fuel.values, terrain, ...weather });
  const format = 'Burning {bar} {percentage}%, {duration_formatted}';
  const bar = given.quiet
    ? undefined
    : new progress.SingleBar(
        { format, noTTYOutput: true, notTTYSchedule: 5000 },
        progress.Presets.shades_classic,
      );
  const onProgress = ({ fraction }: { fraction: number }): void =>
    bar?.isActive ? bar.update(fraction) : bar?.start(1, fraction);
  const run = await levelSetFront(law, { grid, ignition, until, onProgress })
    .catch((error: unknown) => {
      const isOfFuel = error instanceof WildfireError && partsOf(error).subject === 'fuelModel';
      throw isOfFuel ? reworded(error, { caller: path }) : error;
    })
    .finally(() => bar?.stop());
  if (run.burntArea === 0)
    throw new WildfireError(
      'invalid-value',
      `Nothing burnt. Check that the ignition lies in fuel on ${path}, and that the fuel is dry enough.`,
    );
  report('', run.warnings);

  const { flameLength, intensity } = fireBehaviour(law, run);
  const map = (values: Field): Promise<Uint8Array> => encodeGeoTiff({ grid, values, georeference });
  // All are made before any is written, so that a failure leaves no mix of two runs.
  const files = {
    'arrival.tif': await map(run.arrivalTime),
    'flame-length.tif': await map(flameLength),
    'intensity.tif': await map(intensity),
    'perimeters.geojson': (isLocal ? encodeGeoJson : encodePerimeters)(run, { times, georeference }),
    'fire.png': await picture(run, times, terrain).toPng(),
  };
  const { output = 'output' } = given;
  for (const [name, contents] of Object.entries(files)) await saveFile(join(output, name), contents);
  const longest = finiteRange(flameLength.data)[1];
  console.log(
    `Burnt ${brief(run.burntArea / 1e4, 3)} ha in ${brief(until / 3600)} h, with flames of up to ${brief(longest, 2)} m.`,
  );
  console.log(`Wrote ${Object.keys(files).join(', ')} to ${output}.`);
}

export async function spreadCommand(args: string[]): Promise<void> {
  const given = parseArguments(args);
  if (given.help) return console.log(usage);
  if (args.length === 0) throw new Error(usage);
  await spread(given).catch((error: Error) => {
    throw error instanceof WildfireError ? new WildfireError(error.code, inCommandTerms(error)) : error;
  });
}
