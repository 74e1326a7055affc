/** A run knows its own error. The line is what runs state, and the dots are their true errors against the exact wave. */
import { box, createGrid, frontSpeed, reisch2024, simulate, travellingWave } from 'wildfire-pde';
import { plotCurves } from 'wildfire-pde/plot';

const model = reisch2024({ activationTemperature: 5000, preExponential: 10, ignitionTemperature: 550 });
const exact = travellingWave(model)!.speed;
const initial = { temperature: box({ from: [0], to: [10], inside: 1200, outside: 300 }) };
const spacings: number[] = [];
const stated: number[] = [];
const actual: number[] = [];
for (const cells of [100, 140, 200, 280, 400, 560, 800, 1600]) {
  const run = await simulate(model, {
    grid: createGrid({ size: [100], cells: [cells] }),
    initial,
    until: 240,
  });
  spacings.push(100 / cells);
  stated.push(100 * run.accuracy!.speedError);
  actual.push(100 * (frontSpeed(run).speed / exact - 1));
}

export default plotCurves(
  [
    { x: spacings, y: stated, label: 'Stated' },
    { x: spacings, y: actual, label: 'True', style: 'dots' },
  ],
  { xLabel: 'Width of the cells (m)', yLabel: 'Error in the speed (%)', log: 'x' },
);
