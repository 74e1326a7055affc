/** Tells the format of a file of shapes by its contents. */
import { loadBeside } from '../files.js';
import { badFile, decodeText } from '../text.js';
import { layerOfGeoJson, parseGeoJson } from './geojson.js';
import { isKml, readKml } from './kml.js';
import { readPoints } from './points.js';
import { checkSize, type Layer, maximumSize } from './shape.js';
import { isShapefile, readShapefile } from './shapefile.js';

/** A KMZ file, or a shapefile with what belongs to it. */
async function openArchive(label: string, bytes: Uint8Array): Promise<Layer> {
  const { unzipSync } = await import('fflate');
  let size = 0;
  let files: Record<string, Uint8Array>;
  try {
    files = unzipSync(bytes, {
      filter({ name, originalSize }) {
        // macOS adds a hidden twin of each file.
        const isWanted = /\.(shp|prj|dbf|kml)$/i.test(name) && !/(^|\/)\._/.test(name);
        if (isWanted) size += originalSize;
        return isWanted && size <= maximumSize;
      },
    });
  } catch (cause) {
    throw badFile(label, 'the archive is damaged or truncated. Copy or download it again', cause);
  }
  checkSize(label, size);
  const names = Object.keys(files);
  const shapefiles = names.filter((name) => /\.shp$/i.test(name));
  if (shapefiles.length > 1)
    throw badFile(
      label,
      `the archive has several shapefiles: ${shapefiles.slice(0, 10).join(', ')}. Unpack it, and give one`,
    );
  if (shapefiles.length === 1) {
    const stem = shapefiles[0].slice(0, -'shp'.length).toLowerCase();
    const [shp, prj, dbf] = ['shp', 'prj', 'dbf'].map(
      (extension) => files[names.find((name) => name.toLowerCase() === stem + extension) ?? ''],
    );
    return readShapefile(label, { shp, prj, dbf });
  }
  // The first may only link to the others.
  const texts = names.filter((name) => /\.kml$/i.test(name)).map((name) => decodeText(files[name]));
  const placed = texts.filter((text) => text.includes('Placemark'));
  if (texts.length === 0) throw badFile(label, 'the archive holds no shapefile and no KML');
  const layers = await Promise.all((placed.length > 0 ? placed : texts).map((text) => readKml(label, text)));
  return { shapes: layers.flatMap(({ shapes }) => shapes) };
}

/** With a `path`, a shapefile is read with the files beside it. */
export async function openLayer(label: string, bytes: Uint8Array, path?: string): Promise<Layer> {
  checkSize(label, bytes.length);
  if (/\.(shx|dbf|prj|cpg)$/i.test(path ?? ''))
    throw badFile(label, 'the file is only a part of a shapefile. Give the one that ends in .shp');
  if (isShapefile(bytes)) {
    const [prj, dbf] = path ? await Promise.all([loadBeside(path, 'prj'), loadBeside(path, 'dbf')]) : [];
    return readShapefile(label, { shp: bytes, prj, dbf });
  }
  if (String.fromCharCode(...bytes.subarray(0, 4)) === 'PK\x03\x04') return openArchive(label, bytes);
  const text = decodeText(bytes);
  if (/^\s*(\{|$)/.test(text)) return layerOfGeoJson(label, parseGeoJson(label, text));
  if (isKml(text)) return readKml(label, text);
  const points = readPoints(label, text);
  if (points) return points;
  throw badFile(
    label,
    'the file is not GeoJSON, a shapefile, KML or a CSV file with the columns latitude and longitude. ' +
      'Convert it with ogr2ogr -f GeoJSON -t_srs EPSG:4326',
  );
}
