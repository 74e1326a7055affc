/** Stations: their checks, the cells that they speak for, and how well a wind agrees with them. */
import { checkNumber, checkOptions } from '../../core/checks.js';
import { brief, describe, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { center, type Grid } from '../../core/grid.js';
import { checkComponents } from '../../models/wind/components.js';
import { bump, standardHeight, type Station } from '../../models/wind/stations.js';
import { surfaceOf } from '../../numerics/elliptic/bilinear.js';
import { meansAtStations, type Tap, type TapVectors } from '../../numerics/elliptic/inflow-fit.js';
import { checkInside } from './field.js';

/** How well the wind agrees with one station. Vectors are `[east, north]`, in m/s. */
export interface StationFit {
  readonly name: string;
  readonly measured: readonly number[];
  /** The model's wind at the anemometer's altitude, averaged over the station's disc. */
  readonly fitted: readonly number[];
  /** The length of their difference, in m/s. */
  readonly misfit: number;
}

/** A station without its reading. */
export type StationPlace = Required<Omit<Station, 'wind'>>;

/** A cell around a station. */
export interface StationTap extends Tap {
  /** Of the anemometer. */
  readonly altitude: number;
}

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

/** The cells around a place, each with its share of the bump ρ. */
function cellsAround(grid: Grid, [x, y]: readonly number[], radius: number): Omit<Tap, 'station'>[] {
  const [columns, rows] = grid.cells;
  const cells: Omit<Tap, 'station'>[] = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const weight = bump((center(grid, 0, column) - x) ** 2 + (center(grid, 1, row) - y) ** 2, radius);
      if (weight !== undefined) cells.push({ cell: row * columns + column, weight });
    }
  }
  const total = cells.reduce((sum, { weight }) => sum + weight, 0);
  return cells.map(({ cell, weight }) => ({ cell, weight: weight / total }));
}

export function stationTaps(
  { grid, ground }: { readonly grid: Grid; readonly ground: Float64Array },
  { stations, radius }: { readonly stations: readonly StationPlace[]; readonly radius: number },
): StationTap[] {
  const groundAt = surfaceOf(ground, grid);
  return stations.flatMap(({ position, height }, station) => {
    const altitude = groundAt(position[0], position[1]) + height;
    return cellsAround(grid, position, radius).map(({ cell, weight }) => ({
      station,
      cell,
      weight,
      altitude,
    }));
  });
}

/** The two components for each station in turn, as a fit takes them. */
export function readingsOf(stations: readonly Station[]): number[] {
  return stations.flatMap(({ wind }) => wind);
}

export function compareWithStations(
  stations: readonly Required<Station>[],
  taps: readonly Tap[],
  windAtTaps: TapVectors,
): StationFit[] {
  const means = meansAtStations(taps, stations.length, windAtTaps);
  return stations.map(({ name, wind: measured }, index) => {
    const fitted = means[index];
    return { name, measured, fitted, misfit: Math.hypot(fitted[0] - measured[0], fitted[1] - measured[1]) };
  });
}

function rootMeanSquare(values: readonly number[]): number {
  return Math.hypot(...values) / Math.sqrt(values.length || 1);
}

/** In m/s, and 0 without any stations. */
export function overallMisfit(fits: readonly StationFit[]): number {
  return rootMeanSquare(fits.map(({ misfit }) => misfit));
}

/** Warns of the stations that are missed by more than a fifth of the typical reading. */
export function fitWarnings(fits: readonly StationFit[]): Warning[] {
  const speed = rootMeanSquare(fits.map(({ measured }) => Math.hypot(...measured)));
  const misses = fits
    .filter(({ misfit }) => misfit > speed / 5)
    .map(({ name, misfit }) => `station ${describe(name)} by ${brief(misfit, 2)} m/s`);
  if (misses.length === 0) return [];
  const message =
    `The wind misses ${misses.join(', ')}, ` +
    `where the readings are about ${brief(speed, 2)} m/s. Check them, or lower regularisation, which is in 1/m³. ` +
    'The model has no wakes or eddies, so it cannot follow stations that disagree strongly.';
  return [{ code: 'poor-fit', message }];
}
