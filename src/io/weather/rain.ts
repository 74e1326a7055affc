/** The rain since the row before, from a column of such amounts or of a gauge's running total. */
import { type Warning, warningFrom } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import { usualStep } from '../../models/weather/hour.js';
import type { WeatherTable } from './header.js';
import type { DatedRow, RainKind, WeatherFile } from './records.js';
import { type Row, simplify } from './table.js';

export interface Rain {
  /** In mm since the row before, given the value in the row's own cell. */
  readonly amountIn: (row: Row, value: number) => number;
  readonly warnings: Warning[];
}

const totalHeading = /accum|cumul|running|since|todate|ytd/;
const pastHourHeading = /onehour|(?<!\d)1h|^p01[im]$/;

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

/** For one station's rows, in order of time. */
export function* rainOf(
  { table, values }: WeatherFile,
  entries: readonly DatedRow[],
  given?: RainKind,
): Steps<Rain> {
  const asItIs: Rain = { amountIn: (_, value) => value, warnings: [] };
  const column = table.columns.rain;
  if (!column || given === 'amount') return asItIs;
  const heading = simplify(column.name);
  if (given === undefined && pastHourHeading.test(heading)) return pastHours(entries);
  const stored = yield* mapInSteps(entries, ({ row }) => {
    const value = values.peek(row, 'rain');
    return value !== undefined && value >= 0 ? value : undefined;
  });
  const isDeclared = given === 'total' || totalHeading.test(heading);
  const resemblance = isDeclared
    ? undefined
    : resemblanceToTotal(stored, (index) => values.peek(entries[index].row, 'humidity'));
  if (!isDeclared && !resemblance) return asItIs;
  const isTotal = resemblance !== 'likely';
  const reading = isTotal ? 'Only its rises were taken for rain' : 'Each value was taken for new rain';
  const doubt = warningFrom('rain-total', {
    problem: `Column ${column.index + 1} (${column.name}) stays level for long, as a gauge's running total does. ${reading}.`,
    remedy: {
      text: "Say what it holds with { rain: 'total' } or { rain: 'amount' }.",
      option: 'rain',
      values: ['total', 'amount'],
    },
  });
  if (!isTotal) return { ...asItIs, warnings: [doubt] };
  const amounts = new Map(differences(stored).map((amount, index) => [entries[index].row, amount]));
  return { amountIn: (row) => amounts.get(row)!, warnings: isDeclared ? [] : [doubt] };
}

/** Rows that are less than an hour apart each report the same hour's rain, and so count by their share of it. */
function pastHours(entries: readonly DatedRow[]): Rain {
  const step = usualStep(entries.map(({ time }) => time));
  const shares = new Map(
    entries.map(({ row, time }, index) => {
      const minutes = index > 0 ? time - entries[index - 1].time : step;
      return [row, minutes < 55 ? minutes / 60 : 1];
    }),
  );
  return { amountIn: (row, value) => value * shares.get(row)!, warnings: [] };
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
