// GDAL writes shapes and coordinate systems in their several forms, and reads the .prj files that we write.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { encodeAsciiGrid, encodePrj, loadIgnition, readIgnition, toLonLat } from 'wildfire-pde/io';
import { rasterIn } from '../io/support.js';
import { distance } from '../support.js';

const scratch = mkdtempSync(join(tmpdir(), 'wildfire-shapes-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const place = (name) => join(scratch, name);
const shell = (command, args, input) =>
  execFileSync(command, args, { cwd: scratch, encoding: 'utf8', stdio: 'pipe', input });
const numbersIn = (text) => text.trim().split(' ').map(Number);

const map = await rasterIn('EPSG:32611', [500_000, 4_500_000], 100, [20, 20], () => 1);
const at = (x, y) => toLonLat(map, [500_000 + x, 4_500_000 + y]);
const ring = (low, high) => [at(low, low), at(high, low), at(high, high), at(low, high), at(low, low)];
const geometries = {
  MultiPoint: [at(300, 400)],
  MultiLineString: [
    [at(0, 100), at(900, 300)],
    [at(50, 900), at(60, 1500), at(700, 1600)],
  ],
  MultiPolygon: [[ring(100, 1000), ring(300, 600).toReversed()], [ring(1200, 1500)]],
};

/** What does not depend on the order of the corners. */
const summary = (patches) =>
  patches.map(({ center, polygon = [center], holes = [], time }) => [
    time,
    ...[polygon, ...holes].flatMap((corners) =>
      [0, 1].flatMap((axis) => corners.map((corner) => corner[axis]).sort((a, b) => a - b)),
    ),
  ]);

test.each([
  ['own.shp', '-t_srs EPSG:5070'],
  ['own.shp', '-t_srs EPSG:2227 -dim XYZM'],
  ['own.shp', '-dim XYM'],
  ['own.shp.zip', '-t_srs ESRI:102008'],
  ['own.kml', '-f KML'],
  ['own.kmz', '-f LIBKML'],
])('%s, written with %s, lights what its GeoJSON does', async (name, options) => {
  for (const [type, coordinates] of Object.entries(geometries)) {
    const feature = { type: 'Feature', properties: { delay: 60 }, geometry: { type, coordinates } };
    writeFileSync(place('own.geojson'), JSON.stringify(feature));
    rmSync(place(name), { force: true });
    shell('ogr2ogr', [...options.split(' '), name, 'own.geojson']);
    const found = summary(await loadIgnition(place(name), map, { timeProperty: 'delay' })).flat();
    const expected = summary(readIgnition(feature, map, { timeProperty: 'delay' })).flat();
    expect(found, type).toHaveLength(expected.length);
    // In m, by which NAD83 may differ from WGS 84.
    expect(distance(found, expected), type).toBeLessThan(2);
  }
});

test.each([
  ['ESRI:102039', -119.5, 38.8],
  ['ESRI:102001', -115, 55],
  ['ESRI:102643', -121.9, 37.3],
  ['ESRI:54008', 1, 10],
  ['EPSG:6350+5703', -100, 40],
  ['EPSG:7415', 5.4, 52.2],
  ['EPSG:3413', -145, 70],
  ['EPSG:4326', -110, 45],
  ['+proj=aea +lat_0=40 +lon_0=-120 +lat_1=39 +lat_2=41 +datum=NAD83', -119, 40.5],
  ['+proj=lcc +lat_0=41 +lon_0=-110 +lat_1=42 +lat_2=44 +x_0=30480 +datum=NAD83 +units=us-ft', -109, 43],
  ['+proj=lcc +lat_0=43 +lat_1=43 +lon_0=-110 +k_0=0.9999 +datum=WGS84', -109, 43],
  ['+proj=tmerc +lon_0=147 +k=0.9999 +x_0=200000 +y_0=5000000 +ellps=GRS80', 147.5, -36],
  ['+proj=laea +lat_0=45 +lon_0=-100 +datum=NAD83', -105, 44],
  ['+proj=cea +lat_ts=30 +datum=WGS84', 20, 30],
  ['+proj=stere +lat_0=90 +lat_ts=60 +lon_0=-105 +datum=WGS84', -110, 60],
])('%s opens in each form, and GDAL reads our .prj of it', async (system, ...point) => {
  const origin = numbersIn(
    shell('gdaltransform', ['-s_srs', 'EPSG:4326', '-t_srs', system, '-output_xy'], point.join(' ')),
  );
  const forms = ['wkt1', 'wkt_esri', 'wkt2'].map((form) => shell('gdalsrsinfo', ['-o', form, system]));
  for (const crs of [system, ...forms]) {
    const raster = await rasterIn(crs, origin, system === 'EPSG:4326' ? 0.001 : 30, [2, 2], () => 1);
    expect(111e3 * distance(toLonLat(raster, raster.grid.origin), point), crs).toBeLessThan(3);
    writeFileSync(place('ours.asc'), encodeAsciiGrid(raster));
    writeFileSync(place('ours.prj'), encodePrj(raster.georeference));
    const read = numbersIn(shell('gdaltransform', ['-t_srs', 'EPSG:4326', '-output_xy', 'ours.asc'], '0 2'));
    expect(111e3 * distance(read, point), `our .prj of ${crs}`).toBeLessThan(3);
  }
});
