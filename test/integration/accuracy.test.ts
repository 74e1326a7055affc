import { expect, test } from 'vitest';
import {
  box,
  createGrid,
  createModel,
  diffusion,
  disc,
  frontSpeed,
  reisch2024,
  RunError,
  simulate,
} from 'wildfire-pde';
import { degradation } from 'wildfire-pde/fuel';
import { expectWithin } from '../support.js';
import { agrees, randomFront, timedFront } from '../numerics/accuracy/support.js';

test('of 500 random fronts, 95% state their error, and none that is far off is silent', () => {
  const trials = [];
  for (let seed = 1000; trials.length < 500; seed++) {
    const { model, wave, options } = randomFront(seed);
    try {
      const { run, speed } = timedFront(model, wave, options);
      const error = speed / wave.speed - 1;
      const stated = run.accuracy?.speedError;
      trials.push({ seed, error, stated, warned: run.warnings.length > 0 });
    } catch (error) {
      // A fixed step may be too long to take at all, which the run then says.
      if (!(error instanceof RunError && options.timeStep)) throw error;
    }
  }
  const misses = trials.filter(({ stated, error }) => !agrees(stated, error));
  const large = trials.filter(({ error }) => Math.abs(error) > 0.1);
  const alarms = trials.filter(({ error, warned }) => Math.abs(error) < 0.02 && warned);
  console.log(
    `${500 - misses.length} agree, ${large.length} are over 10% off, and ${alarms.length} warn needlessly.`,
  );
  expect(misses.length).toBeLessThanOrEqual(25);
  expect(large.length).toBeGreaterThan(30);
  expect(trials.filter(({ error, warned }) => Math.abs(error) > 0.05 && !warned)).toEqual([]);
  expect(alarms).toEqual([]);
});

test('the 2D fire on cells of 1 m, which burns a quarter too much, says that it is too fast', async () => {
  const { burntFraction, accuracy, warnings } = await simulate(
    reisch2024({ conductivity: 3000, wind: [0.5, 0.5] }),
    {
      grid: createGrid({ size: [500, 500], cells: [500, 500] }),
      initial: { temperature: disc({ center: [50, 50], radius: 15, inside: 470, outside: 300 }) },
      until: 500,
    },
  );
  // The area goes with the speed of the head times that of the flanks.
  const [head, flank] = accuracy.fronts.map(({ speedError }) => 1 + speedError);
  expect(Math.abs(burntFraction / 0.207 - head * flank)).toBeLessThan(0.06);
  expect(warnings).toEqual([{ code: 'coarse-grid', message: expect.stringMatching(/1\d% too fast/) }]);
});

test('a resolved smouldering front, which loses heat far faster at its peak than behind it, does not warn', async () => {
  const particles = { surfaceToVolume: 4000, particleDensity: 512, moisture: 0.05 };
  const model = createModel({ density: 20, specificHeat: 1500, ambientTemperature: 300 }, [
    ...degradation({ ...particles, heatTransfer: 5, emissivity: 0.02, flameShare: 0.1 }),
    diffusion({ conductivity: 1 }),
  ]);
  const run = await simulate(model, {
    grid: createGrid({ size: [0.6], cells: [200] }),
    initial: { temperature: box({ from: [0], to: [0.06], inside: 1000, outside: 300 }) },
    until: 150,
  });
  expectWithin(run.accuracy.fronts[0].speed, frontSpeed(run).speed, 0.005);
  expect(run.warnings).toEqual([]);
});
