import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strToU8, unzipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { createGrid } from 'wildfire-pde';
import { encodeWindBasis, readWindBasis } from 'wildfire-pde/io';
import { layerWind, windBasis } from 'wildfire-pde/wind';
import { finish } from '../../../src/core/steps.js';
import { pack } from '../../../src/io/checkpoint/archive.js';
import { boundTermsOf } from '../../../src/numerics/elliptic/basis/bound.js';
import { lengthOf, ReducedFit } from '../../../src/numerics/elliptic/basis/reduced.js';
import { addCombination } from '../../../src/numerics/elliptic/basis/span.js';
import { pairs, weightsOf } from '../../../src/numerics/elliptic/basis/terms.js';
import { dot } from '../../../src/numerics/linear/krylov.js';
import { SiteCoefficients } from '../../../src/workflows/wind/basis/coefficients.js';
import { checkSite } from '../../../src/workflows/wind/basis/site.js';
import {
  distance,
  expectRefusal,
  expectRejection,
  expectWithin,
  largest,
  total,
  warningCodes,
} from '../../support.js';

const square = (cells) => createGrid({ size: [6000, 6000], cells: [cells, cells] });
const bump = (x, y) => Math.exp(-2e-6 * (x * x + y * y));
const terrain = (x, y) => 200 * bump(x - 2000, y - 3500) + 150 * bump(x - 4000, y - 2500);
const places = [
  [1000, 1000],
  [1000, 5000],
  [5000, 1000],
  [5000, 5000],
];
const stationsOf = (readings) =>
  places.map((position, index) => ({ position, wind: readings.slice(2 * index, 2 * index + 2) }));
const stations = stationsOf([5, 1, 6, 0, 4, 2, 5, -1]);
const site = {
  grid: createGrid({ size: [6000, 6000], cells: [16, 14] }),
  terrain,
  roughness: (x) => (x < 3000 ? 0.1 : 1),
  stations,
};
const slipCoefficients = [
  [800, 1000],
  [-400, -200],
  [25, 50],
];
const between = (min, max) => fc.double({ min, max, noNaN: true });
const anyReadings = fc.array(
  fc.integer({ min: -200, max: 200 }).map((tenths) => tenths / 10),
  { minLength: 8, maxLength: 8 },
);

/** The root mean square of the difference of two winds. */
const gap = (first, second) =>
  Math.sqrt(
    total(
      first.wind.map(({ data }, axis) =>
        total(data.map((value, cell) => (value - second.wind[axis].data[cell]) ** 2)),
      ),
    ) / first.wind[0].size,
  );

describe("the paper's example", { tags: 'slow' }, () => {
  let basis;
  const progress = [];
  beforeAll(async () => {
    basis = await windBasis({
      ...site,
      slipCoefficients,
      tolerance: 10,
      onProgress: (each) => progress.push(each),
    });
  });

  test('has 11 parameters, 10 terms in its matrix, 32 in its load and 39,936 training points', () => {
    const { snapshots, loadImages } = basis.trained;
    expect([snapshots[0].length, pairs.length, loadImages.length, basis.trainingPoints]).toEqual([
      11, 10, 32, 39_936,
    ]);
    expect([progress[0].fraction, progress.at(-1), basis.warnings]).toEqual([
      0,
      { snapshots: basis.size / 2, errorBound: basis.errorBound, fraction: 1 },
      [],
    ]);
    expect(basis.errorBound).toBeLessThan(10);
  });

  test('is assembled by its affine sum as it is directly', () => {
    const slip = [830, -270, 41];
    const readings = [5, 1, 6, 0, 4, 2, 5, -1];
    const coefficients = new SiteCoefficients(basis.trained.site);
    const terms = coefficients.terms();
    const direct = coefficients.fullFit(terms, slip);
    const weights = weightsOf(slip);
    const values = basis.trained.site.ground.map((_, cell) => Math.sin(cell * cell));
    const expectSum = (whole, factors, parts) => {
      const sum = new Float64Array(whole.length);
      addCombination(sum, factors, parts);
      expect(distance(sum, whole)).toBeLessThan(1e-13 * largest(whole));
    };
    expectSum(
      direct.apply(values),
      weights,
      [0, 1, 2, 3].map((term) => terms.stiffness(term, values)),
    );
    expectSum(
      direct.misfit(values),
      weights,
      weights.map((_, term) => terms.observation(term, values)),
    );
    expectSum(
      direct.misfit(
        values.map(() => 0),
        readings,
      ),
      readings.flatMap((reading) => weights.slice(0, 4).map((weight) => weight * reading)),
      terms.loads(),
    );
  });

  test('reproduces every snapshot', () => {
    for (const point of basis.trained.snapshots) {
      const asked = { slipCoefficients: point.slice(0, 3), stations: stationsOf(point.slice(3)) };
      expect(gap(basis.solve(asked), basis.solveFully(asked))).toBeLessThan(1e-6);
    }
  });

  test('never errs by more than its bounds, within its training set or far outside it', () => {
    const { trained } = basis;
    const coefficients = new SiteCoefficients(trained.site);
    const terms = coefficients.terms();
    const vectors = trained.modes.map(({ vector }) => vector);
    const slips = fc.tuple(between(500, 2000), between(-450, 0), between(0, 100));
    const property = fc.property(slips, anyReadings, (slip, readings) => {
      const full = coefficients.fullFit(terms, slip);
      const reduced = new ReducedFit(trained, slip).solve(readings);
      const stability = boundTermsOf(trained.site, coefficients.at('test', slip), trained.traceConstant);
      const { state, adjoint } = reduced.residuals;
      Object.entries(full.solve(readings)).forEach(([name, exact]) => {
        const error = exact.map((value) => -value);
        addCombination(error, reduced[name], vectors);
        expect(Math.sqrt(dot(error, full.apply(error)))).toBeLessThanOrEqual(
          stability[name].state * lengthOf(state) + stability[name].adjoint * lengthOf(adjoint),
        );
      });
      const asked = { slipCoefficients: slip, stations: stationsOf(readings) };
      const wind = basis.solve(asked);
      expect(gap(wind, basis.solveFully(asked))).toBeLessThanOrEqual(wind.errorBound);
    });
    fc.assert(property, { seed: 7, numRuns: 12 });
  });

  test('knows the norms of its residuals without the grid', () => {
    const { trained } = basis;
    const slip = [990, -210, 27];
    const readings = [3, -9, 0, 4, 1, 1, -7, 2];
    const coefficients = new SiteCoefficients(trained.site);
    const terms = coefficients.terms();
    const full = coefficients.fullFit(terms, slip);
    const norm = coefficients.fullFit(terms, [900, -300, 37.5]);
    const reduced = new ReducedFit(trained, slip).solve(readings);
    const [p, q] = [reduced.potential, reduced.adjoint].map((coordinates) => {
      const values = trained.site.ground.map(() => 0);
      addCombination(
        values,
        coordinates,
        trained.modes.map(({ vector }) => vector),
      );
      return values;
    });
    const edges = terms.boundary(q);
    const misfit = full.misfit(p, readings);
    Object.entries({
      state: full.apply(p).map((value, cell) => value + edges[cell]),
      adjoint: full.apply(q).map((value, cell) => value - misfit[cell]),
    }).forEach(([equation, residual]) =>
      expectWithin(
        lengthOf({ ...reduced.residuals[equation], doubt: 0 }),
        Math.sqrt(dot(residual, norm.invert(residual))),
        1e-3,
      ),
    );
  });

  test('warns outside its training range, and refuses other stations and other terrain', () => {
    expect(basis.solve({ stations, terrain }).warnings).toEqual([]);
    expect(warningCodes(basis.solve({ stations: stationsOf([16, 0, 16, 0, 16, 0, 16, 0]) }))).toEqual([
      'outside-range',
    ]);
    expect(basis.solve({ stations, slipCoefficients: [700, -300, 30] }).warnings[0].message).toMatch(
      /slipCoefficients\[0\] is 700, outside 800 to 1000/,
    );
    expectRefusal(
      () => basis.solve({ stations, slipCoefficients: [100, -300, 30] }),
      'invalid-value',
      /negative slip length/,
    );
    expectRefusal(
      () => basis.solve({ stations: stations.toReversed() }),
      'shape-mismatch',
      /stations\[0\] must be where/,
    );
    expectRefusal(() => basis.solve({ stations: stations.slice(1) }), 'invalid-value', /the 4 of the basis/);
    expectRefusal(
      () => basis.solve({ stations, terrain: (x, y) => terrain(y, x) }),
      'shape-mismatch',
      /another terrain: its ground/,
    );
    expectRefusal(
      () => basis.solve({ stations, terrain, grid: square(16) }),
      'shape-mismatch',
      /another terrain: it has 16 × 14/,
    );
  });

  test('is the same after saving, and a damaged or newer file is refused', () => {
    const bytes = encodeWindBasis(basis);
    const [before, after] = [basis, readWindBasis(bytes, { terrain })].map((each) =>
      each.solve({ stations }),
    );
    expect([gap(before, after), after.errorBound]).toEqual([0, before.errorBound]);
    expectRefusal(
      () => readWindBasis(bytes, { terrain: 0 }),
      'shape-mismatch',
      /readWindBasis: .*another terrain/,
    );
    expectRefusal(() => readWindBasis(bytes.subarray(0, 9999), { terrain }), 'invalid-file', /damaged/);
    const header = JSON.parse(new TextDecoder().decode(unzipSync(bytes)['run.json']));
    expectRefusal(
      () => readWindBasis(pack({ ...header, version: 2 }, {}), { terrain }),
      'invalid-file',
      /version 1, not 2/,
    );
    expectRefusal(() => readWindBasis(strToU8('wind'), { terrain }), 'invalid-file', /not a wind basis/);
  });
});

test('with fixed slip coefficients, eight snapshots are exact for all readings', async () => {
  const basis = await windBasis(site);
  expect(basis.trained.snapshots).toHaveLength(8);
  const property = fc.property(anyReadings, (readings) => {
    const asked = { stations: stationsOf(readings) };
    expect(gap(basis.solve(asked), basis.solveFully(asked))).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 8, numRuns: 5 });
});

test("its wind comes to layerWind's as the cells shrink", { tags: 'slow' }, async () => {
  const gaps = [];
  for (const cells of [20, 40]) {
    const options = {
      grid: square(cells),
      terrain,
      stations: stations.slice(0, 2),
      stationRadius: 600,
      height: 30,
    };
    const reduced = (await windBasis(options)).solve({ stations: options.stations });
    const usual = layerWind(options);
    expectWithin(reduced.misfit, usual.misfit, 0.01);
    gaps.push(gap(reduced, usual));
  }
  expect(gaps[1]).toBeLessThan(Math.min(0.06, gaps[0] / 2));
});

test("on a flat square, the trace constant is that of Steklov's problem", () => {
  const [coarse, fine] = [20, 40].map((cells) => {
    const coefficients = new SiteCoefficients(checkSite({ grid: square(cells), stations }));
    const terms = coefficients.terms();
    return finish(coefficients.fullFit(terms, [900, 0, 0]).traceConstant()) ** 2;
  });
  // The edges' cells stand for the edges, which is of first order. In the paper's km it is a thousand times as large.
  expectWithin(1000 * Math.sqrt(2 * fine - coarse), 4.043, 0.001);
});

test('a basis of version 1 opens, and answers as it did', () => {
  const bytes = readFileSync(new URL('../../fixtures/wind-basis-v1.npz', import.meta.url));
  const basis = readWindBasis(bytes, { terrain: (x, y) => 500 + x / 50 + (y * y) / 2e5 });
  const wind = basis.solve({
    stations: [{ position: [2500, 3500], wind: [4, -3] }],
    slipCoefficients: [830, -200, 30],
  });
  const stored = [8, 4.022716213918433, -2.7724050854909175, 0.012547770293291752];
  [basis.size, ...wind.at(3000, 3000), wind.errorBound].forEach((value, index) =>
    expectWithin(value, stored[index], 1e-6),
  );
  expect(wind.stations[0].name).toBe('Mast');
});

test('a tolerance out of reach draws a warning, bad input is refused, and training can be cancelled', async () => {
  expect(
    warningCodes(await windBasis({ ...site, stations: stations.slice(0, 1), tolerance: 1e-12 })),
  ).toEqual(['tolerance-not-met']);
  await expectRejection(
    windBasis({ ...site, slipCoefficients: [[100, 900], -400, 25] }),
    'invalid-value',
    /negative slip length/,
  );
  await expectRejection(windBasis({ ...site, grid: square(600) }), 'too-large', /300000 cells/);
  await expectRejection(windBasis({ ...site, lid: 100 }), 'invalid-value', /^windBasis: lid/);
  const controller = new AbortController();
  await expectRejection(
    windBasis({ ...site, onProgress: () => controller.abort(), signal: controller.signal }),
    'aborted',
    /cancelled/,
  );
});
