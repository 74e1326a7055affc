/** What proj4 makes of a system's text, and the way back from that to PROJ's terms. */
import proj4 from 'proj4';
import { methods } from './methods.js';
import type { Spheroid } from './wkt.js';

/** What is used of proj4's projections. */
export interface Proj4Projection extends Spheroid {
  readonly names: readonly string[];
  readonly name?: string;
  readonly axis: string;
  readonly datumCode?: string;
  readonly datum_params?: unknown;
  readonly x0: number;
  readonly y0: number;
  datum: unknown;
  to_meter?: number;
}

export const parse = (text: string): Proj4Projection => new proj4.Proj(text) as unknown as Proj4Projection;

/** The ellipsoid and the prime meridian. */
export function datumTerms({ a, b, from_greenwich: meridian }: Spheroid): string {
  return `+a=${a} ${a === b ? `+b=${b}` : `+rf=${a / (a - b)}`}${meridian ? ` +pm=${(meridian * 180) / Math.PI}` : ''}`;
}

/** From PROJ's names to those under which proj4 may keep an angle, in radians. */
const angles: Record<string, readonly string[]> = {
  lat_0: ['lat0'],
  lon_0: ['long0', 'longc'],
  lonc: ['longc', 'long0'],
  lat_1: ['lat1'],
  lat_2: ['lat2', 'lat1'],
  lat_ts: ['lat_ts', 'lat1'],
  alpha: ['alpha'],
  gamma: ['rectified_grid_angle', 'gamma', 'alpha'],
};

/** The PROJ strings that a parsed projection may stand for. Whether one does must be tested. */
export function spellingsOf(parsed: Proj4Projection): string[] {
  const held = parsed as unknown as Partial<Record<string, number>>;
  const termFor = (name: string): string => {
    if (name === 'k') return `+k=${held.k0 ?? 1}`;
    const radians = angles[name].map((key) => held[key]).find((value) => value !== undefined) ?? 0;
    return `+${name}=${Number(((radians * 180) / Math.PI).toPrecision(14))}`;
  };
  const short = parsed.names.filter((name) => /^[a-z]+$/.test(name));
  const forms = [
    ...methods
      .filter(({ proj }) => short.includes(proj.split(' ')[0]))
      .map(({ proj, parameters }) => ({ proj, terms: Object.keys(parameters) })),
    ...short.map((proj) => ({ proj, terms: ['lat_0', 'lon_0'] })),
    ...short.map((proj) => ({ proj, terms: ['lat_0', 'lon_0', 'lat_ts'] })),
  ];
  return forms.map(
    ({ proj, terms }) =>
      `+proj=${proj} ${terms.map(termFor).join(' ')} +x_0=${parsed.x0 ?? 0} +y_0=${parsed.y0 ?? 0}`,
  );
}
