/** From the files of `wildfire-pde spread` to what a front needs. Every error names its file. */
import { existsSync } from 'node:fs';
import type { BurntPatch } from '../core/burnt-patch.js';
import { describe, partsOf, type Warning, WildfireError } from '../core/errors.js';
import type { Field } from '../core/field.js';
import { describeExtent } from '../core/place.js';
import { createField } from '../core/sample.js';
import { requireSystem, systemOf } from '../io/coordinates/locate.js';
import { fromLonLat, isOnGrid } from '../io/coordinates/lon-lat.js';
import { checkSystem } from '../io/coordinates/system.js';
import { loadFile, naming } from '../io/files.js';
import { loadRaster } from '../io/load-raster.js';
import type { Raster } from '../io/raster.js';
import type { HeightUnit } from '../io/raster-source.js';
import { readIgnition } from '../io/read-ignition.js';
import type { ReadRasterOptions } from '../io/read-raster.js';
import { resample } from '../io/resample/resample.js';
import { decodeText } from '../io/text.js';
import { dateOrders } from '../io/weather/dates.js';
import { readHourlyWeather } from '../io/weather/read-hourly.js';
import { readWeather } from '../io/weather/read-weather.js';
import { labelledSeries, weatherSeries, type WeatherSeries } from '../io/weather/series.js';
import { numberOfCode } from '../models/spread/fuel-models.js';
import { timeOf, type WeatherHour } from '../models/weather/hour.js';
import { type Arguments, choiceIn, durationIn, misuse, numbersIn, pairsIn } from './spread-options.js';

/** Takes the warnings about a file. */
export type Report = (path: string, warnings?: readonly Warning[]) => void;

export interface LandscapeFiles {
  readonly path: string;
  readonly fuel: Raster;
  readonly terrain?: Field;
  /** Whether it has no place on the Earth. */
  readonly isLocal: boolean;
}

const label = 'wildfire-pde spread';

/** Whether the cure for an error is to pass this option, or this entry of it. */
function asksFor(error: unknown, option: string, key?: string): boolean {
  const remedy = error instanceof WildfireError ? partsOf(error).remedy : undefined;
  return remedy?.option === option && remedy.key === key;
}

/** A landscape's band by its name, or the only one. `crs` serves only where the file has no system that is known. */
async function loadBand(
  path: string,
  band: string,
  options: ReadRasterOptions,
  crs?: string,
): Promise<Raster> {
  const load = (more: ReadRasterOptions): Promise<Raster> =>
    loadRaster(path, { ...options, ...more }).catch((error: unknown) => {
      if (!asksFor(error, 'band')) throw error;
      return loadRaster(path, { ...options, ...more, band });
    });
  if (crs === undefined) return load({});
  if (crs === 'none')
    return load({}).catch((error: unknown) =>
      asksFor(error, 'crs') ? load({ unit: 'metre' }) : Promise.reject(error as Error),
    );
  const own = await load({}).catch(() => undefined);
  return own && systemOf(own.georeference) ? own : load({ crs });
}

/** The number of a fuel model that is given as such, or by its code. */
function fuelNumber(text: string): number | undefined {
  return /^\d+$/.test(text) ? Number(text) : numberOfCode(text);
}

function nodataIn(text?: string): number | null | undefined {
  if (text === 'none') return null;
  return text ? numbersIn('--nodata', text, '-9999', [{}])[0] : undefined;
}

export async function loadLandscape(given: Arguments, report: Report): Promise<LandscapeFiles> {
  const heightsPath = given.elevation ?? given.landscape;
  const uniform = given.fuel === undefined || existsSync(given.fuel) ? undefined : fuelNumber(given.fuel);
  if (uniform !== undefined && heightsPath === undefined)
    throw misuse('With one fuel model everywhere, the fire needs the cells of --elevation.');
  const path = uniform === undefined ? (given.fuel ?? given.landscape) : heightsPath;
  if (path === undefined) throw misuse('Give the fuel map with --fuel or --landscape.');
  const isLocal = given.crs === 'none';
  const crs =
    given.crs && !isLocal && existsSync(given.crs) ? decodeText(await loadFile(label, given.crs)) : given.crs;
  if (crs !== undefined && !isLocal) checkSystem('--crs', crs);
  const nodata = nodataIn(given.nodata);
  const check = (name: string, { georeference }: Raster): unknown =>
    isLocal || requireSystem(name, georeference);

  const map = await loadBand(path, uniform === undefined ? 'fuel' : 'elevation', { nodata }, crs);
  const fuel = uniform === undefined ? map : { ...map, values: createField(map.grid, uniform), warnings: [] };
  check(path, fuel);
  // The law refuses any code that is no fuel model.
  report(
    path,
    fuel.warnings.filter(
      ({ code }) => !['undeclared-nodata', 'heights-in-feet', 'converted-coordinates'].includes(code),
    ),
  );
  if (heightsPath === undefined) return { path, fuel, isLocal };

  const heightUnit = choiceIn('--height-unit', given['height-unit'], ['metre', 'foot', 'usSurveyFoot']);
  let elevation = await loadBand(heightsPath, 'elevation', { nodata, heightUnit }, crs);
  const feet = elevation.warnings.find(({ code }) => code === 'heights-in-feet');
  if (feet) {
    const stated = partsOf(feet).remedy?.values?.[0] as HeightUnit;
    elevation = await loadBand(heightsPath, 'elevation', { nodata, heightUnit: stated }, crs);
  }
  if (describeExtent(elevation.grid) !== describeExtent(fuel.grid)) check(heightsPath, elevation);
  // Only coordinates in feet leave the unit of the heights in doubt.
  const isSettled = feet ?? heightUnit ?? elevation.georeference.projection;
  report(
    heightsPath,
    elevation.warnings.filter(
      ({ code }) => code !== 'undeclared-nodata' && !(isSettled && code === 'converted-coordinates'),
    ),
  );
  const terrain = await naming(heightsPath, () =>
    resample(elevation, isLocal ? fuel.grid : fuel, { method: 'cubic', fill: NaN }),
  );
  const lost = terrain.data.reduce(
    (count, height, cell) => count + Number(Number.isNaN(height) && fuel.values.data[cell] > 0),
    0,
  );
  if (lost > 0)
    report(heightsPath, [
      {
        code: 'no-elevation',
        message: `${lost} cells of the fuel map have no elevation, and will not burn.`,
      },
    ]);
  return { path, fuel, terrain, isLocal };
}

/** In %. Scott and Burgan's (2005) scenarios of low moisture, D2 and L2. */
const usualMoisture = { dead: '6,7,8', live: '60,90' };

async function loadHours(path: string, given: Arguments, report: Report): Promise<WeatherHour[]> {
  const bytes = await loadFile(label, path);
  const options = {
    station: given.station,
    units: pairsIn('--units', given.units),
    columns: pairsIn('--column', given.column),
    dateOrder: choiceIn('--date-order', given['date-order'], dateOrders),
  };
  return naming(path, () => {
    try {
      const hours = readHourlyWeather(bytes, options);
      report(path, hours.warnings);
      return hours;
    } catch (error) {
      if (!asksFor(error, 'columns', 'hour')) throw error;
    }
    const days = readWeather(bytes, options);
    const message =
      'The file has only noon weather, which will hold through the nights too. The fire will be too large.';
    report(path, [...(days.warnings ?? []), { code: 'daily-weather', message }]);
    return days.map((day) => ({ ...day, time: `${day.date}T12:00` }));
  });
}

/** The weather of the run, and a line that describes it. */
export async function loadWeather(
  given: Arguments,
  { fuel, isLocal }: LandscapeFiles,
  until: number,
  report: Report,
): Promise<{ weather: WeatherSeries; conditions: string }> {
  const { weather: path, wind, 'wind-from': from, 'live-moisture': live = usualMoisture.live } = given;
  if ((path === undefined) === (wind === undefined))
    throw misuse('Give either a file with --weather, or a steady wind with --wind.');
  const dead = given['dead-moisture'] ?? (path === undefined ? usualMoisture.dead : undefined);
  // A fraction would pass for a very dry fuel.
  const fractions = (
    option: string,
    list: string,
    example: string,
    minimum: number,
    maximum: number,
  ): number[] =>
    numbersIn(
      `${option} (in %)`,
      list,
      example,
      example.split(',').map(() => ({ minimum, maximum })),
    ).map((percent) => percent / 100);
  const [dead1h, dead10h, dead100h] =
    dead === undefined ? [] : fractions('--dead-moisture', dead, usualMoisture.dead, 1, 100);
  const [herbaceous, woody] = fractions('--live-moisture', live, usualMoisture.live, 10, 500);
  const bearing = { minimum: 0, maximum: 360 };
  const options = {
    north: isLocal ? ('grid' as const) : fuel,
    until,
    windFromDegrees: from === undefined ? undefined : numbersIn('--wind-from', from, '270', [bearing])[0],
    moisture: { dead1h, dead10h, dead100h, herbaceous, woody },
  };
  const moisture = `Moisture: dead fuel ${dead ? `${dead}%` : 'from the weather'}, live fuel ${live}%.`;
  if (path === undefined) {
    const [windKmh, windFromDegrees] = numbersIn('--wind', wind!, '20,270', [
      { minimum: 0, maximum: 410 },
      bearing,
    ]);
    const hours = [0, Math.ceil(until / 60)].map((minute) => ({
      time: timeOf(minute),
      windKmh,
      windFromDegrees,
    }));
    const conditions = `Wind: ${windKmh} km/h from ${windFromDegrees}°. ${moisture}`;
    return { weather: weatherSeries(hours, options), conditions };
  }
  const hours = await loadHours(path, given, report);
  const { start = hours[0].time } = given;
  const other = hours.find(({ station }) => station !== hours[0].station);
  if (other) {
    const examples = `${describe(hours[0].station)} and ${describe(other.station)}`;
    throw new WildfireError(
      'invalid-value',
      `${path} has several stations, such as ${examples}. Choose one with --station.`,
    );
  }
  const labels = { start: '--start', moistureOf: () => '--dead-moisture' };
  return {
    weather: await naming(path, () => labelledSeries(hours, { ...options, start }, labels)),
    conditions: `Weather: ${path}, from ${start}. ${moisture}`,
  };
}

function pointOn({ fuel, isLocal }: LandscapeFiles, place: string): Promise<number[]> {
  const point = numbersIn('--ignition', place, '-113.03,43.40', [{}, {}]);
  const { offset, scale } = fuel.georeference;
  return naming('--ignition', () => {
    if (!isLocal) return fromLonLat(fuel, point);
    const center = point.map((value, axis) => (value - offset[axis]) / scale[axis]);
    if (isOnGrid(fuel.grid, center)) return center;
    throw new WildfireError(
      'invalid-value',
      `${place} is off the map, which has ${describeExtent(fuel.grid)}.`,
    );
  });
}

export async function loadIgnition(
  given: Arguments,
  landscape: LandscapeFiles,
  until: number,
): Promise<BurntPatch[]> {
  if (!given.ignition) throw misuse('Say where the fire starts, with --ignition LON,LAT or --ignition FILE.');
  const { fuel } = landscape;
  const radius = given.radius
    ? numbersIn('--radius', given.radius, '50', [{ positive: true }])[0]
    : Math.max(...fuel.grid.spacing);
  const patches = given.ignition.map(async (entry) => {
    const [, place, delay] = /^(.*?)(?:@(\d[\d.]* ?[a-z]*))?$/s.exec(entry)!;
    const time = delay ? durationIn(`--ignition ${entry}: the time`, delay) : 0;
    if (time >= until) throw misuse(`--ignition ${entry} comes after the end of the run.`);
    const own = /^[-+\d.,\s]+$/.test(place)
      ? [{ center: await pointOn(landscape, place), radius }]
      : await loadFile(label, place).then((bytes) =>
          naming(place, () => readIgnition(bytes, fuel, { radius })),
        );
    return own.map((patch) => (time > 0 ? { ...patch, time } : patch));
  });
  return (await Promise.all(patches)).flat();
}
