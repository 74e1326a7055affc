/** `npx wildfire-pde spread`: from a landscape, its weather and an ignition to maps of the fire. */
import progress from 'cli-progress';
import { WildfireError } from '../core/errors.js';
import type { SpreadLaw } from '../numerics/fronts/law.js';
import type { FrontRun } from '../numerics/run/front-result.js';
import { levelSetFront, type LevelSetOptions } from '../numerics/run/level-set-front.js';
import { inCommandTerms, report } from './messages.js';
import { loadFuelModels } from './spread-fuels.js';
import { loadBarriers, loadIgnitions, nothingBurnt, patchesOf } from './spread-ignition.js';
import { loadGround } from './spread-landscape.js';
import { checkLawOptions, lawOf } from './spread-law.js';
import { loadMoisture } from './spread-moisture.js';
import { loadObserved, sayScore } from './spread-observed.js';
import { type Arguments, durationIn, misuse, parseArguments } from './spread-options.js';
import { perimeterTimes, writeResults } from './spread-outputs.js';
import { usage } from './spread-usage.js';
import { burnPeriodsOf, loadWeather } from './spread-weather.js';
import { loadWind } from './spread-wind.js';

function burn(law: SpreadLaw, options: LevelSetOptions, isQuiet?: boolean): Promise<FrontRun> {
  if (isQuiet) return levelSetFront(law, options);
  const format = 'Burning {bar} {percentage}%, {duration_formatted}';
  const bar = new progress.SingleBar(
    { format, noTTYOutput: true, notTTYSchedule: 5000 },
    progress.Presets.shades_classic,
  );
  const onProgress = ({ fraction }: { fraction: number }): void =>
    bar.isActive ? bar.update(fraction) : bar.start(1, fraction);
  return levelSetFront(law, { ...options, onProgress }).finally(() => bar.stop());
}

async function spread(given: Arguments): Promise<void> {
  const until = durationIn('--until', given.until);
  if (until === 0) throw misuse('--until must be longer than 0.');
  const times = perimeterTimes(until, given.every);
  checkLawOptions(given);
  const ground = await loadGround(given);
  const weather = await loadWeather(given);
  const { listed, ...fuels } = await loadFuelModels(given, ground, weather);
  const ignitions = await loadIgnitions(given, ground, until, weather);
  const observed = await loadObserved(given, ground, until);
  const law = await lawOf(given, {
    ...fuels,
    terrain: ground.terrain,
    canopy: ground.canopy,
    ...(await loadWind(given, ground, until, weather)),
    ...(await loadMoisture(given, ground, until, { weather, listed })),
    burnPeriods: burnPeriodsOf(given, until, weather),
    barriers: await loadBarriers(given, ground),
  });

  const ignition = patchesOf(ignitions, law, ground);
  const run = await burn(law, { grid: ground.fuel.grid, ignition, until }, given.quiet);
  if (run.burntArea === 0) throw nothingBurnt(ground);
  // The codes were judged when their file was read.
  report(
    '',
    run.warnings.filter(({ code }) => code !== 'canadian-fuels'),
  );
  await writeResults(given, run, times, ground);
  if (observed) sayScore(run, observed);
}

export async function spreadCommand(args: string[]): Promise<void> {
  const given = parseArguments(args);
  if (given.help) return console.log(usage);
  if (args.length === 0) throw new Error(usage);
  await spread(given).catch((error: Error) => {
    throw error instanceof WildfireError ? new WildfireError(error.code, inCommandTerms(error)) : error;
  });
}
