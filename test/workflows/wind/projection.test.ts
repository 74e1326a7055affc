import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import { meshfreeWind, planWind, sliceWind } from 'wildfire-pde/wind';
import { distance, expectRefusal, expectWithin, largest, total, warningCodes } from '../../support.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);

describe('the square of Juárez et al. (2012)', () => {
  const grid = createGrid({ origin: [1], size: [1], cells: [80] });
  const solve = (vertical, options = {}) =>
    sliceWind({ grid, top: 1, layers: 80, guess: (x) => [x, 0], weights: [1, vertical], ...options });

  /** Against (x, −z) on the faces, with those on the boundary weighted ½. */
  function error({ at }) {
    let wrong = 0;
    let whole = 0;
    for (const face of range(81)) {
      const edge = face / 80;
      const weight = face % 80 === 0 ? 0.5 : 1;
      for (const middle of range(80).map((cell) => (cell + 0.5) / 80)) {
        wrong += weight * ((at(1 + edge, middle)[0] - 1 - edge) ** 2 + (at(1 + middle, edge)[1] + edge) ** 2);
        whole += weight * ((1 + edge) ** 2 + edge ** 2);
      }
    }
    return Math.sqrt(wrong / whole);
  }

  test.each([1e-6, 1e-3, 1, 100])('held sides are exact for a vertical weight of %s', (weight) => {
    expect(error(solve(weight))).toBeLessThan(1e-9);
  });

  test.each([
    [1e-3, 0.04655],
    [1e-2, 0.08855],
    [0.1, 0.16886],
    [1, 0.32181],
    [100, 0.39268],
  ])('open sides with a vertical weight of %s miss by %s', (weight, expected) => {
    expect(error(solve(weight, { sides: 'open' }))).toBeCloseTo(expected, 5);
  });

  test('with open sides the multiplier is the series solution', () => {
    const series = (x, z) =>
      (1 - z * z) / 2 -
      total(
        range(60).map((n) => {
          const root = (n + 0.5) * Math.PI;
          return (
            (2 * (-1) ** n * Math.cos(root * z) * Math.cosh(root * (x - 1.5))) /
            (root ** 3 * Math.cosh(root / 2))
          );
        }),
      );
    expect(series(1.5, 0)).toBeCloseTo(0.113872, 6);
    const exact = createField(createGrid({ origin: [1, 0], size: [1, 1], cells: [80, 80] }), series);
    expect(distance(solve(1, { sides: 'open' }).potential.data, exact.data)).toBeLessThan(5e-5);
  });

  test('padding moves the error of open sides out of the domain', () => {
    expect(error(solve(1e-6, { padding: 2 }))).toBeLessThan(2.1e-5);
    for (const [padding, expected] of [
      [2, 1.45e-2],
      [8, 6.0e-4],
      [16, 1.6e-5],
    ])
      expectWithin(error(solve(1e-3, { padding })), expected, 0.03);
  });
});

describe('a slice over terrain', () => {
  const terrain = (x) => Math.cos(0.3 * Math.PI * x) / 2 + 0.5;
  const gradient = (x) => -0.15 * Math.PI * Math.sin(0.3 * Math.PI * x);
  const exact = (x, z) => [10 / (10 - terrain(x)), (10 * gradient(x) * (10 - z)) / (10 - terrain(x)) ** 2];
  const line = (cells) => createGrid({ size: [10], cells: [cells] });
  const solve = (cells, options) =>
    sliceWind({ grid: line(cells), terrain, top: 10, layers: cells, ...options });

  function error(cells, weight) {
    const result = solve(cells, { guess: (x, z) => [exact(x, z)[0], 0], weights: [1, weight] });
    let wrong = 0;
    let whole = 0;
    result.altitude.data.forEach((z, cell) => {
      const x = (10 * ((cell % cells) + 0.5)) / cells;
      const [u, w] = exact(x, z);
      const depth = 10 - terrain(x);
      wrong += depth * ((result.horizontal.data[cell] - u) ** 2 + (result.vertical.data[cell] - w) ** 2);
      whole += depth * (u * u + w * w);
    });
    return Math.sqrt(wrong / whole);
  }

  test.each([
    [1, 0.1473],
    [1e-2, 0.0275],
    [1e-3, 0.0049],
  ])('a vertical weight of %s converges to an error of %s', (weight, expected) => {
    expect((4 * error(128, weight) - error(64, weight)) / 3).toBeCloseTo(expected, 4);
  });

  test('a free vertical wind recovers the field at second order', () => {
    expect(Math.log2(error(32, 1e-8) / error(64, 1e-8))).toBeGreaterThan(1.9);
  });

  test('the wind along the ground is that of potential flow over a low wave', () => {
    const wavenumber = (2 * Math.PI) / 1000;
    const amplitude = 2;
    const grid = createGrid({ size: [4000], cells: [256] });
    const ground = createField(grid, (x) => 1500 + amplitude * Math.sin(wavenumber * x));
    const result = sliceWind({ grid, terrain: ground, top: 2500, layers: 128, guess: [5, 0] });
    const fire = createGrid({ origin: [1800], size: [400], cells: [400] });
    const expected = createField(
      fire,
      (x) => 5 + 5 * amplitude * wavenumber * Math.exp(-10 * wavenumber) * Math.sin(wavenumber * x),
    );
    // The speed-up is 0.06 m/s; linear theory leaves out about 1% of it.
    expect(distance(result.on(fire)[0].data, expected.data)).toBeLessThan(0.0015);
  });

  test('it is a linear projection, whatever the scale of the weights', () => {
    const number = fc.double({ min: -2, max: 2, noNaN: true });
    const values = ({ horizontal, vertical }) => [...horizontal.data, ...vertical.data];
    const property = fc.property(number, number, fc.constantFrom('held', 'open'), (a, b, sides) => {
      const project = (guess, scale = 1) => solve(12, { guess, sides, weights: [scale, scale * 10 ** b] });
      const first = (x, z) => [Math.sin(a * x + z), Math.cos(b * z)];
      const once = project(first);
      expect(once.divergence).toBeLessThan(1e-9);
      expect(distance(values(project(once.at)), values(once))).toBeLessThan(1e-9);
      expect(distance(values(project(first, 1e4)), values(once))).toBeLessThan(1e-9);
      const uniform = values(project([1, 0]));
      const sum = values(project((x, z) => [first(x, z)[0] + a, first(x, z)[1]]));
      expect(
        distance(
          sum,
          values(once).map((value, cell) => value + a * uniform[cell]),
        ),
      ).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test('bad input is refused', () => {
    expectRefusal(
      () => solve(8, { guess: [1, 0], top: 0.9 }),
      'invalid-value',
      /top must be .* highest ground, 1 m/,
    );
    expectRefusal(() => solve(8, { guess: () => [1, NaN] }), 'invalid-value', /guess at \(/);
    expectRefusal(() => solve(8, { guess: [1, 0], weights: [1, 0] }), 'invalid-value', /weights\[1\]/);
    expectRefusal(() => solve(8, { guess: [1, 0], layers: 1e6 }), 'too-large', /4.2 million/);
    expectRefusal(() => solve(8, { guess: [1, 0] }).at(5, 11), 'invalid-value', /altitude at x = 5/);
  });
});

describe('plan view', () => {
  const grid = createGrid({ size: [2, 1], cells: [48, 40] });
  const { sin, cos, PI } = Math;
  const swirl = (x, y) => [1 + sin(PI * x) * cos(PI * y), -cos(PI * x) * sin(PI * y)];

  test.each([
    ['held', (x, y) => [-sin(PI * x) * cos(PI * y), -cos(PI * x) * sin(PI * y)]],
    ['open', (x, y) => [cos(PI * x) * sin(PI * y), sin(PI * x) * cos(PI * y)]],
  ])('%s sides remove a weighted gradient and keep a swirl', (sides, gradient) => {
    const weights = [1, 4];
    const guess = (x, y) => swirl(x, y).map((part, axis) => part + gradient(x, y)[axis] / weights[axis]);
    const { wind, divergence } = planWind({ grid, guess, sides, weights });
    expect(divergence).toBeLessThan(1e-9);
    for (const axis of [0, 1])
      expect(distance(wind[axis].data, createField(grid, (x, y) => swirl(x, y)[axis]).data)).toBeLessThan(
        4e-3,
      );
  });

  test('inflow equals outflow, and the correction is orthogonal to a closed eddy', () => {
    const guess = (x, y) => [x * x * y, sin(3 * x + y)];
    const { at } = planWind({ grid, guess, weights: [1, 3] });
    const [width, height] = grid.spacing;
    const across = total(
      range(40).map((row) => at(2, (row + 0.5) * height)[0] - at(0, (row + 0.5) * height)[0]),
    );
    const along = total(
      range(48).map((cell) => at((cell + 0.5) * width, 1)[1] - at((cell + 0.5) * width, 0)[1]),
    );
    expect(across * height + along * width).toBeCloseTo(0, 12);
    // The eddy round one corner of the cells crosses the four faces that meet there.
    const change = (axis, x, y) => at(x, y)[axis] - guess(x, y)[axis];
    const x = 11 * width;
    const y = 17 * height;
    const eastward = (change(0, x, y - height / 2) - change(0, x, y + height / 2)) / height;
    const northward = (change(1, x + width / 2, y) - change(1, x - width / 2, y)) / width;
    expect(Math.abs(eastward)).toBeGreaterThan(0.01);
    expect(eastward + 3 * northward).toBeCloseTo(0, 9);
  });

  test('a net outflow is taken off held sides, and reported', () => {
    expect(planWind({ grid, guess: (x) => [x, 0] }).removedInflow).toBeCloseTo(-2 / 6, 12);
  });

  test('stations that agree give their wind, in map coordinates and with padding', () => {
    const map = createGrid({ origin: [332006.5, 4802918.2], size: [3000, 2000], cells: [33, 21] });
    const stations = [
      [332500, 4803000],
      [334000, 4804500],
    ].map((position) => ({ position, wind: [3, -4] }));
    for (const padding of [0, 5]) {
      const { wind } = planWind({ grid: map, stations, padding });
      expect(
        largest(wind[0].data.map((east, cell) => Math.hypot(east - 3, wind[1].data[cell] + 4))),
      ).toBeLessThan(1e-9);
    }
  });
});

describe('radial basis functions', () => {
  const box = { origin: [1, 0, 0], size: [1, 1, 1], guess: (x, y) => [x, y, 0] };

  test.each([[{ points: [5, 5, 5], shapeParameter: 11.33 }], [{ shapeParameter: 11.33 }]])(
    'example 8 of Juárez et al. is within their error with %j',
    (options) => {
      const { at, warnings } = meshfreeWind({ ...box, ...options });
      const points = range(343).map((index) => [
        1 + (index % 7) / 6,
        (Math.floor(index / 7) % 7) / 6,
        Math.floor(index / 49) / 6,
      ]);
      const exact = points.flatMap(([x, y, z]) => [x, y, -2 * z]);
      const errors = points.flatMap((point) => at(...point)).map((value, index) => value - exact[index]);
      expect(Math.hypot(...errors) / Math.hypot(...exact)).toBeLessThan(1.98e-4);
      expect(warnings).toEqual([]);
    },
  );

  test('open sides and weights give an exact solution, on a box of kilometres', () => {
    // λ = sin(kx) sin(ky) cos(kz/2) vanishes on the sides and the top, and has no gradient through the ground.
    const { sin, cos } = Math;
    const k = Math.PI / 1000;
    const weights = [1, 2, 0.5];
    const guess = (x, y, z) => [
      3 + (cos(k * x) * sin(k * y) * cos((k * z) / 2)) / weights[0],
      (sin(k * x) * cos(k * y) * cos((k * z) / 2)) / weights[1],
      (-sin(k * x) * sin(k * y) * sin((k * z) / 2)) / (2 * weights[2]),
    ];
    const { at } = meshfreeWind({ size: [1000, 1000, 1000], guess, weights, sides: 'open' });
    expect(distance(at(230, 610, 480), [3, 0, 0])).toBeLessThan(0.01);
  });

  test('a guess that the points cannot resolve is flagged', () => {
    expect(warningCodes(meshfreeWind({ ...box, guess: (x) => [Math.sin(25 * x), 0, 0] }))).toEqual([
      'unresolved-wind',
    ]);
    expectRefusal(() => meshfreeWind({ ...box, points: [20, 20, 20] }), 'too-large', /1500/);
  });
});
