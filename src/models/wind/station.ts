import { checkNumber, checkOptions } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { checkComponents, checkInside } from './field.js';

/** A measurement of the wind. */
export interface Station {
  /** `[x, y]` in the grid's coordinates, in m. */
  readonly position: readonly number[];
  /** `[east, north]` in m/s. {@link windFromBearing} makes it from a speed and a bearing. */
  readonly wind: readonly number[];
  /** Of the anemometer above the ground, in m. 10 by default. */
  readonly height?: number;
  /** For messages and results. Its place in the list by default. */
  readonly name?: string;
}

/** Where weather services measure the wind, in m above the ground. */
export const standardHeight = 10;

export function checkStations(label: string, stations: unknown, grid: Grid): Required<Station>[] {
  if (!Array.isArray(stations) || stations.length === 0)
    throw invalid(label, 'an array of at least one { position, wind }', stations);
  return Array.from(stations as Station[], (station, index) => {
    const own = `${label}[${index}]`;
    checkOptions(own, station, ['position', 'wind', 'height', 'name']);
    const position = checkComponents(`${own}.position`, station.position, ['x', 'y']);
    checkInside(`${own}.position`, position, grid);
    return {
      name: String(station.name ?? index),
      position,
      wind: checkComponents(`${own}.wind`, station.wind, ['east', 'north']),
      height: checkNumber(`${own}.height`, station.height ?? standardHeight, { positive: true }),
    };
  });
}

/** A model is driven by a wind or by stations. */
export function checkOneSource(label: string, name: string, wind: unknown, stations: unknown): void {
  if ((wind === undefined) !== (stations === undefined)) return;
  throw new WildfireError(
    'invalid-value',
    `${label}: give either ${name} or stations, but ${wind === undefined ? 'both are missing' : 'not both'}.`,
  );
}
