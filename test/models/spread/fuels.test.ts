import { describe, expect, test } from 'vitest';
import {
  exponentialLaw,
  fireBehaviour,
  lawFromJSON,
  levelSetFront,
  rothermelLaw,
  surfaceSpread,
} from 'wildfire-pde/fronts';
import { circle, grass, plain, valueAt } from '../../numerics/fronts/support.js';
import { expectRefusal, expectWithin, table } from '../../support.js';

const moisture = { dead1h: 0.06, dead10h: 0.08, dead100h: 0.1, herbaceous: 0.75, woody: 0.6 };
const eastward = (law) => law.on(plain(-1, 1, 1))(4, 0)(1, 0);

describe("Scott and Burgan's models", () => {
  test("give FlamMap's rate, intensity and flame length", () => {
    for (const { fuelModel, slopeDegrees, ...expected } of table('flammap.csv')) {
      const spread = surfaceSpread({
        fuelModel,
        moisture,
        gradient: [Math.tan((slopeDegrees * Math.PI) / 180), 0],
      });
      for (const name of ['headRate', 'intensity', 'flameLength'])
        expectWithin(spread[name], expected[name], 3e-3);
    }
  });

  test('go by number or by code, at a point and on a map', () => {
    const spread = surfaceSpread({ fuelModel: 104, moisture, wind: [2, 0] });
    expect(surfaceSpread({ fuelModel: 'GR4', moisture, wind: [2, 0] })).toEqual(spread);
    for (const fuelModel of ['gr4', () => 104])
      expectWithin(eastward(rothermelLaw({ fuelModel, moisture, wind: [2, 0] })), spread.headRate, 1e-12);
    expect(rothermelLaw({ fuelModel: 'NB8', moisture }).on(plain(-1, 1, 1))(4, 0)).toBe(null);
  });

  test('cure: dry grass is a bed of dead fuel', () => {
    const tons = 0.224_170_2;
    const classes = {
      dead1h: { load: 0.25 * tons, surfaceToVolume: 2000 / 0.3048 },
      dead10h: { load: 1.9 * tons, surfaceToVolume: 1800 / 0.3048 },
    };
    const dead = surfaceSpread({
      fuelModel: { classes, depth: 0.6096, extinctionMoisture: 0.15 },
      moisture: { dead1h: 0.06, dead10h: 0.06 },
    });
    expectWithin(
      surfaceSpread({ fuelModel: 'GR4', moisture: { dead1h: 0.06, herbaceous: 0.29 } }).headRate,
      dead.headRate,
      1e-6,
    );
  });
});

describe('a bed of your own', () => {
  // Anderson's short grass, in SI.
  const bed = {
    surfaceToVolume: 11_482.94,
    depth: 0.3048,
    packingRatio: 0.034 / 32,
    particleDensity: 512.591,
    extinctionMoisture: 0.12,
  };

  test('is a standard model if it has the same properties', () => {
    for (const fuelModel of [bed, { ...bed, packingRatio: undefined, load: 0.166_002_5 }])
      expectWithin(surfaceSpread({ ...grass, fuelModel }).headRate, 0.421555, 3e-6);
  });

  test('covers a landscape, or stands for a number in its map, and is saved with the law', () => {
    for (const fuels of [{ fuelModel: bed }, { fuelModel: 50, customFuels: { 50: bed } }])
      expectWithin(
        eastward(lawFromJSON(JSON.stringify(rothermelLaw({ ...grass, ...fuels })))),
        0.421555,
        3e-6,
      );
  });

  test.each([
    [{ surfaceToVolume: 114.8 }, /surfaceToVolume \(in 1\/m\)/],
    [{ depth: 30.5 }, /depth \(in m\)/],
    [{ particleDensity: 32 }, /particleDensity \(in kg\/m³\)/],
    [{ heatContent: 18_600 }, /heatContent \(in J\/kg\)/],
    [{ extinctionMoisture: 12 }, /a fraction/],
    [{ load: 0.2 }, /only one of them/],
    [{ packingRatio: undefined, load: 166 }, /loads in kg\/m²/],
  ])('is refused with %j', (change, message) => {
    expectRefusal(
      () => surfaceSpread({ ...grass, fuelModel: { ...bed, ...change } }),
      'invalid-value',
      message,
    );
  });
});

describe('fireBehaviour', () => {
  const options = { grid: plain(-150, 400, 150, 10), ignition: circle(30), until: 1000 };
  const hill = { ...grass, wind: [1.5, 0] };
  const { headRate, backRate, intensity, flameLength } = surfaceSpread({ ...hill, gradient: [0.3, 0] });

  test.each([
    ['smooth', 1],
    ['patchy', (x, y) => (x === 0 && y === 50 ? 98 : 1)],
  ])('maps the head and the back of a fire on %s ground', async (_, fuelModel) => {
    const law = rothermelLaw({ ...hill, fuelModel, terrain: (x) => 0.3 * x });
    const run = await levelSetFront(law, options);
    const maps = fireBehaviour(law, run);
    expectWithin(valueAt(run, 200, 0, maps.spreadRate), headRate, 1e-3);
    expectWithin(valueAt(run, 200, 0, maps.flameLength), flameLength, 1e-3);
    expectWithin(valueAt(run, -60, 0, maps.intensity), (intensity * backRate) / headRate, 1e-3);
    expectWithin(
      valueAt(run, -60, 0, fireBehaviour(law, run, { direction: 'head' }).intensity),
      intensity,
      1e-9,
    );
    expect([0, -150].map((x) => valueAt(run, x, 0, maps.intensity))).toEqual([NaN, NaN]);
  });

  test("marks where Van Wagner's threshold was passed, in the weather of that time", async () => {
    const law = rothermelLaw({
      fuelModel: 4,
      moisture,
      wind: { atTime: (time) => [time < 500 ? 1 : 0.2, 0] },
    });
    const run = await levelSetFront(law, options);
    const strong = surfaceSpread({ fuelModel: 4, moisture, wind: [1, 0] }).intensity;
    // Crowns at 6 m with 100% of moisture need 2476 kW/m, and that grows as the height to the power 1.5.
    const limit = 6 * (strong / 2_475_600) ** (2 / 3);
    const crowned = (canopyBaseHeight, x) =>
      valueAt(run, x, 0, fireBehaviour(law, run, { canopyBaseHeight }).crownFire);
    expect([0.999 * limit, 1.001 * limit, 0].map((height) => crowned(height, 60))).toEqual([1, 0, 0]);
    const calmer = [110, 120, 130, 140, 150, 160].find((x) => valueAt(run, x, 0) > 500);
    expect([crowned(0.999 * limit, calmer), crowned(1, 390)]).toEqual([0, NaN]);
    expectRefusal(
      () => fireBehaviour(law, run, { canopyBaseHeight: 2, foliarMoisture: 100 }),
      'invalid-value',
      /a fraction/,
    );
    expectRefusal(() => fireBehaviour(exponentialLaw({ rate: 1 }), run), 'invalid-value', /a rothermelLaw/);
  });
});
