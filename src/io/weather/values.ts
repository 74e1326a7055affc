import { describeRange, inRange, type Range } from '../../core/checks.js';
import { describe } from '../../core/errors.js';
import { latitudeRange, type WeatherDay, weatherRanges } from '../../models/weather/day.js';
import { parseDecimal } from '../text.js';
import type { Table } from './header.js';
import { cellOf, type Column, refuseCell, type Row, simplify } from './table.js';
import { askForUnit, chooseUnits, type Quantity, unitNamed, units, type WeatherUnits } from './units.js';

const compass = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');

/** Calm and variable winds have no bearing, and agencies mark them in many ways. */
function parseBearing(text: string): number | undefined {
  const point = compass.indexOf(text.toUpperCase());
  const degrees = point < 0 ? parseDecimal(text.replace(/\s?°$/, '')) : 22.5 * point;
  return inRange(degrees, { minimum: 0, maximum: 360 }) ? degrees : undefined;
}

/** A number, which may be followed by its column's unit: a spreadsheet writes 45%. */
function parseMeasurement(text: string, quantity: Quantity, unit: string): number | undefined {
  const end = text.search(/\s?[%°a-df-z]/i);
  return parseDecimal(end > 0 && unitNamed(quantity, text.slice(end)) === unit ? text.slice(0, end) : text);
}

function checkCell(row: Row, column: Column, value: number | undefined, range: Range, unit: string): number {
  if (inRange(value, range)) return value;
  const text = cellOf(row, column);
  if (text === '') throw refuseCell(row, column, 'the value is missing');
  if (value === undefined) throw refuseCell(row, column, `${describe(text)} is not a number`);
  throw refuseCell(
    row,
    column,
    `${text} is impossible: it must come to ${describeRange(range)} ${unit}. Check the value and its unit`,
  );
}

/** Returns the reader of a row's numbers, in the units of a {@link WeatherDay}. */
export function createValueReader(table: Table, given: WeatherUnits): (row: Row) => Omit<WeatherDay, 'date'> {
  const { columns, flags, bearingFlag, rows, knownLayout } = table;
  const chosen = chooseUnits(columns, given, knownLayout);
  const isFraction = (row: Row): boolean =>
    inRange(parseDecimal(cellOf(row, columns.humidity)), { minimum: 0, maximum: 1 });
  if (given.humidity === undefined && !columns.humidity.unit && rows.every(isFraction)) {
    throw askForUnit('humidity', columns.humidity, 'is never above 1, so it may hold fractions');
  }

  return (row) => {
    const denies = (column?: Column): boolean =>
      column !== undefined && /^(false|f|0|no|faux|falsch|falso)$/.test(simplify(cellOf(row, column)));
    const flag = flags.find(denies);
    if (flag) throw refuseCell(row, flag, 'the file marks this measurement as invalid');
    const read = (quantity: Quantity, range: Range, unit: string): number => {
      const value = parseMeasurement(cellOf(row, columns[quantity]), quantity, chosen[quantity]);
      const converted = value === undefined ? value : units[quantity][chosen[quantity]].convert(value);
      return checkCell(row, columns[quantity], converted, range, unit);
    };
    const latitude = columns.latitude ? cellOf(row, columns.latitude) : '';
    const bearing = columns.windDirection && parseBearing(cellOf(row, columns.windDirection));
    return {
      temperatureC: read('temperature', weatherRanges.temperatureC, '°C'),
      humidityPercent: read('humidity', weatherRanges.humidityPercent, '%'),
      windKmh: read('wind', weatherRanges.windKmh, 'km/h'),
      rainMm: read('rain', weatherRanges.rainMm, 'mm'),
      ...(latitude && {
        latitude: checkCell(row, columns.latitude!, parseDecimal(latitude), latitudeRange, '°N'),
      }),
      ...(bearing !== undefined && !denies(bearingFlag) && { windFromDegrees: bearing }),
    };
  };
}
