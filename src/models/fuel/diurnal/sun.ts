import { getPosition } from 'suncalc';
import { checkNumber, checkOptions } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { dayNumber, latitudeRange } from '../../weather/day.js';

/** Where the sun is seen, with refraction. */
export interface SunPosition {
  /** From straight up. Beyond 90 the sun has set. */
  readonly zenithDegrees: number;
  /** Clockwise from true north. */
  readonly azimuthDegrees: number;
}

/** A place on the Earth, in degrees north and east. */
export interface Site {
  readonly latitude: number;
  readonly longitude: number;
}

export const radiansPerDegree = Math.PI / 180;

export function checkSite(label: string, { latitude, longitude }: Partial<Site>): Site {
  return {
    latitude: checkNumber(`${label}latitude (in degrees north)`, latitude, latitudeRange),
    longitude: checkNumber(`${label}longitude (in degrees east)`, longitude, { minimum: -180, maximum: 180 }),
  };
}

export function sunAt(time: Date, { latitude, longitude }: Site): SunPosition {
  const { altitude, azimuth } = getPosition(time, latitude, longitude);
  return { zenithDegrees: 90 - altitude, azimuthDegrees: azimuth };
}

/** The unit vector to the sun along x, y and up, where y has a bearing. */
export function towardsSun({ zenithDegrees, azimuthDegrees }: SunPosition, yBearingDegrees = 0): number[] {
  const zenith = zenithDegrees * radiansPerDegree;
  const azimuth = (azimuthDegrees - yBearingDegrees) * radiansPerDegree;
  return [Math.sin(zenith) * Math.sin(azimuth), Math.sin(zenith) * Math.cos(azimuth), Math.cos(zenith)];
}

/** The sun's position at a place, and at a `Date` or a time with its zone, such as `'2017-07-04T14:00-07:00'`. */
export function sunPosition(options: Site & { readonly time: Date | string }): SunPosition {
  checkOptions('sunPosition', options, ['time', 'latitude', 'longitude']);
  const { time } = options;
  const day = typeof time === 'string' && /^(.{10})T\d\d:\d\d(:[\d.]+)?(Z|[+-]\d\d:\d\d)$/.exec(time)?.[1];
  const instant = time instanceof Date ? time : new Date(dayNumber(day) === undefined ? NaN : time);
  if (Number.isNaN(instant.getTime()))
    throw invalid(
      'sunPosition: time',
      "a Date, or a time with its zone, such as '2017-07-04T14:00-07:00'",
      time,
    );
  return sunAt(instant, checkSite('sunPosition: ', options));
}

/** Above the atmosphere, in W/m². */
const solarConstant = 1361;

/** The diffuse share of the sunshine on level ground, by the correlation of Erbs, Klein and Duffie (1982). */
export function diffuseShare(global: number, cosZenith: number): number {
  // Within 4° of the horizon, a beam cannot be told from so little light.
  if (cosZenith < 0.07) return 1;
  const clearness = global / (solarConstant * cosZenith);
  if (clearness <= 0.22) return 1 - 0.09 * clearness;
  // What exceeds the clearest sky has come from clouds.
  if (clearness > 0.8) return Math.max(0.165, 1 - 0.835 / clearness);
  return [12.336, -16.638, 4.388, -0.1604, 0.9511].reduce((total, factor) => total * clearness + factor);
}
