/** The weather stream of FARSITE and FlamMap: a few lines such as `RAWS_UNITS: English`, and then fixed columns between spaces. */
import { describe } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import type { Columns, WeatherTable } from './header.js';
import { checkRowCount, refuse, type Row } from './table.js';

const roles = ['year', 'month', 'day', 'hour', 'temperature', 'humidity', 'rain', 'wind', 'windDirection'];
const names = ['Year', 'Mth', 'Day', 'Time', 'Temp', 'RH', 'HrlyPcp', 'WindSpd', 'WindDir', 'CloudCov'];

const systems: Partial<Record<string, Record<string, string>>> = {
  english: { temperature: 'F', humidity: 'percent', rain: 'in', wind: 'mph' },
  metric: { temperature: 'C', humidity: 'percent', rain: 'mm', wind: 'km/h' },
};

export function isWeatherStream(text: string): boolean {
  return /^[ \t"]*RAWS_(UNITS|ELEVATION)\s*:/im.test(text.slice(0, 100_000));
}

/** Commas separate the cells only where nothing else does. */
function cellsOf(line: string): string[] {
  const plain = line.replaceAll('"', '').trim();
  return plain.split(/^\d+,/.test(plain) ? /\s*,\s*/ : /\s*;\s*|\s+/);
}

export function* readWeatherStream(text: string): Steps<WeatherTable> {
  const entry = (key: string): string | undefined =>
    new RegExp(`^[ \\t"]*${key}\\s*:[ \\t,;"]*(\\w*)`, 'im').exec(text)?.[1];
  const system = entry('RAWS_UNITS');
  const units = systems[system?.toLowerCase() ?? ''];
  if (system !== undefined && !units?.wind)
    throw refuse(`RAWS_UNITS is ${describe(system)}, but must be English or Metric`);
  const lines = text.split('\n');
  checkRowCount(lines.length);
  let hasBegun = false;
  const read = yield* mapInSteps(lines, (line, index): Row | undefined => {
    const cells = cellsOf(line);
    const isData = /^\d{4}$/.test(cells[0]);
    // Files that were joined repeat their headers.
    if (/^[\s"]*RAWS_UNITS/i.test(line) && !line.toLowerCase().includes(system!.toLowerCase()))
      throw refuse(`row ${index + 1} changes the units. Read each part by itself`);
    if (!isData && (!hasBegun || /^[\s",;]*($|#|year\b|[a-z_]+\s*:)/i.test(line))) return undefined;
    hasBegun = true;
    const count = cells.findLastIndex(Boolean) + 1;
    if (isData && count === names.length) return { number: index + 1, cells };
    throw refuse(
      `row ${index + 1} should have the ${names.length} values ${names.join(' ')}, but is ${describe(line.trim())}`,
    );
  });
  const rows = read.filter((row) => row !== undefined);
  const promised = Number(entry('RAWS') ?? 0);
  if (rows.length === 0 || rows.length < promised)
    throw refuse(
      `the weather stream has ${rows.length} rows${promised ? `, but its header promises ${promised}` : ''}. It may be truncated`,
    );
  const columns = Object.fromEntries(
    roles.map((role, index) => [role, { index, name: names[index], unit: units?.[role] }]),
  );
  return { columns: columns as unknown as Columns, flags: [], layout: units && 'farsite', rows };
}
