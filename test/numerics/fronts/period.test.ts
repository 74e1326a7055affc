import { describe, expect, test } from 'vitest';
import { exponentialLaw, levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import { expectRejection, expectWithin, warningCodes } from '../../support.js';
import { circle, grass, plain, rectangle, valueAt } from './support.js';

test.each([
  ['a series', { times: [700, 701, 702], values: [0.05, 60.05, 0.05] }],
  ['a function', (x, y, time = 0) => (time > 700 && time < 720 ? 3.05 : 0.05)],
])('a short gust in %s is not stepped over', async (_, rate) => {
  const options = { grid: plain(-20, 200, 10, 10), ignition: rectangle(-99, -99, 0, 99), until: 1900 };
  expectWithin(valueAt(await levelSetFront(exponentialLaw({ rate }), options), 150, 0), 1800, 1e-3);
});

describe("Rothermel's law in time", () => {
  const options = { grid: plain(-100, 400, 150, 10), ignition: circle(20) };

  test('rain stops the fire where it is', async () => {
    const rain = rothermelLaw({ ...grass, moisture: { dead1h: (x, y, time) => (time > 500 ? 0.3 : 0.06) } });
    const dry = await levelSetFront(rothermelLaw(grass), { ...options, until: 500 });
    const wet = await levelSetFront(rain, { ...options, until: 5000 });
    expectWithin(wet.burntArea, dry.burntArea, 5e-3);
  });

  test('a firebreak holds from when it is cut, and its codes are not interpolated', async () => {
    const cut = (x) => (x === 200 ? 98 : 1);
    const beyond = async (time) => {
      const law = rothermelLaw({ ...grass, fuelModel: { times: [0, time], values: [1, cut] } });
      return valueAt(await levelSetFront(law, { ...options, until: 700 }), 250, 0);
    };
    expect(await beyond(400)).toBe(Infinity);
    expectWithin(await beyond(470), 230 / 0.421555, 5e-3);
  });

  test('need not hold after the run has ended, but must until then', async () => {
    const law = rothermelLaw({ ...grass, wind: { atTime: (time) => (time <= 100 ? [2, 0] : [NaN, 0]) } });
    expect((await levelSetFront(law, { ...options, until: 100 })).time).toBe(100);
    await expectRejection(levelSetFront(law, { ...options, until: 101 }), 'invalid-value', /wind.* at 100.9/);
  });

  test('a function of t alone, which is given x, draws a warning', async () => {
    const law = rothermelLaw({ ...grass, moisture: { dead1h: (t) => (t > 1800 ? 0.3 : 0.06) } });
    expect(warningCodes(await levelSetFront(law, { ...options, until: 10 }))).toEqual([
      'suspicious-function',
    ]);
  });
});
