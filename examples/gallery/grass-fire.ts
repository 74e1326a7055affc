/** A grass fire, computed and measured. The law of a fuel bed moves the lines, and the dots are the fronts of the fire C064. */
import { readFileSync } from 'node:fs';
import { createGrid, fuelBed } from 'wildfire-pde';
import { levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { type Curve, plotCurves } from 'wildfire-pde/plot';

const grass = fuelBed({
  surfaceToVolume: 9770,
  depth: 0.21,
  packingRatio: 0.283 / 0.21 / 512,
  particleDensity: 512,
  moisture: 0.063,
  ambientTemperature: 305.15,
  wind: [4.6, 0],
  width: 50,
});
const grid = createGrid({ origin: [-20, -50], size: [160, 100], cells: [160, 100] });
// Two people walk out from the middle of the plot's edge at 1 m/s, and light a line of 50 m.
const ignition = Array.from({ length: 25 }, (_, index) => ({
  center: [0, 2 * index - 24],
  radius: 2,
  time: Math.abs(2 * index - 24),
}));
const run = await levelSetFront(modelLaw(grass, { gustiness: 0.3 }), { grid, ignition, until: 100 });

const measured = readFileSync(new URL('grass-fire.csv', import.meta.url), 'utf8')
  .split('\n')
  .map((line) => line.split(',').map(Number));
const rows = Array.from({ length: 100 }, (_, row) => row);

/** The north side of the fire at a time, and then its south side on the way back. */
function outline(time: number): { x: number[]; y: number[] } {
  const spans = Array.from({ length: 160 }, (_, column) => ({
    x: column - 19.5,
    ys: rows.filter((row) => run.arrivalTime.get(column, row) <= time).map((row) => row - 49.5),
  })).filter(({ x, ys }) => x > 0 && ys.length > 0);
  const back = spans.toReversed();
  return {
    x: [...spans, ...back].map(({ x }) => x),
    y: [...spans.map(({ ys }) => Math.max(...ys)), ...back.map(({ ys }) => Math.min(...ys))],
  };
}

const curves = [27, 53, 100].flatMap((time, colour): Curve[] => {
  const points = measured.filter(([when]) => when === time);
  return [
    { ...outline(time), colour, label: `${time} s` },
    { x: points.map(([, x]) => x), y: points.map(([, , y]) => y), colour, style: 'dots' },
  ];
});

export default plotCurves(curves, {
  xLabel: 'Downwind (m)',
  yLabel: 'Across the wind (m)',
  yRange: [-45, 45],
});
