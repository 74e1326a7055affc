import { describeRange, inRange, type Range } from '../../core/checks.js';
import { describe, type Warning } from '../../core/errors.js';
import { latitudeRange, weatherRanges } from '../../models/weather/day.js';
import { parseDecimal } from '../text.js';
import { tensOfDegrees } from './columns.js';
import type { WeatherTable } from './header.js';
import { cellOf, type Column, isAbsent, refuseCell, remembering, type Row, simplify } from './table.js';
import {
  askForUnit,
  chooseUnits,
  type WeatherQuantity,
  unitNamed,
  units,
  type WeatherUnits,
} from './units.js';

const compass = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');

/** Calm and variable winds have no bearing, and agencies mark them in many ways. */
function parseBearing(text: string, unit: number): number | undefined {
  const point = compass.indexOf(text.toUpperCase());
  const degrees = point < 0 ? unit * (parseDecimal(text.replace(/\s?°$/, '')) ?? NaN) : 22.5 * point;
  return inRange(degrees, { minimum: 0, maximum: 360 }) ? degrees : undefined;
}

/** A number, which may be followed by its column's unit: a spreadsheet writes 45%. */
function parseMeasurement(text: string, quantity: WeatherQuantity, unit: string): number | undefined {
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

const limits: Record<WeatherQuantity, [range: Range, unit: string]> = {
  temperature: [weatherRanges.temperatureC, '°C'],
  humidity: [weatherRanges.humidityPercent, '%'],
  wind: [weatherRanges.windKmh, 'km/h'],
  rain: [weatherRanges.rainMm, 'mm'],
};

/** In %. Hygrometers read up to a few per cent high in fog. */
const greatestHumidity = 105;
/** So many bearings would hardly all lie between north and north-east. */
const manyBearings = 48;

/** Reads a row's numbers, in °C, %, km/h, mm and degrees. */
export interface ValueReader {
  required(row: Row, quantity: WeatherQuantity): number;
  /** `undefined` if the file has no such column, or the cell says that there is no value. */
  optional(row: Row, quantity: WeatherQuantity): number | undefined;
  /** `undefined` for whatever is no number, and never an error. */
  peek(row: Row, quantity: WeatherQuantity): number | undefined;
  /** Those that the file's columns were taken to have. */
  readonly units: Readonly<Record<WeatherQuantity, string>>;
  bearing(row: Row): number | undefined;
  latitude(row: Row): number | undefined;
  /** About what has been read so far. */
  warnings(): Warning[];
}

export function createValueReader(table: WeatherTable, given: WeatherUnits): ValueReader {
  const { columns, flags, bearingFlag, rows, layout } = table;
  const { humidity, windDirection, latitude } = columns;
  const chosen = chooseUnits(columns, given, layout !== undefined);
  const mayBeFraction = (row: Row): boolean => {
    const text = cellOf(row, humidity!);
    return isAbsent(text) || inRange(parseDecimal(text), { minimum: 0, maximum: greatestHumidity / 100 });
  };
  const isOpen = humidity && given.humidity === undefined && !humidity.unit;
  if (isOpen && rows.every(mayBeFraction) && !rows.every((row) => isAbsent(cellOf(row, humidity))))
    throw askForUnit('humidity', humidity, 'is never above 1, so it may hold fractions');

  const isDenial = remembering((text) => /^(false|f|0|no|faux|falsch|falso)$/.test(simplify(text)));
  const bearingUnit = windDirection && tensOfDegrees.test(simplify(windDirection.name)) ? 10 : 1;
  const bearingIn = remembering((text) => parseBearing(text, bearingUnit));
  const foggy: Row[] = [];
  const bearings = { count: 0, greatest: 0 };
  const peek = (row: Row, quantity: WeatherQuantity): number | undefined => {
    const column = columns[quantity];
    if (!column) return undefined;
    const unit = chosen[quantity];
    const text = cellOf(row, column);
    // US stations write T for a trace of rain.
    if (quantity === 'rain' && text === 'T') return 0;
    const value = parseDecimal(text) ?? parseMeasurement(text, quantity, unit);
    return value === undefined ? value : units[quantity][unit].convert(value);
  };
  const required = (row: Row, quantity: WeatherQuantity): number => {
    const flag = flags.find((column) => isDenial(cellOf(row, column)));
    if (flag) throw refuseCell(row, flag, 'the file marks this measurement as invalid');
    const column = columns[quantity]!;
    const converted = peek(row, quantity);
    if (quantity !== 'humidity' || !(converted! > 100 && converted! <= greatestHumidity))
      return checkCell(row, column, converted, ...limits[quantity]);
    foggy.push(row);
    return 100;
  };
  return {
    required,
    peek,
    units: chosen,
    optional: (row, quantity) =>
      !columns[quantity] || isAbsent(cellOf(row, columns[quantity])) ? undefined : required(row, quantity),
    bearing(row) {
      if (!windDirection || (bearingFlag && isDenial(cellOf(row, bearingFlag)))) return undefined;
      const bearing = bearingIn(cellOf(row, windDirection));
      if (bearing) {
        bearings.count = bearings.count + 1;
        bearings.greatest = Math.max(bearings.greatest, bearing);
      }
      return bearing;
    },
    latitude(row) {
      if (!latitude || isAbsent(cellOf(row, latitude))) return undefined;
      return checkCell(row, latitude, parseDecimal(cellOf(row, latitude)), latitudeRange, '°N');
    },
    warnings() {
      const found: Warning[] = [];
      if (foggy.length > 0) {
        const others = foggy.length > 1 ? `, as in ${foggy.length - 1} more rows` : '';
        const message = `Row ${foggy[0].number} has a humidity of ${cellOf(foggy[0], humidity!)}. It was taken as 100%${others}.`;
        found.push({ code: 'humidity-above-100', message });
      }
      if (bearings.count >= manyBearings && bearings.greatest <= 36) {
        const message = `No bearing in the column ${windDirection!.name} is above 36. If they are tens of degrees, head it Wind Dir (10s deg).`;
        found.push({ code: 'suspicious-units', message });
      }
      return found;
    },
  };
}
