/** From hourly rows to the daily ones of the fire weather index. */
import { describe } from '../../core/errors.js';
import { dateOf } from '../../models/weather/day.js';
import { minutesPerDay, timeOf, usualStep } from '../../models/weather/hour.js';
import { parseDecimal } from '../text.js';
import type { WeatherTable } from './header.js';
import type { DatedRow } from './records.js';
import { noted, notesOf } from './site.js';
import { cellOf, type Column, fillTheGap, refuse, refuseCell } from './table.js';

/** A day's row at noon, and the rows whose rain fell in the 24 hours up to it. */
export interface Noon extends DatedRow {
  readonly rainRows?: readonly DatedRow[];
}

/** Refuses a time that comes twice, and a gap of more than `longest` minutes. */
export function checkSteps(
  entries: readonly DatedRow[],
  column: Column,
  station: string,
  longest: number,
): void {
  const index = entries.findIndex(
    ({ time }, at) => at > 0 && (time === entries[at - 1].time || time - entries[at - 1].time > longest),
  );
  if (index < 0) return;
  const previous = entries[index - 1];
  const { row, time } = entries[index];
  const where = `${station && ` at station ${describe(station)}`}, after row ${previous.row.number}`;
  if (time !== previous.time) {
    const problem = `the rows between ${timeOf(previous.time)} and ${timeOf(time)} are missing${where}`;
    throw refuseCell(row, column, problem, fillTheGap);
  }
  const problem = `${timeOf(time)} is repeated${where}. Keep one row for each time, on a clock that does not change, and tell stations apart`;
  const text = "Name their column with { columns: { station: '…' } }.";
  throw refuseCell(row, column, problem, { text, option: 'columns', key: 'station' });
}

/** In minutes after midnight by the file's clock: noon in the hour-wide zone that holds the station. */
function noonIn(table: WeatherTable, entries: readonly DatedRow[], station: string): number {
  const [{ offset }] = entries;
  const { longitude } = table.columns;
  const texts = longitude
    ? entries.slice(0, 100).map(({ row }) => cellOf(row, longitude))
    : [noted(notesOf(table, station), 'longitude', 'lon', 'long') ?? ''];
  const degrees = texts.map(parseDecimal).find((value) => value !== undefined);
  const ahead =
    offset === undefined || degrees === undefined
      ? undefined
      : offset - 60 * Math.round((((degrees + 180) % 360) - 180) / 15);
  if (ahead === undefined && offset !== 0) return 720;
  // Longitudes west are sometimes written without their sign.
  if (ahead !== undefined && (offset === 0 || Math.abs(ahead) <= 180)) return 720 + ahead;
  throw refuse(
    `${ahead === undefined ? 'the times are in UTC, and there is no longitude' : 'the time zone does not suit the longitude'}, ` +
      "so noon is not known. Pass { noonHour }, the hour of the file's clock at noon, standard time",
  );
}

/** Rain is that since the row before. A first day whose 24 hours the rows do not cover is left out. */
export function noonsOf(
  table: WeatherTable,
  entries: readonly DatedRow[],
  column: Column,
  station: string,
  noonHour?: number,
): Noon[] {
  const step = usualStep(entries.map(({ time }) => time));
  const noon = noonHour === undefined ? noonIn(table, entries, station) : 60 * noonHour;
  const noons: Noon[] = [];
  let at = 0;
  let start = 0;
  for (let day = Math.ceil((entries[0].time - noon - 30) / minutesPerDay); ; day++) {
    const time = day * minutesPerDay + noon;
    if (time > entries.at(-1)!.time + Math.min(30, step / 2)) return noons;
    while (
      at + 1 < entries.length &&
      Math.abs(entries[at + 1].time - time) <= Math.abs(entries[at].time - time)
    )
      at++;
    const entry = entries[at];
    const rainRows = entries.slice(start, at + 1);
    const isWhole = start > 0 || entry.time - entries[0].time + step >= minutesPerDay;
    const isLate = entry.time < time - 30;
    if (isWhole || isLate)
      checkSteps(entries.slice(Math.max(0, start - 1), at + (isLate ? 2 : 1)), column, station, 1.5 * step);
    if (Math.abs(entry.time - time) > 30)
      throw refuseCell(
        entry.row,
        column,
        `no row lies within half an hour of noon, ${timeOf(time)}. Pass the hour to use as { noonHour }`,
      );
    if (isWhole) noons.push({ ...entry, date: dateOf(day), rainRows });
    start = at + 1;
  }
}
