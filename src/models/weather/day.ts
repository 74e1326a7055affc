import type { Range } from '../../core/checks.js';

/** One day's weather at noon, standard time. */
export interface WeatherDay {
  /** As `'1985-04-13'`. */
  readonly date: string;
  /** T, in °C. */
  readonly temperatureC: number;
  /** Relative humidity, H, in %. */
  readonly humidityPercent: number;
  /** Wind speed at 10 m in the open, W, in km/h. */
  readonly windKmh: number;
  /** Rain over the past 24 hours, r, in mm. */
  readonly rainMm: number;
  /** Days of different stations are separate series. */
  readonly station?: string;
  /** In degrees north. It chooses the day lengths. */
  readonly latitude?: number;
  /** The bearing that the wind blows from, clockwise from north. The indices do not use it. */
  readonly windFromDegrees?: number;
}

/** Just beyond the world records, so that fill values and most wrong units fall outside. */
export const weatherRanges = {
  temperatureC: { minimum: -90, maximum: 60 },
  humidityPercent: { minimum: 0, maximum: 100 },
  windKmh: { minimum: 0, maximum: 410 },
  rainMm: { minimum: 0, maximum: 2000 },
} satisfies Record<string, Range>;

export const latitudeRange: Range = { minimum: -90, maximum: 90 };

const millisecondsPerDay = 86_400_000;

/** Days since 1970, or `undefined` for anything but a real date written as YYYY-MM-DD. */
export function dayNumber(date: unknown): number | undefined {
  if (typeof date !== 'string' || !/^\d{4}-\d\d-\d\d$/.test(date)) return undefined;
  const time = Date.parse(date);
  const day = Number(date.slice(8));
  // Date.parse rolls 30 February over into March.
  return Number.isFinite(time) && (day <= 28 || new Date(time).getUTCDate() === day)
    ? time / millisecondsPerDay
    : undefined;
}

export function dateOf(day: number): string {
  return new Date(day * millisecondsPerDay).toISOString().slice(0, 10);
}

/** What is wrong if one valid date is not the day after another. */
export function describeBreak(previous: string, next: string): string | undefined {
  const before = dayNumber(previous)!;
  const after = dayNumber(next)!;
  if (after === before + 1) return undefined;
  if (after === before) return `${next} is repeated`;
  if (after < before) return `${next} comes after ${previous}`;
  return after === before + 2
    ? `${dateOf(before + 1)} is missing`
    : `the days from ${dateOf(before + 1)} to ${dateOf(after - 1)} are missing`;
}
