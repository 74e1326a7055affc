import { checkChoice, checkNumber, checkOptions, isRecord } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { litterMoisture, type MoistureCodes, nextDc, nextDmc, nextFfmc } from './codes.js';
import { dayNumber, describeBreak, latitudeRange, type WeatherDay, weatherRanges } from './day.js';
import { droughtDayLength, duffDayLength } from './day-length.js';
import { indices } from './indices.js';

/** One day's codes and indices, unrounded. None has a unit. */
export interface FireWeather extends MoistureCodes {
  /** Initial Spread Index, R. */
  readonly isi: number;
  /** Buildup Index, U: the fuel available. */
  readonly bui: number;
  /** Fire Weather Index, S: the intensity. */
  readonly fwi: number;
  /** Daily Severity Rating. Average this over a season, and never the FWI. */
  readonly dsr: number;
}

/** Options of {@link fireWeatherIndex}. */
export interface FireWeatherOptions {
  /**
   * The codes of the day before the first: FFMC 85, DMC 6 and DC 15 by default. The last result of one call resumes
   * it in the next. A function gives each station its own.
   */
  readonly start?: MoistureCodes | ((station: string) => MoistureCodes);
  /** In degrees north, for the day lengths. By default the `latitude` in a station's days, or else Canada's. */
  readonly latitude?: number;
  /**
   * The constant between FFMC and moisture. `'report'`, the default, is the 147.2 of the 1985 report. `'cffdrs'` is
   * the 147.27723 of that R package, with which the two convert back and forth exactly.
   */
  readonly ffmcScale?: 'report' | 'cffdrs';
}

export const standardStart: MoistureCodes = { ffmc: 85, dmc: 6, dc: 15 };

const ffmcScales = { report: 147.2, cffdrs: (250 * 59.5) / 101 };
const ffmcRange = { minimum: 0, maximum: 101 };
const canada = 46;

export function checkCodes(label: string, codes: unknown): MoistureCodes {
  if (!isRecord(codes)) throw invalid(label, 'the codes { ffmc, dmc, dc }', codes);
  return {
    ffmc: checkNumber(`${label}.ffmc`, codes.ffmc, ffmcRange),
    dmc: checkNumber(`${label}.dmc`, codes.dmc, { minimum: 0 }),
    dc: checkNumber(`${label}.dc`, codes.dc, { minimum: 0 }),
  };
}

function checkDay(label: string, day: unknown): WeatherDay {
  if (!isRecord(day)) throw invalid(label, '{ date, temperatureC, humidityPercent, windKmh, rainMm }', day);
  if (dayNumber(day.date) === undefined)
    throw invalid(`${label}.date`, "a date such as '1985-04-13'", day.date);
  for (const [name, range] of Object.entries(weatherRanges))
    checkNumber(`${label}.${name}`, day[name], range);
  if (day.latitude !== undefined) checkNumber(`${label}.latitude`, day.latitude, latitudeRange);
  return day as unknown as WeatherDay;
}

function checkFollows(label: string, previous: string, { date, station }: WeatherDay): void {
  const fault = describeBreak(previous, date);
  if (fault === undefined) return;
  throw new WildfireError(
    'invalid-value',
    `${label}.date: ${fault}${station === undefined ? '' : ` at station ${describe(station)}`}. ` +
      'Give every day once and in order, and each season in a call of its own.',
  );
}

/**
 * The Canadian Fire Weather Index system (Van Wagner and Pickett 1985): one result for each day, in the same order.
 * Each station's days must be consecutive.
 *
 * @example
 * ```ts
 * const [{ fwi }] = fireWeatherIndex([
 *   { date: '1985-04-13', temperatureC: 17, humidityPercent: 42, windKmh: 25, rainMm: 0 },
 * ]);
 * ```
 */
export function fireWeatherIndex(
  days: readonly WeatherDay[],
  options: FireWeatherOptions = {},
): FireWeather[] {
  if (!Array.isArray(days)) throw invalid('fireWeatherIndex: days', 'an array of days', days);
  checkOptions('fireWeatherIndex', options, ['start', 'latitude', 'ffmcScale']);
  const { start = standardStart, ffmcScale = 'report' } = options;
  const scale = ffmcScales[checkChoice('fireWeatherIndex: ffmcScale', ffmcScale, ['report', 'cffdrs'])];
  if (options.latitude !== undefined)
    checkNumber('fireWeatherIndex: latitude', options.latitude, latitudeRange);
  const startAt = (station = ''): MoistureCodes =>
    typeof start === 'function'
      ? checkCodes(`fireWeatherIndex: start(${describe(station)})`, start(station))
      : checkCodes('fireWeatherIndex: start', start);

  const checked = Array.from(days, (day, index) => checkDay(`fireWeatherIndex: days[${index}]`, day));
  const latitudes = new Map(
    checked.filter((day) => day.latitude !== undefined).map((day) => [day.station, day.latitude]),
  );
  const latest = new Map<string | undefined, { date: string; codes: MoistureCodes }>();
  return checked.map((day, index) => {
    const yesterday = latest.get(day.station);
    if (yesterday) checkFollows(`fireWeatherIndex: days[${index}]`, yesterday.date, day);
    const { ffmc, dmc, dc } = yesterday?.codes ?? startAt(day.station);
    const month = Number(day.date.slice(5, 7));
    const latitude = options.latitude ?? day.latitude ?? latitudes.get(day.station) ?? canada;
    const codes = {
      ffmc: nextFfmc(ffmc, day, scale),
      dmc: nextDmc(dmc, day, duffDayLength(month, latitude)),
      dc: nextDc(dc, day, droughtDayLength(month, latitude)),
    };
    latest.set(day.station, { date: day.date, codes });
    return { ...codes, ...indices(codes, day.windKmh, scale) };
  });
}

/**
 * The water in dead fine fuel at an FFMC, in kg per kg of dry fuel: what `moisture` takes as `deadMoisture`.
 * It stands for pine litter under a canopy in mid-afternoon, and says nothing of live fuel.
 */
export function deadFuelMoisture(ffmc: number): number {
  return litterMoisture(checkNumber('deadFuelMoisture: ffmc', ffmc, ffmcRange), ffmcScales.report) / 100;
}
