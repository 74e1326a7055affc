import { describe, expect, test } from 'vitest';
import {
  createModel,
  createOperator,
  diffusion,
  formula,
  frontSpeed,
  fuelBed,
  navasMontilla2024,
  newtonCooling,
  reisch2024,
  symbol,
  travellingWave,
  weber1997,
} from 'wildfire-pde';
import { expectWithin, run, warningCodes } from '../../support.js';
import { band, line } from '../outcome/support.js';

/** Between the centres of two cells. */
const speedBetween = ({ arrivalTime, grid }, from, to) =>
  ((to - from) * grid.spacing[0]) / (arrivalTime.get(to) - arrivalTime.get(from));

describe('a fire that a flag keeps alight', () => {
  const rate = formula`0.03 * biomass * ${symbol('lit')}`;
  const model = createModel({ density: 40, specificHeat: 1000, ambientTemperature: 300 }, [
    diffusion({ conductivity: 2000 }),
    newtonCooling({ cooling: 4000 }),
    createOperator({
      name: 'persistent',
      kind: 'reaction',
      fields: { lit: { initial: 0 } },
      updates: { lit: formula`max(${symbol('lit')}, temperature >= 400)` },
      heating: formula`1.6e8 * ${rate}`,
      sources: { biomass: rate.negate() },
    }),
  ]);
  // From the closed form of its linear wave.
  const exact = 0.20894676;
  const options = { grid: line(100, 1), initial: { temperature: band(0, 10, 700, 300) }, until: 800 };

  test('states its error', () => {
    const result = run(model, options);
    expect(result.accuracy.speedError).toBeCloseTo(speedBetween(result, 40, 80) / exact - 1, 2);
    expect(warningCodes(result)).toEqual(['coarse-grid']);
  });

  test('meets a tolerance', { tags: 'slow' }, () => {
    expectWithin(speedBetween(run(model, { ...options, tolerance: 0.05 }), 40, 80), exact, 0.05);
  });
});

test("a pulled front's limit is Fisher's speed of 2", () => {
  const growth = formula`biomass * temperature`;
  const model = createModel(
    { density: 1, specificHeat: 1, ambientTemperature: 0 },
    [
      diffusion({ conductivity: 1 }),
      createOperator({
        name: 'growth',
        kind: 'reaction',
        heating: growth,
        sources: { biomass: growth.negate() },
        transport: { biomass: { diffusivity: 1 } },
      }),
    ],
    { dimensionless: true },
  );
  const initial = { temperature: band(0, 10, 1, 0), biomass: band(0, 10, 0, 1) };
  const result = run(model, { grid: line(500, 1), initial, until: 200 });
  const [{ exactSpeed, speedError, uncertainty }] = result.accuracy.fronts;
  expect(exactSpeed).toBeCloseTo(2, 5);
  expect(Math.abs(speedError - (speedBetween(result, 300, 390) / 2 - 1))).toBeLessThan(uncertainty);
});

test('a pulsating front states the error of its mean speed', { tags: 'slow' }, () => {
  const model = weber1997({ consumption: 7.2 });
  const wave = travellingWave(model);
  const burn = (spacing, accuracy) =>
    run(model, {
      grid: line(9600, spacing),
      initial: wave.initialAt(600),
      until: 8000 / wave.speed,
      accuracy,
    });
  const coarse = burn(16, true);
  const error = frontSpeed(coarse).speed / frontSpeed(burn(4, false)).speed - 1;
  expect(error).toBeGreaterThan(0.05);
  expect(Math.abs(coarse.accuracy.speedError - error)).toBeLessThan(0.02);
});

test('wet fuel in a wind meets a tolerance beyond the plateau of its error', { tags: 'slow' }, () => {
  const model = navasMontilla2024({ moisture: 0.5, wind: 1 });
  const wave = travellingWave(model);
  const options = { grid: line(64, 1), initial: wave.initialAt(30), until: 22 / wave.speed };
  const result = run(model, { ...options, tolerance: 0.012 });
  expectWithin(speedBetween(result, 40, 50), wave.speed, 0.012);
  expect(result.warnings).toEqual([]);
});

test('the flames ahead of a wave are not taken for fresh fuel', { tags: 'slow' }, () => {
  const bed = { surfaceToVolume: 5700, depth: 0.05, packingRatio: 0.03, particleDensity: 510 };
  const model = fuelBed({ ...bed, moisture: 0.07, wind: 2 });
  const wave = travellingWave(model);
  const { accuracy } = run(model, {
    grid: line(2, 0.1),
    initial: wave.initialAt(0.4),
    until: 1.3 / wave.speed,
  });
  expect(accuracy.fronts).toHaveLength(1);
  expectWithin(accuracy.fronts[0].exactSpeed, wave.speed, 1e-6);
});

test('a fire that runs steadily at another speed than its plane front says so', () => {
  // Without losses the warm ground stays so, and the plane front knows only the ambient temperature.
  const model = reisch2024({ cooling: 0 });
  const burn = (ground) =>
    run(model, { grid: line(100, 0.2), initial: { temperature: band(0, 6, 900, ground) }, until: 200 });
  expect(burn(300).warnings).toEqual([]);
  const { warnings, accuracy } = burn(350);
  expect(warningCodes({ warnings })).toEqual(['unknown-accuracy']);
  expect(accuracy.uncertainty).toBeGreaterThan(0.1);
});

test('fuel that burns without a front has an error that is not known', () => {
  const result = run(reisch2024({ ignitionTemperature: 290 }), { grid: line(10, 1), initial: {}, until: 20 });
  expect(result.burntFraction).toBeGreaterThan(0.1);
  expect(result.accuracy).toEqual({ speedError: NaN, uncertainty: Infinity, fronts: [] });
});

test('a fire that dies slowly in a tailwind is not taken for a steady one', () => {
  const model = reisch2024({ conductivity: 3000, wind: 0.5 });
  expect(travellingWave(model, { biomass: 0.21 })).toBeNull();
  const initial = { temperature: band(0, 30, 1200, 300), biomass: 0.21 };
  const { accuracy, warnings } = run(model, { grid: line(200, 0.25), initial, until: 400 });
  expect([accuracy.fronts[0].exactSpeed, warnings]).toEqual([0, []]);
});
