/** The times of a run in FARSITE's inputs file, which have months and days but no year. */
import { describe } from '../../core/errors.js';
import { dayNumber } from '../../models/weather/day.js';
import { minutesPerDay, timeOf } from '../../models/weather/hour.js';
import { cellsOf, type FarsiteInputs } from '../farsite-inputs.js';
import { refuse } from './table.js';

/** A span of time by the weather's clock, each end as `'2020-07-29T13:00'`. */
export interface WeatherPeriod {
  readonly start: string;
  readonly end: string;
}

/** Minutes since 1970 of a month, a day and a time such as 1330, in the year that brings it nearest to another time. */
export function minutesNear(near: number, month = '', day = '', clock = '0'): number | undefined {
  const military = /^\d{1,4}$/.test(clock) ? Number(clock) : NaN;
  if (!(military <= 2400 && military % 100 < 60)) return undefined;
  const year = Number(timeOf(near).slice(0, 4));
  return [year, year + 1, year - 1]
    .map((each) => dayNumber(`${each}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`))
    .filter((number) => number !== undefined)
    .map((number) => number * minutesPerDay + 60 * Math.floor(military / 100) + (military % 100))
    .sort((a, b) => Math.abs(a - near) - Math.abs(b - near))[0];
}

/** `near` is the middle of the weather, in minutes since 1970. */
export function burnPeriodsIn(inputs: FarsiteInputs, near: number): WeatherPeriod[] | undefined {
  const lines = inputs.section('FARSITE_BURN_PERIODS');
  const promised = Number(inputs.entry('FARSITE_BURN_PERIODS') ?? 0);
  if (lines.length < promised)
    throw refuse(
      `FARSITE_BURN_PERIODS promises ${promised} rows, but has ${lines.length}. Correct the count`,
    );
  const periods = lines.map(({ number, cells }) => {
    const [month, day, from, to] = cells;
    const start = minutesNear(near, month, day, from);
    const end = minutesNear(near, month, day, to);
    if (cells.length === 4 && start !== undefined && end !== undefined && start <= end)
      return { start: timeOf(start), end: timeOf(end) };
    throw refuse(
      `row ${number} should be a burn period within one day, such as 08 02 1200 1900, but is ${describe(cells.join(' '))}`,
    );
  });
  return periods.length > 0 ? periods : undefined;
}

export function runPeriodIn(inputs: FarsiteInputs, near: number): WeatherPeriod | undefined {
  const [start, end] = ['FARSITE_START_TIME', 'FARSITE_END_TIME'].map((key) => {
    const text = inputs.entry(key);
    if (text === undefined) return undefined;
    const [month, day, clock] = cellsOf(text);
    const minutes = minutesNear(near, month, day, clock);
    if (minutes !== undefined) return timeOf(minutes);
    throw refuse(`${key} should be a month, a day and a time, such as 08 02 1200, but is ${describe(text)}`);
  });
  return start && end ? { start, end } : undefined;
}
