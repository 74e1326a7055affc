/** Between the metres of a raster's grid and the longitudes and latitudes of WGS 84. */
import { LRUCache } from 'lru-cache';
import { errorAbout, reworded } from '../../core/errors.js';
import { type Extent, type Place, placeOf } from '../../core/place.js';
import { distortionOver } from './distortion.js';
import { citedWkt, codeOf, definitionIn, type GeoKeys } from './geo-keys.js';
import { type Georeference, toFileCoordinates } from './georeference.js';
import { type CoordinateSystem, fromCode, fromDefinition, fromText, waysToSupply } from './system.js';

/** A system's name in messages, or `undefined` if the keys say nothing of one. */
function nameIn(keys: GeoKeys): string | undefined {
  const code = codeOf(keys);
  if (code) return `EPSG:${code}`;
  const isDefined = ['ProjCoordTrans', 'Projection', 'GeographicType'].some(
    (name) => `${name}GeoKey` in keys,
  );
  if (!isDefined && !citedWkt(keys)) return undefined;
  const numbers = Object.entries(keys).filter(
    ([name, value]) => /^(Proj|Geog)/.test(name) && typeof value === 'number',
  );
  return citedWkt(keys) ?? `a system of its own (${numbers.map(([, value]) => value).join(' ')})`;
}

/** `metres` is the length of the file's unit. */
export function systemIn(keys: GeoKeys, metres: number): CoordinateSystem | undefined {
  const code = codeOf(keys);
  const wkt = citedWkt(keys);
  const citation = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey].filter(Boolean).join(' ');
  const named = (code ? fromCode(code) : undefined) ?? (wkt ? fromText(wkt) : undefined);
  if (named || /(web|pseudo).mercator/i.test(citation)) return named ?? fromCode(3857);
  const definition = definitionIn(keys, metres);
  try {
    return definition && fromDefinition(definition.projection, definition);
  } catch {
    return undefined;
  }
}

let systems: LRUCache<string, { system?: CoordinateSystem }> | undefined;

export function systemOf({
  crs,
  geoKeys,
  scale,
  projection,
  isRescaled,
}: Georeference): CoordinateSystem | undefined {
  const metres = projection || isRescaled ? 1 : 1 / scale[0];
  const key = crs ?? JSON.stringify([geoKeys, metres]);
  systems ??= new LRUCache({ max: 16 });
  if (!systems.has(key))
    systems.set(key, { system: crs === undefined ? systemIn(geoKeys, metres) : fromText(crs) });
  return systems.get(key)!.system;
}

export function systemName(georeference: Georeference): string | undefined {
  return systemOf(georeference)?.name ?? nameIn(georeference.geoKeys);
}

/** `subject` starts the message, as in "resample: the target". */
export function requireSystem(subject: string, georeference: Georeference | undefined): CoordinateSystem {
  const system = georeference && systemOf(georeference);
  if (system) return system;
  const name = georeference && systemName(georeference);
  const lack = name ? `is in ${name}, which is not known here.` : 'has no coordinate system.';
  throw reworded(errorAbout('not-applicable', subject, lack), {
    remedy: { text: `Read its file with the option crs: ${waysToSupply}.`, option: 'crs' },
  });
}

export type Converter = Pick<CoordinateSystem, 'toLonLat' | 'fromLonLat'>;

/** Converts the grid's coordinates. Those of a projection are its own, in m; the others were laid flat or stretched. */
export function converterOf(subject: string, georeference: Georeference | undefined): Converter {
  const system = requireSystem(subject, georeference);
  const { projection, isRescaled, offset, scale } = georeference!;
  if (!projection && !isRescaled) return system;
  return {
    toLonLat: (place) =>
      system.toLonLat(toFileCoordinates(place, georeference).map((value) => value * system.unit)),
    fromLonLat(point) {
      const inFile = system.fromLonLat(point).map((value) => value / system.unit);
      return inFile.map((value, axis) => (value - offset[axis]) / scale[axis]);
    },
  };
}

interface RasterPlace extends Place {
  readonly georeference: Georeference;
}

export function placeAt({ origin, spacing, cells }: Extent, georeference: Georeference): RasterPlace {
  const converter = systemOf(georeference) && converterOf('', georeference);
  const far = origin.map((low, axis) => low + cells[axis] * spacing[axis]);
  const corners = converter && [origin, far].flatMap((corner) => converter.toLonLat(corner));
  const system = systemName(georeference);
  return {
    origin,
    spacing,
    cells,
    georeference,
    system,
    corners: corners?.every(Number.isFinite) ? corners : undefined,
    distortion: converter && distortionOver((place) => converter.toLonLat(place), { origin, spacing, cells }),
  };
}

/** That of the raster to which a grid belongs. */
export function georeferenceOf(grid: object): Georeference | undefined {
  return (placeOf(grid) as RasterPlace | undefined)?.georeference;
}
