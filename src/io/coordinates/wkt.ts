/** The texts of .prj files. proj4 reads well-known text; here it is written, and ArcInfo's older form is read. */
import { datumNamed, type Definition, geographic } from './epsg.js';
import { methodFor } from './methods.js';

/** What proj4 makes of a datum. */
export interface Spheroid {
  readonly a: number;
  readonly b: number;
  /** In radians. */
  readonly from_greenwich?: number;
}

function termsOf(projection: string): Record<string, string> {
  const pairs = projection
    .split('+')
    .slice(1)
    .map((term) => term.trim().replace(/^k_0=/, 'k=').split('='));
  const terms = Object.fromEntries(pairs) as Record<string, string>;
  if (terms.proj === 'lcc' && !terms.lat_2 && terms.lat_1 === terms.lat_0) delete terms.lat_1;
  if (terms.proj !== 'utm') return terms;
  const lon_0 = String(6 * Number(terms.zone) - 183);
  const y_0 = 'south' in terms ? '10000000' : '0';
  return { proj: 'tmerc', lon_0, k: '0.9996', x_0: '500000', y_0 };
}

/** Version 1 of well-known text, as GDAL writes it. */
export function toWkt(name: string, definition: Definition, spheroid: Spheroid, code?: number): string {
  const { projection, datum, shift, unit, datumName = 'unknown' } = definition;
  const { a, b, from_greenwich: meridian = 0 } = spheroid;
  const title = JSON.stringify(name.replace(/["\\]/g, ''));
  const authority = code ? `,AUTHORITY["EPSG","${code}"]` : '';
  const helmert =
    shift && /[1-9]/.test(shift) ? `,TOWGS84[${`${shift},0,0,0,0`.split(',').slice(0, 7).join()}]` : '';
  // Beside grads, GDAL takes the meridian for degrees only under the name of Paris.
  const meridianName =
    meridian === 0 ? 'Greenwich' : Math.abs(meridian - 0.0407923) < 1e-6 ? 'Paris' : 'unknown';
  const base = (label: string, degrees: number, more: string): string =>
    `GEOGCS[${label},DATUM["${datumName}",SPHEROID["unknown",${a},${a === b ? 0 : Number((a / (a - b)).toPrecision(12))}]${helmert}],` +
    `PRIMEM["${meridianName}",${(meridian * 180) / Math.PI}],` +
    `UNIT["${degrees === 1 ? 'degree' : 'unknown'}",${(degrees * Math.PI) / 180}]${more}]`;
  if (projection === geographic) return base(title, unit, authority);

  const { proj, x_0 = 0, y_0 = 0, ...terms } = termsOf(projection);
  const kind = 'no_uoff' in terms ? `${proj} +no_uoff` : proj;
  const names = Object.keys(terms).filter((term) => term !== 'no_uoff');
  const method = methodFor(
    names,
    (each) => each.proj === kind && (!('lat_1' in each.parameters) || 'lat_2' in terms),
  );
  const parameters = [
    ...Object.entries(method?.parameters ?? {}).map(([term, label]) => [
      label,
      terms[term] ?? (term === 'k' ? 1 : term === 'gamma' ? terms.alpha : 0),
    ]),
    ['false_easting', Number(x_0) / unit],
    ['false_northing', Number(y_0) / unit],
  ].map(([label, value]) => `PARAMETER["${label}",${value}],`);
  const length = `UNIT["${unit === 1 ? 'metre' : 'unknown'}",${unit}]`;
  // GDAL's way with a method that well-known text has no name for.
  const rest = method
    ? `PROJECTION["${method.wkt}"],${parameters.join('')}${length}`
    : `PROJECTION["custom_proj4"],${length},EXTENSION["PROJ4","${projection} ${datum}${helmert && ` +towgs84=${shift}`} +to_meter=${unit} +wktext"]`;
  return `PROJCS[${title},${base('"unknown"', 1, '')},${rest}${authority}]`;
}

/** Lines such as `Projection UTM`, `Zone 12` and `Datum NAD83`, which ArcInfo put beside its grids. */
export function fromArcInfo(text: string): Definition | undefined {
  const entry = (name: string): string =>
    new RegExp(`^\\s*${name}[ \\t]+(\\S+)`, 'im').exec(text)?.[1].toUpperCase() ?? '';
  const datum = datumNamed(entry('Datum'));
  const zone = Number(entry('Zone'));
  const units = entry('Units');
  // Its foot is the US survey foot.
  const unit = ({ METERS: 1, FEET: 1200 / 3937, DD: 1 } as Partial<Record<string, number>>)[units];
  const east = Number(entry('Xshift'));
  const north = Number(entry('Yshift'));
  const lines = text.split(/parameters/i)[1]?.split(/[\r\n]+/) ?? [];
  const values = lines
    .map((line) => line.split('/*')[0].trim())
    .filter(Boolean)
    .map((line) => {
      const [degrees, minutes = 0, seconds = 0] = line.split(/\s+/).map((part) => Math.abs(Number(part)));
      return (line.startsWith('-') ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
    });
  const conic = ['lat_1', 'lat_2', 'lon_0', 'lat_0', 'x_0', 'y_0'].map(
    (name, index) => `+${name}=${values[index]}`,
  );
  const isConic = values.length === conic.length && north === 0;
  const isSouth = zone < 0 || north === 1e7;
  const projections: Partial<Record<string, string | false>> = {
    GEOGRAPHIC: units === 'DD' && geographic,
    UTM:
      zone !== 0 &&
      [0, 1e7].includes(north) &&
      `+proj=utm +zone=${Math.abs(zone)}${isSouth ? ' +south' : ''}`,
    ALBERS: isConic && `+proj=aea ${conic.join(' ')}`,
    LAMBERT: isConic && `+proj=lcc ${conic.join(' ')}`,
  };
  const projection = projections[entry('Projection')];
  return datum && unit && projection && east === 0 ? { ...datum, projection, unit } : undefined;
}
