/** The weather stream of FARSITE and FlamMap: a few lines such as `RAWS_UNITS: English`, and then fixed columns between spaces. */
import { describe } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import { cellsOf, farsiteInputs } from '../farsite-inputs.js';
import type { Columns } from './columns.js';
import type { WeatherTable } from './header.js';
import { checkRowCount, refuse, type Row } from './table.js';

const roles = ['year', 'month', 'day', 'hour', 'temperature', 'humidity', 'rain', 'wind', 'windDirection'];
const names = ['Year', 'Mth', 'Day', 'Time', 'Temp', 'RH', 'HrlyPcp', 'WindSpd', 'WindDir', 'CloudCov'];

const systems: Partial<Record<string, Record<string, string>>> = {
  english: { temperature: 'F', humidity: 'percent', rain: 'in', wind: 'mph' },
  metric: { temperature: 'C', humidity: 'percent', rain: 'mm', wind: 'km/h' },
};

export function isWeatherStream(text: string): boolean {
  return /^[ \t"]*RAWS(_UNITS|_ELEVATION)?\s*:[\s,;"]*([\d-]|english|metric)|^[ \t"]*RAWS_UNITS\s*:/im.test(
    text.slice(0, 100_000),
  );
}

export function* readWeatherStream(text: string): Steps<WeatherTable> {
  const inputs = farsiteInputs(text);
  const system = inputs.entry('RAWS_UNITS')?.split(/\W/)[0];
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
    // In an inputs file, other tables may follow.
    if (/^[\s"]*(?!RAWS)[a-z_]+\s*:[\s",;]*\d+[\s",;]*$/i.test(line)) hasBegun = false;
    if (!isData && (!hasBegun || /^[\s",;]*($|#|year\b|[a-z_]+\s*:)/i.test(line))) return undefined;
    hasBegun = true;
    if (isData && cells.length === names.length) return { number: index + 1, cells };
    throw refuse(
      `row ${index + 1} should have the ${names.length} values ${names.join(' ')}, but is ${describe(line.trim())}`,
    );
  });
  const rows = read.filter((row) => row !== undefined);
  const promised = parseInt(inputs.entry('RAWS') ?? '0');
  if (rows.length === 0 || rows.length < promised)
    throw refuse(
      `the weather stream has ${rows.length} rows${promised ? `, but its header promises ${promised}` : ''}. It may be truncated`,
    );
  const columns = Object.fromEntries(
    roles.map((role, index) => [role, { index, name: names[index], unit: units?.[role] }]),
  );
  return {
    columns: columns as unknown as Columns,
    flags: [],
    layout: units && 'farsite',
    rows,
    inputs,
    cloud: { index: 9, name: names[9] },
  };
}
