import { checkNumber, checkOptions } from '../../core/checks.js';
import { checkComponents } from './components.js';

/** A wind as weather reports give it. */
export interface Bearing {
  /** In m/s. */
  readonly speed: number;
  /** Where it blows from, clockwise from north: 270 is a west wind, which moves air east. */
  readonly fromDegrees: number;
}

const degree = Math.PI / 180;

/** The vector `[east, north]` in m/s, which points where the air goes. */
export function windFromBearing(bearing: Bearing): [east: number, north: number] {
  checkOptions('windFromBearing', bearing, ['speed', 'fromDegrees']);
  const speed = checkNumber('windFromBearing: speed', bearing.speed, { minimum: 0 });
  const from = checkNumber('windFromBearing: fromDegrees', bearing.fromDegrees, { minimum: 0, maximum: 360 });
  // Exact zeros at the cardinal points, so that a west wind also suits a 1D grid.
  const against = (angle: number): number => (angle % 180 === 0 ? 0 : 0 - speed * Math.sin(angle * degree));
  return [against(from), against(from + 90)];
}

/** The inverse of {@link windFromBearing}. The bearing is at least 0 and below 360; a calm has 0. */
export function bearingOfWind(wind: readonly number[]): Bearing {
  const [east, north] = checkComponents('bearingOfWind: wind', wind, ['east', 'north']);
  const speed = Math.hypot(east, north);
  return { speed, fromDegrees: speed === 0 ? 0 : (Math.atan2(east, north) / degree + 180) % 360 };
}
