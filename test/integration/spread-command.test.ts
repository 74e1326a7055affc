// The built command, on files that GDAL writes and reads.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { surfaceSpread } from 'wildfire-pde/fronts';
import { expectWithin } from '../support.js';

const scratch = mkdtempSync(join(tmpdir(), 'wildfire-spread-'));
const gdal = (line) =>
  execFileSync(line.split(' ')[0], line.split(' ').slice(1), { cwd: scratch, encoding: 'utf8' });
const spread = (line) =>
  spawnSync(process.execPath, [resolve('dist/command.js'), 'spread', ...line.split(' ')], {
    cwd: scratch,
    encoding: 'utf8',
  });
const write = (name, text) => writeFileSync(join(scratch, name), text);

const longitude = -72.5732;
const latitude = 44.4;
/** In m, there. */
const degreeEast = 79_667;
const degreeNorth = 111_120;
const valueAt = (name, east, north) =>
  Number(
    gdal(
      `gdallocationinfo -valonly -wgs84 ${name} ${longitude + east / degreeEast} ${latitude + north / degreeNorth}`,
    ).trim(),
  );
const usual = `--ignition ${longitude},${latitude} --until 1h`;

beforeAll(() => {
  // Short grass in Vermont, in the Albers projection whose y axis points 14° east of north there.
  gdal(
    'gdal_create -outsize 400 400 -burn 1 -a_srs EPSG:5070 -a_ullr 1840000 2610000 1844000 2606000 fuel.tif',
  );
  gdal(
    'gdal_create -outsize 50 50 -burn 400 -ot Float32 -a_srs EPSG:4326 -a_ullr -72.7 44.5 -72.5 44.3 dem.tif',
  );
  gdal('gdal_translate -q -of AAIGrid fuel.tif fuel.asc');
  write('bare.asc', readFileSync(join(scratch, 'fuel.asc')));
  gdal('gdal_translate -q -of LCP -ot Int16 -b 1 -b 1 -b 1 -b 1 -b 1 fuel.tif area.lcp');
  write(
    'south.wxs',
    `RAWS_UNITS: English\n${[12, 13, 14].map((hour) => `2024 7 29 ${hour}00 80 20 0.00 10 180 0`).join('\n')}`,
  );
});
afterAll(() => rmSync(scratch, { recursive: true }));

test('a south wind drives the fire to true north, at the speed of the law', () => {
  const { status, stdout, stderr } = spread(
    `--elevation dem.tif --fuel fuel.tif --weather south.wxs --dead-moisture 6,7,8 ${usual} --output north`,
  );
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^\s*(Burning .*\s+)*Burning .* 100%.*\s*$/)]);
  const { headRate, flameLength } = surfaceSpread({
    fuelModel: 1,
    moisture: { dead1h: 0.06 },
    wind: [0, 4.4704],
    windHeight: '20ft',
  });
  expectWithin(valueAt('north/arrival.tif', 0, 700), 700 / headRate, 0.03);
  expectWithin(valueAt('north/arrival.tif', 150, 500), valueAt('north/arrival.tif', -150, 500), 0.04);
  expectWithin(valueAt('north/flame-length.tif', 0, 700), flameLength, 0.02);
  const { features } = JSON.parse(readFileSync(join(scratch, 'north/perimeters.geojson')));
  expect(features.map(({ properties }) => properties.time)).toEqual(
    Array.from({ length: 12 }, (_, index) => 300 * (index + 1)),
  );
  expectWithin(features[11].properties.area, 1e4 * Number(/Burnt ([\d.]+) ha/.exec(stdout)[1]), 0.02);
  const northmost = Number(
    /Extent: .* - \(.*, (.*)\)/.exec(gdal('ogrinfo -so -al north/perimeters.geojson'))[1],
  );
  expectWithin((northmost - latitude) * degreeNorth, 3600 * headRate, 0.03);
  expect(gdal('gdalinfo north/fire.png')).toContain('Driver: PNG');
});

test('an ASCII grid with its .prj or a system, and a landscape file, give the same fire', () => {
  const areas = [
    '--fuel fuel.tif',
    '--fuel fuel.asc',
    '--fuel bare.asc --crs EPSG:5070',
    '--landscape area.lcp',
  ].map((files) => {
    const { stdout, stderr } = spread(`${files} --wind 10,270 ${usual.replace('1h', '20min')} --quiet`);
    expect(stderr).toBe('');
    expect(valueAt('output/arrival.tif', 60, 0)).toBeLessThan(1200);
    return /Burnt .* ha/.exec(stdout)[0];
  });
  expect(new Set(areas).size).toBe(1);
});

test('a perimeter with a hole burns from the start, and a point later', () => {
  const ring = (half) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, -1],
    ].map(([x, y]) => [longitude + (half * x) / degreeEast, latitude + (half * y) / degreeNorth]);
  write('seen.geojson', JSON.stringify({ type: 'Polygon', coordinates: [ring(300), ring(200)] }));
  const later = `${longitude},${latitude + 1000 / degreeNorth}@5min`;
  expect(
    spread(
      `--fuel fuel.tif --wind 0,0 --ignition seen.geojson --ignition ${later} --until 10min --output seen`,
    ).status,
  ).toBe(0);
  expect([250, 0, 1000].map((north) => valueAt('seen/arrival.tif', 0, north))).toEqual([0, NaN, 300]);
});

test.each([
  [`--fuel bare.asc --wind 10,0 ${usual}`, /bare.asc has no coordinate system. Pass --crs/],
  [`--fuel dem.tif --wind 10,0 ${usual}`, /dem.tif: .* no fuel models: 400.* --legend/],
  [`--fuel none.tif --wind 10,0 ${usual}`, /none.tif: there is no such file/],
  [
    `--fuel fuel.tif --weather south.wxs --start 2024-07-29T14:30 ${usual}`,
    /south.wxs: the run lasts .*Change --start or --until/,
  ],
  ['--fuel fuel.tif --wind 10,0 --ignition 44.4,-72.57 --until 1h', /--ignition: .*longitude first/],
  ['--fuel fuel.tif --until 8', /--until must be a duration with its unit/],
  [`--fuel fuel.tif --wind 10,0 --dead-moisture 0.06,0.07,0.08 ${usual}`, /--dead-moisture \(in %\)/],
  ['--fule fuel.tif', /Did you mean '--fuel'/],
])('%s is refused, and writes nothing', (line, message) => {
  const { status, stderr } = spread(`${line} --output refused`);
  expect([status, stderr, existsSync(join(scratch, 'refused'))]).toEqual([
    1,
    expect.stringMatching(message),
    false,
  ]);
});

test('--help describes every option', () => {
  const source = readFileSync('src/cli/spread-options.ts', 'utf8');
  const names = [...source.matchAll(/^ {2}'?([\w-]+)'?: (?:texts?|flag),$/gm)].map(([, name]) => name);
  const { status, stdout } = spread('--help');
  expect([status, names.length > 20, names.filter((name) => !stdout.includes(`\n  --${name} `))]).toEqual([
    0,
    true,
    [],
  ]);
});

test('one fuel model for all of the elevation burns as a map of it does', () => {
  gdal('gdal_create -if fuel.tif -burn 400 -ot Float32 level.tif');
  const [mapped, uniform] = ['fuel.tif', '1'].map((fuel) =>
    spread(`--elevation level.tif --fuel ${fuel} --wind 10,180 ${usual} --output uniform`),
  );
  expect([uniform.status, uniform.stdout]).toEqual([0, mapped.stdout]);
  expect(spread(`--fuel GR2 --wind 10,180 ${usual}`).stderr).toMatch(/needs the cells of --elevation/);
});
