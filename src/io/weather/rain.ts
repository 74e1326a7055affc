/** The rain since the row before, from a column of such amounts or of a gauge's running total. */
import { brief, type Warning, warningFrom } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import { usualStep } from '../../models/weather/hour.js';
import type { WeatherTable } from './header.js';
import type { DatedRow, RainKind, WeatherFile } from './records.js';
import { type Column, type Row, simplify } from './table.js';

export interface Rain {
  /** In mm since the row before, given the value in the row's own cell. */
  readonly amountIn: (row: Row, value: number) => number;
  readonly warnings: Warning[];
}

const totalHeading = /accum|cumul|running|since(?!(the)?(last|prev))|todate|ytd/;
const numerals: Partial<Record<string, number>> = { one: 1, three: 3, five: 5, six: 6, ten: 10, fifteen: 15 };

/** In minutes: the time before each row whose rain it reports, if a simplified heading tells. */
function windowIn(heading: string): number | undefined {
  if (/^p01[im]$/.test(heading)) return 60;
  const [, count, unit] = new RegExp(`(\\d+|${Object.keys(numerals).join('|')})(h|min)`).exec(heading) ?? [];
  return count === undefined ? undefined : (numerals[count] ?? Number(count)) * (unit === 'h' ? 60 : 1);
}

/** In mm. A gauge that weighs its water wavers by a hundredth of an inch. */
const wavering = 0.3;
/** In mm. After a fall, a larger total is that of a gauge that was partly drained, and no new rain. */
const largestRestart = 25;

function differences(totals: readonly (number | undefined)[]): number[] {
  let level: number | undefined;
  return totals.map((total) => {
    if (total === undefined) return 0;
    const rise = total - (level ?? total);
    if (rise < 0 && rise >= -wavering && total > 0) return 0;
    level = total;
    if (rise >= 0) return Number(rise.toFixed(9));
    return total <= largestRestart ? total : 0;
  });
}

/** In %. Rain that reaches the ground for hours on end leaves the air far moister. */
const dryAir = 35;

/** A total stays level for long, and hardly ever falls. It is certain if it does so in dry air. */
function resemblanceToTotal(
  values: readonly (number | undefined)[],
  humidityAt: (index: number) => number | undefined,
): 'certain' | 'likely' | undefined {
  const count = { wet: 0, level: 0, falls: 0, levelAndDry: 0 };
  values.forEach((value, index) => {
    const before = values[index - 1];
    if (!value || !before) return;
    count.wet++;
    if (value < before - wavering) count.falls++;
    if (value !== before) return;
    count.level++;
    if ((humidityAt(index) ?? 100) < dryAir) count.levelAndDry++;
  });
  const { wet, level, falls, levelAndDry } = count;
  if (falls > wet / 12) return undefined;
  const varies = new Set(values).size > 1;
  if (levelAndDry >= 6 && level >= wet / 2 && (varies || wet >= 24)) return 'certain';
  return levelAndDry >= 6 || (wet >= 24 && level >= wet / 3) ? 'likely' : undefined;
}

/** Showers end within a few rows, while a total keeps what it has until it starts again. */
function fallsOften(values: readonly (number | undefined)[]): boolean {
  const falls = values.filter((value, index) => value! < values[index - 1]! - wavering).length;
  return falls > values.filter(Boolean).length / 4;
}

function doubtAbout({ index, name }: Column, finding: string): Warning {
  return warningFrom('rain-total', {
    problem: `Column ${index + 1} (${name}) ${finding}.`,
    remedy: {
      text: "Say what it holds with { rain: 'total' } or { rain: 'amount' }.",
      option: 'rain',
      values: ['total', 'amount'],
    },
  });
}

/** Rows that are closer together than the time that each reports share their rain, and so count by their part of that time. */
function overlapping(entries: readonly DatedRow[], column: Column, window: number): Rain {
  const step = entries.length > 1 ? usualStep(entries.map(({ time }) => time)) : window;
  const shares = new Map(
    entries.map(({ row, time }, index) => {
      const share = (index > 0 ? time - entries[index - 1].time : step) / window;
      // Stations report a few minutes early or late.
      return [row, share < 0.9 ? share : 1];
    }),
  );
  const finding = `holds the rain of the past ${brief(window / 60)} hours, which was spread over as many. So it comes late`;
  return {
    amountIn: (row, value) => value * shares.get(row)!,
    warnings: window > Math.max(60, step) ? [doubtAbout(column, finding)] : [],
  };
}

/** For one station's rows, in order of time. */
export function* rainOf(
  { table, values }: WeatherFile,
  entries: readonly DatedRow[],
  given?: RainKind,
): Steps<Rain> {
  const amounts = (...warnings: Warning[]): Rain => ({ amountIn: (_, value) => value, warnings });
  const column = table.columns.rain;
  if (!column || given === 'amount') return amounts();
  const heading = simplify(column.name);
  const window = windowIn(heading);
  if (given === undefined && window) return overlapping(entries, column, window);
  const stored = yield* mapInSteps(entries, ({ row }) => {
    const value = values.peek(row, 'rain');
    return value !== undefined && value >= 0 ? value : undefined;
  });
  const rises = (...warnings: Warning[]): Rain => {
    const byRow = new Map(differences(stored).map((amount, index) => [entries[index].row, amount]));
    return { amountIn: (row) => byRow.get(row)!, warnings };
  };
  const asNew = 'Each value was taken for new rain';
  if (given === 'total') return rises();
  if (totalHeading.test(heading))
    return fallsOften(stored)
      ? amounts(doubtAbout(column, `is headed as a running total, but often falls. ${asNew}`))
      : rises();
  const resemblance = resemblanceToTotal(stored, (index) => values.peek(entries[index].row, 'humidity'));
  const finding = "stays level for long, as a gauge's running total does";
  if (resemblance === 'certain')
    return rises(doubtAbout(column, `${finding}. Only its rises were taken for rain`));
  return resemblance ? amounts(doubtAbout(column, `${finding}. ${asNew}`)) : amounts();
}

/** For a file from which no rain was read. Wind alone sets no moisture, so there rain is not missed. */
export function noRainWarnings({ columns, header }: WeatherTable): Warning[] {
  const index = header?.cells.findIndex((name) => /rain|prec(?!ipitable)|pr?cp|ppt|^tp\b/i.test(name)) ?? -1;
  if (index < 0 && !columns.rain && !columns.temperature && !columns.humidity) return [];
  const cause = columns.rain
    ? `The column of rain (${columns.rain.name}) has no values`
    : index < 0
      ? 'The file has no column of rain'
      : `Column ${index + 1} (${header!.cells[index]}) may be the rain, but was not understood`;
  const text = "If a column holds it, name that with { columns: { rain: '…' } }.";
  const remedy = { text, option: 'columns', key: 'rain' };
  return [warningFrom('no-rain', { problem: `${cause}, so the fuel will get none.`, remedy })];
}
