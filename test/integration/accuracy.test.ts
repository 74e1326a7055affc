import { expect, test } from 'vitest';
import {
  box,
  createGrid,
  createModel,
  diffusion,
  disc,
  frontSpeed,
  reisch2024,
  simulate,
} from 'wildfire-pde';
import { degradation } from 'wildfire-pde/fuel';
import { expectWithin } from '../support.js';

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
