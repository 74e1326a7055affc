import { describe } from '../../core/errors.js';
import type { Table } from './header.js';
import { cellOf, refuseCell } from './table.js';

/** Equal for the ways in which one name gets typed. Two spellings would otherwise split a season in two. */
export function stationKey(name: string): string {
  return name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim().replace(/\.$/, '');
}

/** What other code pages, and damaged UTF-8, look like when read as Windows-1252. */
const garbled = /[\u00a1-\u00ff]{4}|[\u0080-\u009f]{2}|[ÂÃ][\u0080-\u00bf]|[\u0080-\u009fƒ].[\u0080-\u009fƒ]/;

/** The station of each row, as it is first spelt; an empty name if the file has none. */
export function readStations(
  { rows, columns: { station } }: Table,
  dates: readonly string[],
  guessedEncoding: boolean,
): string[] {
  if (!station || rows.every((row) => cellOf(row, station) === '')) return rows.map(() => '');
  const spellings = new Map<string, string>();
  const names = rows.map((row) => {
    const name = cellOf(row, station);
    if (name === '') throw refuseCell(row, station, 'the station is missing');
    if (guessedEncoding && garbled.test(name))
      throw refuseCell(
        row,
        station,
        `${describe(name)} looks garbled. Save the file as UTF-8, or pass its code page, as in { encoding: 'windows-1251' }`,
      );
    const key = stationKey(name);
    if (!spellings.has(key)) spellings.set(key, name);
    return spellings.get(key)!;
  });
  // An id that changes with every row, and over several dates, numbers the rows. As a station, it would restart the codes daily.
  const counts =
    station.name.toLowerCase() === 'id' && spellings.size === rows.length && new Set(dates).size > 1;
  return counts ? names.fill('') : names;
}
