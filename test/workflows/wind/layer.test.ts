import { describe, expect, test } from 'vitest';
import { advection, createField, createGrid, disc, reisch2024 } from 'wildfire-pde';
import { layerWind, windFromBearing } from 'wildfire-pde/wind';
import { fitInflow, misfitGradient } from '../../../src/numerics/elliptic/inflow-fit.js';
import { checkAir, checkFit } from '../../../src/workflows/wind/layer-options.js';
import { AirLayer } from '../../../src/workflows/wind/layer.js';
import { LayerResponse } from '../../../src/workflows/wind/station-fit.js';
import { distance, expectRefusal, expectWithin, largest, run, total, warningCodes } from '../../support.js';

const square = (cells) => createGrid({ size: [6000, 6000], cells: [cells, cells] });
const grid = square(64);
const bump = (x, y) => Math.exp(-2e-6 * (x * x + y * y));
const hills = (x, y) => 200 * bump(x - 2000, y - 3500) + 150 * bump(x - 4000, y - 2500);
const corners = [
  [1000, 1000],
  [1000, 5000],
  [5000, 1000],
  [5000, 5000],
].map((position) => ({ position, wind: [10, 0] }));
const warm = { heating: (x, y) => 5 * bump(x - 3000, y - 3000), buoyancy: 1e-4 };
const size = (values) => largest(values.map(Math.abs));

describe('a given wind', () => {
  test('a ridge of 200 m under a lid at 500 m speeds it up 1.7776 times, at any altitude', () => {
    const terrain = (x) => 1500 + 200 * Math.max(0, 1 - ((x - 3000) / 1500) ** 2) ** 2;
    const { at, flux, lid } = layerWind({ grid: square(75), terrain, wind: [10, 0] });
    expect(lid).toBe(2000);
    expect(at(3000, 3000)[0] / at(500, 3000)[0]).toBeCloseTo(1.7776, 4);
    expect(size(flux[0].data.map((value) => value - 5000))).toBeLessThan(1e-4);
  });

  test('the flux round a round hill converges at second order', () => {
    const flux = (cells) =>
      layerWind({ grid: square(cells), terrain: hills, lid: 500, wind: [3, 4] }).flux[0].get(
        (cells - 1) / 2,
        (cells - 1) / 2,
      );
    const [coarse, middle, fine] = [25, 51, 101].map(flux);
    expect(Math.log2((coarse - middle) / (middle - fine))).toBeGreaterThan(1.8);
  });

  test.each([
    [0, (500 ** 4 * 900) / (15 * 3200)],
    [500, (-(500 ** 4) * 6800) / (120 * 3200)],
  ])('heated flat ground drives a closed circulation: %s m up', (height, factor) => {
    const heating = (x, y) => 1e-3 * x + 1e-7 * y * y;
    const { flux, at } = layerWind({ grid, wind: [0, 0], heating, buoyancy: 1e-3, height });
    expect(Math.max(size(flux[0].data), size(flux[1].data))).toBeLessThan(1e-5);
    expectWithin(at(2000, 4000)[0], (factor * 1e-3 * 1e-3) / 500, 1e-6);
    expectWithin(at(2000, 4000)[1], (factor * 1e-3 * 8e-4) / 500, 1e-6);
  });

  test('the vertical wind follows the ground, vanishes at the lid, and conserves mass in between', () => {
    const fine = square(121);
    const solve = (height) =>
      layerWind({ grid: fine, terrain: hills, lid: 500, wind: [5, 2], height, ...warm });
    const level = (altitude) => solve((x, y) => altitude - hills(x, y));
    expect(size(level(500).vertical.data)).toBeLessThan(1e-10);

    const i = 50;
    const j = 64;
    const step = fine.spacing[0];
    const x = (i + 0.5) * step;
    const y = (j + 0.5) * step;
    const ground = solve(0);
    const [east, north] = ground.at(x, y);
    const climb =
      (east * (hills(x + 1, y) - hills(x - 1, y)) + north * (hills(x, y + 1) - hills(x, y - 1))) / 2;
    expectWithin(ground.vertical.get(i, j), climb, 0.02);

    const [below, { wind }, above] = [299, 300, 301].map(level);
    const columns = Array.from({ length: 60 }, (_, index) => 30 + index);
    const spreading = columns.map(
      (i) =>
        (wind[0].get(i + 1, j) - wind[0].get(i - 1, j) + wind[1].get(i, j + 1) - wind[1].get(i, j - 1)) /
        (2 * step),
    );
    const sinking = columns.map((i) => (below.vertical.get(i, j) - above.vertical.get(i, j)) / 2);
    expect(distance(sinking, spreading)).toBeLessThan(0.02 * size(spreading));
  });

  test('on a slope, the net inflow is removed and reported', () => {
    const { removedInflow } = layerWind({ grid, terrain: (x) => (x > 3000 ? 100 : 0), wind: [4, 0] });
    expect(removedInflow).toBeCloseTo((4 * 100 * 6000) / 24000, 9);
  });

  test('roughness sets the slip length', () => {
    const solve = (options) => layerWind({ grid: square(8), wind: [1, 0], ...options }).wind[0].data;
    expect(distance(solve({ roughness: 2 }), solve({ slipLength: 900 - 400 + 120 }))).toBe(0);
  });
});

describe('a fit to stations', () => {
  test.each([
    [1e-10, 7.716],
    [1e-11, 9.713],
  ])('one station with a regularisation of %s gives %s, whatever its radius', (regularisation, expected) => {
    for (const stationRadius of [200, 600]) {
      const result = layerWind({
        grid,
        stations: [{ position: [3000, 3000], wind: [10, 0] }],
        regularisation,
        stationRadius,
      });
      expect(distance(result.stations[0].fitted, [expected, 0])).toBeLessThan(1e-3);
      expect(result.misfit).toBeCloseTo(10 - expected, 2);
      expect(warningCodes(result)).toEqual(expected < 8 ? ['poor-fit'] : []);
    }
  });

  test.each([
    [0, [9.91, 0.052]],
    [hills, [9.915, 0.037]],
  ])('four stations agree with bilinear elements, case %#', (terrain, expected) => {
    const { stations } = layerWind({ grid, terrain, lid: 500, stations: corners });
    expect(distance(stations[0].fitted, expected)).toBeLessThan(1e-3);
  });

  test('a fit on a coarser grid is close to the full one', { tags: 'slow' }, () => {
    const options = {
      grid: createGrid({ size: [6000, 6000], cells: [100, 75] }),
      terrain: hills,
      stations: corners,
      ...warm,
    };
    const [coarse, full] = [50, 100].map((fitCells) => layerWind({ ...options, fitCells }));
    for (const axis of [0, 1])
      expect(distance(coarse.wind[axis].data, full.wind[axis].data)).toBeLessThan(0.1);
  });

  test('by default, the fit is as close on any scale', () => {
    const fitted = (scale) =>
      layerWind({
        grid: createGrid({ size: [6000 * scale, 6000 * scale], cells: [24, 24] }),
        lid: 500 * scale,
        stations: [{ position: [3000 * scale, 3000 * scale], wind: [10, 0] }],
      }).stations[0].fitted[0];
    expect(fitted(5)).toBeCloseTo(fitted(1), 0);
  });

  test('the adjoint gives the gradient of the cost, and the fit its minimum', () => {
    const options = {
      grid: createGrid({ size: [6000, 6000], cells: [20, 14] }),
      terrain: hills,
      stations: corners,
      ...warm,
    };
    const { air } = checkAir('test', options);
    const layer = new AirLayer(air);
    const fit = checkFit('test', options, air);
    const { regularisation, stations } = fit;
    const response = new LayerResponse(layer, fit);
    const { perimeter } = response;
    const alongEdges = (valueAt) => total(perimeter.faces.map(({ length }, face) => length * valueAt(face)));
    const cost = (inflow) => {
      const flux = layer.flux(inflow);
      const misfits = response.taps.flatMap(({ station, cell, weight, perFlux, thermal }) =>
        flux.map(
          (part, axis) => weight * (perFlux * part[cell] + thermal[axis] - stations[station].wind[axis]) ** 2,
        ),
      );
      return (total(misfits) + regularisation * alongEdges((face) => inflow[face] ** 2)) / 2;
    };
    const someInflow = (seed) => {
      const values = Float64Array.from(perimeter.faces, (_, face) => 3000 * Math.sin(seed * face ** 2));
      perimeter.balance(values);
      return values;
    };
    const inflow = someInflow(1);
    const direction = someInflow(2);
    const slopeAt = (start) => {
      const moved = (step) => cost(start.map((value, face) => value + step * direction[face]));
      return (moved(0.1) - moved(-0.1)) / 0.2;
    };
    const readings = stations.flatMap(({ wind }) => wind);
    const gradient = misfitGradient(response, inflow, readings);
    expectWithin(
      alongEdges((face) => (gradient[face] + regularisation * inflow[face]) * direction[face]),
      slopeAt(inflow),
      1e-7,
    );
    const best = fitInflow(response, readings, { regularisation, tolerance: 1e-9, advice: {} });
    expect(Math.abs(slopeAt(best))).toBeLessThan(1e-6 * Math.abs(slopeAt(inflow)));
  });

  test('calm stations give a calm', () => {
    const result = layerWind({ grid: square(8), stations: [{ position: [10, 10], wind: [0, 0] }] });
    expect([size(result.wind[0].data), result.warnings]).toEqual([0, []]);
  });
});

test("a raster's wind drives a fire on a fine grid, away from where it blows from", () => {
  const map = createGrid({ origin: [332000, 4803000], size: [1200, 900], cells: [40, 30] });
  const values = createField(map, (x, y) => 1500 + 80 * bump(3 * (x - 332600), 3 * (y - 4803400)));
  const stations = [{ position: [332200, 4803700], wind: windFromBearing({ speed: 5, fromDegrees: 315 }) }];
  const result = layerWind({ terrain: { grid: map, values }, stations });
  const fire = createGrid({ origin: [332570, 4803370], size: [60, 60], cells: [60, 60] });
  const wind = result.on(fire);
  expect(wind.map((part) => part.get(7, 41))).toEqual(result.at(332577.5, 4803411.5));

  const model = reisch2024()
    .without('advection')
    .with(advection({ wind, windFactor: 0.05 }));
  const temperature = disc({ center: [332600, 4803400], radius: 10, inside: 470, outside: 300 });
  const { peakTemperature } = run(model, { grid: fire, initial: { temperature }, until: 60 });
  expect(peakTemperature.get(40, 19)).toBeGreaterThan(peakTemperature.get(19, 40) + 50);
});

test.each([
  [{ wind: undefined }, 'invalid-value', /either wind or stations/],
  [{ stations: corners }, 'invalid-value', /not both/],
  [{ terrain: hills, lid: 150 }, 'invalid-value', /lid must be an altitude above the highest ground/],
  [{ height: 600 }, 'invalid-value', /height in cell \(0, 0\).*below the lid/],
  [{ slipLength: -1 }, 'invalid-value', /slipLength/],
  [{ roughness: 5, slipCoefficients: [800, -400, 25] }, 'invalid-value', /negative slip length/],
  [{ heating: 3 }, 'invalid-value', /buoyancy, which heating needs/],
  [
    { wind: undefined, stations: [{ position: [-113, 43], wind: [1, 0] }] },
    'shape-mismatch',
    /stations\[0\].*outside/,
  ],
  [{ grid: createGrid({ size: [1], cells: [4] }) }, 'shape-mismatch', /must be 2D/],
  [{ grid: square(3000) }, 'too-large', /coarser grid/],
  [{ regularization: 1 }, 'unknown-option', /Did you mean 'regularisation'/],
])('bad input is refused, case %#', (options, code, message) => {
  expectRefusal(() => layerWind({ grid, wind: [1, 0], ...options }), code, message);
});

test('nodata, and a fire outside the map, are refused', () => {
  const values = createField(grid, 0);
  values.set(3, 4, NaN);
  expectRefusal(
    () => layerWind({ terrain: { grid, values }, wind: [1, 0] }),
    'invalid-value',
    /no data at cell \(3, 4\)/,
  );
  const outside = createGrid({ origin: [5900, 0], size: [200, 200], cells: [4, 4] });
  expectRefusal(
    () => layerWind({ grid, wind: [1, 0] }).on(outside),
    'shape-mismatch',
    /outside the wind's domain/,
  );
});
