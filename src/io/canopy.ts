/** A canopy's maps, from the units in which files store them to SI units. */
import { brief, errorFrom, type Remedy, type Warning, warningFrom } from '../core/errors.js';
import { copyField, type Field } from '../core/field.js';
import { foot, poundPerSquareFoot } from '../models/spread/units.js';
import type { BandRole } from './bands.js';
import { describePixel } from './map.js';

/** How a landscape stores its canopy. `'m*10'` means that 25 stands for 2.5 m. */
export interface CanopyUnits {
  /** `'category'` is FARSITE's four classes. */
  readonly cover?: 'percent' | 'fraction' | 'category';
  readonly height?: 'm' | 'm*10' | 'ft' | 'ft*10';
  readonly baseHeight?: 'm' | 'm*10' | 'ft' | 'ft*10';
  readonly bulkDensity?: 'kg/m3' | 'kg/m3*100' | 'lb/ft3' | 'lb/ft3*1000';
}

export type CanopyPart = keyof CanopyUnits;
export type CanopyUnit = NonNullable<CanopyUnits[CanopyPart]>;

interface CanopyPartSpec {
  readonly role: BandRole;
  readonly title: string;
  readonly units: readonly CanopyUnit[];
  /** More than any forest has, in SI units. */
  readonly maximum: number;
}

const lengths = ['m', 'm*10', 'ft', 'ft*10'] as const;

export const canopyParts: Readonly<Record<CanopyPart, CanopyPartSpec>> = {
  cover: {
    role: 'canopyCover',
    title: 'canopy cover',
    units: ['percent', 'fraction', 'category'],
    maximum: 1,
  },
  height: { role: 'canopyHeight', title: 'canopy height', units: lengths, maximum: 120 },
  baseHeight: { role: 'canopyBaseHeight', title: 'canopy base height', units: lengths, maximum: 120 },
  bulkDensity: {
    role: 'canopyBulkDensity',
    title: 'canopy bulk density',
    units: ['kg/m3', 'kg/m3*100', 'lb/ft3', 'lb/ft3*1000'],
    maximum: 2,
  },
};

/** The cover that FARSITE takes for each category. 99 is none. */
const coverOfCategory: Partial<Record<number, number>> = { 0: 0, 1: 0.1, 2: 0.3, 3: 0.6, 4: 0.75, 99: 0 };

export const canopyUnits: Readonly<Record<CanopyUnit, { words: string; toSI: (value: number) => number }>> = {
  percent: { words: 'per cent', toSI: (value) => value / 100 },
  fraction: { words: 'fractions', toSI: (value) => value },
  category: { words: 'categories', toSI: (value) => coverOfCategory[value] ?? Infinity },
  m: { words: 'metres', toSI: (value) => value },
  'm*10': { words: 'tenths of a metre', toSI: (value) => value / 10 },
  ft: { words: 'feet', toSI: (value) => value * foot },
  'ft*10': { words: 'tenths of a foot', toSI: (value) => (value * foot) / 10 },
  'kg/m3': { words: 'kg/m³', toSI: (value) => value },
  'kg/m3*100': { words: 'hundredths of a kg/m³', toSI: (value) => value / 100 },
  'lb/ft3': { words: 'lb/ft³', toSI: (value) => (value * poundPerSquareFoot) / foot },
  'lb/ft3*1000': {
    words: 'thousandths of a lb/ft³',
    toSI: (value) => (value * poundPerSquareFoot) / foot / 1000,
  },
};

/** The unit that a GeoTIFF's metadata spell, as GDAL's `Meters x 10` or `kg/m^3 x 100`. */
export function canopyUnitNamed(text = ''): CanopyUnit | undefined {
  const name = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\s^]/g, '')
    .replace(/[x×](?=10)/, '*')
    .replace(/met(er|re)s?/, 'm')
    .replace(/feet|foot/, 'ft')
    .replace(/^(dm|decim)$/, 'm*10')
    .replace('%', 'percent')
    .replace('categories', 'category');
  return Object.hasOwn(canopyUnits, name) ? (name as CanopyUnit) : undefined;
}

/** For a band that is read by itself, and so is left as it is stored. */
export function storedUnitWarnings(name: string, unit?: CanopyUnit): Warning[] {
  if (unit === undefined || ['percent', 'fraction', 'm', 'kg/m3'].includes(unit)) return [];
  const message = `The band '${name}' is in ${canopyUnits[unit].words}, and was not converted. loadLandscape gives the canopy in SI units.`;
  return [{ code: 'band-unit', message }];
}

/** No canopy has a negative value, and these are what 16 bits are filled with. */
const isMissing = (value: number): boolean => !(value >= 0) || value === 32767 || value === 65535;

interface ValueSurvey {
  readonly greatest: number;
  readonly isWhole: boolean;
  /** As LANDFIRE's classes of height are. */
  readonly isInFives: boolean;
}

function survey({ data }: Field): ValueSurvey {
  let greatest = 0;
  let isWhole = true;
  let isInFives = true;
  for (let cell = 0; cell < data.length; cell++) {
    const value = data[cell];
    if (value === 0 || isMissing(value)) continue;
    if (value > greatest) greatest = value;
    isWhole &&= Number.isInteger(value);
    isInFives &&= value % 5 === 0;
  }
  return { greatest, isWhole, isInFives };
}

/** In m. Stands that are taller over a whole cell are very rare. */
const tallStand = 60;

/** The unit that the values suggest, and whether they leave little doubt. `known` holds those of the other maps. */
function inferUnit(part: CanopyPart, values: Field, known: CanopyUnits): [CanopyUnit, isSure: boolean] {
  const { greatest, isWhole, isInFives } = survey(values);
  if (part === 'cover') {
    if (greatest <= 1 && !isWhole) return ['fraction', true];
    return ['percent', greatest === 0 || greatest > 4];
  }
  if (part === 'bulkDensity') return [isWhole || greatest > 1 ? 'kg/m3*100' : 'kg/m3', true];
  if (part === 'baseHeight' && known.height) return [known.height, true];
  const isScaled = known.bulkDensity === 'kg/m3*100';
  if (greatest === 0) return ['m*10', true];
  if (greatest > tallStand) return ['m*10', isInFives || greatest > 4 * tallStand];
  if (isWhole && (isScaled || part === 'baseHeight')) return ['m*10', isScaled && isInFives];
  return ['m', !isWhole || known.bulkDensity === 'kg/m3'];
}

function remedyFor(part: CanopyPart, lead: string): Remedy {
  const values = canopyParts[part].units;
  const text = `${lead} { canopyUnits: { ${part}: ${values.map((unit) => `'${unit}'`).join(' | ')} } }.`;
  return { text, option: 'canopyUnits', key: part, values };
}

interface UnitHints {
  /** By the user. */
  readonly given?: CanopyUnit;
  /** By the file. */
  readonly stated?: CanopyUnit;
  /** Those of the landscape's other maps. */
  readonly known?: CanopyUnits;
}

function chooseUnit(part: CanopyPart, values: Field, hints: UnitHints): [CanopyUnit, isSure: boolean] {
  const { given, stated, known = {} } = hints;
  if (given) return [given, true];
  // The code of categories is 0, which is also what a writer that knew no unit leaves there.
  const isUnset = stated === 'category' && values.data.some((value) => value > 4 && value < 99);
  const isUsable = stated && !isUnset && canopyParts[part].units.includes(stated);
  return isUsable ? [stated, true] : inferUnit(part, values, known);
}

/** A map of the canopy in SI units, with none in the `missing` cells. */
export function canopyInSI(
  stored: Field,
  part: CanopyPart,
  hints: UnitHints = {},
): { values: Field; unit: CanopyUnit; warnings: Warning[]; missing: number[] } {
  const { title, maximum } = canopyParts[part];
  const [unit, isSure] = chooseUnit(part, stored, hints);
  const { words, toSI } = canopyUnits[unit];
  const values = copyField(stored);
  const { data } = values;
  const missing: number[] = [];
  let greatest = 0;
  for (let cell = 0; cell < data.length; cell++) {
    const value = data[cell];
    if (isMissing(value)) missing.push(cell);
    data[cell] = isMissing(value) ? 0 : toSI(value);
    greatest = Math.max(greatest, data[cell]);
    if (greatest <= maximum) continue;
    throw errorFrom('invalid-file', {
      caller: 'loadLandscape',
      problem: `the ${title} is ${brief(value)} in ${describePixel(values, cell)}, which cannot be in ${words}.`,
      remedy: remedyFor(part, 'Declare that value as nodata, or give the unit with'),
    });
  }
  const doubt = warningFrom('band-unit', {
    problem: `The file does not state the unit of the ${title}. It was taken to be in ${words}, and so to reach ${brief(greatest)}${part === 'cover' ? '' : ' m'}.`,
    remedy: remedyFor(part, 'Confirm or change that with'),
  });
  return { values, unit, warnings: isSure ? [] : [doubt], missing };
}
