/** A coordinate system, from whatever names it. proj4 does the mathematics, and nothing is fetched. */
import proj4 from 'proj4';
import { describe, errorAbout } from '../../core/errors.js';
import { datumNamed, type Definition, definitionOf, geographic, partsOfCompound } from './epsg.js';
import { webMercator } from './epsg-units.js';
import { datumTerms, parse, type Proj4Projection, spellingsOf } from './parsed.js';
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
  /** Version 1 of well-known text, unless the system came in version 2 and cannot be put in that. */
  readonly wkt: string;
  /** From m or degrees, whatever its unit, to WGS 84. Off the map, the result is NaN. */
  toLonLat(point: readonly number[]): number[];
  fromLonLat(point: readonly number[]): number[];
}

const noShift = '0,0,0';
const firstEsriCode = 32768;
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
  const [horizontal] = partsOfCompound(code) ?? [];
  if (horizontal) return fromCode(horizontal);
  const definition = definitionOf(code);
  if (!definition) return undefined;
  // Neither a GeoTIFF nor GeoJSON can name one of ESRI's.
  return code < firstEsriCode
    ? fromDefinition(`EPSG:${code}`, definition, code)
    : fromDefinition(`ESRI:${code}`, definition);
}

/** The terms of a PROJ string that do not belong to the projection. */
const otherTerms =
  /\+(ellps|datum|a|b|R|rf|pm|towgs84|nadgrids|units|to_meter|vunits|geoidgrids|geoid_crs|no_defs|wktext|type|title)\b[^+]*/g;

function fromProjString(text: string): CoordinateSystem | undefined {
  const parsed = parse(text);
  const { a, b, datumCode = '', datum_params: given } = parsed;
  if (/[ws]/.test(parsed.axis)) return undefined;
  const projection = kindOf(parsed) === 'geographic' ? geographic : text.replace(otherTerms, '').trim();
  if (
    a === modernRadius &&
    b === a &&
    /^\+proj=merc( \+(k=1|\w+=0)(\.0*)?)*$/.test(projection.replace(/\s+/g, ' '))
  )
    return fromCode(3857);
  const datum = datumTerms(parsed);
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
export function element(text: string, names: string): string | undefined {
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

/** proj4 knows the cylindrical equal-area projection, which is EASE-Grid's, by none of its names in well-known text. */
function equalAreaCylinder(wkt: string): string | undefined {
  const method = /(?<=(?:PROJECTION|METHOD)\[")(Behrmann|(Lambert )?Cylindrical.Equal.Area)(?=")/;
  if (!method.test(wkt)) return undefined;
  const { a, b, x0, y0, to_meter = 1 } = parse(wkt.replace(method, 'Sinusoidal'));
  const valueOf = (names: string): string | undefined =>
    new RegExp(`"(?:${names})",([^,\\]]*)`, 'i').exec(wkt)?.[1];
  const parallel = valueOf('Standard_Parallel_1|Latitude of 1st standard parallel') ?? 30;
  const meridian = valueOf('Central_Meridian|Longitude of natural origin') ?? 0;
  return `+proj=cea +lat_ts=${parallel} +lon_0=${meridian} +x_0=${x0} +y_0=${y0} +a=${a} +b=${b} +to_meter=${to_meter}`;
}

/** Version 1 of a system that came in version 2, which GDAL does not read beside a grid and ArcGIS hardly at all. */
function olderWkt(system: CoordinateSystem, wkt: string, shift?: string): string | undefined {
  const parsed = parse(equalAreaCylinder(wkt) ?? wkt);
  const datumName = /(?:DATUM|ENSEMBLE)\s*\[\s*"([^"]*?)(?: ensemble)?"/.exec(wkt)?.[1];
  const base = { datum: datumTerms(parsed), shift, unit: system.unit, datumName };
  const isGeographic = system.kind === 'geographic';
  const probes = isGeographic
    ? [[10, 40]]
    : [1e5, -3e5].map((step) => [(parsed.x0 ?? 0) + step, (parsed.y0 ?? 0) + 2e5]);
  for (const projection of isGeographic ? [geographic] : spellingsOf(parsed)) {
    try {
      const spelt = fromDefinition(system.name, { ...base, projection });
      if (probes.every((probe) => agreeAt(probe, spelt, system))) return spelt.wkt;
    } catch {
      // proj4 refuses a projection that lacks a parameter.
    }
  }
  return undefined;
}

function agreeAt(probe: readonly number[], first: CoordinateSystem, second: CoordinateSystem): boolean {
  return first.toLonLat(probe).every((angle, axis) => Math.abs(angle - second.toLonLat(probe)[axis]) < 1e-6);
}

export const isNewerWkt = (wkt: string): boolean => /^\w+CRS\b/.test(wkt);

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
  const projection = parse(polarProjection(wkt) ?? equalAreaCylinder(wkt) ?? wkt);
  const kind = kindOf(projection);
  const code = Number(/(?:AUTHORITY|ID)\["(?:EPSG|ESRI)",\s*"?(\d+)"?\]\s*\]$/.exec(wkt)?.[1]);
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
  if (coded && agreeAt(probe, coded, system))
    return { ...system, code: coded.code, wkt: isNewerWkt(wkt) ? coded.wkt : wkt };
  if (/[ws]/.test(projection.axis) || misreadMethods.test(wkt)) return undefined;
  return isNewerWkt(wkt) ? { ...system, wkt: olderWkt(system, wkt, shift) ?? wkt } : system;
}

/** The code in `'EPSG:5070'` or the like, and that of the heights in `'EPSG:5070+5703'`. */
export function codesIn(text: string): number[] {
  const authority = String.raw`(?:(?:EPSG|ESRI)(?::[\d.]*)?:\s?)`;
  const pattern = String.raw`^(?:urn:ogc:def:(?:crs,)?crs:|\+init=)?${authority}?(\d+)(?:(?:\s?\+\s?|,crs:)${authority}?(\d+))?$`;
  return new RegExp(pattern, 'i').exec(text)?.slice(1).filter(Boolean).map(Number) ?? [];
}

/** From `'EPSG:5070'`, a PROJ string or the text of a .prj file, if it is known. */
export function fromText(contents: string): CoordinateSystem | undefined {
  const text = contents.trim();
  const [code] = codesIn(text);
  try {
    if (code) return fromCode(code);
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
