import { errorAbout } from '../../core/errors.js';
import type { CoordinateSystem } from '../coordinates/system.js';

/** A point, a line or a polygon's ring, in its file's coordinates. */
export interface Path {
  /** Its place in the file, for messages. */
  readonly where: string;
  readonly points: readonly (readonly number[])[];
}

/** What a file says of a shape. */
export interface Attributes {
  readonly values: Readonly<Record<string, unknown>>;
  /** The place of one of them in the file. */
  where(name: string): string;
}

export interface MapShape {
  readonly kind: 'point' | 'line' | 'polygon';
  /** Only a polygon has more than one: its outline, and then its holes. */
  readonly paths: readonly Path[];
  readonly attributes?: Attributes;
}

/** The contents of a file of shapes. */
export interface Layer {
  readonly shapes: readonly MapShape[];
  /** Longitude and latitude in WGS 84 by default. */
  readonly system?: CoordinateSystem | 'unstated';
}

/** In bytes. */
export const maximumSize = 50e6;

export function checkSize(label: string, size: number): void {
  if (size <= maximumSize) return;
  throw errorAbout(
    'too-large',
    `${label}: the file`,
    `is above the limit of ${maximumSize / 1e6} MB. Simplify it, as ogr2ogr -simplify does.`,
  );
}

/** Programs change the letter case of names. */
export function attributeOf({ attributes }: MapShape, name: string): unknown {
  const { values = {} } = attributes ?? {};
  const key = Object.hasOwn(values, name)
    ? name
    : Object.keys(values).find((each) => each.toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : values[key];
}
