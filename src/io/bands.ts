/** Which band of a file holds what. */
import { checkInteger, suggest } from '../core/checks.js';
import { describe, invalid, reworded } from '../core/errors.js';
import { badFile } from './text.js';

/** What FARSITE, FlamMap and LANDFIRE call the bands of a landscape, such as `US_ELEV2020` or `LC22_F40_230`. */
const usualNames: Record<BandRole, RegExp> = {
  elevation: / (elev|elevation|dem|altitude) /,
  slope: / (slope|slpd?|slpp) /,
  aspect: / (aspect|asp) /,
  fuel: / (fuels?|fuel ?models?|fbfm|fm|f (13|40)) /,
  canopyCover: / (canopy ?cover|cc) /,
  canopyHeight: / ((canopy|stand) ?height|ch) /,
  canopyBaseHeight: / ((canopy|crown) ?base( ?height)?|cbh) /,
  canopyBulkDensity: / ((canopy|crown) ?bulk ?density|cbd) /,
};

/** What a band of a landscape holds. */
export type BandRole =
  | 'elevation'
  | 'slope'
  | 'aspect'
  | 'fuel'
  | 'canopyCover'
  | 'canopyHeight'
  | 'canopyBaseHeight'
  | 'canopyBulkDensity';

/** In the order of FARSITE's landscape file. */
const roles = Object.keys(usualNames) as BandRole[];

/** By a landscape's number of bands, how many of them have a role. Duff and woody debris may follow those. */
const rolesAmong: Partial<Record<number, number>> = { 5: 5, 7: 5, 8: 8, 10: 8 };

const wordsOf = (name: string): string =>
  ` ${
    name
      .toLowerCase()
      .match(/\p{L}+|\d+/gu)
      ?.join(' ') ?? ''
  } `;

/** A GIS numbers the bands that have no names. */
const isUnnamed = (name: string): boolean => /^ ((band|layer|lyr|b) )?\d* $/.test(wordsOf(name));

/** The indices of the bands that could have a role. Bands without names are in the order of a landscape file. */
export function bandsFor(names: readonly string[], role: BandRole): number[] {
  if (names.every(isUnnamed)) {
    const index = roles.indexOf(role);
    return index < (rolesAmong[names.length] ?? 0) ? [index] : [];
  }
  return names.flatMap((name, index) => (usualNames[role].test(wordsOf(name)) ? [index] : []));
}

export function roleOf(names: readonly string[], index: number): BandRole | undefined {
  return roles.find((role) => bandsFor(names, role).includes(index));
}

export function listBands(names: readonly string[]): string {
  return names
    .map((name, index) => `${index + 1}${name && ` (${name})`}`)
    .slice(0, 20)
    .join(', ');
}

/** The index of a band, given its number from 1 or its name. A band without a name has an empty one. */
export function chooseBand(names: readonly string[], band: number | string | undefined): number {
  if (band === undefined && names.length > 1) {
    const known = names.some(Boolean) ? `: ${listBands(names)}` : '';
    throw reworded(badFile('readRaster', `the file has ${names.length} bands${known}`), {
      remedy: { text: 'Choose one with the option band.', option: 'band' },
    });
  }
  if (typeof band !== 'string') return checkInteger('readRaster: band', band ?? 1, 1, names.length) - 1;
  const exact = names.flatMap((name, index) => (wordsOf(name) === wordsOf(band) ? [index] : []));
  const role = roles.find((each) => each === band);
  const found = exact.length > 0 || !role ? exact : bandsFor(names, role);
  if (found.length === 1) return found[0];
  if (found.length > 1)
    throw badFile(
      'readRaster',
      `more than one band could be ${describe(band)}. Choose by number from ${listBands(names)}`,
    );
  const remedy = names.some(Boolean)
    ? suggest(band, names.filter(Boolean))
    : 'Its bands have no names: give a number.';
  throw invalid('readRaster: band', "the name of one of the file's bands", band, remedy);
}
