import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { loadLandscape, readRaster } from 'wildfire-pde/io';
import { expectRejection, warningCodes } from '../support.js';
import { tiff } from './support.js';

/** Two cells: a stand 19.5 m tall with crowns from 2.3 m, and open grass. */
const stand = [1500, 10, 180, 165, 65, 195, 23, 12];
const grass = [1510, 10, 180, 102, 0, 0, 0, 0];

const metadata = (entries) => ({
  42112: `<GDALMetadata>${entries.map((entry) => `<Item ${entry}</Item>`).join('')}</GDALMetadata>`,
});
const named = (names) =>
  metadata(names.map((name, band) => `name="DESCRIPTION" sample="${band}" role="description">${name}`));

function geoTiff(cells, { type = Int16Array, tags } = {}) {
  return tiff({
    width: cells.length,
    bits: 8 * type.BYTES_PER_ELEMENT,
    format: type === Int16Array ? 2 : 3,
    bands: cells[0].length,
    data: deflateSync(type.from(cells.flat())),
    tags: { 259: [8], ...tags },
  });
}

/** `units` are the codes of the eight bands. */
function lcp(cell, units) {
  const file = Buffer.alloc(7316 + 2 * cell.length);
  file.writeInt32LE(21, 0);
  file.writeInt32LE(20, 4);
  for (const at of [4164, 4168]) file.writeInt32LE(1, at);
  for (const at of [4180, 4188]) file.writeDoubleLE(400_000, at);
  for (const at of [4208, 4216]) file.writeDoubleLE(30, at);
  units.forEach((code, band) => file.writeInt16LE(code, 4224 + 2 * band));
  cell.forEach((value, band) => file.writeInt16LE(value, 7316 + 2 * band));
  return file;
}

function expectCanopy({ canopy }, expected) {
  ['cover', 'height', 'baseHeight', 'bulkDensity'].forEach((part, index) =>
    expect(canopy[part].get(0, 0), part).toBeCloseTo(expected[index], 3),
  );
}

describe('a landscape has its canopy in SI units', () => {
  const landfire = 'ELEV SLPD ASP FBFM40 CC CH CBH CBD'.split(' ').map((name) => `US_220${name}`);

  test.each([
    ['without names', geoTiff([stand, grass])],
    [
      'with numbers for names',
      geoTiff([stand, grass], { tags: named(stand.map((_, band) => `Band_${band + 1}`)) }),
    ],
    [
      "with LANDFIRE's names, in any order",
      geoTiff([stand.toReversed()], { tags: named(landfire.toReversed()) }),
    ],
    [
      'in floats that are SI already',
      geoTiff([[1500, 0, 0, 165, 0.65, 19.5, 2.3, 0.12]], { type: Float32Array }),
    ],
    ['in an .lcp file', lcp(stand, [0, 0, 2, 0, 1, 3, 3, 3])],
    ['in an .lcp file whose units were never set', lcp(stand, [0, 0, 0, 0, 0, 0, 0, 0])],
  ])('%s', async (_, file) => {
    const landscape = await loadLandscape(file);
    expectCanopy(landscape, [0.65, 19.5, 2.3, 0.12]);
    expect([landscape.fuel.values.get(0, 0), landscape.elevation.values.get(0, 0)]).toEqual([165, 1500]);
    expect(landscape.warnings).toEqual([]);
  });

  test('from feet, pounds and categories', async () => {
    const landscape = await loadLandscape(lcp([1000, 0, 0, 10, 3, 50, 100, 10], [1, 0, 2, 0, 0, 2, 4, 4]));
    expectCanopy(landscape, [0.6, 15.24, 3.048, 0.1602]);
    expect(landscape.elevation.values.get(0, 0)).toBe(304.8);
  });

  test('from the units that GDAL copies into a GeoTIFF', async () => {
    const tags = metadata([
      'name="CANOPY_HT_UNIT_NAME" sample="5">Feet',
      'name="CBH_UNIT_NAME" sample="6">Feet x 10',
      'name="CBD_UNIT_NAME" sample="7">lb/ft^3 x 1000',
    ]);
    const file = geoTiff([[1000, 0, 0, 10, 60, 50, 100, 10]], { tags });
    expectCanopy(await loadLandscape(file), [0.6, 15.24, 3.048, 0.1602]);
    expect((await readRaster(file, { band: 'canopyBaseHeight' })).warnings[0].message).toMatch(
      /tenths of a foot/,
    );
  });

  test('with a warning where the values leave a doubt, until it is told', async () => {
    const file = geoTiff([[1500, 0, 0, 165, 65, 22, 3, 12]]);
    expect(warningCodes(await loadLandscape(file))).toEqual(['band-unit']);
    const told = await loadLandscape(file, { canopyUnits: { height: 'm' } });
    expectCanopy(told, [0.65, 22, 3, 0.12]);
    expect(told.warnings).toEqual([]);
  });
});

test('a landscape tells what it made of each band', async () => {
  const { bands } = await loadLandscape(geoTiff([[...stand, 5, 1]]));
  expect(bands.filter(({ isUsed }) => !isUsed).map(({ number }) => number)).toEqual([2, 3, 9, 10]);
  expect(bands[5]).toMatchObject({ role: 'canopyHeight', unit: 'tenths of a metre' });
});

test('the last two of seven bands are duff and debris, and no canopy', async () => {
  expect(Object.keys((await loadLandscape(geoTiff([stand.slice(0, 7)]))).canopy)).toEqual(['cover']);
});

test('a canopy without data is none, with a warning only where there is fuel', async () => {
  const bare = (fuel) => loadLandscape(geoTiff([[1500, 0, 0, fuel, -9999, -9999, 32767, -9999], stand]));
  expectCanopy(await bare(102), [0, 0, 0, 0]);
  expect([warningCodes(await bare(102)), warningCodes(await bare(98))]).toEqual([['assumed-value'], []]);
});

test('a landscape that cannot be right is refused with the place', async () => {
  await expectRejection(
    loadLandscape(geoTiff([grass, stand]), { canopyUnits: { height: 'm' } }),
    'invalid-file',
    /height is 195 in column 2, row 1, which cannot be in metres/,
  );
  await expectRejection(loadLandscape(geoTiff([[1, 2, 3]])), 'invalid-file', /known to be the fuel/);
});

test('a band of the canopy that is read alone is left as stored, with a warning', async () => {
  const raster = await readRaster(geoTiff([stand]), { band: 'canopyBaseHeight' });
  expect([raster.values.get(0, 0), warningCodes(raster)]).toEqual([23, ['band-unit']]);
});

test('half floats keep a nodata value that they round or cut off', async () => {
  // −10000, −9992 and 1.
  const data = new Uint8Array(Uint16Array.of(0xf0e2, 0xf0e1, 0x3c00).buffer);
  const { values } = await readRaster(
    tiff({ width: 3, bits: 16, format: 3, data, tags: { 42113: '-9999' } }),
  );
  expect([...values.data]).toEqual([NaN, NaN, 1]);
});
