/** A coordinate system, from whatever names it. proj4 does the mathematics, and nothing is fetched. */
import proj4 from 'proj4';
import { describe, errorAbout } from '../../core/errors.js';
import { datumNamed, type Definition, definitionOf, geographic } from './epsg.js';
import { webMercator } from './epsg-units.js';
import { fromArcInfo, type Spheroid, toWkt } from './wkt.js';

export interface CoordinateSystem {
  readonly name: string;
  readonly code?: number;
  /** Lengths in the second and third are not those on the ground. */
  readonly kind: 'geographic' | 'webMercator' | 'cylindrical' | 'projected';
  /** Of a file's coordinates, in m or in degrees. */
  readonly unit: number;
  /** Whether the offset of its datum from WGS 84 is known. If not, it is taken as none. */
  readonly isAnchored: boolean;
  readonly wkt: string;
  /** From m or degrees, whatever its unit, to WGS 84. Off the map, the result is NaN. */
  toLonLat(point: readonly number[]): number[];
  fromLonLat(point: readonly number[]): number[];
}

/** What is used of proj4's projections. */
interface Proj4Projection extends Spheroid {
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

const parse = (text: string): Proj4Projection => new proj4.Proj(text) as unknown as Proj4Projection;

const noShift = '0,0,0';
/** In m. Datums on the ellipsoids of WGS 84 and GRS 80 lie within 2 m of each other, with a few old exceptions. */
const modernRadius = 6378137;

function kindOf({ names }: Proj4Projection): CoordinateSystem['kind'] {
  if (names.includes('longlat')) return 'geographic';
  return names.includes('merc') || names.includes('eqc') ? 'cylindrical' : 'projected';
}

/** A shift replaces what proj4 knows of the datum, which may be a grid that it does not have. */
function converters(
  projection: Proj4Projection,
  shift?: string,
): Pick<CoordinateSystem, 'toLonLat' | 'fromLonLat'> {
  const { a, b } = projection;
  projection.to_meter = undefined;
  projection.datum = parse(`${geographic} +a=${a} +b=${b}${shift ? ` +towgs84=${shift}` : ''}`).datum;
  const converter = proj4(projection as unknown as string, 'WGS84');
  const orNaN = (convert: (point: number[]) => number[]) => (point: readonly number[]) => {
    try {
      const [x, y] = convert([point[0], point[1]]);
      return Number.isFinite(x + y) ? [x, y] : [NaN, NaN];
    } catch {
      return [NaN, NaN];
    }
  };
  return {
    toLonLat: orNaN((point) => converter.forward(point)),
    fromLonLat: orNaN((point) => converter.inverse(point)),
  };
}

/** Maps on a sphere, such as those of satellites and weather models, take their latitudes from WGS 84 as they are. */
const needsNoShift = ({ a, b }: Spheroid): boolean => a === modernRadius || a === b;

export function fromDefinition(name: string, definition: Definition, code?: number): CoordinateSystem {
  const projection = parse(`${definition.projection} ${definition.datum}`);
  const { shift, unit } = definition;
  return {
    name,
    code,
    kind: kindOf(projection),
    unit,
    isAnchored: shift !== undefined || (!code && needsNoShift(projection)),
    wkt: toWkt(name, definition, projection, code),
    ...converters(projection, shift === noShift && needsNoShift(projection) ? undefined : shift),
  };
}

export function fromCode(code: number): CoordinateSystem | undefined {
  if (webMercator.includes(code)) {
    const datum = `+a=${modernRadius} +b=${modernRadius}`;
    const system = fromDefinition(
      'EPSG:3857',
      { projection: '+proj=merc', datum, shift: noShift, unit: 1 },
      3857,
    );
    const wkt =
      `PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",${fromCode(4326)!.wkt},PROJECTION["Mercator_Auxiliary_Sphere"],` +
      `${['False_Easting', 'False_Northing', 'Central_Meridian', 'Standard_Parallel_1', 'Auxiliary_Sphere_Type'].map((name) => `PARAMETER["${name}",0],`).join('')}UNIT["Meter",1]]`;
    return { ...system, kind: 'webMercator', wkt };
  }
  const definition = definitionOf(code);
  return definition && fromDefinition(`EPSG:${code}`, definition, code);
}

/** The terms of a PROJ string that do not belong to the projection. */
const otherTerms =
  /\+(ellps|datum|a|b|R|rf|pm|towgs84|nadgrids|units|to_meter|vunits|no_defs|wktext|type|title)\b[^+]*/g;

function fromProjString(text: string): CoordinateSystem | undefined {
  const parsed = parse(text);
  const { a, b, from_greenwich: meridian, datumCode = '', datum_params: given } = parsed;
  if (/[ws]/.test(parsed.axis)) return undefined;
  const projection = kindOf(parsed) === 'geographic' ? geographic : text.replace(otherTerms, '').trim();
  if (
    a === modernRadius &&
    b === a &&
    /^\+proj=merc( \+(k=1|\w+=0)(\.0*)?)*$/.test(projection.replace(/\s+/g, ' '))
  )
    return fromCode(3857);
  const datum = `+a=${a} ${a === b ? `+b=${b}` : `+rf=${a / (a - b)}`}${meridian ? ` +pm=${(meridian * 180) / Math.PI}` : ''}`;
  const known = datumNamed(datumCode);
  const shift = Array.isArray(given) ? given.join() : known?.shift;
  return fromDefinition(projection, {
    projection,
    datum,
    shift,
    datumName: known?.datumName,
    unit: parsed.to_meter ?? 1,
  });
}

/** The first element with one of some names, up to its closing bracket. */
function element(text: string, names: string): string | undefined {
  const start = text.search(new RegExp(`\\b(${names})\\s*\\[`));
  let depth = 0;
  for (const { 0: token, index } of start < 0 ? [] : text.slice(start).matchAll(/"[^"]*"|[[\]]/g)) {
    if (token === '[') depth++;
    if (token === ']' && --depth === 0) return text.slice(start, start + index + 1);
  }
  return undefined;
}

/** ArcGIS's names of the methods whose parameters proj4 takes in another sense than PROJ. */
const misreadMethods =
  /PROJECTION\["(Mercator|Krovak|New_Zealand_Map_Grid|Equidistant_Cylindrical|Equirectangular)"/;

/** proj4 misreads ArcGIS's polar stereographic projections too, which are common enough to spell out. */
function polarProjection(wkt: string): string | undefined {
  const pole = /PROJECTION\["Stereographic_(North|South)_Pole"/.exec(wkt)?.[1];
  if (!pole) return undefined;
  const { a, b, x0, y0, to_meter = 1 } = parse(wkt);
  const valueOf = (name: string): number => Number(new RegExp(`"${name}",([^\\]]*)`, 'i').exec(wkt)?.[1]);
  const parallel = valueOf('Standard_Parallel_1');
  const meridian = valueOf('Central_Meridian');
  return `+proj=stere +lat_0=${pole === 'North' ? 90 : -90} +lat_ts=${parallel} +lon_0=${meridian} +x_0=${x0} +y_0=${y0} +a=${a} +b=${b} +to_meter=${to_meter}`;
}

function fromWkt(whole: string): CoordinateSystem | undefined {
  // A vertical system may come with it.
  const wkt = element(whole, 'PROJCS|PROJCRS|PROJECTEDCRS|GEOGCS|GEOGCRS|GEODCRS')?.replace(
    /\s*[\r\n]\s*/g,
    '',
  );
  if (!wkt) return undefined;
  const name = /"([^"]*)"/.exec(wkt)?.[1] ?? 'unknown';
  if (/Auxiliary_Sphere|(web|pseudo).mercator/i.test(wkt)) return fromCode(3857);
  const extension = /EXTENSION\["PROJ4",\s*"([^"]*)"/.exec(wkt)?.[1];
  if (extension) return { ...fromProjString(extension)!, name, wkt };
  const projection = parse(polarProjection(wkt) ?? wkt);
  const kind = kindOf(projection);
  const code = Number(/(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/.exec(wkt)?.[1]);
  const shift =
    /TOWGS84\[([^\]]*)/.exec(wkt)?.[1].replace(/\s/g, '') ??
    (definitionOf(code) ?? datumNamed(/DATUM\s*\[\s*"([^"]*)/.exec(wkt)?.[1] ?? ''))?.shift;
  const radians = Number([...wkt.matchAll(/UNIT\s*\[\s*"[^"]*",\s*([^,\]]+)/g)].at(-1)?.[1]);
  const unit =
    kind === 'geographic' ? Number(((radians * 180) / Math.PI).toPrecision(9)) : (projection.to_meter ?? 1);
  const isAnchored = shift !== undefined || needsNoShift(projection);
  const system = { name, kind, unit, isAnchored, wkt, ...converters(projection, shift) };
  // People edit the parameters of a system and leave its code.
  const coded = fromCode(code);
  const probe = kind === 'geographic' ? [10, 40] : [projection.x0 + 1e5, projection.y0 + 1e5];
  const agrees = coded
    ?.toLonLat(probe)
    .every((angle, axis) => Math.abs(angle - system.toLonLat(probe)[axis]) < 1e-6);
  if (agrees) return { ...system, code };
  return /[ws]/.test(projection.axis) || misreadMethods.test(wkt) ? undefined : system;
}

/** From `'EPSG:5070'`, a PROJ string or the text of a .prj file, if it is known. */
export function fromText(contents: string): CoordinateSystem | undefined {
  const text = contents.trim();
  const code = /^(?:urn:ogc:def:crs:|\+init=)?(?:EPSG|ESRI)(?::[\d.]*)?:\s?(\d+)$|^(\d+)$/i
    .exec(text)
    ?.slice(1)
    .join('');
  try {
    if (code) return fromCode(Number(code));
    if (/^(urn:ogc:def:crs:)?(OGC:[\d.]*:?)?CRS84$|^WGS ?84$/i.test(text)) return fromCode(4326);
    if (text.startsWith('+')) return fromProjString(text);
    const definition = fromArcInfo(text);
    return definition ? fromDefinition(definition.projection, definition) : fromWkt(text);
  } catch {
    // proj4 throws strings, on whatever it cannot parse.
    return undefined;
  }
}

export const waysToSupply =
  "'EPSG:32612', a PROJ string such as '+proj=utm +zone=12 +datum=WGS84', or the text of a .prj file";

export function checkSystem(label: string, text: string): CoordinateSystem {
  const system = fromText(text);
  if (system) return system;
  throw errorAbout(
    'invalid-value',
    label,
    `is ${describe(text)}, which is not a coordinate system that is known here. Give its definition as a PROJ ` +
      "string, such as '+proj=utm +zone=12 +datum=WGS84', which gdalsrsinfo -o proj4 prints; or reproject the file with gdalwarp.",
  );
}
