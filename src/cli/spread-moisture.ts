/** The moistures of `wildfire-pde spread`: from its options, from a file of them, or from the weather. */
import { finiteRange } from '../core/display.js';
import { brief } from '../core/errors.js';
import type { Field } from '../core/field.js';
import { naming } from '../io/files.js';
import { labelledSeries } from '../io/weather/series.js';
import { elevationRange } from '../io/weather/site.js';
import type { RothermelLawOptions } from '../models/spread/landscape.js';
import type { FuelMoisture } from '../models/spread/rothermel.js';
import { conditionLandscape } from '../workflows/conditioning/landscape.js';
import { asksFor, report, say } from './messages.js';
import type { LandscapeFiles } from './spread-landscape.js';
import { type Arguments, misuse, numberIn, numbersIn } from './spread-options.js';
import { utcOffsetIn, type RunWeather } from './spread-weather.js';

type Moisture = RothermelLawOptions['moisture'];

/** Moistures by fuel model, and the file that they are from. */
export interface ListedMoisture {
  readonly path: string;
  readonly moisture: FuelMoisture<number | Field>;
}

/** In %. Scott and Burgan's (2005) scenarios of low moisture are D2 and L2. A fraction would pass for a very dry fuel. */
const kinds = {
  dead: { classes: ['dead1h', 'dead10h', 'dead100h'], usual: '6,7,8', range: { minimum: 1, maximum: 100 } },
  live: { classes: ['herbaceous', 'woody'], usual: '60,90', range: { minimum: 10, maximum: 500 } },
} as const;

const percent = (value: number): string => brief(100 * value, 3);

/** The moistures of the dead or the live classes, if they stay the same, and a phrase for them. */
function steadyMoisture(
  given: Arguments,
  kind: keyof typeof kinds,
  listed?: ListedMoisture,
): [Partial<Moisture>, string] {
  const { classes, usual, range } = kinds[kind];
  const text = given[`${kind}-moisture`];
  if (text === undefined && listed) {
    const values = classes.map((name) => listed.moisture[name]);
    const figures = values.every((value) => typeof value === 'number')
      ? `${values.map(percent).join()}%, `
      : '';
    return [
      Object.fromEntries(classes.map((name, index) => [name, values[index]])),
      `${figures}from ${listed.path}`,
    ];
  }
  const percents = numbersIn(
    `--${kind}-moisture (in %)`,
    text ?? usual,
    usual,
    classes.map(() => range),
  );
  return [
    Object.fromEntries(classes.map((name, index) => [name, percents[index] / 100])),
    `${percents.join()}%${text === undefined ? ' by default' : ''}`,
  ];
}

/** What neither the file nor an option told the conditioning. */
function sayAssumed({ hours }: RunWeather, lacksHeight: boolean, lacksClock: boolean): void {
  const assumed = [
    lacksHeight && 'the air is the same at all heights (--station-elevation)',
    lacksClock && 'the clock keeps local standard time (--utc-offset)',
    hours.every(({ cloudPercent, global }) => (cloudPercent ?? global) === undefined) &&
      'the sky is clear unless it rains',
  ].filter(Boolean);
  if (assumed.length > 0) say('Assumed', `${assumed.join('; ')}.`);
}

/** The dead classes in each place, or `undefined` if the sun's place is not known. */
async function conditioned(
  given: Arguments,
  ground: LandscapeFiles,
  weather: RunWeather,
  until: number,
): Promise<Moisture | undefined> {
  const { path, hours, start } = weather;
  const { fuel, terrain, canopy } = ground;
  const stationElevation =
    numberIn('--station-elevation', given['station-elevation'], '1250', elevationRange) ??
    hours.site?.elevation;
  const utcOffsetHours = utcOffsetIn(given, weather);
  const perKilometre = numberIn('--lapse-rate', given['lapse-rate'], '6.5', { minimum: -20, maximum: 20 });
  if (perKilometre && (stationElevation === undefined || !terrain))
    throw misuse(
      "--lapse-rate needs the ground's heights, and that of the station from --station-elevation.",
    );
  const lapseRate = perKilometre && perKilometre / 1000;
  const options = {
    grid: fuel.grid,
    terrain,
    canopy,
    start,
    until,
    stationElevation,
    lapseRate,
    utcOffsetHours,
  };
  const dead = await naming(path, () => conditionLandscape(hours, options)).catch((error: Error) =>
    asksFor(error, 'latitude') ? undefined : Promise.reject(error),
  );
  if (!dead) return undefined;
  report(path, dead.warnings);
  say(
    'Dead fuel',
    `from the weather, the sun and the shade: ${finiteRange(dead.dead1h.moistures).map(percent).join(' to ')}% in the fine fuel.`,
    terrain && stationElevation !== undefined && `The station is at ${Math.round(stationElevation)} m.`,
  );
  sayAssumed(weather, !terrain || stationElevation === undefined, utcOffsetHours === undefined);
  return dead;
}

async function fromAir({ path, hours, start }: RunWeather, until: number): Promise<Moisture> {
  const labels = { start: '--start', moistureOf: () => '--dead-moisture' };
  const { moisture } = await naming(path, () =>
    labelledSeries(hours, { north: 'grid', start, until, windFromDegrees: 0 }, labels),
  );
  const message =
    'The map has no place on the Earth, so the dead fuel knows neither sun, shade nor height. It will be too dry at night. Pass --crs with its system.';
  say('Dead fuel', "from the station's air alone.");
  report('', [{ code: 'assumed-value', message }]);
  return moisture;
}

export async function loadMoisture(
  given: Arguments,
  ground: LandscapeFiles,
  until: number,
  { weather, listed }: { weather?: RunWeather; listed?: ListedMoisture },
): Promise<Pick<RothermelLawOptions, 'moisture' | 'foliarMoisture'>> {
  const [live, ofLive] = steadyMoisture(given, 'live', listed);
  const hasAir = weather?.hours.some(({ humidityPercent }) => humidityPercent !== undefined);
  let dead: Partial<Moisture>;
  if (weather && given['dead-moisture'] === undefined && (hasAir || !listed)) {
    dead = (await conditioned(given, ground, weather, until)) ?? (await fromAir(weather, until));
    if (listed) say('Ignored', `the dead moistures of ${listed.path}, since the weather gives them.`);
  } else {
    const [steady, phrase] = steadyMoisture(given, 'dead', listed);
    say('Dead fuel', `${phrase}, by day and night.`);
    dead = steady;
  }
  const foliarPercent = numberIn('--foliar-moisture (in %)', given['foliar-moisture'], '100', {
    minimum: 30,
    maximum: 300,
  });
  const foliarMoisture = foliarPercent === undefined ? weather?.hours.foliarMoisture : foliarPercent / 100;
  say(
    'Live fuel',
    `${ofLive}.`,
    ground.canopy?.bulkDensity !== undefined && `The crowns hold ${percent(foliarMoisture ?? 1)}%.`,
  );
  return { moisture: { ...dead, ...live } as Moisture, foliarMoisture };
}
