import { describe, expect, test } from 'vitest';
import { createField, reisch2024, spreadThreshold, symbols, travellingWave } from 'wildfire-pde';
import { exponentialLaw, modelLaw, rothermelLaw, surfaceSpread } from 'wildfire-pde/fronts';
import { landingDistribution } from '../../../src/models/flames/spotting/landing.js';
import { erfc } from '../../../src/numerics/solvers/special.js';
import { expectRefusal, expectWithin, table } from '../../support.js';
import { grass, plain } from '../../numerics/fronts/support.js';

const radians = Math.PI / 180;
const grid = plain(-1, 1, 1);
const speedOf = (law, time = 0) => law.on(grid)(4, time);

describe('surfaceSpread', () => {
  test.each(table('rothermel.csv'))(
    'agrees with Behave for model $fuel_model in $midflame_wind_m_s m/s',
    (row) => {
      const bearing = row.wind_to_deg * radians;
      const spread = surfaceSpread({
        fuelModel: row.fuel_model,
        moisture: {
          dead1h: row.m_1h,
          dead10h: row.m_10h,
          dead100h: row.m_100h,
          herbaceous: row.m_herb,
          woody: row.m_woody,
        },
        wind: [Math.sin(bearing), Math.cos(bearing)].map((part) => part * row.midflame_wind_m_s),
        gradient: [0, Math.tan(row.slope_deg * radians)],
      });
      if (row.r0_m_s === 0)
        return expect([spread.noWindRate, spread.headRate, spread.backRate]).toEqual([0, 0, 0]);
      expectWithin(spread.noWindRate, row.r0_m_s, 1e-6);
      expectWithin(spread.reactionIntensity / 189.2754447, row.reaction_intensity_btu_ft2_min, 1e-6);
      expectWithin(spread.headRate, row.head_m_s, 1e-6);
      expectWithin(spread.lengthToBreadth, row.length_to_breadth, 5e-4);
      expectWithin(spread.backRate, row.back_m_s, 5e-4);
      expect(spread.direction[0]).toBeCloseTo(Math.sin(row.head_dir_deg * radians), 5);
      expect(spread.direction[1]).toBeCloseTo(Math.cos(row.head_dir_deg * radians), 5);
    },
  );

  test("gives Behave's calm rates for all 13 models", () => {
    const moisture = { dead1h: 0.03, dead10h: 0.04, dead100h: 0.05, herbaceous: 0.7, woody: 0.7 };
    const rates = [29744, 17307, 34142, 34767, 9596, 13037, 10394, 1772, 6336, 6533, 4087, 10247, 13811];
    const found = rates.map((_, index) => surfaceSpread({ fuelModel: index + 1, moisture }).noWindRate);
    expect(found.map((rate) => Math.round(rate * 1e6))).toEqual(rates);
  });

  test('gives the rates of short grass, and the burning of the FDS guide', () => {
    const { noWindRate, headRate, lengthToBreadth, reactionIntensity } = surfaceSpread(grass);
    expectWithin(noWindRate, 0.0233949, 3e-6);
    expectWithin(headRate / noWindRate - 1, 17.01905, 1e-6);
    expectWithin(lengthToBreadth, 1.504963, 1e-6);
    expectWithin(reactionIntensity, 826.133 * 189.275, 5e-6);
    const { massFlux, residenceTime } = surfaceSpread({ fuelModel: 1, moisture: { dead1h: 0.03 } });
    expectWithin(massFlux, 0.00955, 2e-3);
    expectWithin(residenceTime, 6.584, 2e-3);
    expectWithin(massFlux * residenceTime * 1e6, 62_877, 2e-3);
  });

  test('reduces a wind from 20 ft, and caps it on request', () => {
    const aloft = { fuelModel: 3, moisture: { dead1h: 0.058 }, wind: [4.8, 0], windHeight: '20ft' };
    expectWithin(surfaceSpread(aloft).headRate, 0.62241, 2e-5);
    const gale = { ...grass, wind: [10, 0] };
    const limit = 0.9 * 826.133 * 0.00508;
    expectWithin(
      surfaceSpread({ ...gale, windLimit: true }).headRate,
      surfaceSpread({ ...grass, wind: [limit, 0] }).headRate,
      1e-5,
    );
  });

  test.each([
    [{ moisture: { dead1h: 6 } }, /dead1h \(a fraction/],
    [{ fuelModel: 14 }, /from 1 to 13/],
    [{ moisture: { dead1h: null } }, /dead1h/],
    [{ fuelModel: 2 }, /dead10h is missing/],
    [{ wind: 2 }, /wind must be an array/],
  ])('refuses %j', (change, message) => {
    expectRefusal(() => surfaceSpread({ ...grass, ...change }), 'invalid-value', message);
  });
});

describe('laws on a grid', () => {
  test('a slope shortens only the uphill part of the spread', () => {
    const calm = { ...grass, wind: [0, 0] };
    const { headRate, backRate, flankRate } = surfaceSpread({ ...calm, gradient: [0.45, 0.6] });
    const speed = speedOf(rothermelLaw({ ...calm, terrain: (x, y) => 0.45 * x + 0.6 * y }));
    expectWithin(speed(0.6, 0.8), 0.8 * headRate, 1e-12);
    expectWithin(speed(-0.6, -0.8), 0.8 * backRate, 1e-12);
    expectWithin(speed(0.8, -0.6), flankRate, 1e-12);
  });

  test('water, nodata and wet fuel do not burn, and nodata leaves the slope beside it alone', () => {
    const fuelModel = createField(grid, 1);
    const terrain = createField(grid, (x) => 0.3 * x);
    fuelModel.set(0, 0, 98);
    fuelModel.set(1, 0, NaN);
    terrain.set(0, 1, NaN);
    const moisture = { dead1h: (x, y) => (x + y === 2 ? 0.12 : 0.06) };
    const local = rothermelLaw({ ...grass, fuelModel, terrain, moisture }).on(grid);
    expect([0, 1, 3, 8].map((cell) => local(cell, 0))).toEqual([null, null, null, null]);
    expectWithin(local(4, 0)(1, 0), local(7, 0)(1, 0), 1e-12);
    expectRefusal(
      () => rothermelLaw({ ...grass, fuelModel: 110 }).on(grid),
      'invalid-value',
      /Translate other systems/,
    );
  });

  test('the exponential law follows its wind in time', () => {
    const law = exponentialLaw({ rate: 2, wind: { atTime: (time) => [0, time] } });
    expectWithin(speedOf(law, 3)(0.8, 0.6), 2 * Math.exp(0.26 * 1.8), 1e-12);
  });

  test("a model's law is its travelling wave, and zero beyond the threshold", () => {
    const model = reisch2024({ wind: [0.2, 0] });
    const speed = speedOf(modelLaw(model));
    const along = (wind) => speed(wind / 0.2, Math.sqrt(1 - (wind / 0.2) ** 2));
    for (const row of table('waves.csv').filter(({ wind, speed }) => wind !== 0 && speed))
      expectWithin(along(row.wind), row.speed, 2e-4);
    const { value, speed: last } = spreadThreshold(model, 'wind', [-0.5, 0]);
    expect(along(value - 1e-5)).toBe(0);
    expectWithin(along(value + 1e-5), last, 0.03);
  });

  test("a model's law takes its slope, as a formula or a map, and its fuel load", () => {
    const hill = { wind: [0.02, 0.1], windFactor: 0.5, slopeFactor: 0.2, terrain: symbols.y.times(0.3) };
    const { speed } = travellingWave(reisch2024(hill), { direction: [0.6, 0.8], biomass: 0.8 });
    for (const terrain of [hill.terrain, (_, y) => 0.3 * y])
      expectWithin(
        speedOf(modelLaw(reisch2024({ ...hill, terrain }), { biomass: 0.8 }))(0.6, 0.8),
        speed,
        2e-4,
      );
    expect(speedOf(modelLaw(reisch2024(), { biomass: 0 }))).toBe(null);
  });
});

describe('the landing law', () => {
  // From the C library, through Python's math.erfc.
  test.each([
    [-1, 1.842700792949715],
    [0, 1.0],
    [0.5, 0.4795001221869535],
    [1.49, 0.03510213515679579],
    [1.5, 0.033894853524689274],
    [3, 2.2090496998585438e-5],
    [20, 5.3958656116079005e-176],
  ])('erfc(%d)', (x, expected) => expectWithin(erfc(x), expected, 2e-13));

  test('has the known shares', () => {
    const landing = { median: 8.419, sigma: 5.846 };
    expect(landingDistribution(landing, 1)).toBeCloseTo(0.3578, 4);
    expect(1 - landingDistribution(landing, 1000)).toBeCloseTo(0.2069, 4);
  });
});
