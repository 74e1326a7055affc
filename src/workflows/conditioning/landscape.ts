import { checkNumber } from '../../core/checks.js';
import { hide } from '../../core/display.js';
import { brief, describe, errorFrom, invalid, type Warning } from '../../core/errors.js';
import { checkedLater, type OptionTable, readOptions } from '../../core/options.js';
import { placeOf } from '../../core/place.js';
import { checkSite, type Site } from '../../models/fuel/diurnal/sun.js';
import { offsetRange, Timeline } from '../../models/fuel/diurnal/weather.js';
import { type Canopy, mostCover } from '../../models/spread/canopy.js';
import {
  createMoistureTable,
  type FuelPlace,
  type MoistureTable,
} from '../../models/spread/moisture-table.js';
import { foot } from '../../models/spread/units.js';
import { laggedMoisture, wetMoisture } from '../../models/weather/dead-fuel.js';
import {
  checkHours,
  minuteNumber,
  minutesPerDay,
  timeOf,
  usualStep,
  type WeatherHour,
} from '../../models/weather/hour.js';
import { calculateInSlices, type Watched } from '../../numerics/run/calculation.js';
import { checkCover, type Surface } from './cover.js';
import { Days, type SunlitScene } from './days.js';
import { placeAxes, placesOf } from './fuel-places.js';
import { withHillFog } from './hill-fog.js';
import { slopeScene } from './slopes.js';
import { checkAirKnown, clockWarnings, solarHours, type StationRows } from './station-weather.js';
import { checkTerrain, type ConditionFuelOptions, locate } from './terrain.js';

/** Options of {@link conditionLandscape}. */
export interface ConditionLandscapeOptions
  extends Pick<ConditionFuelOptions, 'terrain' | 'grid'>, Partial<Site>, Watched {
  /** When the run starts, by the weather's clock, as `'2020-07-29T13:00'`. The first row by default. */
  readonly start?: string;
  /** The length of the run, in s. The weather must last as long. */
  readonly until: number;
  /** That of the law. Its cover shades the fuel by day, and keeps it warm at night. */
  readonly canopy?: Partial<Canopy>;
  /** In m. By default the one that the weather's file states. Without any, the air is the same at all heights. */
  readonly stationElevation?: number;
  /** How much colder the air is for each m above the station, in K/m. 0.0065 by default. */
  readonly lapseRate?: number;
  /** How far the weather's clock is ahead of UTC. By default as its file states, or else the longitude's standard time. */
  readonly utcOffsetHours?: number;
}

/** What {@link conditionLandscape} returns. Spread it into the `moisture` of a law. */
export interface ConditionedLandscape extends Readonly<
  Record<'dead1h' | 'dead10h' | 'dead100h', MoistureTable>
> {
  /** It is not enumerable. */
  readonly warnings: readonly Warning[];
}

const label = 'conditionLandscape';

const moistureOptions = {
  start: checkedLater,
  until: { unit: 's', minimum: 0 },
  terrain: checkedLater,
  grid: checkedLater,
  canopy: checkedLater,
  latitude: checkedLater,
  longitude: checkedLater,
  stationElevation: { optional: true, unit: 'm', minimum: -500, maximum: 9000 },
  lapseRate: { default: 0.0065, unit: 'K/m', minimum: -0.02, maximum: 0.02 },
  utcOffsetHours: { optional: true, ...offsetRange },
  onProgress: checkedLater,
  signal: checkedLater,
} as const satisfies OptionTable<ConditionLandscapeOptions>;

/**
 * The fuel that carries a fire is the loose top of the litter and what stands above it. So this litter has a very rough
 * top, and lies on a film that holds no heat: the soil does not warm it at night. Its depth gives it the time lag that
 * defines its class, an hour in air of 27 °C and 20%. It soaks up no more than Nelson's (2000) sticks, keeps a film of
 * 0.05 mm, and lets other rain through.
 */
const fineFuel: Surface = {
  litter: { depth: 0.007, layers: 1, saturation: 0.6, storage: 0.27, drainage: 0.01 },
  convection: { law: 'simpleCombined', roughness: 1 },
  layers: [{ thickness: 0.001, conductivity: 0.03, density: 1, specificHeat: 1000 }],
  below: 'insulated',
};

/** In minutes: the step of the table, and the longer one of the days before it. */
const tableStep = 30;
const spinUpStep = 60;
/** In minutes. The fine fuel forgets its start, and the error of long steps, in the first. */
const settling = 240;
const longestSpinUp = 3 * minutesPerDay;
/** Of the fine fuel at the very start. */
const firstGuess = 0.1;
/** The least in Fosberg's field tables. The isotherm was not fitted to drier fuel, and goes on to 0. */
const driest = 0.01;

function checkSpan(
  { hours, minutes }: StationRows,
  start: unknown,
  until: number,
): [from: number, to: number] {
  const from = start === undefined ? minutes[0] : minuteNumber(start);
  if (from === undefined)
    throw invalid(`${label}: start`, `a time such as ${describe(hours[0].time)}`, start);
  const covered = minutes[minutes.length - 1] + usualStep(minutes);
  if (from >= minutes[0] && from + until / 60 <= covered) return [from, from + until / 60];
  throw errorFrom('invalid-value', {
    caller: label,
    problem: `the run lasts ${brief(until / 3600)} h from ${timeOf(from)}, but the weather only from ${timeOf(minutes[0])} to ${timeOf(covered)}.`,
    remedy: { text: 'Change start, or shorten the run.', option: 'start' },
  });
}

/** The ends of the steps, in minutes. Before the first row, its weather is taken to have held for a while. */
function stepTimes(firstRow: number, from: number, to: number): number[] {
  const early = Math.ceil(Math.min(longestSpinUp, from - firstRow) / spinUpStep);
  const late = Math.ceil((to - from + settling) / tableStep);
  return [
    ...Array.from({ length: early }, (_, step) => from - settling - (early - step) * spinUpStep),
    ...Array.from({ length: late + 1 }, (_, step) => from - settling + step * tableStep),
  ];
}

/** The middle of the map, if it knows its place, and else the station. */
function siteOf(options: ConditionLandscapeOptions, map: object, station: Partial<Site> = {}): Site {
  if (options.latitude !== undefined || options.longitude !== undefined)
    return checkSite(`${label}: `, options);
  const corners = placeOf(map)?.corners;
  if (corners) {
    const width = ((corners[2] - corners[0] + 540) % 360) - 180;
    return {
      longitude: ((corners[0] + width / 2 + 540) % 360) - 180,
      latitude: (corners[1] + corners[3]) / 2,
    };
  }
  if (station.latitude !== undefined) return checkSite(`${label}: the station's `, station);
  throw errorFrom('invalid-value', {
    caller: label,
    problem: 'neither the terrain nor the weather says where on the Earth it is, which the sun needs.',
    remedy: { text: 'Give the latitude and the longitude.', option: 'latitude' },
  });
}

function sceneOf(
  places: readonly FuelPlace[],
  bearingDegrees: number,
  warmingAt: (elevation: number) => number,
): SunlitScene {
  const each = (value: (place: FuelPlace) => number): Float64Array => Float64Array.from(places, value);
  const up = ({ gradient }: FuelPlace): number => 1 / Math.hypot(1, ...gradient);
  const slopes = slopeScene({
    cover: checkCover(label, fineFuel),
    normal: [...[0, 1].map((axis) => each((place) => -place.gradient[axis] * up(place))), each(up)],
    canopyCover: each(({ cover }) => cover),
    warming: each(({ elevation }) => warmingAt(elevation)),
    bearingDegrees,
    describe: (patch) => `ground at ${brief(places[patch].elevation)} m`,
  });
  return withHillFog(slopes);
}

/** Thicker fuel follows the fine fuel beside it, with a time lag in minutes. It starts at the mean of the first day. */
function lagging(fine: readonly Float64Array[], times: readonly number[], timeLag: number): Float64Array[] {
  const equilibrium = (step: number, place: number): number => Math.min(wetMoisture, fine[step][place]);
  const firstSteps = times.flatMap((time, step) =>
    time >= times[0] + settling && time < times[0] + settling + Math.min(timeLag, minutesPerDay) ? step : [],
  );
  const course = [
    fine[0].map(
      (_, place) => firstSteps.reduce((sum, step) => sum + equilibrium(step, place), 0) / firstSteps.length,
    ),
  ];
  for (let step = 1; step < times.length; step++) {
    const timeLags = (times[step] - times[step - 1]) / timeLag;
    course.push(
      course[step - 1].map((moisture, place) =>
        laggedMoisture(moisture, equilibrium(step - 1, place), equilibrium(step, place), timeLags),
      ),
    );
  }
  return course;
}

/**
 * The moisture of dead fuel through a run, by day and night, at each elevation, on each slope and in each shade of a
 * landscape. The fine fuel is the litter of {@link conditionFuel}, and up to three days before the start dry or wet it.
 *
 * @example
 * ```ts
 * const dead = await conditionLandscape(hours, { terrain: elevation, canopy, start: '2020-07-29T13:00', until });
 * const law = rothermelLaw({ fuelModel, terrain: elevation.values, canopy, moisture: { ...dead, herbaceous: 0.6, woody: 0.9 } });
 * ```
 */
export async function conditionLandscape(
  hours: readonly WeatherHour[] & {
    readonly site?: Partial<Site> & { readonly elevation?: number; readonly utcOffsetHours?: number };
  },
  options: ConditionLandscapeOptions,
): Promise<ConditionedLandscape> {
  const rows = { hours, minutes: checkHours(`${label}: hours`, hours) };
  const given = readOptions(label, options, moistureOptions);
  const [from, to] = checkSpan(rows, given.start, given.until);
  checkAirKnown(label, rows, from, to);
  const { grid, heights, place } = checkTerrain(label, options);
  const site = siteOf(options, place, hours.site);
  const utcOffsetHours =
    given.utcOffsetHours ?? hours.site?.utcOffsetHours ?? Math.round(site.longitude / 15);
  const elevation = given.stationElevation ?? hours.site?.elevation;
  if (options.lapseRate) checkNumber(`${label}: stationElevation, which lapseRate needs,`, elevation);
  const lapseRate = elevation === undefined || options.terrain === undefined ? 0 : given.lapseRate;

  const cover = options.canopy === undefined ? 0 : mostCover(`${label}: canopy`, options.canopy, grid);
  const axes = placeAxes(grid, heights, cover, lapseRate !== 0);
  const { latitude = site.latitude, longitude = site.longitude } = hours.site ?? {};
  const { bearingDegrees, warnings } = locate(
    place,
    { latitude, longitude },
    'Its weather may say little about the fuel there.',
  );
  const scene = sceneOf(placesOf(axes), bearingDegrees, (height) => lapseRate * ((elevation ?? 0) - height));

  const times = stepTimes(rows.minutes[0], from, to);
  const station = { ...site, utcOffsetHours, elevation, windHeight: 20 * foot };
  const weather = { ...station, hours: solarHours(rows, times, station) };
  const timeline = new Timeline(label, weather, { start: weather.hours[0].time }, spinUpStep);
  const solver = new Days(label, scene, timeline, timeline.times.slice(1), firstGuess);
  const fine: Float64Array[] = [];
  const observe = (): number =>
    fine.push(scene.area.map((_, patch) => Math.max(driest, solver.read('moisture', patch))));
  await calculateInSlices({ label, until: timeline.duration, solver, observers: [{ observe }] }, options);

  const first = times.indexOf(from);
  const time = times.slice(first).map((minute) => 60 * (minute - from));
  const tableOf = (course: readonly Float64Array[]): MoistureTable => {
    const moistures: number[] = [];
    // Rounded, a saved law is a third as long.
    for (const values of course.slice(first))
      for (const value of values) moistures.push(Math.round(1e5 * value) / 1e5);
    return createMoistureTable({ ...axes, time }, moistures);
  };
  const tables = {
    dead1h: tableOf(fine),
    dead10h: tableOf(lagging(fine, times, 600)),
    dead100h: tableOf(lagging(fine, times, 6000)),
  };
  hide(tables, 'warnings', [...warnings, ...clockWarnings(rows, site.longitude, utcOffsetHours)]);
  return tables as ConditionedLandscape;
}
