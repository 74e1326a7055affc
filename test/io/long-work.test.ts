import { contours } from 'd3-contour';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import * as io from 'wildfire-pde/io';
import { expectRejection } from '../support.js';
import { rasterIn } from './support.js';

test("outlines are d3-contour's, ring for ring and point for point", () => {
  const grid = createGrid({ size: [9, 8], cells: [9, 8] });
  // A tie with the level can make a ring without an area, which d3-contour may give to a polygon that is elsewhere.
  const withArea = (polygons) =>
    polygons.map((rings) =>
      rings.filter((ring) => [0, 1].every((axis) => new Set(ring.map((point) => point[axis])).size > 1)),
    );
  const times = fc.array(fc.constantFrom(0, 0.3, 1, 2, 3.7), { minLength: 72, maxLength: 72 });
  const nested = createField(grid, (x, y) =>
    Math.floor(Math.max(Math.abs(x - 4.5), Math.abs(y - 3.5))) % 2 ? 3 : 0,
  );
  const property = fc.property(times, fc.constantFrom(1, 1.5, 2), (values, time) => {
    const arrivalTime = createField(grid, 0);
    arrivalTime.data.set(values);
    const { coordinates } = contours()
      .size(grid.cells)
      .contour(
        values.map((value) => time - value),
        0,
      );
    const [{ geometry }] = JSON.parse(io.encodeGeoJson({ grid, time, arrivalTime })).features;
    expect(withArea(geometry.coordinates)).toEqual(
      withArea(coordinates.map((rings) => rings.map((ring) => ring.toReversed()))),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 150, examples: [[[...nested.data], 1.5]] });
});

test('every long call takes a signal, and then gives a promise of the same result', async () => {
  const raster = await rasterIn('EPSG:32612', [400_000, 4_800_000], 30, [4, 3], (x, y) =>
    Math.hypot(x - 400_000, y - 4_800_000),
  );
  const fire = { grid: raster.grid, time: 80, arrivalTime: raster.values };
  const file = await io.encodeGeoTiff(raster);
  const weather = Buffer.from('date,hr,temp,rh,ws,prec\n20200701,12,20,40,10,0');
  const calls = [
    async (options) => (await io.readRaster(file, options)).values.data,
    async (options) => (await io.resample(raster, raster, options)).data,
    ...['encodeGeoTiff', 'encodeAsciiGrid', 'encodeCsv'].map(
      (name) => (options) => io[name](raster, options),
    ),
    ...['encodeGeoJson', 'encodePerimeters'].map((name) => (options) => io[name](fire, options)),
    ...['readWeather', 'readHourlyWeather'].map((name) => (options) => io[name](weather, options)),
  ];
  for (const call of calls) {
    await expect(call({ signal: new AbortController().signal })).resolves.toEqual(await call());
    await expectRejection(call({ signal: AbortSignal.abort() }), 'aborted', /was cancelled/);
  }
});

test('a call is cancelled while it works', async () => {
  const controller = new AbortController();
  let read = 0;
  const row = {
    get value() {
      if (++read === 1) setTimeout(() => controller.abort());
      return 'text';
    },
  };
  await expectRejection(
    io.encodeCsv(Array(5e5).fill(row), { signal: controller.signal }),
    'aborted',
    /encodeCsv/,
  );
  expect(read).toBeLessThan(5e5);
});

test('a quoted line break is read wherever it falls in a long weather file', () => {
  const dates = Array.from({ length: 2500 }, (_, day) =>
    new Date(day * 86_400_000).toISOString().slice(0, 10),
  );
  const text = `date,temp,rh,ws,prec,note\n${dates.map((date) => `${date},20,40,10,0,"${'a\n'.repeat(40)}"`).join('\n')}`;
  expect(io.readWeather(Buffer.from(text)).map(({ date }) => date)).toEqual(dates);
});
