import { expect, test } from 'vitest';
import { createField, createGrid, reisch2024, simulate } from 'wildfire-pde';
import { misfitOf } from '../../../src/analysis/gradients/misfit.js';

const grid = createGrid({ size: [24, 20], cells: [60, 40] });
const center = [11, 9];

/** A fire that spreads from a disc of 2 m, wherever there is fuel. */
function circularFire(speed, { time = 50, hasFuel = () => true } = {}) {
  const arrivalTime = createField(grid, (x, y) => {
    const arrival = Math.max(0, Math.hypot(x - center[0], y - center[1]) - 2) / speed;
    return hasFuel(x, y) ? arrival : 1e9;
  });
  arrivalTime.data.forEach((arrival, cell) => arrival > time && (arrivalTime.data[cell] = Infinity));
  return { grid, time, arrivalTime };
}

const at = (radius, angle) => [center[0] + radius * Math.cos(angle), center[1] + radius * Math.sin(angle)];
const angles = [0, 0.4, 0.8, 1.9, 3, 4.4];
const residuals = (observations, fire) => [...misfitOf('test', observations, grid).residuals(fire).values];
const largest = (values) => Math.max(...values.map(Math.abs));

test('an arrival is extended beyond the front at the speed of the front', () => {
  for (const [radius, tolerance] of [
    [4, 0.15],
    [6.9, 0.4],
    [7.2, 0.5],
    [8.5, 1.2],
  ]) {
    const time = (radius - 2) / 0.1;
    const arrivals = angles.map((angle) => ({ position: at(radius, angle), time: 40, uncertainty: 1 }));
    const errors = residuals({ arrivals }, circularFire(0.1)).map((value) => value + 40 - time);
    expect(largest(errors)).toBeLessThan(tolerance);
  }
});

test("a perimeter's residual is its distance from the front, also at the end of the run", () => {
  for (const time of [30, 50]) {
    for (const gap of [-1.5, 0, 1.5]) {
      const perimeters = [{ center, radius: 2 + 0.1 * time + gap, time, uncertainty: 0.5 }];
      const errors = residuals({ perimeters }, circularFire(0.1)).map((value) => 0.5 * value - gap);
      expect(largest(errors)).toBeLessThan(gap === 0 ? 0.04 : 0.15);
    }
  }
});

test('a front that has stopped at a road matches a perimeter along it, and has not reached the far side', () => {
  const fire = circularFire(0.1, { hasFuel: (x) => x < 14 });
  const points = [7, 8, 9, 10, 11].map((y) => [14, y]);
  expect(largest(residuals({ perimeters: [{ points, time: 50, uncertainty: 1 }] }, fire))).toBeLessThan(0.1);
  const [beside, beyond, unreached] = residuals(
    {
      arrivals: [
        { position: [13.9, 9], time: 9, uncertainty: 1 },
        { position: [15, 9], time: 20, uncertainty: 1 },
        { position: [15, 9], time: Infinity, uncertainty: 1 },
      ],
    },
    fire,
  );
  expect(Math.abs(beside)).toBeLessThan(0.5);
  expect(beyond).toBeGreaterThan(30);
  expect(unreached).toBeCloseTo(0, 12);
});

const mixed = {
  arrivals: angles.flatMap((angle) => [
    { position: at(7, angle), time: 45, uncertainty: 1 },
    { position: at(6.8, angle), time: Infinity, uncertainty: 1 },
  ]),
  perimeters: [{ polygon: angles.map((angle) => at(7, angle)), time: 50, uncertainty: 0.1, spacing: 2 }],
};

test(
  'the residuals fall steadily, and without a jump, as the front passes their points',
  { tags: 'slow' },
  () => {
    const step = 4e-5;
    let before = residuals(mixed, circularFire(0.09));
    for (let speed = 0.09 + step; speed < 0.11; speed += step) {
      const now = residuals(mixed, circularFire(speed));
      const changes = now.map((value, index) => value - before[index]);
      // A step moves the front by 2 mm, which is 0.02 of each uncertainty.
      expect(Math.max(...changes)).toBeLessThan(0.005);
      expect(Math.min(...changes)).toBeGreaterThan(-0.15);
      before = now;
    }
  },
);

test.each([
  ['a slow fire', circularFire(0.05)],
  ['a fire at the points', circularFire(0.1003)],
  ['a fire that has stalled', circularFire(0.1, { hasFuel: (x, y) => x + 0.3 * y < 18 })],
  ['a fire that has left the grid', circularFire(1)],
])('the seeds are the slopes of the misfit, for %s', (_, fire) => {
  const misfit = misfitOf('test', mixed, grid);
  const change = fire.arrivalTime.data.map((time, cell) => (time > 0 ? Math.sin(cell * cell) + 0.5 : 0));
  const valueAt = (step) => {
    const arrivalTime = createField(grid, 0);
    arrivalTime.data.set(fire.arrivalTime.data.map((time, cell) => time + step * change[cell]));
    return misfit.measure({ ...fire, arrivalTime }).value;
  };
  const slope = misfit
    .measure(fire)
    .seeds.arrivalTime.reduce((sum, seed, cell) => sum + seed * change[cell], 0);
  expect(slope / ((valueAt(1e-6) - valueAt(-1e-6)) / 2e-6)).toBeCloseTo(1, 5);
});

test("a run's own sensors fit it exactly, and gaps are passed over", async () => {
  const options = { grid, ignition: { center, radius: 2 }, until: 10, accuracy: false };
  const truth = await simulate(reisch2024(), {
    ...options,
    sensors: [{ position: [13.3, 9], at: { every: 2 } }],
  });
  const sensors = truth.sensors.map((sensor) => ({ ...sensor, uncertainty: { temperature: 2 } }));
  sensors[0].fields.temperature[1] = NaN;
  sensors[0].fields.temperature[2] += 6;
  const misfit = misfitOf('test', { sensors }, grid);
  const trial = await simulate(reisch2024(), { ...options, sensors: misfit.sensors });
  const { value, seeds } = misfit.measure(trial);
  expect(value).toBeCloseTo(4.5, 9);
  expect(seeds.readings.map(({ time }) => time)).toEqual([0, 4, 6, 8, 10]);
  expect(seeds.readings[1].weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(-1.5, 9);
});

test('corners that are closer than the spacing count once', () => {
  const ring = (corners) => Array.from({ length: corners }, (_, k) => at(6, (2 * Math.PI * k) / corners));
  const count = (shape) =>
    residuals({ perimeters: [{ ...shape, time: 40, uncertainty: 0.5 }] }, circularFire(0.1)).length;
  expect(count({ polygon: ring(5000) })).toBe(25);
  expect(count({ curves: [ring(12)] })).toBe(12);
  expect(count({ polygons: [{ polygon: ring(12) }], lines: [ring(5)], points: [center], warnings: [] })).toBe(
    12,
  );
});

test.each([
  [{}, /at least one of arrivals/],
  [{ arrival: [] }, /Did you mean 'arrivals'/],
  [{ arrivals: [{ position: [1, 1], time: 3 }] }, /arrivals\[0\].uncertainty \(in s\).*missing/],
  [{ arrivals: [{ position: [1, 1], time: NaN, uncertainty: 1 }] }, /or Infinity/],
  [{ arrivals: [{ position: [30, 1], time: 3, uncertainty: 1 }] }, /a point of the grid/],
  [{ arrivals: [{ position: [1, 1], time: 90, uncertainty: 1 }] }, /ends at 50 s.*Raise until/],
  [{ perimeters: [{ center, radius: 3, time: 51, uncertainty: 1 }] }, /ends at 50 s/],
  [{ perimeters: [{ center: [500, 500], radius: 3, time: 5, uncertainty: 1 }] }, /partly on the grid/],
  [{ perimeters: [{ time: 5, uncertainty: 1 }] }, /an outline/],
  [
    { sensors: [{ position: [1, 1], times: [1, 2], fields: { temperature: [3] }, uncertainty: 1 }] },
    /array of 2/,
  ],
  [
    { sensors: [{ position: [1, 1], times: [2, 1], fields: { temperature: [3, 3] }, uncertainty: 1 }] },
    /later than 2/,
  ],
])('refuses %j', (observations, message) => {
  expect(() => residuals(observations, circularFire(0.1))).toThrow(message);
});
