// The command in this process, on small maps in UTM whose centre is near 117° W, 40.65° N.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { reisch2024, travellingWave } from 'wildfire-pde';
import { fuelBedLaw, rothermelLaw, surfaceSpread } from 'wildfire-pde/fronts';
import { loadRaster, toLonLat } from 'wildfire-pde/io';
import { spreadCommand } from '../../src/cli/spread.js';
import { usage } from '../../src/cli/spread-usage.js';
import { expectWithin } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'wildfire-command-'));
afterAll(() => rmSync(folder, { recursive: true }));
const inFolder = (name) => join(folder, name);
const save = (name, text) => writeFileSync(inFolder(name), text);

/** 40 × 21 cells of 30 m. The fire starts in the cell (5, 10). */
const west = 500_000 - 165;
const south = 4_500_000 - 315;
function saveMap(name, value) {
  const at = typeof value === 'function' ? value : () => value;
  const rows = Array.from({ length: 21 }, (_, row) =>
    Array.from({ length: 40 }, (_, i) => at(i, 20 - row)).join(' '),
  );
  save(
    name,
    `ncols 40\nnrows 21\nxllcorner ${west}\nyllcorner ${south}\ncellsize 30\nNODATA_value -9999\n${rows.join('\n')}`,
  );
}
const maps = {
  grass: 102,
  timber: 165,
  level: 1500,
  ridge: (i) => 1500 + 150 * Math.exp(-(((i - 8) / 6) ** 2)),
  cover: 45,
  height: 180,
  speed: 15,
  bearing: 270,
  road: (i, j) => (i - j === -4 ? 91 : i > 30 ? 98 : 102),
  custom: (i) => (i > 20 ? 28 : 102),
  times: (i, j) => (j === 10 && i >= 5 ? 4 * (i - 5) : -9999),
};
for (const [name, value] of Object.entries(maps)) saveMap(`${name}.asc`, value);
const raster = await loadRaster(inFolder('grass.asc'), { crs: 'EPSG:32611' });
const lonLat = (i, j) => toLonLat(raster, [west + 30 * (i + 0.5), south + 30 * (j + 0.5)]);
const saveShape = (name, type, coordinates) => save(name, JSON.stringify({ type, coordinates }));
saveShape('line.geojson', 'LineString', [lonLat(9, -2), lonLat(9, 25)]);
saveShape('verge.geojson', 'LineString', [lonLat(3, 8), lonLat(7, 12)]);
saveShape('all.geojson', 'Polygon', [
  [lonLat(-1, -1), lonLat(41, -1), lonLat(41, 22), lonLat(-1, 22), lonLat(-1, -1)],
]);
const stream = Array.from({ length: 72 }, (_, row) => {
  const wave = Math.sin(((row - 9) * Math.PI) / 12);
  return `2024 8 ${1 + Math.floor(row / 24)} ${row % 24}00 ${Math.round(68 + 16 * wave)} ${Math.round(45 - 27 * wave)} 0.00 2 270 0`;
});
const wxs = `RAWS_ELEVATION: 4921\nRAWS_UNITS: English\nRAWS: 72\n${stream.join('\n')}\n`;
save('station.wxs', wxs);
save(
  'run.input',
  `FARSITE_START_TIME: 08 02 1200\nFARSITE_END_TIME: 08 02 1500\nFARSITE_BURN_PERIODS: 1\n08 02 1200 1300\nFUEL_MOISTURES_DATA: 1\n0 3 4 6 45 100\n${wxs}`,
);
save('own.fmd', 'ENGLISH\n28 OWN 0.74 0 0 0 0 static 3500 1500 1500 1 12 8000 8000\n');

const options = new Set(usage.match(/--[a-z-]+/g));

async function spread(line, place = `--ignition ${lonLat(5, 10).join()}`) {
  const [log, warn] = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  const args = `${line} ${place} --crs EPSG:32611 --quiet --no-picture --output ${inFolder('out')}`
    .replace(/\b[a-z]+\.(asc|csv|wxs|input|geojson|json|fmd)\b/g, inFolder)
    .split(' ');
  const error = await spreadCommand(args).catch((thrown) => thrown);
  const [said, warned] = [log, warn].map(({ mock }) => mock.calls.join('\n').replaceAll(inFolder('/'), ''));
  for (const spy of [log, warn]) spy.mockRestore();
  const advice = `${said} ${warned} ${error?.message ?? ''}`;
  expect(advice.match(/--[a-z-]+/g)?.filter((name) => !options.has(name) && name !== '--help') ?? []).toEqual(
    [],
  );
  expect(advice).not.toMatch(/\{ \w+/);
  if (error) return { refusal: error.message };
  const read = async (name) => (await loadRaster(inFolder(`out/${name}.tif`))).values;
  const arrival = await read('arrival');
  return { said, warned, read, arrival, burnt: (i, j) => arrival.get(i, j) < Infinity };
}

const moisture = { dead1h: 0.06, dead10h: 0.07, dead100h: 0.08, herbaceous: 0.6, woody: 0.9 };
const breeze = '--fuel grass.asc --wind 15,270 --wind-height 20ft';
const grassRate = (kmh) =>
  surfaceSpread({ fuelModel: 102, moisture, wind: [kmh / 3.6, 0], windHeight: '20ft' }).headRate;
const rateIn = async (run, i = 8, j = 10) => (await run.read('spread-rate')).get(i, j);

describe('the command', { tags: 'slow' }, () => {
  test('says what it found, and writes the rate but no picture', async () => {
    const run = await spread('--fuel road.asc --wind 15,270 --until 5min');
    expect(run.said).toMatch(
      /^Fuel models: 102 \(GR2\) on 57.1 ha. Unburnable: 98 on 17 ha, 91 on 1.53 ha.$/m,
    );
    expect(run.said).toMatch(/^Wind: 15 km\/h from 270°, taken to be at 10 m.$/m);
    expect(existsSync(inFolder('out/fire.png'))).toBe(false);
    expectWithin(await rateIn(await spread(`${breeze} --until 20min`)), grassRate(15), 0.01);
  });

  test('takes a canopy from files in their units and from numbers', async () => {
    const stand =
      '--fuel timber.asc --wind 56,270 --wind-height 20ft --canopy cover=cover.asc --canopy height=height.asc';
    const crowns = `${stand} --canopy baseHeight=0.5 --canopy bulkDensity=0.25`;
    const canopy = { cover: 0.45, height: 18, baseHeight: 0.5, bulkDensity: 0.25 };
    const head = rothermelLaw({ fuelModel: 165, moisture, wind: [56 / 3.6, 0], canopy }).on(raster.grid)(
      0,
      0,
    )(1, 0);
    const run = await spread(`${crowns} --until 10min`);
    expectWithin(await rateIn(run), head, 0.02);
    expect([(await run.read('fire-type')).get(8, 10), run.warned]).toEqual([
      3,
      expect.stringMatching(/crowns could carry/),
    ]);
    const surface = await spread(`${crowns} --no-crown-fire --until 30min`);
    expect([(await surface.read('fire-type')).get(7, 10), surface.warned]).toEqual([1, '']);
    expect((await spread(`${stand} --until 1min`)).warned).toMatch(/crowns cannot burn/);
  });

  test('lets grass go out in a clear night and burn again by day, and sooner far above the station', async () => {
    const night =
      '--fuel grass.asc --elevation level.asc --weather station.wxs --start 2024-08-02T21:00 --until 15h';
    const hoursOf = ({ arrival }) =>
      [...arrival.data].filter((time) => time < Infinity).map((time) => 21 + time / 3600);
    const hours = hoursOf(await spread(night));
    expect([hours.some((hour) => hour > 28 && hour < 29.5), hours.some((hour) => hour > 33)]).toEqual([
      false,
      true,
    ]);
    const lastOfNight = (all) => Math.max(...all.filter((hour) => hour < 29));
    expect(lastOfNight(hoursOf(await spread(`${night} --station-elevation 600`)))).toBeLessThan(
      lastOfNight(hours) - 1,
    );
  });

  test("keeps the start, the burn periods and the live moisture of FARSITE's inputs file", async () => {
    const latest = ({ arrival }) => Math.max(...arrival.data.filter((time) => time < Infinity));
    const run = await spread('--fuel grass.asc --weather run.input --until 3h');
    expect(run.said).toMatch(/starts at 2024-08-02T12:00[^]*Live fuel: 45,100%[^]*hours 0 to 1 of the run/);
    expect(latest(run)).toBeLessThanOrEqual(3600);
    expect(
      latest(await spread('--fuel grass.asc --weather run.input --until 3h --burn-period none')),
    ).toBeGreaterThan(9000);
    const overnight = await spread(
      `${breeze} --start 2024-08-02T23:50 --burn-period 23:55-00:05 --burn-period 20min-25min --until 30min`,
    );
    expect(overnight.said).toMatch(/hours 0.0833 to 0.25, 0.333 to 0.417 of/);
  });

  test('warns of a station that is far from the map', async () => {
    const rows = [12, 13].map((hour) => `2024-08-02T${hour}:00-08:00,48,-117,25,30,10,270,0`);
    save('far.csv', ['date,latitude,longitude,temp,rh,ws (km/h),wd,prec', ...rows].join('\n'));
    expect((await spread('--fuel grass.asc --weather far.csv --until 1min')).warned).toMatch(
      /about 820 km from/,
    );
  });

  test('stops at a barrier', async () => {
    const { burnt } = await spread(`${breeze} --barrier line.geojson --until 1h`);
    expect([burnt(8, 10), burnt(9, 10), burnt(10, 10)]).toEqual([true, false, false]);
  });

  test('scales and turns a wind, reads one from rasters, and lets a ridge speed it up', async () => {
    expectWithin(
      await rateIn(await spread(`${breeze} --wind-scale 0.8 --wind-turn 90 --until 30min`), 5, 7),
      grassRate(12),
      0.02,
    );
    const gridded =
      '--fuel grass.asc --wind-grid speed.asc,bearing.asc --wind-grid-unit km/h --wind-height 20ft';
    expectWithin(await rateIn(await spread(`${gridded} --until 20min`)), grassRate(15), 0.01);
    const overRidge = `${breeze} --elevation ridge.asc --until 20min`;
    expect(await rateIn(await spread(`${overRidge} --terrain-wind`))).toBeGreaterThan(
      1.1 * (await rateIn(await spread(overRidge))),
    );
  });

  test("warns beyond Rothermel's limit, or keeps to it", async () => {
    const gale = '--fuel GR1 --elevation level.asc --wind 55,270 --until 20min';
    expect((await spread(gale)).warned).toMatch(/Pass --wind-limit/);
    const limited = await spread(`${gale} --wind-limit`);
    expectWithin(await rateIn(limited, 7), 0.0785, 0.02);
  });

  test.each([[`${lonLat(5, 10).join()}`], [`${lonLat(5, 10).join()} --radius 100`], ['verge.geojson']])(
    'keeps the ignition %s on its side of a road',
    async (place) => {
      const { arrival } = await spread('--fuel road.asc --wind 15,270 --until 20min', `--ignition ${place}`);
      const sides = [...arrival.data.keys()]
        .filter((cell) => arrival.data[cell] < Infinity)
        .map((cell) => (cell % 40) - Math.floor(cell / 40));
      expect(Math.max(...sides)).toBe(-5);
    },
  );

  test('reports an ignition in a lake', async () => {
    const lake = lonLat(36, 10).join();
    expect((await spread(`--fuel road.asc --wind 15,270 --until 5min --ignition ${lake}`)).warned).toContain(
      `${lake} lies where nothing can burn`,
    );
  });

  test('burns custom fuels', async () => {
    const run = await spread(
      '--fuel custom.asc --fuel-models own.fmd --wind 15,270 --wind-height 20ft --until 15min',
      `--ignition ${lonLat(25, 10).join()}`,
    );
    expectWithin(
      await rateIn(run, 28),
      surfaceSpread({ fuelModel: 1, moisture, wind: [15 / 3.6, 0], windHeight: '20ft' }).headRate,
      0.02,
    );
  });

  test('scores the fire against a perimeter, and against arrival times up to its end', async () => {
    const scoreOf = ({ said }) => Number(/Sørensen ([\d.]+\d)/.exec(said)[1]);
    const run = await spread(`${breeze} --until 20min --observed all.geojson`);
    const cells = run.arrival.data.filter((time) => time < Infinity).length;
    expect(scoreOf(run)).toBeCloseTo((2 * cells) / (cells + 840), 3);
    const timed = await spread(`${breeze} --until 20min --observed times.asc --observed-unit min`);
    expect(scoreOf(timed)).toBeCloseTo((2 * 6) / (cells + 6), 3);
  });

  test('burns by the law of a fuel bed, and maps its results', async () => {
    const run = await spread(`${breeze} --until 10min --law fuel-bed --fire-width 50 --gustiness 0`);
    const options = {
      fuelModel: 102,
      moisture,
      wind: [15 / 3.6, 0],
      windHeight: '20ft',
      width: 50,
      gustiness: 0,
    };
    expectWithin(await rateIn(run), fuelBedLaw(options).on(raster.grid)(0, 0)(1, 0), 0.01);
    expect((await run.read('peak-temperature')).get(8, 10)).toBeGreaterThan(1000);
    await spread(`${breeze} --until 10min`);
    expect(existsSync(inFolder('out/peak-temperature.tif'))).toBe(false);
  });

  test('burns by a saved model, in the wind at midflame', async () => {
    const model = reisch2024({ windFactor: 0.05 });
    save('model.json', JSON.stringify(model));
    const run = await spread(`${breeze} --until 20min --law model.json`);
    // Rothermel's factor for a bed 1 ft deep.
    expectWithin(await rateIn(run), travellingWave(model.set({ wind: (0.3621 * 15) / 3.6 })).speed, 0.01);
    expect(run.said).toMatch(/takes its wind.* terrain from .* has no moisture/);
    save('timed.json', JSON.stringify(model.set({ cooling: { times: [0, 9], values: [4000, 5000] } })));
    expect((await spread(`${breeze} --until 1h --law timed.json`)).refusal).toMatch(/varies with cooling/);
  });

  test.each([
    [`${breeze} --law fuelbed`, /rothermel, fuel-bed or the file/],
    [`${breeze} --law line.geojson`, /line.geojson holds no saved model/],
    [`${breeze} --gustiness 0.2`, /Add --law fuel-bed/],
    [`${breeze} --law fuel-bed --wind-limit`, /Rothermel's model/],
    ['--fuel custom.asc --wind 9,0', /custom.asc: .* 28.* --fuel-models/],
    [`${breeze} --observed times.asc`, /--observed-unit/],
    [`${breeze} --burn-period 10:00-20:00`, /needs --start/],
    [`${breeze} --burn-period 10-20`, /--burn-period must be a duration/],
    [`${breeze} --burn-period 2h-3h`, /No burn period .* within the run/],
    [`${breeze} --canopy height=20`, /has no cover/],
    [`${breeze} --canopy cover=0.6`, /is in %/],
    [`${breeze} --canopy cvoer=60`, /cover/],
    [`${breeze} --terrain-wind`, /needs the ground/],
    [`${breeze} --seed 3`, /no effect without --spotting/],
    [`${breeze} --spotting 3 --seed 1.5`, /^--seed/],
    ['--fuel grass.asc --wind 9,0 --wind-height 6', /with its unit/],
    ['--fuel grass.asc --wind-grid speed.asc,bearing.asc', /--wind-grid-unit/],
    ['--fuel grass.asc --wind-grid bearing.asc,speed.asc --wind-grid-unit mph', /Give the speed first/],
  ])('refuses %s', async (line, message) => {
    expect((await spread(`${line} --until 1h`)).refusal).toMatch(message);
  });
});
