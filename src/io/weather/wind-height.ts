import { type Warning, warningFrom } from '../../core/errors.js';
import { twentyFeet } from '../../models/weather/hour.js';
import type { DatedRow, WeatherFile } from './records.js';
import { statedWindHeight } from './site.js';

/** The height at which a wind was measured. */
export interface WindHeight {
  readonly metres: number;
  /** Whether neither the file nor an option told it, so that it is the standard 10 m. */
  readonly isAssumed: boolean;
}

const namedHeights = { '20ft': twentyFeet, '10m': 10 };

/** Stations give 20 ft as 6.1 m or 6.0959 m, and 10 m as 33 ft. */
const snapped = (metres: number): number =>
  Object.values(namedHeights).find((usual) => Math.abs(metres / usual - 1) < 0.01) ?? metres;

export function windHeightOf(
  { table, values }: WeatherFile,
  entries: readonly DatedRow[],
  given?: number | keyof typeof namedHeights,
): WindHeight {
  const chosen = typeof given === 'string' ? namedHeights[given] : given;
  const rows = entries.map(({ row }) => row);
  const metres = chosen ?? statedWindHeight(table, rows, values.units.wind);
  return { metres: snapped(metres ?? 10), isAssumed: metres === undefined };
}

/** Synoptic serves stations of every network, and its files do not say which. */
export function assumedHeightWarnings({ table }: WeatherFile, { isAssumed }: WindHeight): Warning[] {
  if (!isAssumed || table.provider !== 'synoptic') return [];
  const problem =
    "The file does not state the wind's height, which was taken as 10 m. A US fire weather station (RAWS) measures at 20 ft.";
  const text = "Pass { windHeight: '20ft' } for one, or else the height in m.";
  return [warningFrom('wind-height', { problem, remedy: { text, option: 'windHeight', values: ['20ft'] } })];
}
