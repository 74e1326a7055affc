import {
  mkdirSync,
  mkdtempSync,
  promises as files,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, describe, expect, test, vi } from 'vitest';
import {
  createField,
  createGrid,
  disc,
  euler,
  implicitRk2,
  lumpedBurn,
  navasMontilla2024,
  reisch2024,
  strang,
  travellingWave,
} from 'wildfire-pde';
import {
  encodeAsciiGrid,
  encodeCheckpoint,
  encodeCsv,
  encodeGeoJson,
  encodeGeoTiff,
  readCheckpoint,
  readRaster,
  saveFile,
} from 'wildfire-pde/io';
import { expectRefusal, expectRejection, expectWithin, run } from '../support.js';

const folder = mkdtempSync(join(tmpdir(), 'wildfire-write-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['GeoTIFF', encodeGeoTiff],
  ['an ASCII grid', (map) => Buffer.from(encodeAsciiGrid(map))],
])('%s survives the round trip', async (_, encode) => {
  const grid = createGrid({ origin: [500_000.5, 4e6], size: [9, 4], cells: [3, 2] });
  const values = createField(grid, (x, y) => Math.sin(x + 2 * y));
  values.data.set([-9999, Infinity]);
  const raster = await readRaster(await encode({ grid, values }), { nodata: null });
  expect(raster.grid).toEqual(grid);
  expect(raster.values.data).toEqual(values.data.with(1, NaN));
});

describe('CSV', () => {
  test('keeps text as text, and numbers whole', () => {
    const rows = [
      { name: '=1+1', value: -0.1 - 0.2 },
      { name: 'a,"b"', value: Infinity, more: null },
    ];
    expect(encodeCsv(rows)).toBe(
      'name,value,more\r\n"\'=1+1",-0.30000000000000004,\r\n"a,""b""",Infinity,\r\n',
    );
  });

  test('takes any list, and the components of a vector', () => {
    const grid = createGrid({ size: [1], cells: [1] });
    const wind = [createField(grid, 3), createField(grid, 4)];
    expect(encodeCsv({ grid: [1], b: Int32Array.of(2) })).toBe('grid,b\r\n1,2\r\n');
    expect(encodeCsv({ grid, code: [7], wind })).toBe('x,code,wind.x,wind.y\r\n0.5,7,3,4\r\n');
    const [wide, tall] = [
      [3, 2],
      [2, 3],
    ].map((cells) => createGrid({ size: cells, cells }));
    expectRefusal(
      () => encodeCsv({ grid: wide, values: createField(tall, 1) }),
      'shape-mismatch',
      /values has shape/,
    );
  });

  test('takes a run or a trajectory', () => {
    const result = run(reisch2024(), { grid: createGrid({ size: [2], cells: [2] }), initial: {}, until: 0 });
    expect(encodeCsv(result).split('\r\n').slice(0, 2)).toEqual([
      'x,temperature,biomass,arrivalTime,peakTemperature',
      '0.5,300,1,Infinity,300',
    ]);
    expect(encodeCsv(lumpedBurn(reisch2024(), { temperature: 470 }).trajectory)).toMatch(
      /^time,temperature,biomass\r\n0,470,1\r\n/,
    );
  });
});

test('perimeters have the area, the holes and the winding of the fire', () => {
  const grid = createGrid({ size: [100, 100], cells: [200, 100] });
  const arrivalTime = createField(grid, (x, y) => Math.hypot(x - 50, y - 50));
  arrivalTime.data.forEach((time, cell) => (time < 10 || time > 40) && (arrivalTime.data[cell] = Infinity));
  const { features } = JSON.parse(encodeGeoJson({ grid, time: 40, arrivalTime }, { times: [25, 40] }));
  expect(features.map(({ geometry }) => geometry.coordinates.map((rings) => rings.length))).toEqual([
    [2],
    [2],
  ]);
  expectWithin(features[0].properties.area, Math.PI * (625 - 100), 0.003);
  expectWithin(features[1].properties.area, Math.PI * (1600 - 100), 0.003);
});

describe('checkpoints', () => {
  const model = navasMontilla2024({ moisture: 0.1, variant: 'S3M', boilingWidth: 0, wind: [1, 0] });
  const options = {
    grid: createGrid({ size: [16, 3], cells: [32, 6] }),
    initial: { temperature: disc({ center: [3, 1], radius: 2.5, inside: 1100, outside: 300 }) },
    integrator: strang({ local: implicitRk2() }),
    saveAt: [10],
    until: 40,
  };
  const first = run(model, options);
  const resumed = (from) => {
    const { fields, arrivalTime, peakTemperature, burntFraction, stats, snapshots } = run(from.model, {
      resume: from,
      until: 80,
    });
    return [
      ...[...Object.values(fields), arrivalTime, peakTemperature, snapshots[0].biomass].map(
        ({ data }) => data,
      ),
      burntFraction,
      stats,
    ];
  };

  test('a run resumes bit for bit', () => {
    expect(resumed(readCheckpoint(encodeCheckpoint(first)))).toEqual(
      resumed(run(model, { ...options, saveAt: [10, 40] })),
    );
  });

  test('version 1 still opens', () => {
    const stored = readCheckpoint(readFileSync(new URL('../fixtures/checkpoint-v1.npz', import.meta.url)));
    expect(stored).toMatchObject({ time: 40, snapshots: [{ time: 10 }], endedBy: 'until' });
    expectWithin(
      run(stored.model, { resume: stored, until: 80 }).burntFraction,
      run(model, { ...options, until: 80 }).burntFraction,
      1e-3,
    );
  });

  test('code is asked for, and never guessed', { tags: 'slow' }, () => {
    const wind = { atTime: () => [1, 0] };
    const integrator = { ...euler(), name: 'rk4' };
    const saved = encodeCheckpoint(run(model.set({ wind }), { ...options, integrator }));
    expectRefusal(() => readCheckpoint(saved), 'invalid-value', /\{ model \}/);
    expectRefusal(() => readCheckpoint(saved, { model }), 'invalid-value', /\{ integrator \}/);
    expect(readCheckpoint(saved, { model, integrator }).time).toBe(40);
  });

  test('damage is found', () => {
    const saved = encodeCheckpoint(first);
    expectRefusal(() => readCheckpoint(saved.slice(0, -30)), 'invalid-file', /truncated/);
    expectRefusal(
      () => readCheckpoint(saved.with(1200, saved[1200] ^ 1)),
      'invalid-file',
      /damaged|truncated/,
    );
  });
});

describe('saveFile', () => {
  test('makes folders, and writes through a link', async () => {
    await saveFile(join(folder, 'new/a.txt'), 'one');
    symlinkSync(join(folder, 'new/a.txt'), join(folder, 'link.txt'));
    await saveFile(join(folder, 'link.txt'), 'two');
    expect(readFileSync(join(folder, 'new/a.txt'), 'utf8')).toBe('two');
  });

  test('a write that fails half way leaves the old file, and nothing else', async () => {
    mkdirSync(join(folder, 'full'));
    const path = join(folder, 'full/kept.txt');
    writeFileSync(path, 'old');
    const spy = vi.spyOn(files, 'writeFile').mockImplementationOnce(async (name) => {
      writeFileSync(name, 'ne');
      throw new Error('no space left on device');
    });
    await expectRejection(saveFile(path, 'new'), 'invalid-file', /no space left.*unchanged/);
    spy.mockRestore();
    expect([readdirSync(join(folder, 'full')), readFileSync(path, 'utf8')]).toEqual([['kept.txt'], 'old']);
  });
});

test('models and results log as a few lines', () => {
  const result = run(reisch2024(), {
    grid: createGrid({ size: [99], cells: [999] }),
    initial: {},
    until: 1,
    saveAt: [0],
  });
  expect(inspect(result)).toMatch(
    /^Run at time 1 on 999 cells: 0% of the fuel burnt.*\n.*\n {2}Warning: The fire never ignited[^\n]*$/,
  );
  for (const value of [reisch2024(), result.snapshots, result.temperature, travellingWave(reisch2024())])
    expect(inspect(value).length).toBeLessThan(600);
});
