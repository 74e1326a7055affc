import { createField, createGrid } from 'wildfire-pde';
import { encodeAsciiGrid, readRaster } from 'wildfire-pde/io';

/** A raster that went through an ASCII grid. Its values are a function of the file's own coordinates. */
export function rasterIn(crs, origin, spacing, cells, value) {
  const grid = createGrid({ origin, size: cells.map((count) => count * spacing), cells });
  return readRaster(Buffer.from(encodeAsciiGrid({ grid, values: createField(grid, value) })), {
    crs,
    nodata: null,
  });
}

const short = [3, 2, 'setUint16'];
const long = [4, 4, 'setUint32'];
const double = [12, 8, 'setFloat64'];
const text = [2, 1, 'setUint8'];
const typeOf = { 33550: double, 33922: double, 34736: double, 273: long, 279: long };

/** A TIFF of one strip, which holds `data`, with 30 m cells in UTM. `tags` add to the usual ones, by number. */
export function tiff({
  width,
  height = 1,
  bits,
  format = 1,
  bands = 1,
  data,
  tags = {},
  keys = [],
  bigEndian = false,
}) {
  const all = Object.entries({
    256: [width],
    257: [height],
    258: Array(bands).fill(bits),
    262: [1],
    273: [8],
    277: [bands],
    279: [data.length],
    339: Array(bands).fill(format),
    33550: [30, 30, 0],
    33922: [0, 0, 0, 400_000, 4_800_000, 0],
    34735: [
      1,
      1,
      1,
      2 + keys.length,
      1024,
      0,
      1,
      1,
      3072,
      0,
      1,
      32612,
      ...keys.flatMap(([key, value]) => [key, 0, 1, value]),
    ],
    ...tags,
  });
  const file = new Uint8Array(data.length + 4000);
  const view = new DataView(file.buffer);
  const put = ([, size, setter], at, ...values) =>
    values.forEach((value, index) => view[setter](at + size * index, value, !bigEndian));
  const start = 8 + data.length;
  file.set([...Buffer.from(bigEndian ? 'MM' : 'II'), 0, 0, 0, 0, 0, 0, ...data]);
  put(short, 2, 42);
  put(long, 4, start);
  put(short, start, all.length);
  let spare = start + 6 + 12 * all.length;
  all.forEach(([code, given], index) => {
    const [type, values] =
      typeof given === 'string' ? [text, [...Buffer.from(`${given}\0`)]] : [typeOf[code] ?? short, given];
    const entry = start + 2 + 12 * index;
    const length = type[1] * values.length;
    put(short, entry, code, type[0]);
    put(long, entry + 4, values.length, length > 4 ? spare : 0);
    put(type, length > 4 ? spare : entry + 8, ...values);
    spare += length;
  });
  return file;
}
