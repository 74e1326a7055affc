import { describe, expect, test } from 'vitest';
import {
  createGrid,
  createOperator,
  disc,
  gasHeatExchange,
  imex,
  phyFire,
  reisch2024,
  simulate,
  strang,
  symbols,
  where,
} from 'wildfire-pde';
import { expectRefusal, expectRejection, expectWithin, run } from '../support.js';
import { expectSameBits, line } from '../numerics/refinement/support.js';

/** Expects a refusal, and that the tolerance which it offers runs on the cells which it names. */
async function expectOfferAccepted(model, options, refusal) {
  const { message } = await expectRejection(simulate(model, options), 'too-large', refusal);
  const [, tolerance, spacing] = /about ([\d.]+), on cells of ([\d.]+) m/.exec(message).map(Number);
  const { stats } = await simulate(model, { ...options, tolerance });
  expectWithin(stats.finestSpacing, spacing, 1e-3);
}

describe('limits', () => {
  const disk = (radius, until) => ({
    grid: createGrid({ size: [200, 200], cells: [50, 50] }),
    initial: { temperature: disc({ center: [100, 100], radius, inside: 900, outside: 300 }) },
    until,
    tolerance: 0.02,
    accuracy: false,
  });

  test('too many levels, or too much memory at the start, are refused with the best that is possible', async () => {
    await expectRejection(
      simulate(reisch2024(), line(2e4, 10, 1)),
      'too-large',
      /more than 12 times.*best possible is a tolerance of about 0\.0/,
    );
    await expectRejection(
      simulate(reisch2024(), { ...disk(60, 1), maxMemory: 2 ** 24 }),
      'too-large',
      /more than the 16 MiB of maxMemory. The best possible/,
    );
  });

  test.each([
    ['levels', { ...line(2e4, 10, 0), tolerance: 0.001 }],
    ['memory', { ...disk(60, 0), tolerance: 0.001, maxMemory: 2 ** 26 }],
    ['large memory', { ...disk(95, 0), tolerance: 0.001, maxMemory: 260 * 2 ** 20 }],
  ])('the tolerance that a refusal for its %s offers is accepted', async (_, options) => {
    const model = reisch2024({ wind: options.grid.cells.map(() => 0.2) });
    await expectOfferAccepted(model, options, /a tolerance of about/);
  });

  test('cells too small to measure a front on are refused for that reason, with an offer that is accepted', async () => {
    // The pointwise switch is of first order, and the gas warms a long stretch ahead of the front.
    const gas = gasHeatExchange({ heatExchange: 500, gasHeatCapacity: 5000, gasVelocity: 0.3 });
    const options = {
      ...line(200, 100, 0),
      ignition: 'pointwise',
      integrator: strang(),
      tolerance: 0.002,
      accuracy: false,
    };
    const refusal = /cannot be measured.*a tolerance of about.*Leave out the options ignition/;
    await expectOfferAccepted(reisch2024().with(gas), options, refusal);
  });

  test('a fire around the edge of a wide, cold landscape takes no memory for its middle', () => {
    const grid = createGrid({ size: [4000, 4000], cells: [1000, 1000] });
    // Only the south-west corner lies outside the disc.
    const temperature = disc({ center: [2020, 2020], radius: 2845, inside: 300, outside: 900 });
    const options = {
      grid,
      initial: { temperature },
      until: 1,
      tolerance: 0.05,
      maxMemory: 2 ** 26,
      accuracy: false,
    };
    expect(run(reisch2024(), options).burntFraction).toBeGreaterThan(0);
  });

  test('a fire that outgrows its memory keeps its state, and goes on with more', async () => {
    const error = await expectRejection(
      simulate(reisch2024(), { ...disk(2, 40), maxMemory: 4.5 * 2 ** 20 }),
      'too-large',
      /larger maxMemory.*error\.run/,
    );
    expect(error.run.time).toBeGreaterThan(0);
    const resumed = run(reisch2024(), { resume: error.run, until: 40, maxMemory: 2 ** 26, accuracy: false });
    expectSameBits(resumed, run(reisch2024(), disk(2, 40)));
  });

  test('a fault on a fine level names its place, and undoes the steps of all levels', async () => {
    // No cell of the grid has its centre in this gap, so only the finer levels meet it.
    const { x, temperature } = symbols;
    const poison = createOperator({
      name: 'poison',
      kind: 'source',
      heating: where(x.minus(11.5).abs().above(0.3), 0, temperature.negate().plus(700).sqrt()),
    });
    const states = [];
    const observers = [{ observe: (state) => states.push(state.temperature.data) }];
    const options = { ...line(64, 32, 40), observers };
    const error = await expectRejection(
      simulate(reisch2024().with(poison), options),
      'non-finite',
      /a cell of level \d, x = /,
    );
    expect(error.run.temperature.data).toEqual(states.at(-1));
  });

  test.each([
    [phyFire(), {}, /operator 'flameRadiation' is not local/],
    [reisch2024(), { timeStep: 0.1 }, /timeStep is fixed/],
    [reisch2024(), { integrator: imex() }, /imex does not move heat explicitly/],
    [reisch2024({ wind: 0.3 }).without('diffusion'), {}, /nothing in this model diffuses/],
  ])('what cannot be refined is refused: %#', async (model, options, message) => {
    await expectRejection(simulate(model, { ...line(40, 20, 1), ...options }), 'not-applicable', message);
  });

  test('a tolerance in per cent is refused', () => {
    expectRefusal(
      () => run(reisch2024(), { ...line(40, 20, 1), tolerance: 1 }),
      'invalid-value',
      /0.01 is 1%/,
    );
  });
});
