import { brief, reworded, type Warning, warningFrom } from '../../core/errors.js';
import { cureForDistortion, describeDistortion, type Extent, greatestDistortion } from '../../core/place.js';
import { type CoordinateUnit, type HeightUnit, metresPer, type RasterSource } from '../raster-source.js';
import { badFile } from '../text.js';
import { metricAt, placeIn } from './distortion.js';
import { cylindrical, webMercator } from './epsg-units.js';
import { angularUnitOf, citedWkt, type GeoKeys } from './geo-keys.js';
import type { Georeference } from './georeference.js';
import { placeAt, systemOf } from './locate.js';
import { checkSystem, type CoordinateSystem, fromText } from './system.js';
import { degreeLengths, inFrame, latitudeOf, type Projection, zoneAt } from './zones.js';

/** A file's extent in metres on the ground, and the way back to its own coordinates. */
interface Converted {
  readonly extent: Extent;
  readonly georeference: Georeference;
  readonly warnings: Warning[];
}

/** How far lengths may be from those on the ground without a word. A continent's Albers projection comes to 1.4%. */
const usualDistortion = 0.02;
/** In degrees. A taller raster would reach into the coordinates of the next band. */
const greatestHeight = 8;

const citations = (keys: GeoKeys): string => [keys.GTCitationGeoKey, keys.PCSCitationGeoKey].join();

function guessUnit({ origin, spacing, cells, geoKeys }: RasterSource): CoordinateUnit {
  if (geoKeys.ProjectedCSTypeGeoKey !== undefined) {
    const problem = `the file names no unit, and that of its system, ${String(geoKeys.ProjectedCSTypeGeoKey)}, is not known`;
    const text = "Pass { unit: 'metre' }, 'foot' or 'usSurveyFoot', or reproject it to metres.";
    throw reworded(badFile('readRaster', problem), { remedy: { text, option: 'crs' } });
  }
  const onGlobe = [360, 90].every((limit, axis) =>
    [0, cells[axis]].every(
      (count) => Math.abs(origin[axis] + count * spacing[axis]) <= limit + spacing[axis],
    ),
  );
  // A map that starts at (0, 0) is a model's or a laboratory's, not one of the Gulf of Guinea.
  const isLocal = origin.every((low, axis) => Math.abs(low) <= spacing[axis]);
  if (!onGlobe || spacing[0] >= (isLocal ? 0.01 : 1)) return 'metre';
  const place = origin.map((value) => brief(value, 7)).join(', ');
  const problem = `the file names no unit, and a cell size of ${brief(spacing[0])} at (${place}) looks like degrees`;
  const text = "Pass { crs: 'EPSG:4326' } or another system, { unit: 'degree' }, or { unit: 'metre' }.";
  throw reworded(badFile('readRaster', problem), { remedy: { text, option: 'crs' } });
}

function kindIn(keys: GeoKeys): CoordinateSystem['kind'] {
  const code = keys.ProjectedCSTypeGeoKey as number;
  if (webMercator.includes(code) || /(web|pseudo).mercator/i.test(citations(keys))) return 'webMercator';
  // The methods Mercator and Equirectangular.
  return cylindrical.includes(code) || [7, 17].includes(keys.ProjCoordTransGeoKey as number)
    ? 'cylindrical'
    : 'projected';
}

function projectionOf(
  kind: CoordinateSystem['kind'],
  unit: CoordinateUnit,
  insisted: boolean,
): Projection | undefined {
  if (unit === 'degree') return 'degrees';
  if (kind === 'webMercator') return kind;
  if (insisted || kind !== 'cylindrical') return undefined;
  const problem = 'the file is in a cylindrical projection, whose lengths are not those on the ground';
  const text = `Reproject it, as gdalwarp does, or pass { unit: '${unit}' } to have its scale measured.`;
  throw reworded(badFile('readRaster', problem), { remedy: { text, option: 'reproject' } });
}

/** `unit` is the file's, in degrees. */
function inZone(source: RasterSource, projection: Projection, unit: number): Converted {
  const { origin, spacing, cells, geoKeys } = source;
  const [south, middle, north] = [0, 0.5, 1].map((share) =>
    latitudeOf(projection, unit * (origin[1] + share * cells[1] * spacing[1])),
  );
  const { frame, latitude } = zoneAt(projection, middle, unit);
  const distortion = Math.max(
    ...[south, north].map((edge) => Math.abs(degreeLengths(edge)[0] / degreeLengths(latitude)[0] - 1)),
  );
  const name = projection === 'degrees' ? 'degrees' : 'Web Mercator units';
  if (!(distortion <= usualDistortion) || north - south > greatestHeight || north > 90 || south < -90) {
    throw badFile(
      'readRaster',
      `the file is in ${name}, and from latitude ${brief(south)}° to ${brief(north)}° no flat map suits its cells. ` +
        'Cut it smaller or reproject it to metres, as gdalwarp does',
    );
  }
  const message =
    `The coordinates were converted from ${name} to metres that are true at latitude ${latitude}°. ` +
    `Widths are within ${brief(100 * distortion, 1)}% of the truth.`;
  return {
    extent: inFrame(source, frame),
    georeference: { ...frame, geoKeys, projection },
    warnings: [{ code: 'converted-coordinates', message }],
  };
}

function inUnit({ origin, spacing, cells, geoKeys }: RasterSource, length: number): Converted {
  const warning = warningFrom('converted-coordinates', {
    problem: 'The coordinates were converted from feet to metres. The values were not.',
    remedy: { text: 'If they are heights in feet, pass heightUnit.', option: 'heightUnit' },
  });
  return {
    extent: {
      cells,
      spacing: spacing.map((size) => size * length),
      origin: origin.map((low) => low * length),
    },
    georeference: { offset: [0, 0], scale: [1 / length, 1 / length], geoKeys },
    warnings: length === 1 ? [] : [warning],
  };
}

function unitIn({ name, kind, unit }: CoordinateSystem): CoordinateUnit {
  const known = Object.entries(metresPer).find(([, metres]) => Math.abs(metres / unit - 1) < 1e-7)?.[0];
  if (kind === 'geographic' || known) return kind === 'geographic' ? 'degree' : (known as HeightUnit);
  throw badFile('readRaster', `${name} counts in units of ${unit} m. Reproject the file to metres`);
}

/** Stretches each axis of a map in metres, where that makes it true to scale. No stretch undoes a shear. */
function rescaled(map: Converted): Converted {
  const { extent, georeference } = map;
  const { distortion = 0 } = placeAt(extent, georeference);
  if (distortion <= greatestDistortion || georeference.projection || georeference.scale[0] !== 1) return map;
  const system = systemOf(georeference)!;
  const { lengths } = metricAt((place) => system.toLonLat(place), placeIn(extent, [0.5, 0.5]));
  // In steps of 1%, so that maps of one place share their frame.
  const scale = lengths.map((length) => Math.exp(-Math.round(100 * Math.log(length)) / 100));
  const frame = { ...georeference, scale, isRescaled: true };
  const stretched = inFrame(extent, frame);
  if (!scale.every(Number.isFinite) || placeAt(stretched, frame).distortion! > greatestDistortion) return map;
  const factors = scale.map((each) => brief(1 / each, 3)).join(' and ');
  const message = `In the file's projection, ${describeDistortion(distortion)}. Its x and y were multiplied by ${factors} to make them true.`;
  return { extent: stretched, georeference: frame, warnings: [{ code: 'distorted-map', message }] };
}

export function distortionWarnings(extent: Extent, georeference: Georeference): Warning[] {
  const { distortion = 0 } = placeAt(extent, georeference);
  // Degrees have been judged as they were laid flat.
  if (distortion <= usualDistortion || georeference.projection) return [];
  const result =
    distortion > greatestDistortion ? 'no fire can run on it' : "a fire's distances will be as far off";
  const message = `On this map, ${describeDistortion(distortion)}, so ${result}. ${cureForDistortion}`;
  return [{ code: 'distorted-map', message }];
}

/** `crs` overrules what the file says. */
export function inMetres(source: RasterSource, given?: CoordinateUnit, crs?: string): Converted {
  const { geoKeys } = source;
  const cited = source.unit === undefined ? citedWkt(geoKeys) : undefined;
  const system =
    crs === undefined
      ? cited === undefined
        ? undefined
        : fromText(cited)
      : checkSystem('readRaster: crs', crs);
  const stated = system ? unitIn(system) : source.unit;
  if (given && stated && given !== stated)
    throw badFile('readRaster', `unit is '${given}', but the file says '${stated}'. Leave the option out`);
  const unit = stated ?? given ?? guessUnit(source);
  const projection = projectionOf(system?.kind ?? kindIn(geoKeys), unit, given !== undefined);
  const degrees = unit === 'degree' ? (system?.unit ?? angularUnitOf(geoKeys)) : 1;
  if (!(degrees > 0))
    throw badFile(
      'readRaster',
      `its angles have the unit EPSG:${String(geoKeys.GeogAngularUnitsGeoKey)}. Reproject it to metres`,
    );
  const converted = projection
    ? inZone(source, projection, degrees)
    : inUnit(source, metresPer[unit as HeightUnit]);
  const georeference =
    crs === undefined ? converted.georeference : { ...converted.georeference, crs: crs.trim() };
  const map = rescaled({ ...converted, georeference });
  const { name, isAnchored = true } = systemOf(georeference) ?? {};
  if (!isAnchored) {
    const message =
      `The offset from WGS 84 of the datum of ${name} is not known, so longitudes and latitudes may be some hundred metres off. ` +
      'To supply it, pass as crs a PROJ string with +towgs84.';
    map.warnings.push({ code: 'unknown-datum', message });
  }
  return map;
}
