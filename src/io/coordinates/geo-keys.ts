/** The keys by which a GeoTIFF defines its coordinate system. */
import { conversionOf, type Definition, definitionOf, geographic } from './epsg.js';
import type { Georeference } from './georeference.js';
import { methods } from './methods.js';

export type GeoKeys = Georeference['geoKeys'];

export const userDefined = 32767;
export const projectedModel = 1;
export const geographicModel = 2;

/** Each list starts at its number. */
const keyNames = {
  1024: 'GTModelType GTRasterType GTCitation',
  2048: `GeographicType GeogCitation GeogGeodeticDatum GeogPrimeMeridian GeogLinearUnits GeogLinearUnitSize
    GeogAngularUnits GeogAngularUnitSize GeogEllipsoid GeogSemiMajorAxis GeogSemiMinorAxis GeogInvFlattening
    GeogAzimuthUnits GeogPrimeMeridianLong GeogTOWGS84`,
  3072: `ProjectedCSType PCSCitation Projection ProjCoordTrans ProjLinearUnits ProjLinearUnitSize ProjStdParallel1
    ProjStdParallel2 ProjNatOriginLong ProjNatOriginLat ProjFalseEasting ProjFalseNorthing ProjFalseOriginLong
    ProjFalseOriginLat ProjFalseOriginEasting ProjFalseOriginNorthing ProjCenterLong ProjCenterLat ProjCenterEasting
    ProjCenterNorthing ProjScaleAtNatOrigin ProjScaleAtCenter ProjAzimuthAngle ProjStraightVertPoleLong
    ProjRectifiedGridAngle`,
  4096: 'VerticalCSType VerticalCitation VerticalDatum VerticalUnits',
};

/** By number, in rising order. */
export function geoKeyNames(): Map<number, string> {
  return new Map(
    Object.entries(keyNames).flatMap(([first, names]) =>
      names.split(/\s+/).map((name, index) => [Number(first) + index, `${name}GeoKey`] as const),
    ),
  );
}

/** The first of some keys that the file has. */
function numberIn(keys: GeoKeys, ...names: string[]): number | undefined {
  return names.map((name) => keys[`${name}GeoKey`]).find((value) => typeof value === 'number');
}

function codeIn(keys: GeoKeys, name: string): number | undefined {
  const code = numberIn(keys, name);
  return code === 0 || code === userDefined ? undefined : code;
}

export function isGeographic(keys: GeoKeys): boolean {
  return keys.GTModelTypeGeoKey === geographicModel;
}

/** The EPSG code of the system, if the keys give one. */
export function codeOf(keys: GeoKeys): number | undefined {
  return codeIn(keys, isGeographic(keys) ? 'GeographicType' : 'ProjectedCSType');
}

export const wktPrefix = 'ESRI PE String = ';

/** The well-known text that ArcGIS and GDAL put in a citation where the keys cannot express a system. */
export function citedWkt(keys: GeoKeys): string | undefined {
  const citation = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey]
    .map(String)
    .find((text) => text.includes(wktPrefix));
  return citation?.slice(citation.indexOf(wktPrefix) + wktPrefix.length, citation.lastIndexOf(']') + 1);
}

export function hasVerticalSystem(keys: GeoKeys): boolean {
  return Object.keys(keys).some((name) => name.startsWith('Vertical'));
}

/** Radians, degrees, minutes, seconds, grads, gons and degrees again. */
const degreesIn: Partial<Record<number, number>> = {
  9101: 180 / Math.PI,
  9102: 1,
  9103: 1 / 60,
  9104: 1 / 3600,
  9105: 0.9,
  9106: 0.9,
  9122: 1,
};

/** In degrees, or NaN if it is not known. */
export function angularUnitOf(keys: GeoKeys): number {
  const code = numberIn(keys, 'GeogAngularUnits');
  const base = codeIn(keys, 'GeographicType');
  if (code === undefined) return (base && definitionOf(base)?.unit) ?? 1;
  const size = ((numberIn(keys, 'GeogAngularUnitSize') ?? NaN) * 180) / Math.PI;
  return degreesIn[code] ?? Number(size.toPrecision(12));
}

function datumOf(keys: GeoKeys): Omit<Definition, 'projection' | 'unit'> | undefined {
  const given = keys.GeogTOWGS84GeoKey;
  const shift = given === undefined ? undefined : String(given);
  // A geographic system's code is that of its datum less 2000, and so is that of a system on a bare ellipsoid less 3000.
  const bases = [codeIn(keys, 'GeographicType'), (codeIn(keys, 'GeogGeodeticDatum') ?? NaN) - 2000];
  const known = bases
    .map((code) => definitionOf(code ?? NaN))
    .find((each) => each?.projection === geographic);
  if (known) return { ...known, shift: shift ?? known.shift };
  const a = numberIn(keys, 'GeogSemiMajorAxis');
  const rf = numberIn(keys, 'GeogInvFlattening');
  if (codeIn(keys, 'GeogPrimeMeridian') !== undefined && keys.GeogPrimeMeridianGeoKey !== 8901)
    return undefined;
  if (a === undefined) {
    const bare = definitionOf((codeIn(keys, 'GeogEllipsoid') ?? NaN) - 3000);
    return bare && { datum: bare.datum, shift };
  }
  const meridian = (numberIn(keys, 'GeogPrimeMeridianLong') ?? 0) * angularUnitOf(keys);
  const shape = rf ? `+rf=${rf}` : `+b=${numberIn(keys, 'GeogSemiMinorAxis') ?? a}`;
  return { datum: `+a=${a} ${shape}${meridian ? ` +pm=${meridian}` : ''}`, shift };
}

const polarStereographic = 15;

function projectionOf(keys: GeoKeys, metres: number): string | undefined {
  const code = codeIn(keys, 'ProjCoordTrans');
  if (code === undefined) return conversionOf(codeIn(keys, 'Projection') ?? NaN);
  // Programs disagree on whether the parameters are then in degrees.
  if (angularUnitOf(keys) !== 1) return undefined;
  const first = (...names: string[]): number | undefined =>
    numberIn(keys, ...names.map((name) => `Proj${name}`));
  const latitude = first('FalseOriginLat', 'NatOriginLat', 'CenterLat') ?? 0;
  const longitude = first('StraightVertPoleLong', 'FalseOriginLong', 'NatOriginLong', 'CenterLong') ?? 0;
  const parallel = first('StdParallel1');
  const k = first('ScaleAtNatOrigin', 'ScaleAtCenter') ?? 1;
  const values: Record<string, number | undefined> = {
    lat_0: latitude,
    lon_0: longitude,
    lonc: longitude,
    lat_1: parallel,
    lat_2: first('StdParallel2') ?? parallel,
    lat_ts: parallel ?? 0,
    k,
    alpha: first('AzimuthAngle'),
    gamma: first('RectifiedGridAngle', 'AzimuthAngle'),
  };
  const offset = (name: string): number =>
    metres * (first(`False${name}`, `FalseOrigin${name}`, `Center${name}`) ?? 0);
  const offsets = `+x_0=${offset('Easting')} +y_0=${offset('Northing')}`;
  if (code === polarStereographic) {
    const scale = Math.abs(latitude) === 90 ? `+k=${k}` : `+lat_ts=${latitude}`;
    return `+proj=stere +lat_0=${90 * Math.sign(latitude)} +lon_0=${longitude} ${scale} ${offsets}`;
  }
  // Mercator's has a scale or else a parallel.
  const method = methods.filter((each) => each.code === code).at(parallel === undefined ? 0 : -1);
  const names = Object.keys(method?.parameters ?? {});
  if (!method || names.some((name) => values[name] === undefined)) return undefined;
  return `+proj=${method.proj} ${names.map((name) => `+${name}=${values[name]}`).join(' ')} ${offsets}`;
}

/** The system that the keys spell out, without a code. `metres` is the length of the file's unit. */
export function definitionIn(keys: GeoKeys, metres: number): Definition | undefined {
  const datum = datumOf(keys);
  const [projection, unit] = isGeographic(keys)
    ? [geographic, angularUnitOf(keys)]
    : [projectionOf(keys, metres), metres];
  return datum && projection ? { ...datum, projection, unit } : undefined;
}
