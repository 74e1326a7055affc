import { expect, test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import { lagrangianFront, levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { lineFireLanding, spotSource } from '../../../src/models/spread/spotting.js';
import { expectRejection, expectWithin } from '../../support.js';

const grid = createGrid({ size: [1500, 600], cells: [50, 20] });
const moisture = { dead1h: 0.04, dead10h: 0.05, dead100h: 0.06, herbaceous: 0.6, woody: 0.7 };
const river = createField(grid, (x) => (x > 600 && x < 660 ? 98 : 145));
const chaparral = rothermelLaw({
  fuelModel: river,
  moisture,
  wind: [10, 0],
  windHeight: '20ft',
  spotsPerHectare: 20,
});
const fire = { grid, ignition: { center: [100, 300], radius: 40 }, until: 1200 };
const beyond = ({ arrivalTime }) =>
  arrivalTime.data.filter((time, cell) => cell % 50 > 21 && time < Infinity).length;

test("the distances are Sardoy's, and shrink with the wind below their range", () => {
  // Worked by hand: a plume of 50 MW/m in 6.7 m/s is buoyant, and one of 10 MW/m in 15 m/s is driven by the wind.
  expectWithin(Math.log(lineFireLanding(50e6, 6.7).median), 5.41, 0.002);
  expectWithin(lineFireLanding(50e6, 6.7).sigma, 1.063, 0.002);
  expectWithin(Math.log(lineFireLanding(10e6, 15).median), 3.216, 0.002);
  expectWithin(lineFireLanding(10e6, 15).sigma, 1.102, 0.002);
  expectWithin(lineFireLanding(50e6, 0.67).median, lineFireLanding(50e6, 6.7).median / 10, 1e-12);
});

test('cells throw the stated number for their area, downwind and lognormally far', () => {
  const fine = createGrid({ size: [400, 1], cells: [400, 1] });
  const source = spotSource({ spotsPerHectare: 1e5 }, fine, () => ({ intensity: 50e6, wind: [0, -6.7] }));
  const spots = Array.from({ length: 400 }, (_, cell) => source(cell, 0, 0)).flat();
  const logs = spots.map(({ y }) => Math.log(0.5 - y));
  const mean = logs.reduce((sum, value) => sum + value) / logs.length;
  expectWithin(spots.length, 4000, 0.05);
  expectWithin(mean, 5.41, 0.01);
  expectWithin(Math.hypot(...logs.map((value) => value - mean)) / Math.sqrt(logs.length), 1.063, 0.04);
});

test('firebrands carry an intense fire over a river, and not a gentle one', async () => {
  expect(beyond(await levelSetFront(chaparral, fire))).toBeGreaterThan(20);
  expect(beyond(await levelSetFront(chaparral.set({ spotsPerHectare: 0 }), fire))).toBe(0);
  const litter = createField(grid, (x) => (x > 180 && x < 210 ? 98 : 188));
  const gentle = await levelSetFront(chaparral.set({ fuelModel: litter, spotsPerHectare: 1000 }), {
    ...fire,
    until: 2400,
  });
  expect([5, 7].map((column) => gentle.arrivalTime.get(column, 10) < Infinity)).toEqual([true, false]);
});

test.each([
  ['patchy', river],
  ['smooth', 145],
])(
  'on %s ground a checkpoint loses no firebrand, and another seed gives another fire',
  { tags: 'slow' },
  async (_, fuelModel) => {
    const law = chaparral.set({ fuelModel });
    const whole = await levelSetFront(law, fire);
    for (const until of [420, 635]) {
      const resume = await readCheckpoint(
        await encodeCheckpoint(await levelSetFront(law, { ...fire, until })),
        { kind: 'front' },
      );
      expect((await levelSetFront(resume.law, { resume, until: 1200 })).arrivalTime.data).toEqual(
        whole.arrivalTime.data,
      );
    }
    expect((await levelSetFront(law.set({ spottingSeed: 1 }), fire)).arrivalTime.data).not.toEqual(
      whole.arrivalTime.data,
    );
  },
);

test('a curve refuses a law with firebrands', async () => {
  await expectRejection(lagrangianFront(chaparral, fire), 'not-applicable', /Use levelSetFront/);
});
