import { writeArrayBuffer } from 'geotiff';
import { describe, expect, test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import { crop, readRaster, resample } from 'wildfire-pde/io';
import { distance, expectRefusal, expectRejection, warningCodes } from '../support.js';

const bytes = (text) => new TextEncoder().encode(text);
const clean =
  'ncols 3\nnrows 2\nxllcorner 1000\nyllcorner 2000\ncellsize 30\nNODATA_value -9999\n1.5 2 3\n4 -9999 6.25\n';
const cells = Float64Array.of(4, NaN, 6.25, 1.5, 2, 3);

describe('ESRI ASCII', () => {
  test.each([
    ['clean', bytes(clean)],
    ['CRLF and a byte-order mark', bytes(`\uFEFF${clean.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    ['tabs and capitals', bytes(clean.replaceAll(' ', '\t').toUpperCase())],
    ['wrapped rows', bytes(clean.replace('2 3\n4', '2\n3 4'))],
    ['decimal commas', bytes(clean.replaceAll('.', ','))],
    [
      'XLLCENTER',
      bytes(clean.replace('xllcorner 1000', 'xllcenter 1015').replace('yllcorner 2000', 'yllcenter 2015')),
    ],
  ])('%s', async (_, file) => {
    const { grid, values, warnings } = await readRaster(file);
    expect(grid).toMatchObject({ origin: [1000, 2000], spacing: [30, 30], cells: [3, 2] });
    expect(values.data).toEqual(cells);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['', /empty/],
    [clean.slice(0, -6), /truncated/],
    [`${clean}7\n`, /more/],
    [clean.replace('6.25', 'six'), /six/],
    [clean.replace('cellsize 30\n', ''), /cellsize/],
    [clean.replace('ncols 3', 'ncols 2000000000'), /2000000000/],
  ])('a damaged file is refused (%#)', async (text, message) => {
    await expectRejection(readRaster(bytes(text)), 'invalid-file', message);
  });

  test('degrees are not taken for metres', async () => {
    const text = clean
      .replace('1000', '-113.5')
      .replace('2000', '60')
      .replace('cellsize 30', 'cellsize 0.001');
    await expectRejection(readRaster(bytes(text)), 'invalid-file', /looks like degrees/);
    const raster = await readRaster(bytes(text), { unit: 'degree' });
    // The lengths of a degree at 60° north.
    expect(raster.grid.spacing[0]).toBeCloseTo(55.8, 1);
    expect(raster.grid.spacing[1]).toBeCloseTo(111.41, 1);
    expect(raster.warnings).toHaveLength(1);
  });

  test.each([0.1, 0.25])('nor are cells of %f degrees', async (size) => {
    const text = clean
      .replace('1000', '-114')
      .replace('2000', '44')
      .replace('cellsize 30', `cellsize ${size}`);
    await expectRejection(readRaster(bytes(text)), 'invalid-file', /looks like degrees/);
  });

  test('rasters in degrees line up, whatever their corners', async () => {
    const plane = (x, y) => 1000 * (x + 114) + 300 * (y - 44);
    const map = (west, south, count) => {
      const centres = Array.from({ length: count }, (_, index) => (index + 0.5) * 0.01);
      const rows = centres.toReversed().map((y) => centres.map((x) => plane(west + x, south + y)).join(' '));
      const text = `ncols ${count} nrows ${count} xllcorner ${west} yllcorner ${south} cellsize 0.01\n${rows.join('\n')}\n`;
      return readRaster(bytes(text), { unit: 'degree' });
    };
    const [tile, part, away] = await Promise.all([
      map(-114, 44, 100),
      map(-113.7, 44.03, 10),
      map(10, 44, 100),
    ]);
    expect(distance(resample(tile, part.grid).data, part.values.data)).toBeLessThan(1e-6);
    expectRefusal(() => resample(away, part.grid), 'shape-mismatch', /within the raster/);
  });

  test.each([
    ['1907 1911 1905\n1903 1900 19', 'suspicious-file'],
    ['1 2\n3 4\n5 6\n', 'suspicious-file'],
    ['0 150 151\n0 152 153\n', 'undeclared-nodata'],
    ['-99999 600 601\n600 602 603\n', 'undeclared-nodata'],
  ])('%j draws a warning', async (values, code) => {
    expect(warningCodes(await readRaster(bytes(clean.replace(/1\.5[^]*/, values))))).toEqual([code]);
  });

  test('nodata that the file does not declare draws a warning', async () => {
    const text = bytes(clean.replace('NODATA_value -9999', 'NODATA_value -1'));
    expect(warningCodes(await readRaster(text))).toEqual(['undeclared-nodata']);
    expect((await readRaster(text, { nodata: -9999 })).values.data).toEqual(cells);
  });
});

describe('GeoTIFF', () => {
  const tiff = (keys = {}) =>
    new Uint8Array(
      writeArrayBuffer(Float32Array.of(1.5, 2, 3, 4, -9999, 6.25), {
        width: 3,
        height: 2,
        ModelPixelScale: [30, 30, 0],
        ModelTiepoint: [0, 0, 0, 1000, 2060, 0],
        GTModelTypeGeoKey: 1,
        ProjectedCSTypeGeoKey: 32612,
        GDAL_NODATA: '-9999',
        ...keys,
      }),
    );

  test('rows are turned to run north', async () => {
    const { grid, values } = await readRaster(tiff());
    expect(grid.origin).toEqual([1000, 2000]);
    expect(values.data).toEqual(cells);
  });

  test('pixel-is-point moves the corner by half a cell', async () => {
    expect((await readRaster(tiff({ GTRasterTypeGeoKey: 2 }))).grid.origin).toEqual([985, 2015]);
  });

  test('a system that is named by its code alone has its own unit and scale', async () => {
    const read = (code, options) => readRaster(tiff({ ProjectedCSTypeGeoKey: code }), options);
    expect((await read(2241)).grid.spacing[0]).toBeCloseTo(9.14402, 5);
    await expectRejection(read(10_500), 'invalid-file', /10500, is not known/);
    await expectRejection(read(3395), 'invalid-file', /cylindrical/);
    expect((await read(3395, { unit: 'metre' })).grid.spacing).toEqual([30, 30]);
    expect(warningCodes(await readRaster(tiff({ VerticalCSTypeGeoKey: 6360 })))).toEqual(['heights-in-feet']);
  });

  test('a region is read as it is cropped', async () => {
    const region = { from: [1040, 2035], to: [1090, 2060] };
    const part = await readRaster(tiff(), { region });
    expect(part.values.data).toEqual(Float64Array.of(2, 3));
    expect(crop(await readRaster(tiff()), region).grid).toEqual(part.grid);
  });

  test('a truncated file is refused', async () => {
    await expectRejection(readRaster(tiff().slice(0, -5)), 'invalid-file', /truncated/);
  });
});

describe('resampling', () => {
  const coarse = createGrid({ size: [300, 300], cells: [10, 10] });
  const fine = createGrid({ origin: [60, 60], size: [180, 180], cells: [180, 180] });
  const raster = (value) => ({ grid: coarse, values: createField(coarse, value) });

  test('a parabolic hill is reproduced, so its slope has no terraces', () => {
    const hill = (x, y) => 2000.1 - ((x - 140) ** 2 + 2 * (y - 170) ** 2 + x * y) / 700;
    expect(distance(resample(raster(hill), fine).data, createField(fine, hill).data)).toBeLessThan(1e-9);
  });

  test('categories are never interpolated', () => {
    const codes = raster((x) => (x < 150 ? 1 : 98));
    expectRefusal(() => resample(codes, fine), 'invalid-value', /nearest/);
    expect(new Set(resample(codes, fine, { method: 'nearest' }).data)).toEqual(new Set([1, 98]));
  });

  test('nodata is refused, or filled without a cliff', () => {
    const plane = (x, y) => 1000.1 + 0.2 * x - 0.1 * y;
    const holed = raster(plane);
    holed.values.set(4, 4, NaN);
    expectRefusal(() => resample(holed, fine), 'invalid-value', /no data at cell/);
    expect(
      distance(resample(holed, fine, { fill: 'smooth' }).data, createField(fine, plane).data),
    ).toBeLessThan(0.01);
  });

  describe('onto larger cells', () => {
    const detailed = (value) => ({ grid: fine, values: createField(fine, value) });
    const over = (cells) => createGrid({ origin: [60, 60], size: [180, 180], cells });

    test.each(['cubic', 'linear'])('%s gives the mean of narrow stripes, and keeps a plane', (method) => {
      const stripes = detailed((x) => (Math.floor(x) % 5 === 0 ? 0.9 : 0.4));
      const plane = (x, y) => 1000.1 + 0.2 * x - 0.1 * y;
      for (const value of resample(stripes, over([12, 360]), { method }).data)
        expect(value).toBeCloseTo(0.5, 12);
      const uneven = createGrid({ origin: [61, 62], size: [178, 175], cells: [17, 23] });
      expect(
        distance(resample(detailed(plane), uneven, { method }).data, createField(uneven, plane).data),
      ).toBeLessThan(1e-9);
    });

    test('nodata away from the centre of a cell is refused, or filled in its share', () => {
      const holed = detailed(0.8);
      for (let row = 0; row < 180; row++) holed.values.set(0, row, NaN);
      expectRefusal(() => resample(holed, over([18, 18])), 'invalid-value', /no data at cell \(0, 0\)/);
      const filled = resample(holed, over([18, 18]), { method: 'linear', fill: 0 });
      expect([filled.get(0, 5), filled.get(1, 5)]).toEqual(
        [0.72, 0.8].map((each) => expect.closeTo(each, 12)),
      );
    });

    test('categories stay categories', () => {
      const codes = detailed((x) => (x < 155 ? 1 : 98));
      expect(new Set(resample(codes, over([7, 7]), { method: 'nearest' }).data)).toEqual(new Set([1, 98]));
    });
  });

  test('a grid off the raster is refused', () => {
    const away = createGrid({ origin: [250, 0], size: [100, 100], cells: [10, 10] });
    expectRefusal(() => resample(raster(0.5), away), 'shape-mismatch', /same coordinate system/);
  });
});
