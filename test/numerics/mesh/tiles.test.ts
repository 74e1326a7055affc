import { describe, expect, test } from 'vitest';
import {
  createGrid,
  createOperator,
  disc,
  imex,
  moisture,
  reisch2024,
  rk4,
  symbols,
  where,
} from 'wildfire-pde';
import { distance, expectRefusal, run } from '../../support.js';

const spot = (center) => ({ temperature: disc({ center, radius: 3, inside: 700, outside: 300 }) });
const plane = (boundary = 'open') => createGrid({ size: [100, 60], cells: [203, 121], boundary });
const base = { grid: plane(), initial: spot([8, 8]), until: 30, threads: 1 };
const windy = reisch2024({ wind: [0.4, 0.2] });
const own = (parts) => windy.with(createOperator({ name: 'own', kind: 'own', ...parts }));
const arrays = (result) =>
  [...Object.values(result.fields), result.arrivalTime, result.peakTemperature].map(({ data }) =>
    Buffer.from(data.buffer).toString('base64'),
  );

describe('skipping quiet tiles changes nothing', () => {
  test.each([
    ['in a wind', windy, {}],
    [
      'behind a fire that has cooled',
      reisch2024({ wind: [1, 0], cooling: 20_000, preExponential: 0.3 }),
      { until: 70, ignition: 'pointwise', grid: createGrid({ size: [100, 30], cells: [203, 61] }) },
    ],
    ['across periodic edges', reisch2024({ wind: [-0.5, -0.4] }), { grid: plane('periodic') }],
    ['at a hot edge far away', windy, { grid: plane({ east: 600, north: 300 }) }],
    [
      'where the wind is strongest far away',
      reisch2024({ wind: (x, y) => [x / 100, y / 200] }),
      { integrator: rk4() },
    ],
    [
      'in a wind that turns',
      reisch2024({
        wind: {
          times: [0, 30],
          values: [
            [1, 0],
            [0, 1],
          ],
        },
      }),
      { scheme: 'weno7' },
    ],
    ['in wet fuel', windy.with(moisture({ moisture: 0.02 })), { backend: 'js', until: 10 }],
    ['under a heater far away', own({ heating: where(symbols.x.above(90), 1e5, 0) }), {}],
    [
      'when an event lights a fire far away',
      own({ events: [{ every: 10, run: ({ fields }) => fields.temperature.set(180, 100, 2000) }] }),
      {},
    ],
    [
      'in 1D',
      reisch2024({ wind: 0.2 }),
      { grid: createGrid({ size: [300], cells: [1001] }), initial: spot([40]), until: 400 },
    ],
  ])('%s', (_, model, options) => {
    const [skipping, whole] = [undefined, 0].map((quietTolerance) =>
      run(model, { ...base, ...options, quietTolerance }),
    );
    expect(skipping.stats.cellSteps).toBeLessThan(0.6 * whole.stats.cellSteps);
    expect(skipping.stats.steps).toBe(whole.stats.steps);
    expect(distance(skipping.temperature.data, whole.temperature.data)).toBeLessThan(1e-4);
    expect(distance(skipping.biomass.data, whole.biomass.data)).toBeLessThan(1e-8);
  });

  test.each([
    ['a source that starts later', own({ heating: where(symbols.time.above(0.5), 1e5, 0) }), {}],
    ['fuel that grows', own({ sources: { biomass: 1e-3 } }), { initial: { biomass: 0.5 } }],
    ['an ambient temperature that varies', windy.set({ ambientTemperature: (x) => 300 + x / 10 }), {}],
    ['implicit diffusion', windy, { integrator: imex() }],
  ])('and with %s, none are skipped', (_, model, options) => {
    const { stats } = run(model, { ...base, until: 1, ...options });
    expect(stats.cellSteps).toBe(203 * 121 * stats.steps);
  });

  test('a faint pulse is not taken for rest', () => {
    const initial = { temperature: disc({ center: [50, 30], radius: 3, inside: 300 + 1e-6, outside: 300 }) };
    const { temperature } = run(reisch2024(), { ...base, initial, until: 10 });
    expect((temperature.get(101, 60) - 300) / 1e-6).toBeCloseTo(0.364, 2);
  });

  test('a run that is resumed skips the same tiles', { tags: 'slow' }, () => {
    const model = reisch2024({ wind: [1, 0], cooling: 20_000, preExponential: 0.3 });
    const resumed = run(model, { resume: run(model, { ...base, until: 55 }), until: 70 });
    const whole = run(model, { ...base, until: 70, saveAt: [55] });
    expect(resumed.stats).toEqual(whole.stats);
    expect(arrays(resumed)).toEqual(arrays(whole));
  });

  test('a step that is unstable where the fire has yet to go is refused', () => {
    expectRefusal(
      () => run(reisch2024({ wind: (x, y) => [x / 10, 0 * y] }), { ...base, timeStep: 0.2 }),
      'unstable-time-step',
      /at time 0 s/,
    );
  });
});
