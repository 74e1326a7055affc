import { describe } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import type { WeatherTable } from './header.js';
import { cellOf, refuseCell, remembering } from './table.js';

/** Equal for the ways in which one name gets typed. Two spellings would otherwise split a season in two. */
export function stationKey(name: string): string {
  return name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim().replace(/\.$/, '');
}

/** The bytes 0x80 to 0x9F of Windows-1252, with which characters of two bytes often begin. */
const lead = '\u0080-\u009f€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ';
/** What other code pages, and damaged UTF-8, look like when read as Windows-1252. */
const garbled = new RegExp(`[¡-ÿ]{4}|[${lead}]{2}|[ÂÃ][${lead}\u00a0-¿]|[${lead}].[${lead}]`);

/** The station of each row, as it is first spelt; an empty name if the file has none. */
export function* readStations(
  { rows, columns: { station } }: WeatherTable,
  dates: readonly string[],
  guessedEncoding: boolean,
  isHourly: boolean,
): Steps<string[]> {
  if (!station || rows.every((row) => cellOf(row, station) === '')) return rows.map(() => '');
  const spellings = new Map<string, string>();
  const keyOf = remembering(stationKey);
  const isGarbled = remembering((name) => garbled.test(name));
  const names = yield* mapInSteps(rows, (row) => {
    const name = cellOf(row, station);
    if (name === '') throw refuseCell(row, station, 'the station is missing');
    if (guessedEncoding && isGarbled(name))
      throw refuseCell(row, station, `${describe(name)} looks garbled`, {
        text: "Save the file as UTF-8, or pass its code page, as in { encoding: 'windows-1251' }.",
        option: 'encoding',
      });
    const key = keyOf(name);
    if (!spellings.has(key)) spellings.set(key, name);
    return spellings.get(key)!;
  });
  // An id that changes with every row, and over several dates, numbers the rows. As a station, it would restart the codes daily.
  const counts =
    station.name.toLowerCase() === 'id' &&
    spellings.size === rows.length &&
    (isHourly || dates.some((date) => date !== dates[0]));
  return counts ? names.fill('') : names;
}
