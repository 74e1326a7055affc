import { describe, expect, test } from 'vitest';
import {
  box,
  createGrid,
  createModel,
  diffusion,
  moisture,
  newtonCooling,
  reisch2024,
  symbols,
} from 'wildfire-pde';
import { distance, expectWithin, run, warningCodes } from '../support.js';

const material = { density: 1, specificHeat: 1000, ambientTemperature: 300 };

describe('a cooling of 2t W/(m³ K) leaves exp(−t²/1000) of the heat', () => {
  const law = (x, y, time) => 2 * time;
  test.each([
    ['a function', law],
    ['a function with a default', (x, y, time = 0) => 2 * time],
    ['a function with a rest', (...place) => 2 * place[2]],
    ['a bound function', law.bind(null)],
    ['a law in time', { atTime: (time) => 2 * time }],
    ['a series', { times: [0, 100], values: [0, 200] }],
    ['a formula', symbols.time.times(2)],
  ])('as %s', (_, cooling) => {
    const { temperature } = run(createModel(material, [newtonCooling({ cooling })]), {
      grid: createGrid({ size: [4], cells: [4] }),
      initial: { temperature: 400 },
      until: 30,
    });
    expectWithin(temperature.get(1) - 300, 100 * Math.exp(-0.9), 1e-3);
  });
});

test.each([
  ['a series', { times: [0, 100], values: [300, 400] }],
  ['a function', (x, y, time) => 300 + time],
  ['a formula', symbols.time.plus(300)],
])('a rod follows edges that warm steadily, as %s', (_, boundary) => {
  // T = 300 + t + x (x − L) / (2α) solves the heat equation.
  const exact = (time) => (x) => 300 + time + (x * (x - 2)) / (2 * 0.1);
  const { temperature } = run(createModel(material, [diffusion({ conductivity: 100 })]), {
    grid: createGrid({ size: [2], cells: [40], boundary }),
    initial: { temperature: exact(0) },
    until: 20,
  });
  const expected = temperature.data.map((_, cell) => exact(20)(0.05 * (cell + 0.5)));
  expect(distance(temperature.data, expected)).toBeLessThan(0.01);
});

test('rain that soaks the fuel stops the front', () => {
  const reach = (water) =>
    run(reisch2024().with(moisture({ moisture: water })), {
      grid: createGrid({ size: [60], cells: [240] }),
      initial: { temperature: box({ from: [0], to: [5], inside: 1000, outside: 300 }) },
      until: 300,
      accuracy: false,
    }).arrivalTime.data.filter((time) => time > 150 && time < Infinity).length;
  expect(reach(0.05)).toBeGreaterThan(40);
  expect(reach({ times: [0, 50, 60], values: [0.05, 0.05, 2.5] })).toBe(0);
});

test('a function that seems to take the time as x draws a warning', () => {
  expect(warningCodes(reisch2024({ cooling: (time) => 4000 + time }))).toEqual(['suspicious-function']);
});
