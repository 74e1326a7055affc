import { checkChoice, checkNumber, isRecord } from '../../core/checks.js';
import { describe, invalid } from '../../core/errors.js';
import { dateOf, dayNumber, weatherRanges } from './day.js';

/** The weather at one time. */
export interface WeatherHour {
  /** By the station's clock, as `'2020-07-29T13:00'`. */
  readonly time: string;
  /** Wind speed in the open, in km/h. */
  readonly windKmh: number;
  /** Where the wind was measured. At 10 m by default. */
  readonly windHeight?: '10m' | '20ft';
  /** The height of the anemometer in m, where it is neither of those. */
  readonly windHeightM?: number;
  /** The bearing that the wind blows from, clockwise from true north. */
  readonly windFromDegrees?: number;
  /** In °C. */
  readonly temperatureC?: number;
  /** Relative humidity, in %. */
  readonly humidityPercent?: number;
  /** Rain since the row before, in mm. */
  readonly rainMm?: number;
  /** The share of the sky under cloud, in %. */
  readonly cloudPercent?: number;
  /** All sunshine on level ground (GHI), in W/m². */
  readonly global?: number;
  readonly station?: string;
}

/** In m. US fire weather stations measure the wind at this height. */
export const twentyFeet = 6.096;
/** In m. */
export const anemometerRange = { minimum: 0.5, maximum: 200 };
/** The wind at 10 m over that at 20 ft (Turner and Lawson 1978). */
const tenMetreRatio = 1.15;
/** z₀ of the open, level grass on which stations stand, in m (Wieringa 1992). */
const stationRoughness = 0.03;

/** In m. */
export function anemometerHeight({ windHeight, windHeightM }: WeatherHour): number {
  return windHeightM ?? (windHeight === '20ft' ? twentyFeet : 10);
}

/** In m/s. The wind is logarithmic in the height: over grass below 20 ft and above 10 m, and by their usual ratio between. */
export function windAt20ft(hour: WeatherHour): number {
  const height = anemometerHeight(hour);
  const overGrass = (from: number): number =>
    Math.log(height / stationRoughness) / Math.log(from / stationRoughness);
  const speed = hour.windKmh / 3.6;
  if (height <= twentyFeet) return speed / overGrass(twentyFeet);
  if (height >= 10) return speed / tenMetreRatio / overGrass(10);
  return speed / (1 + ((tenMetreRatio - 1) * Math.log(height / twentyFeet)) / Math.log(10 / twentyFeet));
}

export const minutesPerDay = 1440;

/** Minutes since 1970, or `undefined` for anything but a real time written as YYYY-MM-DDTHH:MM. A space may replace the T. */
export function minuteNumber(time: unknown): number | undefined {
  const parts = typeof time === 'string' ? /^(.{10})[T ]([01]?\d|2[0-3]):([0-5]\d)(:00)?$/.exec(time) : null;
  const day = dayNumber(parts?.[1]);
  return day === undefined ? undefined : minutesPerDay * day + 60 * Number(parts![2]) + Number(parts![3]);
}

export function timeOf(minutes: number): string {
  const day = Math.floor(minutes / minutesPerDay);
  const since = Math.round(minutes - day * minutesPerDay);
  const padded = (part: number): string => String(part).padStart(2, '0');
  return `${dateOf(day)}T${padded(Math.floor(since / 60))}:${padded(since % 60)}`;
}

/** The median step between increasing times, in minutes. A single row lasts an hour. */
export function usualStep(minutes: readonly number[]): number {
  const steps = Float64Array.from(minutes.slice(1), (time, index) => time - minutes[index]).filter(
    (step) => step > 0,
  );
  return steps.sort()[(steps.length - 1) >> 1] ?? 60;
}

const ranges = {
  ...weatherRanges,
  windFromDegrees: { minimum: 0, maximum: 360 },
  windHeightM: anemometerRange,
  cloudPercent: { minimum: 0, maximum: 100 },
};

/** Checks one station's rows, and returns their times in minutes since 1970. */
export function checkHours(label: string, hours: readonly WeatherHour[]): number[] {
  if (!(hours instanceof Array) || hours.length === 0)
    throw invalid(label, 'an array of rows { time, windKmh, … }, as readHourlyWeather gives', hours);
  let previous = -Infinity;
  return Array.from(hours, (hour: unknown, index) => {
    const at = `${label}[${index}]`;
    if (!isRecord(hour)) throw invalid(at, '{ time, windKmh, … }', hour);
    if (hour.station !== hours[0].station)
      throw invalid(
        `${at}.station`,
        describe(hours[0].station),
        hour.station,
        'Read one station, with the option station.',
      );
    const minutes = minuteNumber(hour.time);
    if (minutes === undefined || minutes <= previous)
      throw invalid(`${at}.time`, "a time such as '2020-07-29T13:00', later than the one before", hour.time);
    for (const [name, range] of Object.entries(ranges))
      if (hour[name] !== undefined || name === 'windKmh') checkNumber(`${at}.${name}`, hour[name], range);
    checkChoice(`${at}.windHeight`, hour.windHeight ?? '10m', ['10m', '20ft']);
    previous = minutes;
    return minutes;
  });
}
