/** ESRI's shapefile. shpjs reads its records; what that library passes over in silence is checked here. */
import { type Loop, signedArea, windingNumber } from '../../numerics/fronts/polygon.js';
import { checkSystem } from '../coordinates/system.js';
import { badFile, decodeText } from '../text.js';
import { shapesOfFeature } from './geojson.js';
import type { Layer, Path, MapShape } from './shape.js';

/** The files of one name that make a shapefile. */
export interface ShapefileParts {
  readonly shp: Uint8Array;
  readonly prj?: Uint8Array;
  readonly dbf?: Uint8Array;
}

/** Where things are in the header, in bytes. */
const at = { length: 24, type: 32, end: 100 };
const types = { point: 1, line: 3, polygon: 5, points: 8 };

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function isShapefile(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && viewOf(bytes).getInt32(0) === 9994;
}

interface Ring extends Loop {
  readonly path: Path;
  readonly area: number;
  readonly holes: Path[];
  isHole?: boolean;
}

/** By most of three of its corners, since a hole may touch its outline. */
function liesWithin({ x, y }: Ring, outer: Ring): boolean {
  const corners = [0, 1, 2].map((third) => Math.floor((third * (x.length - 1)) / 3));
  return corners.filter((corner) => windingNumber(outer, x[corner], y[corner]) !== 0).length >= 2;
}

/** A record lists its rings in any order. A hole runs the other way round than the smallest ring about it. */
function nested(paths: readonly Path[]): Path[][] {
  const rings = paths.map((path): Ring => {
    const loop = { x: path.points.map(([x]) => x), y: path.points.map(([, y]) => y) };
    return { ...loop, path, area: signedArea(loop), holes: [] };
  });
  rings.sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const boxes = rings.map(({ x }) => [
    x.reduce((a, b) => Math.min(a, b)),
    x.reduce((a, b) => Math.max(a, b)),
  ]);
  rings.forEach((ring, index) => {
    const [west, east] = boxes[index];
    const about = rings.findLast(
      (outer, other) =>
        other < index && boxes[other][0] <= west && boxes[other][1] >= east && liesWithin(ring, outer),
    );
    ring.isHole = about !== undefined && !about.isHole && about.area * ring.area < 0;
    if (ring.isHole) about!.holes.push(ring.path);
  });
  return rings.filter(({ isHole }) => !isHole).map(({ path, holes }) => [path, ...holes]);
}

/** Refuses a file whose records do not fill it. */
function checkRecords(label: string, shp: Uint8Array): void {
  const view = viewOf(shp);
  const length = shp.length < at.end ? at.end : 2 * view.getInt32(at.length);
  if (length > shp.length)
    throw badFile(
      label,
      `the shapefile has ${shp.length} of its ${length} bytes. It is truncated: copy it again`,
    );
  for (let offset = at.end, record = 1; offset < length; record++) {
    const size = offset + 8 <= length ? 2 * view.getInt32(offset + 4) : -1;
    offset += 8 + size;
    if (size < 0 || offset > length)
      throw badFile(label, `record ${record} of the shapefile is damaged. Save it again from a GIS`);
  }
}

/** dBASE marks a deleted row with a star, and leaves it in place. */
function isDeleted(dbf: Uint8Array, row: number): boolean {
  const view = viewOf(dbf);
  return dbf[view.getUint16(8, true) + row * view.getUint16(10, true)] === '*'.charCodeAt(0);
}

export async function readShapefile(label: string, { shp, prj, dbf }: ShapefileParts): Promise<Layer> {
  checkRecords(label, shp);
  const code = viewOf(shp).getInt32(at.type, true);
  // Heights and measures add 10 and 20 to the code, and follow the coordinates in each record.
  const type = code % 10;
  if (code > 30 || !Object.values(types).includes(type))
    throw badFile(label, `the shapefile has shapes of type ${code}, and no points, lines or polygons`);
  // Rings are read as lines, because shpjs sorts them by their bounding boxes and may drop some.
  const flat = Uint8Array.from(shp.subarray(0, 2 * viewOf(shp).getInt32(at.length)));
  viewOf(flat).setInt32(at.type, type === types.polygon ? types.line : type, true);
  const { parseShp, parseDbf } = await import('shpjs');
  const parse = <Result>(name: string, work: () => Result): Result => {
    try {
      return work();
    } catch (cause) {
      throw badFile(label, `the shapefile's ${name} file is damaged. Save it again from a GIS`, cause);
    }
  };
  const geometries = parse('.shp', () => parseShp(flat));
  const table = dbf?.length ? dbf : undefined;
  if (table && parse('.dbf', () => viewOf(table).getUint32(4, true)) !== geometries.length)
    throw badFile(
      label,
      `the .dbf file does not have a row for each of the ${geometries.length} shapes. Save the shapefile again from a GIS`,
    );
  const rows = table && parse('.dbf', () => parseDbf(table));
  const shapes = geometries.flatMap((geometry, index): MapShape[] => {
    if (table && isDeleted(table, index)) return [];
    const parts = shapesOfFeature(`record ${index + 1}`, geometry, rows?.[index]);
    if (type !== types.polygon) return parts;
    const rings = parts.flatMap(({ paths }) => paths).filter(({ points }) => points.length > 0);
    return nested(rings).map((paths) => ({ ...parts[0], kind: 'polygon', paths }));
  });
  const wkt = prj ? decodeText(prj).trim() : '';
  return { shapes, system: wkt ? checkSystem(`${label}: the .prj file`, wkt) : 'unstated' };
}
