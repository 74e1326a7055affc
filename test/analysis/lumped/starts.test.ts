import { expect, test } from 'vitest';
import {
  burger2020,
  lumpedBurn,
  mandel2008,
  montenegro1997,
  navasMontilla2024,
  reisch2024,
  terminalBiomassMap,
  weber1997,
} from 'wildfire-pde';
import { createRandom } from '../../../src/core/random.js';
import { expectWithin } from '../../support.js';

/** Gaussian elimination, on rows that end with their right-hand side. */
function solve(rows) {
  rows.forEach((_, at) => {
    rows.splice(at, Infinity, ...rows.slice(at).sort((a, b) => Math.abs(b[at]) - Math.abs(a[at])));
    const pivot = rows[at].map((value) => value / rows[at][at]);
    rows.forEach((row, other) => {
      rows[other] = other === at ? pivot : row.map((value, column) => value - row[at] * pivot[column]);
    });
  });
  return rows.map((row) => row.at(-1));
}

/** Linearly implicit Euler steps, halved and extrapolated. The state begins with the temperature and the biomass. */
function biomassLeft(rates, start, until) {
  const advance = (state, step) => {
    const here = rates(state);
    const columns = state.map((value, at) => {
      const nudge = 1e-8 * (Math.abs(value) + 1e-3);
      return rates(state.with(at, value + nudge)).map((rate, row) => (rate - here[row]) / nudge);
    });
    const rows = here.map((rate, row) => [
      ...columns.map((column, at) => +(row === at) - step * column[row]),
      step * rate,
    ]);
    return solve(rows).map((change, at) => state[at] + change);
  };
  let state = start;
  for (let time = 0, step = 1e-12; time < until;) {
    step = Math.min(step, until - time);
    const whole = advance(state, step);
    const middle = advance(state, step / 2);
    const halves = advance(middle, step / 2);
    // Only a step from the end notices a switch in the second half.
    const beyond = advance(halves, step / 2);
    const errors = halves.map(
      (value, at) =>
        (Math.abs(value - whole[at]) + Math.abs(beyond[at] - 2 * value + middle[at])) /
        (3e-6 * (Math.abs(value) + 1e-3)),
    );
    const error = Math.max(...errors);
    if (error <= 1) {
      state = halves.map((value, at) => 2 * value - whole[at]);
      time += step;
    }
    step *= Math.min(3, Math.max(0.2, 0.8 / Math.sqrt(error) || 0));
  }
  return state[1];
}

const freeConvection = (cooling, T) => (cooling * Math.abs(T - 300) ** (1 / 3) * (T - 300)) / 1000;
const collisions = (activation, T) => 7500 * Math.sqrt(T) * Math.exp(-activation / T);

/** Each draws a model and a starting temperature, and writes its equations out. */
const presets = {
  weber1997(draw) {
    const consumption = draw(0.1, 20);
    const heatLoss = draw(1e-4, 0.3);
    const rates = ([u, v]) => {
      const burning = u > 0 ? v * Math.exp(-1 / u) : 0;
      return [burning - heatLoss * u, -consumption * burning];
    };
    return { model: weber1997({ consumption, heatLoss }), temperature: draw(0.05, 3), rates, until: 1e6 };
  },
  mandel2008(draw) {
    const heatLoss = draw(1e-5, 1e-3);
    const rates = ([T, Y]) => {
      const burning = T > 300 ? Y * Math.exp(-558.49 / (T - 300)) : 0;
      return [187.93 * (burning - heatLoss * (T - 300)), -0.1625 * burning];
    };
    return { model: mandel2008({ heatLoss }), temperature: draw(301, 1500), rates, until: 1e5 };
  },
  reisch2024(draw) {
    const cooling = draw(1000, 20_000);
    const rates = ([T, Y]) => {
      const burning = T >= 400 ? 0.05 * Y * Math.exp(-400 / T) : 0;
      return [4000 * burning - (cooling / 40_000) * (T - 300), -burning];
    };
    return { model: reisch2024({ cooling }), temperature: draw(350, 1500), rates, until: 1e4 };
  },
  navasMontilla2024(draw) {
    const cooling = draw(20, 2000);
    const rates = ([T, Y]) => {
      const burning = T >= 600 ? 0.01 * Y : 0;
      return [4000 * burning - (cooling / 4000) * (T - 300), -burning];
    };
    return { model: navasMontilla2024({ cooling }), temperature: draw(500, 1500), rates, until: 1e4 };
  },
  burger2020(draw) {
    const cooling = draw(1e-3, 1e6);
    const rates = ([u, v]) => {
      const heating = u >= 20 ? v * Math.exp(u / (1 + 0.035 * u)) : 0;
      return [heating - cooling * u, -0.035 * heating];
    };
    return { model: burger2020({ cooling }), temperature: draw(15, 40), rates, until: 10 };
  },
  'montenegro1997 in one step'(draw) {
    const cooling = draw(0.2, 20);
    const rates = ([T, Y]) => {
      const burning = Y * collisions(20_000 / 1.97817, T);
      return [1583.3 * burning - freeConvection(cooling, T), -burning];
    };
    return { model: montenegro1997({ cooling }), temperature: draw(300, 900), rates, until: 1e6 };
  },
  'montenegro1997 in two steps'(draw) {
    const cooling = draw(0.2, 20);
    const rates = ([T, Y, gas]) => {
      const pyrolysis = Y * collisions(20_000 / 1.97817, T);
      const burning = gas * collisions(5000, T);
      return [
        1683.3 * burning - 100 * pyrolysis - freeConvection(cooling, T),
        -pyrolysis,
        pyrolysis - burning,
      ];
    };
    const model = montenegro1997({ chemistry: 'twoStep', cooling });
    return { model, temperature: draw(300, 900), rates, until: 1e6, others: [0] };
  },
};

test.each(Object.keys(presets))('seeded starts of %s burn as its equations say', { tags: 'slow' }, (name) => {
  const random = createRandom(31);
  for (let trial = 0; trial < 20; trial++) {
    const draw = (least, most) => least * (most / least) ** random();
    const { model, temperature, rates, until, others = [] } = presets[name](draw);
    const start = { temperature, biomass: draw(0.1, 1) };
    const expected = biomassLeft(rates, [temperature, start.biomass, ...others], until);
    expect(lumpedBurn(model, start, { until }).terminalBiomass).toBeCloseTo(expected, 4);
    // Fuel that reacts at the ambient temperature is all gone in the end.
    expect(lumpedBurn(model, start).terminalBiomass).toBeCloseTo(/montenegro/.test(name) ? 0 : expected, 4);
  }
});

test('a rate that fades out at the ambient temperature lets a point come to rest there', () => {
  const model = weber1997({ consumption: 8.5, heatLoss: 0.012 });
  // From Runge–Kutta steps of 0.02.
  expectWithin(lumpedBurn(model, { temperature: 0.3, biomass: 0.8 }).terminalBiomass, 6.856e-8, 1e-3);
  const map = terminalBiomassMap(model, { temperature: [1.1, 0.3], biomass: [0.8] });
  expectWithin(map.terminalBiomass.get(1, 0), 6.856e-8, 1e-3);
});

test.each([
  [1, 1],
  [2, 1.5],
])(
  'fuel of the orders %d and %d that smoulders at the ambient temperature is followed to its end',
  (...orders) => {
    const burn = lumpedBurn(montenegro1997({ chemistry: 'twoStep', orders }), { temperature: 400 });
    expect(burn.terminalBiomass).toBeLessThan(2e-6);
    expect(burn.peakTemperature).toBeLessThan(401);
  },
);
