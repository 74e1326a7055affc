/** FARSITE's older pair of files: winds through the day (.wnd), and each day's extremes and rain (.wtr). */
import { describe, type WildfireError } from '../../core/errors.js';
import { foot } from '../../models/spread/units.js';
import { minuteNumber, minutesPerDay, timeOf, type WeatherHour } from '../../models/weather/hour.js';
import { farsiteInputs, type Line, linesOf, unitSystemNamed } from '../farsite-inputs.js';
import { parseDecimal } from '../text.js';
import type { Columns } from './columns.js';
import type { WeatherTable } from './header.js';
import { minutesNear } from './schedule.js';
import { checkRowCount, refuse } from './table.js';
import { units } from './units.js';

const windNames = ['Month', 'Day', 'Hour', 'Speed', 'Direction', 'CloudCover'];
const dayNames = 'Month Day Precip Hour1 Hour2 Temp1 Temp2 Humid1 Humid2 Elevation'.split(' ');

const isNumbers = ({ cells }: Line): boolean => cells.every((cell) => parseDecimal(cell) !== undefined);

interface FarsiteTable {
  readonly system?: 'english' | 'metric';
  readonly lines: readonly Line[];
}

/** The rows of a file of its own, or of a section of an inputs file. Titles and headings are passed over. */
function tableOf(text: string, key: 'WIND_DATA' | 'WEATHER_DATA'): FarsiteTable {
  const inputs = farsiteInputs(text);
  const isSection = inputs.entry(key) !== undefined;
  const all = isSection ? inputs.section(key) : linesOf(text);
  const begin = all.findIndex(isNumbers);
  const above = all.slice(0, Math.max(0, begin)).map(({ cells }) => unitSystemNamed(cells[0]));
  return {
    system: isSection ? unitSystemNamed(inputs.entry(`${key}_UNITS`) ?? 'english') : above.find(Boolean),
    lines: begin < 0 ? [] : all.slice(begin),
  };
}

/** Which of the two a text is, by its first row of numbers. Only the word for its units or FARSITE's headings precede that. */
export function legacyKind(text: string): 'wnd' | 'wtr' | undefined {
  const head = text.slice(0, 100_000);
  if (/^[ \t"]*WIND_DATA\s*:/im.test(head)) return 'wnd';
  const lines = linesOf(head.slice(0, 2000));
  const begin = lines.findIndex(isNumbers);
  const isMarked = lines.slice(0, begin).some(({ cells }) => cells.length === 1 && unitSystemNamed(cells[0]));
  if (begin < 0 || (begin > 0 && !isMarked)) return undefined;
  const { cells } = lines[begin];
  if (Number(cells[0]) > 12 || Number(cells[1]) > 31) return undefined;
  return cells.length === windNames.length ? 'wnd' : [10, 12].includes(cells.length) ? 'wtr' : undefined;
}

export function refuseDailyAlone(): WildfireError {
  return refuse("the file is FARSITE's daily weather (.wtr), which has no wind", {
    text: 'Read its wind file (.wnd) with readHourlyWeather, and pass this one as the option daily.',
    option: 'daily',
  });
}

function refuseLine({ number, cells }: Line, file: string, names: readonly string[]): WildfireError {
  return refuse(
    `row ${number} of the ${file} file should have the values ${names.join(' ')}, but is ${describe(cells.join(' '))}`,
  );
}

/** `year` is that of the first row. */
export function readWindFile(text: string, year?: number): WeatherTable {
  if (year === undefined)
    throw refuse("the file is FARSITE's wind file (.wnd), which has no years", {
      text: 'Pass that of its first row as { year }.',
      option: 'year',
    });
  const { system, lines } = tableOf(text, 'WIND_DATA');
  checkRowCount(lines.length);
  if (lines.length === 0) throw refuse('the file has no rows of wind');
  let turns = 0;
  const rows = lines.map((line, index) => {
    if (line.cells.length !== windNames.length) throw refuseLine(line, '.wnd', windNames);
    const [month, day, hour, ...rest] = line.cells;
    if (Number(month) === 1 && Number(lines[index - 1]?.cells[0]) === 12) turns++;
    return { number: line.number, cells: [month, day, hour.padStart(4, '0'), ...rest, String(year + turns)] };
  });
  const column = (index: number): { index: number; name: string } => ({ index, name: windNames[index] });
  const columns: Columns = {
    month: column(0),
    day: column(1),
    hour: column(2),
    wind: { ...column(3), unit: system && (system === 'english' ? 'mph' : 'km/h') },
    windDirection: column(4),
    year: { index: windNames.length, name: 'Year' },
  };
  return { columns, flags: [], layout: 'wnd', rows, cloud: column(5), inputs: farsiteInputs(text) };
}

/** FARSITE keeps each wind until the next row, however far off that is. So a row is put in for each hour between. */
export function everyHour(hours: readonly WeatherHour[]): WeatherHour[] {
  return hours.flatMap((hour, index) => {
    const from = minuteNumber(hour.time)!;
    const count = Math.ceil(((minuteNumber(hours[index + 1]?.time) ?? from + 1) - from) / 60);
    return Array.from({ length: count }, (_, step) => ({ ...hour, time: timeOf(from + 60 * step) }));
  });
}

/** Times are in minutes since 1970. */
interface Extreme {
  readonly time: number;
  readonly temperatureC: number;
  readonly humidityPercent: number;
}

interface Day {
  readonly midnight: number;
  readonly extremes: readonly Extreme[];
  readonly rain: { readonly mm: number; readonly from: number; readonly to: number };
  /** In m. */
  readonly elevation: number;
}

function readDay(line: Line, near: number, isMetric: boolean): Day {
  const { number, cells } = line;
  if (![10, 12].includes(cells.length) || !isNumbers(line)) throw refuseLine(line, '.wtr', dayNames);
  const at = (clock: string): number => {
    const minutes = minutesNear(near, cells[0], cells[1], clock);
    if (minutes !== undefined) return minutes;
    throw refuse(
      `row ${number} of the .wtr file: ${cells[0]} ${cells[1]} ${clock} is no month, day and time`,
    );
  };
  const [, , rain, , , coldest, warmest, moistest, driest, elevation] = cells.map((cell) =>
    parseDecimal(cell)!,
  );
  const { convert } = units.temperature[isMetric ? 'C' : 'F'];
  const isOrdered = coldest <= warmest && driest <= moistest && driest >= 0 && moistest <= 100;
  if (!isOrdered || rain < 0 || convert(warmest) > 60)
    throw refuse(
      `row ${number} of the .wtr file is impossible: ${describe(cells.slice(2, 9).join(' '))}. Check its units, ` +
        'and that the least temperature and the greatest humidity come first',
    );
  const midnight = at('0');
  const isTimed = cells.length === 12 && at(cells[11]) > at(cells[10]);
  return {
    midnight,
    extremes: [
      { time: at(cells[3]), temperatureC: convert(coldest), humidityPercent: moistest },
      { time: at(cells[4]), temperatureC: convert(warmest), humidityPercent: driest },
    ],
    rain: {
      // English files count hundredths of an inch.
      mm: isMetric ? rain : 0.254 * rain,
      from: isTimed ? at(cells[10]) : midnight,
      to: isTimed ? at(cells[11]) : midnight + minutesPerDay,
    },
    elevation: isMetric ? elevation : foot * elevation,
  };
}

function readDays(text: string, near: number, windUnit: string): Day[] {
  const { system = windUnit === 'mph' ? 'english' : 'metric', lines } = tableOf(text, 'WEATHER_DATA');
  if (lines.length === 0) throw refuse(`the .wtr file has no rows of ${dayNames.join(' ')}`);
  const days: Day[] = [];
  for (const line of lines) {
    const before = days.at(-1);
    const day = readDay(line, before?.midnight ?? near, system === 'metric');
    if (before && day.midnight !== before.midnight + minutesPerDay)
      throw refuse(
        `row ${line.number} of the .wtr file is not the day after the row before. Give each day one row`,
      );
    days.push(day);
  }
  return days;
}

/**
 * Adds the air and the rain of a .wtr file to the winds of its days. As in FARSITE (Finney 1998), the temperature and the
 * humidity go from one extreme to the next along half a cosine.
 */
export function withDailyWeather(
  hours: readonly WeatherHour[],
  text: string,
  windUnit: string,
): { hours: WeatherHour[]; elevation: number } {
  const minutes = hours.map(({ time }) => minuteNumber(time)!);
  const days = readDays(text, minutes[0], windUnit);
  const moved = ({ extremes }: Day, by: number): Extreme[] =>
    extremes.map((extreme) => ({ ...extreme, time: extreme.time + by }));
  // The first and the last day are taken to repeat, for the hours beyond their extremes.
  const extremes = [
    ...moved(days[0], -minutesPerDay),
    ...days.flatMap((day) => day.extremes),
    ...moved(days.at(-1)!, minutesPerDay),
  ].sort((a, b) => a.time - b.time);
  const isCovered = (time: number): boolean =>
    time >= days[0].midnight && time <= days.at(-1)!.midnight + minutesPerDay;
  if (!minutes.some(isCovered))
    throw refuse(`the .wtr file has none of the days of the wind, which begins at ${hours[0].time}`);
  const joined = hours.map((hour, index): WeatherHour => {
    const time = minutes[index];
    if (!isCovered(time)) return hour;
    const next = Math.max(
      1,
      extremes.findIndex((extreme) => extreme.time >= time),
    );
    const from = extremes[next - 1];
    const to = extremes[next];
    const share = (1 - Math.cos((Math.PI * (time - from.time)) / (to.time - from.time || 1))) / 2;
    const since = minutes[index - 1] ?? time;
    const fallen = days.map(
      ({ rain }) =>
        (rain.mm * Math.max(0, Math.min(time, rain.to) - Math.max(since, rain.from))) / (rain.to - rain.from),
    );
    return {
      ...hour,
      temperatureC: from.temperatureC + share * (to.temperatureC - from.temperatureC),
      humidityPercent: from.humidityPercent + share * (to.humidityPercent - from.humidityPercent),
      rainMm: fallen.reduce((total, mm) => total + mm),
    };
  });
  return { hours: joined, elevation: days[0].elevation };
}
