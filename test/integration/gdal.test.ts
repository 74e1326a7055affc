// GDAL writes the inputs and judges the outputs. .ci/run installs it, with its Python bindings.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import {
  encodeAsciiGrid,
  encodeGeoJson,
  encodeGeoTiff,
  encodePerimeters,
  encodePrj,
  fromLonLat,
  loadRaster,
  readRaster,
  resample,
  toLonLat,
} from 'wildfire-pde/io';
import { distance, expectWithin, warningCodes } from '../support.js';

const scratch = mkdtempSync(join(tmpdir(), 'wildfire-gdal-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const place = (name) => join(scratch, name);
const shell = (command, args, input) =>
  execFileSync(command, args, { cwd: scratch, encoding: 'utf8', stdio: 'pipe', input });
const gdal = (line, ...more) => shell(line.split(' ')[0], [...line.split(' ').slice(1), ...more]);
// Debian's own Python is the one that has GDAL.
const python = (...args) => shell('/usr/bin/python3', args);
const info = (name) => JSON.parse(gdal('gdalinfo -json -proj4', name));
const transformed = (from, to, point) =>
  shell('gdaltransform', ['-s_srs', from, '-t_srs', to, '-output_xy'], point.join(' '))
    .trim()
    .split(' ')
    .map(Number);

/** A raster in UTM zone 12 whose values differ from cell to cell. */
async function writeHills(name, cells = [60, 50]) {
  const grid = createGrid({ origin: [400_000, 4_800_000], size: cells.map((count) => 30 * count), cells });
  const values = createField(grid, (x, y) => 1500 + 100 * Math.sin(x / 300) * Math.cos(y / 200));
  const georeference = { offset: [0, 0], scale: [1, 1], geoKeys: {}, crs: 'EPSG:32612' };
  writeFileSync(place(name), await encodeGeoTiff({ grid, values, georeference }));
  return values;
}

describe('what GDAL writes', () => {
  test('is read cell for cell in a seeded spread of encodings, or refused for a stated reason', async () => {
    const cases = JSON.parse(python(resolve('test/integration/write-geotiffs.py'), scratch, '900', '1'));
    const read = new Set();
    for (const each of cases) {
      const raster = await readRaster(readFileSync(each.path), { band: each.band }).catch((error) => error);
      const { COMPRESS, ENDIANNESS, PREDICTOR, NBITS, kind } = each;
      const isLerc = COMPRESS.startsWith('LERC');
      const mayRefuse =
        COMPRESS === 'JPEG' ||
        NBITS === 24 ||
        (isLerc && kind === 'UInt32') ||
        (ENDIANNESS === 'BIG' && (isLerc || PREDICTOR === 3));
      if (raster instanceof Error) {
        expect([mayRefuse, raster.message], JSON.stringify(each)).toEqual([
          true,
          expect.stringContaining('not supported'),
        ]);
        continue;
      }
      const truth = new Float64Array(new Uint8Array(readFileSync(`${each.path}.f64`)).buffer);
      const differs = (value, cell) =>
        !Object.is(value, truth[cell]) && !(Math.abs(value - truth[cell]) <= 1e-12 * Math.abs(value));
      expect([raster.values.size, raster.values.data.findIndex(differs)], JSON.stringify(each)).toEqual([
        truth.length,
        -1,
      ]);
      read.add(`${kind} ${COMPRESS}`);
    }
    expect(read.size).toBeGreaterThan(55);
  });

  test('a large big-endian file is whole', async () => {
    const values = await writeHills('large.tif', [600, 600]);
    gdal('gdal_translate -q -ot Float32 -co ENDIANNESS=BIG large.tif big.tif');
    expect(distance((await loadRaster(place('big.tif'))).values.data, values.data)).toBeLessThan(1e-3);
  });

  test("ArcGIS's Web Mercator is laid flat", async () => {
    gdal('gdal_create -outsize 10 10 -a_srs ESRI:102100 -a_ullr 0 8399838 100 8399738 esri.tif');
    // At 60° north a unit is half a metre.
    expectWithin((await loadRaster(place('esri.tif'))).grid.spacing[0], 5, 0.005);
  });

  test('a landscape gives its bands by name, as .lcp and as GeoTIFF', async () => {
    const heights = await writeHills('hills.tif');
    gdal(
      'gdal_translate -q -ot Int16 -b 1 -b 1 -b 1 -b 1 -b 1 -scale_4 1400 1600 1 13 -of LCP -co ELEVATION_UNIT=FEET hills.tif hills.lcp',
    );
    gdal('gdal_translate -q hills.lcp landscape.tif');
    gdal('gdal_translate -q -b 4 hills.lcp fuel.tif');
    const fuel = await loadRaster(place('fuel.tif'));
    for (const name of ['hills.lcp', 'landscape.tif']) {
      const codes = await loadRaster(place(name), { band: 'fuel' });
      expect([codes.grid, codes.values.data]).toEqual([fuel.grid, fuel.values.data]);
      expect(toLonLat(codes, [400_000, 4_800_000])).toEqual(
        transformed('EPSG:32612', 'EPSG:4326', [400_000, 4_800_000]).map((angle) => expect.closeTo(angle, 7)),
      );
      expect(warningCodes(await loadRaster(place(name), { band: 'elevation' }))).toEqual(['heights-in-feet']);
      const { values } = await loadRaster(place(name), { band: 'elevation', heightUnit: 'foot' });
      expect(
        distance(
          values.data,
          heights.data.map((feet) => 0.3048 * Math.round(feet)),
        ),
      ).toBeLessThan(1e-9);
    }
  });
});

const systems = [
  ['EPSG:5070', -72.57, 44.41],
  ['EPSG:3005', -120.3, 50.7],
  ['EPSG:3338', -147.7, 64.8],
  ['EPSG:26712', -111.5, 40.2],
  ['EPSG:2227', -121.9, 37.3],
  ['EPSG:27700', -1.8, 53.4],
  ['EPSG:2056', 7.6, 46.3],
  ['EPSG:3035', 23.7, 38.1],
  ['EPSG:7855', 147.2, -36.5],
  ['EPSG:3413', -145, 66],
  ['EPSG:3857', 14, 60],
  ['EPSG:4807', 5.4, 43.5],
  ['+proj=aea +lat_0=40 +lon_0=-110 +lat_1=38.5 +lat_2=42 +datum=NAD83', -109.5, 40.2],
  ['+proj=lcc +lat_0=49 +lon_0=-95 +lat_1=49 +lat_2=77 +x_0=30480 +datum=NAD83 +units=ft', -110, 57],
  ['+proj=tmerc +lon_0=-8 +k=0.9999 +x_0=200000 +ellps=intl +towgs84=-87,-98,-121', -8.2, 40.1],
  [
    '+proj=omerc +lat_0=57 +lonc=-133.7 +alpha=323.13 +gamma=323.13 +k=0.9999 +no_uoff +datum=NAD83',
    -134,
    58,
  ],
  ['+proj=sinu +R=6371007.181', 25, -15],
];

test.each(systems)(
  '%s is where PROJ has it, as GeoTIFF and with a .prj, read and written',
  async (system, ...point) => {
    const [x, y] = transformed('EPSG:4326', system, point);
    const half = system === 'EPSG:4807' ? 0.001 : 100;
    gdal(
      'gdal_create -outsize 4 4 -burn 7 own.tif -a_srs',
      system,
      '-a_ullr',
      ...[x - half, y + half, x + half, y - half].map(String),
    );
    gdal('gdal_translate -q -of AAIGrid own.tif own.asc');
    // In m. An old datum is shifted by one of several published sets of parameters.
    const tolerance = /26712|27700|4807|intl/.test(system) ? 15 : 1.5;
    const expectNear = (found, name) => expect(111e3 * distance(found, point), name).toBeLessThan(tolerance);
    // ArcGIS's text has no place for a shift, and GDAL cannot use its own .prj in grads.
    for (const name of /towgs84|4807/.test(system) ? ['own.tif'] : ['own.tif', 'own.asc']) {
      const raster = await loadRaster(place(name));
      const center = raster.grid.origin.map((low, axis) => low + raster.grid.size[axis] / 2);
      expectNear(toLonLat(raster, center), name);
      expect(distance(fromLonLat(raster, point), center)).toBeLessThan(tolerance);
      writeFileSync(place('ours.tif'), await encodeGeoTiff(raster));
      writeFileSync(place('ours.asc'), encodeAsciiGrid(raster));
      writeFileSync(place('ours.prj'), encodePrj(raster.georeference));
      for (const ours of ['ours.tif', 'ours.asc'])
        expectNear(
          shell('gdaltransform', ['-t_srs', 'EPSG:4326', '-output_xy', ours], '2 2')
            .trim()
            .split(' ')
            .map(Number),
          `${ours} from ${name}`,
        );
      expectNear(toLonLat(await loadRaster(place('ours.tif')), center), `our own copy of ${name}`);
    }
  },
);

test.each([
  ['nearest', 'near', 1e-9],
  ['linear', 'bilinear', 0.01],
  ['cubic', 'cubic', 0.01],
])('%s reprojection is that of gdalwarp', async (method, name, tolerance) => {
  await writeHills('hills.tif');
  const [x, y] = transformed('EPSG:32612', 'EPSG:5070', [400_900, 4_800_750]);
  gdal(
    `gdalwarp -q -overwrite -et 0 -r ${name} -t_srs EPSG:5070 -ts 80 80 -te ${x - 480} ${y - 480} ${x + 480} ${y + 480} hills.tif warped.tif`,
  );
  const hills = await loadRaster(place('hills.tif'));
  const warped = await loadRaster(place('warped.tif'));
  const ours = resample(hills, warped, { method }).data;
  // A centre may fall on a face.
  expect(
    ours.filter((value, cell) => !(Math.abs(value - warped.values.data[cell]) < tolerance)).length,
  ).toBeLessThanOrEqual(method === 'nearest' ? 2 : 0);
});

describe('GDAL', () => {
  test.each([
    ['UTM', 'EPSG:32612', [400_000, 4_800_600, 400_900, 4_800_000]],
    ['degrees', 'EPSG:4326', [-113.5, 44.01, -113.48, 44]],
    ['Web Mercator', 'EPSG:3857', [-12_600_000, 5_400_600, -12_599_100, 5_400_000]],
    ['feet', 'EPSG:2241', [500_000, 600_900, 501_200, 600_000]],
    [
      'a projection of its own',
      '+proj=aea +lat_0=40 +lon_0=-110 +lat_1=38.5 +lat_2=42 +datum=NAD83',
      [-900, 300, 0, -300],
    ],
  ])('finds our files on their source, in %s', async (_, system, corners) => {
    shell('gdal_create', [
      '-outsize',
      '30',
      '20',
      '-a_srs',
      system,
      '-a_ullr',
      ...corners.map(String),
      '-mo',
      'AREA_OR_POINT=Point',
      'source.tif',
    ]);
    const { grid, georeference } = await readRaster(readFileSync(place('source.tif')));
    const values = createField(grid, 0);
    values.data.forEach((_, cell) => (values.data[cell] = cell || Infinity));
    writeFileSync(place('ours.tif'), await encodeGeoTiff({ grid, values, georeference }));
    writeFileSync(place('ours.asc'), encodeAsciiGrid({ grid, values, georeference }));
    writeFileSync(
      place('ours.json'),
      encodeGeoJson({ grid, time: 600, arrivalTime: values }, { georeference }),
    );

    expect(info('ours.tif').coordinateSystem.proj4).toBe(info('source.tif').coordinateSystem.proj4);
    for (const name of ['ours.tif', 'ours.asc']) {
      expect(info(name).geoTransform).toEqual(
        info('source.tif').geoTransform.map((value) => expect.closeTo(value, 7)),
      );
      expect(shell('gdallocationinfo', ['-valonly', name, '2', '0']).trim()).toBe('572');
    }
    expect(info('ours.tif').bands[0].noDataValue).toBe('NaN');
    const vector = shell('ogrinfo', ['-so', '-al', 'ours.json']);
    const extent = /Extent: \((.*), (.*)\) - \((.*), (.*)\)/.exec(vector).slice(1).map(Number);
    expect(extent).toEqual([0, 3, 2, 1].map((index) => expect.closeTo(corners[index], 5)));
    if (system.startsWith('EPSG')) expect(vector).toContain(`"EPSG",${system.slice(5)}`);
  });

  test('keeps a vertical system, and a name with accents', async () => {
    const name = 'Réseau géodésique à Sainte-Thérèse';
    const wkt = gdal('gdalsrsinfo -o wkt1 --single-line', '+proj=tmerc +lon_0=-73.5 +datum=NAD83')
      .trim()
      .replace('unknown', name);
    for (const [system, text] of [
      ['EPSG:26918+5703', 'NAVD88 height'],
      [wkt, name],
    ]) {
      gdal('gdal_create -outsize 3 3 -a_ullr 0 90 90 0 named.tif -a_srs', system);
      writeFileSync(place('ours.tif'), await encodeGeoTiff(await loadRaster(place('named.tif'))));
      expect(info('ours.tif').coordinateSystem.wkt).toContain(text);
      expect(info('ours.tif').coordinateSystem).toEqual(info('named.tif').coordinateSystem);
    }
  });

  test('finds ragged perimeters valid, in WGS 84, and of the stated area', async () => {
    await writeHills('hills.tif');
    const { grid } = await loadRaster(place('hills.tif'));
    const arrivalTime = createField(
      grid,
      (x, y) => Math.round(Math.hypot(x - 400_900, y - 4_800_750) / 50) * 50,
    );
    arrivalTime.data.forEach(
      (time, cell) => (time > 600 || Math.sin(cell * cell) > 0.6) && (arrivalTime.data[cell] = Infinity),
    );
    writeFileSync(
      place('fire.geojson'),
      encodePerimeters({ grid, time: 600, arrivalTime }, { times: [300, 600] }),
    );
    const query =
      'select ST_IsValid(geometry), ST_Area(ST_Transform(geometry, 32612)) / area, ST_X(ST_Centroid(ST_Transform(geometry, 32612))) from fire';
    const rows = gdal('ogr2ogr -f CSV /vsistdout/ fire.geojson -dialect sqlite -sql', query)
      .trim()
      .split('\n')
      .slice(1);
    const expected = [1, expect.closeTo(1, 3), expect.closeTo(400_900, -2)];
    expect(rows.map((row) => row.replaceAll('"', '').split(',').map(Number))).toEqual([expected, expected]);
  });
});
