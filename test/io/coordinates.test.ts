import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createField, createGrid, reisch2024, simulate } from 'wildfire-pde';
import { levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import {
  crop,
  encodeAsciiGrid,
  encodePerimeters,
  encodePrj,
  fromLonLat,
  loadRaster,
  readIgnition,
  readRaster,
  resample,
  toLonLat,
  windOnGrid,
} from 'wildfire-pde/io';
import { distance, expectRefusal, expectRejection, expectWithin, warningCodes } from '../support.js';
import { rasterIn, tiff } from './support.js';

// The longitudes, latitudes and bearings are PROJ's.
const butte = [335_800, 4_807_100];
const summit = [-113.027656, 43.398808];
const utm = (crs = 'EPSG:32612', value = 1) => rasterIn(crs, [335_200, 4_806_500], 30, [40, 40], value);
const albers = (longitude, value) =>
  rasterIn(
    `+proj=aea +lat_0=40 +lon_0=${longitude} +lat_1=39 +lat_2=41 +datum=NAD83`,
    [-1500, -1500],
    30,
    [100, 100],
    value,
  );

describe('places', () => {
  test.each([
    'EPSG:32612',
    'epsg:26912',
    '+proj=utm +zone=12 +datum=WGS84 +units=m +no_defs',
    'PROJCS["NAD_1983_UTM_Zone_12N",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-111.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]',
    'Projection    UTM\r\nZone          12\r\nDatum         NAD83\r\nUnits         METERS\r\nXshift        0.0\r\nParameters\r\n',
  ])('are found in the system %#', async (crs) => {
    const raster = await utm(crs);
    expect(distance(toLonLat(raster, butte), summit)).toBeLessThan(1e-6);
    expect(distance(fromLonLat(raster, summit), butte)).toBeLessThan(0.1);
  });

  test('on an old datum are shifted, or draw a warning', async () => {
    // NAD27 lies some 65 m east and 200 m south of WGS 84 here.
    expectWithin(
      Math.hypot(...fromLonLat(await utm('EPSG:26712'), summit).map((value, axis) => value - butte[axis])),
      215,
      0.05,
    );
    expect(warningCodes(await utm('+proj=utm +zone=12 +ellps=clrk66'))).toEqual(['unknown-datum']);
  });

  test('off the map are refused, with the likely cause', async () => {
    const raster = await utm();
    expectRefusal(() => fromLonLat(raster, summit.toReversed()), 'invalid-value', /longitude first/);
    expectRefusal(
      () => fromLonLat(raster, summit.map(Math.abs)),
      'invalid-value',
      /centred on \[-113.02.*west and south negative/,
    );
  });

  test('in an unknown system are refused, until it is supplied', async () => {
    const file = tiff({
      width: 1,
      bits: 8,
      data: [1],
      tags: { 34735: [1, 1, 0, 3, 1024, 0, 1, 1, 3072, 0, 1, 30999, 3076, 0, 1, 9001] },
    });
    const raster = await readRaster(file);
    expectRefusal(
      () => toLonLat(raster, butte),
      'not-applicable',
      /EPSG:30999, which is not known.*option crs/,
    );
    expect(distance(toLonLat(await readRaster(file, { crs: 'EPSG:32612' }), butte), summit)).toBeLessThan(
      1e-6,
    );
    await expectRejection(
      readRaster(file, { crs: 'UTM, I think' }),
      'invalid-value',
      /not a coordinate system.*PROJ string/,
    );
  });

  test('a .prj file beside a grid gives its system, and errors name the file', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'wildfire-prj-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const raster = await utm();
    const path = join(folder, 'hill.asc');
    await expectRejection(loadRaster(path), 'invalid-file', /hill.asc: there is no such file/);
    writeFileSync(path, encodeAsciiGrid(raster));
    writeFileSync(join(folder, 'hill.prj'), `\ufeff${encodePrj(raster.georeference)}\r\n`);
    expect(distance(toLonLat(await loadRaster(path), butte), summit)).toBeLessThan(1e-6);
    writeFileSync(path, encodeAsciiGrid(raster).replace('1 1', '1 x'));
    await expectRejection(loadRaster(path), 'invalid-file', /hill.asc: line 7 has "x"/);
    writeFileSync(join(folder, 'hill.prj'), 'PROJCS["cut short');
    await expectRejection(loadRaster(path), 'invalid-value', /hill.prj is .*not a coordinate system/);
  });
});

test('a wind from true south blows 14.124° west of the grid in Vermont', async () => {
  const raster = await rasterIn('EPSG:5070', [1_842_030, 2_608_380], 30, [2, 2], 1);
  expect(distance(windOnGrid(raster, { speed: 1, fromDegrees: 180 }), [-0.244, 0.9698])).toBeLessThan(1e-4);
  expect(distance(windOnGrid(raster, { speed: 2, fromDegrees: 270 }), [2 * 0.9698, 2 * 0.244])).toBeLessThan(
    2e-4,
  );
});

describe('resampling onto a raster', () => {
  test.each(['cubic', 'linear'])('%s carries a plane from one projection to another', async (method) => {
    const target = crop(await albers(-110.005, 0), { from: [-600, -600], to: [600, 600] });
    const source = await albers(-110, (x, y) => 0.5 + x + 2 * y);
    // 0.005° of longitude are 426.9 m at 40° north.
    const expected = createField(target.grid, (x, y) => 0.5 + x - 426.9 + 2 * y).data;
    for (const onto of [target, target.grid])
      expect(distance(resample(source, onto, { method }).data, expected)).toBeLessThan(0.2);
  });

  test('from degrees, large cells take the mean', async () => {
    const stripes = await rasterIn('EPSG:4326', [-113.03, 43.397], 0.00002, [250, 200], (x) =>
      Math.floor(x / 0.00002) % 2 ? 0.2 : 0.8,
    );
    const target = crop(await utm(), { from: [335_740, 4_807_040], to: [335_860, 4_807_160] });
    for (const value of resample(stripes, target, { method: 'linear' }).data)
      expect(value).toBeCloseTo(0.5, 1);
  });

  test('where the raster ends, the target is refused or filled', async () => {
    const source = await albers(-110, 5.5);
    const target = await albers(-110.01, 0);
    expectRefusal(() => resample(source, target), 'invalid-value', /no data at cell \(0, 0\)/);
    const at = (fill) => [0, 99].map((column) => resample(source, target, { fill }).get(column, 50));
    expect([0, NaN, 'smooth'].map(at)).toEqual(
      [0, NaN, expect.closeTo(5.5, 9)].map((edge) => [edge, expect.closeTo(5.5, 9)]),
    );
  });

  test('rasters that are far apart, or of which one has no system, are refused', async () => {
    const source = await albers(-110, 5.5);
    const away = await albers(-100, 0);
    const bare = await rasterIn(undefined, [0, 0], 30, [9, 9], 0);
    expectRefusal(() => resample(source, away, { fill: 0 }), 'shape-mismatch', /lon_0=-110.*lon_0=-100/);
    expectRefusal(
      () => resample(source, bare),
      'not-applicable',
      /the target has no coordinate system.*option crs/,
    );
  });
});

describe('maps of one shape from different places', () => {
  const burn = (fuelModel, terrain, grid) =>
    levelSetFront(rothermelLaw({ fuelModel, terrain, moisture: { dead1h: 0.06 } }), {
      grid,
      ignition: { center: grid.origin.map((low) => low + 600), radius: 60 },
      until: 60,
    });
  const bare = createGrid({ size: [1200, 1200], cells: [40, 40] });

  test('are refused by a law and by a model, with both extents', async () => {
    const fuel = await utm();
    const hill = await rasterIn('EPSG:32612', [700_000, 4_806_500], 30, [40, 40], 1);
    const both = /700000 to 701200.*335200 to 336400|335200 to 336400.*700000 to 701200/;
    for (const grid of [fuel.grid, bare]) {
      await expectRejection(burn(fuel.values, hill.values, grid), 'shape-mismatch', both);
      const options = { grid, initial: { biomass: fuel.values }, until: 0 };
      await expectRejection(simulate(reisch2024({ terrain: hill.values }), options), 'shape-mismatch', both);
    }
  });

  test('are told apart by their systems too, also after resampling onto a bare grid', async () => {
    const fuel = await utm();
    const hill = await utm('EPSG:32611');
    await expectRejection(
      burn(fuel.values, hill.values, fuel.grid),
      'shape-mismatch',
      /EPSG:32611.*EPSG:32612/,
    );
    const grid = createGrid({ origin: fuel.grid.origin, size: fuel.grid.size, cells: [20, 20] });
    const [codes, heights] = [fuel, hill].map((raster) => resample(raster, grid, { method: 'nearest' }));
    await expectRejection(burn(codes, heights, grid), 'shape-mismatch', /EPSG:3261.*EPSG:3261/);
  });

  test("maps of one place may be on datums that agree, and on a grid of the user's", async () => {
    const fuel = await utm();
    const hill = await utm('EPSG:26912');
    for (const grid of [fuel.grid, bare])
      expect((await burn(fuel.values, hill.values, grid)).burntArea).toBeGreaterThan(0);
  });
});

describe('GeoJSON', () => {
  test('perimeters are in WGS 84, anticlockwise, and placed within the cell', async () => {
    const { grid, georeference } = await utm();
    const arrivalTime = createField(grid, (x, y) => Math.hypot(x - butte[0] - 7, y - butte[1]));
    arrivalTime.data.forEach((time, cell) => time > 400 && (arrivalTime.data[cell] = Infinity));
    const file = JSON.parse(encodePerimeters({ grid, time: 400, arrivalTime }));
    const [{ geometry, properties }] = file.features;
    const ring = geometry.coordinates[0][0].map((point) => fromLonLat({ grid, georeference }, point));
    expect(Object.keys(file)).toEqual(['type', 'features']);
    for (const [x, y] of ring)
      expect(Math.abs(Math.hypot(x - butte[0] - 7, y - butte[1]) - 400)).toBeLessThan(30 / 6);
    expectWithin(properties.area, Math.PI * 400 ** 2, 0.003);
    expect(
      ring.slice(1).reduce((sum, [x, y], index) => sum + (ring[index][0] - x) * (y - butte[1]), 0),
    ).toBeGreaterThan(0);

    const other = (await utm('EPSG:32611')).georeference;
    expectRefusal(
      () => encodePerimeters({ grid, time: 400, arrivalTime }, { georeference: other }),
      'shape-mismatch',
      /EPSG:32611/,
    );
    const local = createGrid({ size: [1, 1], cells: [1, 1] });
    expectRefusal(
      () => encodePerimeters({ grid: local, time: 1, arrivalTime: createField(local, 0) }),
      'not-applicable',
      /no coordinate system/,
    );
  });

  const square = (half) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, -1],
    ].map((corner) => corner.map((side, axis) => butte[axis] + half * side));
  const feature = (type, coordinates, properties = null) => ({
    type: 'Feature',
    properties,
    geometry: { type, coordinates },
  });

  test('ignitions have parts, holes, heights and times', async () => {
    const raster = await utm();
    const ring = (half) => square(half).map((corner) => [...toLonLat(raster, corner), 1500]);
    const features = [
      feature('MultiPolygon', [[ring(300), ring(200)], [ring(50)]], { at: 0 }),
      feature('Point', summit, { at: '3600' }),
    ];
    const patches = readIgnition(
      Buffer.from(`\ufeff${JSON.stringify({ type: 'FeatureCollection', features })}`),
      raster,
      { timeProperty: 'at' },
    );
    const near = (points) => points.map((point) => point.map((value) => expect.closeTo(value, 0)));
    expect(patches).toEqual([
      { polygon: near(square(300)), holes: [near(square(200))], time: 0 },
      { polygon: near(square(50)), time: 0 },
      { center: near([butte])[0], radius: 30, time: 3600 },
    ]);
    const older = {
      ...feature('Polygon', [square(50)]),
      crs: { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::32612' } },
    };
    expect(readIgnition(older, raster)).toEqual([{ polygon: near(square(50)) }]);
    const line = readIgnition(feature('LineString', ring(100).slice(0, 2)), raster, { radius: 5 });
    expect(line[2].polygon).toEqual(
      near(
        [
          [-100, -95],
          [-100, -105],
          [100, -105],
          [100, -95],
        ].map(([x, y]) => [butte[0] + x, butte[1] + y]),
      ),
    );
  });

  test.each([
    ['{\n"type": "Point",\n}', 'invalid-file', /not valid JSON/],
    ['<?xml version="1.0"?><kml>', 'invalid-file', /ogr2ogr/],
    [
      feature('Polygon', [square(50)]),
      'invalid-file',
      /geometry.coordinates\[0\]\[0\] is \[335750, 4807050\].*EPSG:4326/,
    ],
    [feature('Point', summit.toReversed()), 'invalid-value', /longitude first/],
    [feature('Polygon', [summit]), 'invalid-file', /coordinates\[0\]\[0\] should be \[longitude, latitude\]/],
    [{ type: 'FeatureCollection', features: [] }, 'invalid-file', /holds no point/],
  ])('a faulty ignition is refused (%#)', async (source, code, message) => {
    const raster = await utm();
    expectRefusal(() => readIgnition(source, raster), code, message);
  });
});
