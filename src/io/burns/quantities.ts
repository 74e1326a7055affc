/** The columns that a table of burns is known to have, and their units. */
import { simplify } from '../weather/table.js';

/** Each unit in SI, by its spelling without spaces or raised digits. The first is SI itself. */
type Units = Readonly<Record<string, number>>;

const foot = 0.3048;
const pound = 0.45359237;

const lengths: Units = { m: 1, cm: 0.01, mm: 0.001, ft: foot, in: foot / 12 };
const shares: Units = {
  '1': 1,
  '-': 1,
  fraction: 1,
  'kg/kg': 1,
  'g/g': 1,
  'm3/m3': 1,
  '%': 0.01,
  percent: 0.01,
  pct: 0.01,
};
const densities: Units = { 'kg/m3': 1, 'g/cm3': 1000, 'lb/ft3': pound / foot ** 3 };
const speeds: Units = {
  ...Object.fromEntries(
    Object.entries(lengths).flatMap(([name, size]) =>
      Object.entries({ s: 1, min: 60, h: 3600 }).map(([time, seconds]) => [
        `${name}/${time}`,
        size / seconds,
      ]),
    ),
  ),
  'km/h': 1 / 3.6,
  kph: 1 / 3.6,
  mph: 0.44704,
  'mi/h': 0.44704,
};

const loads: Units = { 'kg/m2': 1, 'g/m2': 0.001, 't/ha': 0.1, 'lb/ft2': pound / foot ** 2 };
const finenesses: Units = Object.fromEntries(
  Object.entries(lengths).flatMap(([name, size]) =>
    [`1/${name}`, `/${name}`, `${name}2/${name}3`].map((unit) => [unit, 1 / size]),
  ),
);

export interface BurnQuantity {
  /** Simplified, beside its own name. */
  readonly headings: readonly string[];
  readonly units: Units;
  /** Whether it may be below zero. */
  readonly isSigned?: boolean;
}

export const quantities: Readonly<Record<string, BurnQuantity>> = {
  speed: { headings: ['ros', 'rateofspread', 'spreadrate', 'observed'], units: speeds },
  uncertainty: { headings: [], units: speeds },
  biomass: { headings: [], units: shares },
  wind: { headings: ['windspeed'], units: speeds, isSigned: true },
  windHeight: { headings: [], units: lengths },
  width: { headings: [], units: lengths },
  slope: { headings: [], units: { ...shares, 'm/m': 1 }, isSigned: true },
  moisture: { headings: ['moisturecontent', 'fuelmoisture', 'fmc'], units: shares },
  deadMoisture: { headings: [], units: shares },
  liveMoisture: { headings: [], units: shares },
  depth: { headings: ['beddepth', 'fueldepth'], units: lengths },
  packingRatio: { headings: ['packing'], units: shares },
  particleDensity: { headings: [], units: densities },
  bulkDensity: { headings: [], units: densities },
  load: { headings: ['fuelload', 'loading'], units: loads },
  deadLoad: { headings: [], units: loads },
  liveLoad: { headings: [], units: loads },
  surfaceToVolume: {
    headings: ['surfacetovolumeratio', 'surfaceareatovolumeratio', 'sav', 'sigma'],
    units: finenesses,
  },
  liveSurfaceToVolume: { headings: [], units: finenesses },
};

export const nameHeadings = ['name', 'test', 'burn', 'fire', 'id'];

export function quantityNamed(title: string): string | undefined {
  const simple = simplify(title);
  return Object.keys(quantities).find(
    (name) => simplify(name) === simple || quantities[name].headings.includes(simple),
  );
}

/** One spelling for `m s⁻¹`, `m.s^-1`, `m per s` and `(m/s)`. */
export function plainUnit(unit: string): string {
  return unit
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[()[\]^]/g, '')
    .replace(/\s*\bper\b\s*/g, '/')
    .replace(
      /[\s.·*]*(min|[cm]m|ft|ha|[msh])[-−](\d)/g,
      (_, name: string, power: string) => `/${name}${power === '1' ? '' : power}`,
    )
    .replace(/\s/g, '');
}

/** A heading's name, and the unit in brackets after it, or after the name of a known quantity. */
export function splitHeading(heading: string): { title: string; unit: string } {
  const bracketed = /^([^([]+)([([].*[)\]])$/s.exec(heading);
  if (bracketed) return { title: bracketed[1].trim(), unit: plainUnit(bracketed[2]) };
  const cuts = quantityNamed(heading) ? [] : [...heading.matchAll(/[\s_,]+|(?=%)/g)].reverse();
  for (const { index, 0: gap } of cuts) {
    const title = heading.slice(0, index);
    const unit = plainUnit(heading.slice(index + gap.length).replaceAll('_', '/'));
    if (Object.hasOwn(quantities[quantityNamed(title) ?? '']?.units ?? {}, unit)) return { title, unit };
  }
  return { title: heading, unit: '' };
}
