import { checkInteger, suggest } from '../core/checks.js';
import { describe, invalid, reworded, type Warning } from '../core/errors.js';
import type { Extent } from '../core/place.js';
import type { Steps } from '../core/steps.js';
import type { Georeference } from './coordinates/georeference.js';
import { badFile } from './text.js';

/** The unit of a file's coordinates. */
export type CoordinateUnit = 'metre' | 'foot' | 'usSurveyFoot' | 'degree';

/** The unit of a file's heights. */
export type HeightUnit = 'metre' | 'foot' | 'usSurveyFoot';

export const metresPer: Readonly<Record<HeightUnit, number>> = {
  metre: 1,
  foot: 0.3048,
  usSurveyFoot: 1200 / 3937,
};

/** A range of cells along each axis, counted from the south-west. */
export interface Window {
  readonly first: readonly number[];
  readonly cells: readonly number[];
}

/** A raster file whose header has been read. Its extent is in the file's own unit. */
export interface RasterSource extends Extent {
  /** If the file says. */
  readonly unit?: CoordinateUnit;
  readonly heightUnit?: HeightUnit;
  readonly geoKeys: Georeference['geoKeys'];
  readonly nodata?: number;
  /** What reading has found suspicious. */
  readonly warnings?: readonly Warning[];
  /** The cells of a window, from the south-west, with `NaN` for those that equal `nodata`. */
  read(window: Window, nodata: readonly number[]): Steps<Float64Array>;
}

/** Writers print the largest floats, which mark nodata, with different numbers of digits. */
export function nodataTest(markers: readonly number[], tolerance = 0): (value: number) => boolean {
  const margins = markers.map((marker) => Math.abs(marker) * (Math.abs(marker) > 1e30 ? 1e-5 : tolerance));
  return (value) => {
    for (let index = 0; index < markers.length; index++)
      if (Math.abs(value - markers[index]) <= margins[index]) return true;
    return false;
  };
}

/** What FARSITE, FlamMap and LANDFIRE call the bands of a landscape, such as `US_ELEV2020` or `LC22_F40_230`. */
const bandNames: Record<string, RegExp> = {
  elevation: / (elev|elevation|dem|altitude) /,
  slope: / (slope|slpd?|slpp) /,
  aspect: / (aspect|asp) /,
  fuel: / (fuels?|fuel ?models?|fbfm|fm|f (13|40)) /,
  canopyCover: / (canopy ?cover|cc) /,
  canopyHeight: / ((canopy|stand) ?height|ch) /,
  canopyBaseHeight: / ((canopy|crown) ?base( ?height)?|cbh) /,
  canopyBulkDensity: / ((canopy|crown) ?bulk ?density|cbd) /,
};

const wordsOf = (name: string): string =>
  ` ${
    name
      .toLowerCase()
      .match(/\p{L}+|\d+/gu)
      ?.join(' ') ?? ''
  } `;

/** The index of a band, given its number from 1 or its name. A band without a name has an empty one. */
export function chooseBand(names: readonly string[], band: number | string | undefined): number {
  const listed = names
    .map((name, index) => `${index + 1}${name && ` (${name})`}`)
    .slice(0, 20)
    .join(', ');
  if (band === undefined && names.length > 1) {
    const known = names.some(Boolean) ? `: ${listed}` : '';
    throw reworded(badFile('readRaster', `the file has ${names.length} bands${known}`), {
      remedy: { text: 'Choose one with the option band.', option: 'band' },
    });
  }
  if (typeof band !== 'string') return checkInteger('readRaster: band', band ?? 1, 1, names.length) - 1;
  const where = (matches: (words: string) => boolean): number[] =>
    names.flatMap((name, index) => (matches(wordsOf(name)) ? [index] : []));
  const exact = where((words) => words === wordsOf(band));
  const found =
    exact.length > 0 || !Object.hasOwn(bandNames, band)
      ? exact
      : where((words) => bandNames[band].test(words));
  if (found.length === 1) return found[0];
  if (found.length > 1)
    throw badFile(
      'readRaster',
      `more than one band could be ${describe(band)}. Choose by number from ${listed}`,
    );
  const remedy = names.some(Boolean)
    ? suggest(band, names.filter(Boolean))
    : 'Its bands have no names: give a number.';
  throw invalid('readRaster: band', "the name of one of the file's bands", band, remedy);
}
