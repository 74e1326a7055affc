import { describe } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import { dayNumber } from '../../models/weather/day.js';
import { parseDecimal } from '../text.js';
import type { WeatherTable } from './header.js';
import { cellOf, type Column, refuse, refuseCell, remembering, type Row } from './table.js';

/** The order of day, month and year in dates such as 01/02/2024. */
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const dateOrders: readonly DateOrder[] = ['ymd', 'dmy', 'mdy'];

const months = 'january february march april may june july august september october november december'.split(
  ' ',
);

function monthNamed(text: string): number | undefined {
  const index = months.findIndex((month) => text.length >= 3 && month.startsWith(text.toLowerCase()));
  return index < 0 ? undefined : index + 1;
}

/** As YYYY-MM-DD, if there is such a day. Years of two digits run from 1969 to 2068. */
function compose(year: number, month: number, day: number): string | undefined {
  const fullYear = year >= 100 ? year : year + (year < 69 ? 2000 : 1900);
  const date = `${fullYear}-${month < 10 ? 0 : ''}${month}-${day < 10 ? 0 : ''}${day}`;
  return dayNumber(date) === undefined ? undefined : date;
}

export const timeOfDay =
  /[T\s]\d\d?:\d\d(:\d\d(\.\d+)?)?\s?([ap]\.?m\.?)?\s?(Z|UTC|GMT|(?:[ECMPH]|AK)[SD]T|[+-]\d\d(:?\d\d)?)?$/i;
const weekday = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*/i;

interface DateOptions {
  readonly dateOrder?: DateOrder;
  readonly year?: number;
}

/** The date that a text spells. `order` matters only where the spelling leaves it open. */
function parseDate(text: string, order: DateOrder, given: DateOptions): string | undefined {
  if (dayNumber(text) !== undefined && text >= '0100') return text;
  const plain = text.replace(weekday, '').replace(/(?<=\d)(st|nd|rd|th)\b/i, '');
  const compact = /^((?:18|19|20|21)\d\d)(\d\d)(\d\d)(?:\.0+)?$/.exec(plain);
  const parts = compact?.slice(1) ?? plain.match(/\d+|\p{L}+/gu) ?? [];
  const named = parts.findIndex((part) => monthNamed(part) !== undefined);
  if (parts.length === 2 && given.year !== undefined) {
    const [day, month] = named === 1 || (named < 0 && order === 'dmy') ? parts : parts.toReversed();
    return compose(given.year, monthNamed(month) ?? Number(month), Number(day));
  }
  if (parts.length !== 3) return undefined;
  const yearFirst = named !== 0 && (parts[0].length === 4 || given.dateOrder === 'ymd');
  const layout = yearFirst ? 'ymd' : named === 0 ? 'mdy' : named === 1 ? 'dmy' : order;
  const [year, month, day] = [...'ymd'].map((letter) => parts[layout.indexOf(letter)]);
  if (year.length !== 2 && year.length !== 4) return undefined;
  return compose(Number(year), monthNamed(month) ?? Number(month), Number(day));
}

/** As YYYY-MM-DD, if a text can be only one date. */
export function onlyDate(text: string): string | undefined {
  const plain = text.replace(timeOfDay, '');
  const dates = new Set(dateOrders.map((order) => parseDate(plain, order, {})).filter(Boolean));
  return dates.size === 1 ? [...dates][0] : undefined;
}

/** The dates of one column, in the only order that suits all of them. */
function* readColumn(rows: readonly Row[], column: Column, options: DateOptions): Steps<string[]> {
  const given = options.dateOrder;
  const texts = yield* mapInSteps(rows, (row) => cellOf(row, column).replace(timeOfDay, ''));
  const readings = [];
  for (const order of given ? [given] : dateOrders) {
    const parse = remembering((text) => parseDate(text, order, options));
    let reach = texts.length;
    const dates = yield* mapInSteps(texts, (text, index) => {
      const date = index < reach ? parse(text) : undefined;
      if (date === undefined) reach = Math.min(reach, index);
      return date;
    });
    readings.push({ order, dates, reach });
  }
  const reach = Math.max(...readings.map((reading) => reading.reach));
  if (reach < rows.length) {
    const expected = given
      ? `a date in the order '${given}'`
      : 'a date such as 2020-07-29, in the same order as the others';
    const remedy =
      options.year === undefined && texts[reach].match(/\d+|\p{L}+/gu)?.length === 2
        ? { text: 'If it lacks the year, pass { year }.', option: 'year' }
        : undefined;
    throw refuseCell(rows[reach], column, `${describe(texts[reach])} is not ${expected}`, remedy);
  }
  const complete = readings.filter((reading) => reading.reach === reach);
  const [{ dates }] = complete;
  const doubt = dates.findIndex((date, index) => complete.some((other) => other.dates[index] !== date));
  if (doubt < 0) return dates as string[];
  const meanings = complete.map((reading) => reading.dates[doubt]).join(' or ');
  const values = complete.map(({ order }) => order);
  const text = `Pass { dateOrder: ${values.map((order) => `'${order}'`).join(' | ')} }.`;
  throw refuseCell(rows[doubt], column, `${describe(texts[doubt])} could be ${meanings}`, {
    text,
    option: 'dateOrder',
    values,
  });
}

/** The date of each row, as YYYY-MM-DD. */
export function* readDates({ rows, columns }: WeatherTable, options: DateOptions): Steps<string[]> {
  const { date, year, month, day } = columns;
  if (date) return yield* readColumn(rows, date, options);
  if (!month || !day) {
    throw refuse('there is no column of dates, nor columns yr, mon and day', {
      text: "Name it with { columns: { date: '…' } }.",
      option: 'columns',
      key: 'date',
    });
  }
  if (!year && options.year === undefined)
    throw refuse('there is no column for the year', { text: 'Pass { year }.', option: 'year' });
  return yield* mapInSteps(rows, (row) => {
    const read = (column: Column, maximum: number): number => {
      const text = cellOf(row, column);
      const value = parseDecimal(text) ?? (column === month ? monthNamed(text) : undefined);
      if (value !== undefined && Number.isInteger(value) && value >= 0 && value <= maximum) return value;
      throw refuseCell(row, column, `${describe(text)} is not a whole number of at most ${maximum}`);
    };
    const parts = [year ? read(year, 9999) : options.year!, read(month, 12), read(day, 31)] as const;
    const composed = compose(...parts);
    if (composed === undefined) throw refuseCell(row, day, `there is no day ${parts.join('-')}`);
    return composed;
  });
}
