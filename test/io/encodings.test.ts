// Files that are built byte by byte. test/integration/gdal.test.ts has GDAL write many more.
import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { encodeGeoTiff, readRaster } from 'wildfire-pde/io';
import { expectRejection, expectWithin, warningCodes } from '../support.js';
import { tiff } from './support.js';

const bytesOf = (array) => new Uint8Array(array.buffer);
const cellsOf = async (file, options) => [...(await readRaster(file, options)).values.data];
const items = (...each) => ({
  42112: `<GDALMetadata>${each.map((item) => `<Item ${item}</Item>`).join('')}</GDALMetadata>`,
});
const pair = { width: 2, bits: 16, data: bytesOf(Uint16Array.of(1000, 1010)) };

describe('GeoTIFF', () => {
  test.each([
    ['20-bit samples', { width: 2, bits: 20, data: [0xab, 0xcd, 0xe1, 0x23, 0x45] }, [0xabcde, 0x12345]],
    [
      'half floats',
      { width: 2, bits: 16, format: 3, data: bytesOf(Uint16Array.of(0x3e00, 0xc500)) },
      [1.5, -5],
    ],
    ['an alpha band', { width: 2, bits: 8, bands: 2, data: [7, 255, 9, 0], tags: { 338: [2] } }, [7, NaN]],
    ['a scale', { ...pair, tags: items('name="SCALE" sample="0" role="scale">0.5') }, [500, 505]],
    [
      'an item that is merely named SCALE',
      { ...pair, tags: items('name="SCALE" sample="0">24000') },
      [1000, 1010],
    ],
    [
      'a scale in the vertical system',
      { ...pair, keys: [[4096, 5703]], tags: { 33550: [30, 30, 0.1] } },
      [100, 101],
    ],
    ['a third scale without one', { ...pair, tags: { 33550: [30, 30, 0.1] } }, [1000, 1010]],
    [
      'nodata written short',
      {
        width: 2,
        bits: 32,
        format: 3,
        data: bytesOf(Float32Array.of(-3.4028235e38, 2)),
        tags: { 42113: '-3.40282e+38' },
      },
      [NaN, 2],
    ],
    ['PackBits', { width: 5, bits: 8, data: [254, 7, 1, 8, 9], tags: { 259: [32773] } }, [7, 7, 7, 8, 9]],
    // The codes 256, 7, 258, 9 and 257, of nine bits each.
    [
      'LZW',
      { width: 4, bits: 8, data: [0x80, 0x01, 0xe0, 0x40, 0x98, 0x08], tags: { 259: [5] } },
      [7, 7, 7, 9],
    ],
    [
      'big-endian differences',
      {
        width: 2,
        bits: 16,
        data: deflateSync(Uint8Array.of(0, 255, 0, 2)),
        tags: { 259: [8], 317: [2] },
        bigEndian: true,
      },
      [255, 257],
    ],
  ])('with %s', async (_, file, cells) => expect(await cellsOf(tiff(file))).toEqual(cells));

  test('with packed samples in a later band', async () => {
    expect(
      await cellsOf(tiff({ width: 2, bits: 4, bands: 3, data: [0x12, 0x34, 0x56] }), { band: 3 }),
    ).toEqual([3, 6]);
  });

  test('with differences of 64-bit floats', async () => {
    const [first, second] = new BigUint64Array(Float64Array.of(1234.5, -0.1).buffer);
    const data = deflateSync(BigUint64Array.of(first, second - first));
    expect(
      await cellsOf(tiff({ width: 2, bits: 64, format: 3, data, tags: { 259: [8], 317: [2] } })),
    ).toEqual([1234.5, -0.1]);
  });

  const deflated = { ...pair, data: deflateSync(pair.data, { level: 0 }), tags: { 259: [8] } };

  test.each([
    [
      { ...deflated, bits: 32, format: 3, tags: { 259: [8], 317: [3] }, bigEndian: true },
      /big-endian with predictor 3/,
    ],
    [{ ...pair, tags: { 259: [7] } }, /JPEG compression.*gdal_translate/],
    [{ ...pair, bits: 32, format: 6 }, /complex samples/],
    [{ ...deflated, data: Uint8Array.from(deflated.data).with(8, 0) }, /damaged.*checksum/],
    [{ ...deflated, width: 3 }, /too few cells/],
    [{ ...pair, data: [1, 2, 3, 4, 5, 6, 7, 8], tags: { 259: [50000] } }, /damaged/],
  ])('is refused with the reason (%#)', (file, message) =>
    expectRejection(readRaster(tiff(file)), 'invalid-file', message),
  );

  test('in grads has cells nine tenths of those in degrees', async () => {
    const geographic = (unit, latitude) => ({
      33550: [0.001, 0.001, 0],
      33922: [0, 0, 0, 2, latitude, 0],
      34735: [1, 1, 0, 2, 1024, 0, 1, 2, 2054, 0, 1, unit],
    });
    const [grads, degrees] = await Promise.all(
      [geographic(9105, 50), geographic(9102, 45)].map((tags) => readRaster(tiff({ ...pair, tags }))),
    );
    for (const axis of [0, 1]) expectWithin(grads.grid.spacing[axis], 0.9 * degrees.grid.spacing[axis], 1e-9);
  });

  test('keeps names with accents, and its vertical system, when it is written again', async () => {
    const raster = await readRaster(tiff({ ...pair, keys: [[4096, 5703]] }));
    const geoKeys = {
      ...raster.georeference.geoKeys,
      GTCitationGeoKey: 'Réseau géodésique',
      PCSCitationGeoKey: 'Québec',
    };
    const copy = await readRaster(
      await encodeGeoTiff({ ...raster, georeference: { ...raster.georeference, geoKeys } }),
    );
    expect([copy.georeference.geoKeys, [...copy.values.data]]).toEqual([geoKeys, [1000, 1010]]);
  });

  test('in feet draws a warning, until it is converted', async () => {
    const unit = (name) =>
      tiff({ ...pair, tags: items(`name="UNITTYPE" sample="0" role="unittype">${name}`) });
    expect(warningCodes(await readRaster(unit('ft')))).toEqual(['heights-in-feet']);
    const { values, warnings } = await readRaster(unit('ft'), { heightUnit: 'foot' });
    expect([values.get(0, 0), warnings]).toEqual([304.8, []]);
    await expectRejection(readRaster(unit('m'), { heightUnit: 'foot' }), 'invalid-file', /file says 'metre'/);
  });

  test('gives its bands by name', async () => {
    const names = ['US_ELEV2020', 'US_220FBFM40', 'US_220CBH'];
    const tags = items(
      ...names.map((name, band) => `name="DESCRIPTION" sample="${band}" role="description">${name}`),
    );
    const file = tiff({ width: 1, bits: 8, bands: 3, data: [200, 102, 15], tags });
    const bands = ['elevation', 'fuel', 'canopyBaseHeight', 'us_220cbh'];
    expect(await Promise.all(bands.map((band) => cellsOf(file, { band })))).toEqual([
      [200],
      [102],
      [15],
      [15],
    ]);
    await expectRejection(readRaster(file), 'invalid-file', /3 bands: 1 \(US_ELEV2020\), 2/);
    await expectRejection(readRaster(file, { band: 'slope' }), 'invalid-value', /Choose from: US_ELEV2020/);
  });
});

test('a FARSITE landscape gives its bands by name, and tells their units', async () => {
  const file = Buffer.alloc(7316 + 2 * 8 * 2);
  for (const [at, value] of [
    [0, 21],
    [4, 20],
    [4164, 1],
    [4168, 2],
    [4236, 3],
  ])
    file.writeInt32LE(value, at);
  for (const [at, value] of [
    [4180, 400_000],
    [4188, 4_800_060],
    [4208, 30],
    [4216, 30],
  ])
    file.writeDoubleLE(value, at);
  [1500, 0, 0, 102, 0, 0, 25, 0, -9999, 0, 0, 165, 0, 0, 30, 0].forEach((value, index) =>
    file.writeInt16LE(value, 7316 + 2 * index),
  );
  expect((await readRaster(file, { band: 'fuel' })).grid.origin).toEqual([400_000, 4_800_000]);
  expect([await cellsOf(file, { band: 'fuel' }), await cellsOf(file, { band: 'elevation' })]).toEqual([
    [165, 102],
    [NaN, 1500],
  ]);
  expect((await readRaster(file, { band: 'canopyBaseHeight' })).warnings[0].message).toMatch(
    /tenths of a metre/,
  );
  await expectRejection(readRaster(file.subarray(0, -2), { band: 1 }), 'invalid-file', /truncated/);
});
