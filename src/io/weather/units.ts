import { zeroCelsius } from '../../core/constants.js';
import { describe } from '../../core/errors.js';
import { type Column, refuse, simplify } from './table.js';

/** The units of a file's columns, where it does not state them. */
export interface WeatherUnits {
  readonly temperature?: 'C' | 'F' | 'K';
  readonly humidity?: 'percent' | 'fraction';
  readonly wind?: 'km/h' | 'm/s' | 'mph' | 'knots';
  readonly rain?: 'mm' | 'cm' | 'in';
}

export type WeatherQuantity = keyof WeatherUnits;

interface Unit {
  /** Matches a simplified name. */
  readonly spelling: RegExp;
  /** Converts to °C, %, km/h or mm. */
  readonly convert: (value: number) => number;
}

const scaled = (factor: number, spelling: RegExp): Unit => ({ spelling, convert: (value) => factor * value });

export const units: Record<WeatherQuantity, Record<string, Unit>> = {
  temperature: {
    C: scaled(1, /^(deg|degrees?|o)?(c|celsius)$/),
    F: { spelling: /^(deg|degrees?|o)?(f|fahrenheit)$/, convert: (value) => (value - 32) / 1.8 },
    K: { spelling: /^(k|kelvin)$/, convert: (value) => value - zeroCelsius },
  },
  humidity: { percent: scaled(1, /^(percent|pct)$/), fraction: scaled(100, /^(fraction|frac)$/) },
  wind: {
    'km/h': scaled(1, /^(kmh1?|kph|kmph|kmhr|(km|kilomet(er|re)s)(per)?hour)$/),
    'm/s': scaled(3.6, /^(ms1?|mps|msec|met(er|re)s(per)?sec(ond)?)$/),
    mph: scaled(1.609344, /^(mph|mih|mihr|miles(per)?(hour|hr))$/),
    knots: scaled(1.852, /^(knots?|kts?|kn)$/),
  },
  rain: {
    mm: scaled(1, /^(mm(day)?|millimet(er|re)s?)$/),
    cm: scaled(10, /^(cm|centimet(er|re)s?)$/),
    in: scaled(25.4, /^(in|inch|inches)$/),
  },
};

export const quantities = Object.keys(units) as WeatherQuantity[];

export function unitNamed(quantity: WeatherQuantity, text: string): string | undefined {
  const name = simplify(text);
  return Object.keys(units[quantity]).find((unit) => units[quantity][unit].spelling.test(name));
}

/** The unit in a heading's last brackets, or else that of its last words. It is `null` if they hold something else. */
export function unitOfHeading(quantity: WeatherQuantity, heading: string): string | null | undefined {
  const bracketed = /[([]([^([]*)$/.exec(heading)?.[1];
  if (bracketed !== undefined) return unitNamed(quantity, bracketed) ?? null;
  if (/\d[.,/]\d|tenth|hundredth/i.test(heading)) return null;
  return [...heading.matchAll(/[\s_.,-]/g)]
    .map(({ index }) => unitNamed(quantity, heading.slice(index)))
    .find(Boolean);
}

/** A column of measurements, and the unit that the file gives it. */
export interface MeasuredColumn extends Column {
  /** `null` if the heading has what may be a unit, but not a known one. */
  readonly unit?: string | null;
}

export function askForUnit(quantity: WeatherQuantity, { index, name }: Column, reason: string): Error {
  const values = Object.keys(units[quantity]);
  const choices = values.map((unit) => `'${unit}'`).join(' | ');
  const text = `Pass { units: { ${quantity}: ${choices} } }.`;
  return refuse(`column ${index + 1} (${name}) ${reason}`, { text, option: 'units', key: quantity, values });
}

/** The unit of each quantity: as stated, as given, or as the layout or a metric wind implies. */
export function chooseUnits(
  columns: Partial<Record<WeatherQuantity, MeasuredColumn>>,
  given: WeatherUnits,
  knownLayout: boolean,
): Record<WeatherQuantity, string> {
  const choose = (quantity: WeatherQuantity, implied?: string): string => {
    const column = columns[quantity];
    if (!column) return '';
    const { unit: stated, name } = column;
    if (stated && given[quantity] && stated !== given[quantity]) {
      throw refuse(
        `units.${quantity} is '${given[quantity]}', but the file gives ${describe(name)} in ${stated}. Leave the option out`,
      );
    }
    if (stated === null && !given[quantity])
      throw askForUnit(quantity, column, 'may be in a unit that is not known, and must then be converted');
    const unit = stated ?? given[quantity] ?? implied;
    if (unit === undefined) throw askForUnit(quantity, column, 'does not state its unit');
    return unit;
  };
  const imperial = quantities.some((quantity) =>
    ['F', 'mph', 'knots', 'in'].includes(columns[quantity]?.unit ?? given[quantity] ?? ''),
  );
  const wind = choose('wind', knownLayout && !imperial ? 'km/h' : undefined);
  return {
    wind,
    temperature: choose('temperature', imperial ? undefined : 'C'),
    rain: choose('rain', imperial ? undefined : 'mm'),
    humidity: choose('humidity', 'percent'),
  };
}
