/** The time of day of each row. */
import { describe } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import { parseDecimal } from '../text.js';
import { timeOfDay } from './dates.js';
import type { WeatherTable } from './header.js';
import { cellOf, type Column, refuseCell, remembering, type Row } from './table.js';

export interface Clock {
  /** Since midnight. */
  readonly minutes: number;
  /** From UTC, in minutes, if the file says. */
  readonly offset?: number;
}

/** The standard times of the United States, in hours from UTC. */
const usZones: Record<string, number> = { E: -5, C: -6, M: -7, P: -8, AK: -9, H: -10 };

/** In minutes, from `Z`, `-07:00`, `+0530`, `PDT` or a number of hours. */
export function parseOffset(text: string): number | undefined {
  const [, zone, season] = /^([ECMPH]|AK)([SD])T$/.exec(text.toUpperCase()) ?? [];
  if (zone) return 60 * (usZones[zone] + (season === 'D' ? 1 : 0));
  if (/^(z|utc|gmt)$/i.test(text)) return 0;
  const [, sign, hours, minutes] = /^(?:utc|gmt)?([+-])(\d\d?):?(\d\d)?$/i.exec(text) ?? [];
  const offset = sign
    ? Number(`${sign}1`) * (60 * Number(hours) + Number(minutes ?? 0))
    : 60 * (parseDecimal(text) ?? NaN);
  return Math.abs(offset) <= 14 * 60 ? offset : undefined;
}

const clockPattern =
  /^(?<hour>\d\d?)(?:[:h](?<minute>\d\d)?(?::(?<second>\d\d(?:\.\d+)?))?)?\s?(?:(?<half>[ap])\.?m\.?)?\s?(?<zone>\S*)$/i;

/** `isMilitary` says that 100 is one o'clock. */
function parseClock(text: string, isMilitary: boolean): Clock | undefined {
  const number = parseDecimal(text);
  if (number !== undefined && !isMilitary)
    return number >= 0 && number <= 24 ? { minutes: Math.round(60 * number) } : undefined;
  const plain =
    number === undefined ? text : `${Math.floor(number / 100)}:${String(number % 100).padStart(2, '0')}`;
  const parts = clockPattern.exec(plain)?.groups;
  if (!parts) return undefined;
  const hour = Number(parts.hour);
  const minute = Number(parts.minute ?? 0);
  const second = Number(parts.second ?? 0);
  const half = parts.half?.toLowerCase();
  const offset = parseOffset(parts.zone);
  // A spreadsheet may turn 13:00 into 12:59:59.
  const minutes = Math.round(
    60 * (half ? (hour % 12) + (half === 'p' ? 12 : 0) : hour) + minute + second / 60,
  );
  const isValid =
    minute < 60 &&
    minutes <= 24 * 60 &&
    !(half && hour > 12) &&
    (parts.zone === '' || (offset !== undefined && !/^\d/.test(parts.zone)));
  return isValid ? { minutes, offset } : undefined;
}

/** The column that holds the times of day, if any does. */
export function clockColumn({ rows, columns: { date, hour } }: WeatherTable): Column | undefined {
  if (hour && hour.index !== date?.index) return hour;
  return date && rows.some((row) => cellOf(row, date).includes(':')) ? date : undefined;
}

export function* readClocks(table: WeatherTable, column: Column): Steps<Clock[]> {
  const { rows, columns } = table;
  const { minute, timezone } = columns;
  const isDate = column === columns.date;
  // Spreadsheets leave out the time at midnight.
  const textOf = (row: Row): string => {
    const text = cellOf(row, column);
    return timeOfDay.exec(text)?.[0].slice(1) ?? (isDate ? '0:00' : text);
  };
  const isMilitary = !isDate && rows.some((row) => /^(\d{4}|\d\d0|\d\d5)(\.0+)?$/.test(cellOf(row, column)));
  const clockIn = remembering((text) => parseClock(text, isMilitary));
  const offsetIn = remembering(parseOffset);
  const implied = /utc|gmt/i.test(column.name) ? 0 : undefined;
  return yield* mapInSteps(rows, (row) => {
    const clock = clockIn(textOf(row));
    if (!clock)
      throw refuseCell(
        row,
        column,
        `${describe(cellOf(row, column))} is not a time of day such as 13, 1300 or 13:00`,
      );
    const more = minute && !textOf(row).includes(':') && !isMilitary ? parseDecimal(cellOf(row, minute)) : 0;
    if (!(more! >= 0 && more! < 60))
      throw refuseCell(row, minute!, `${describe(cellOf(row, minute!))} is not a minute from 0 to 59`);
    const offset = clock.offset ?? implied ?? (timezone && offsetIn(cellOf(row, timezone)));
    return more === 0 && offset === clock.offset ? clock : { minutes: clock.minutes + more!, offset };
  });
}
