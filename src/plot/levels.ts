import * as Plot from '@observablehq/plot';
import { brief, WildfireError } from '../core/errors.js';
import { patchesOf } from '../numerics/run/finest.js';
import { checkRun, type Run } from '../numerics/run/result.js';
import type { Figure } from './figure.js';
import { checkFigureOptions, draw, type FigureOptions, type Key } from './frame.js';
import { contourMark, mapScene } from './maps.js';

/** From the finest level back. Neighbours differ in hue as well as in lightness, so that thin bands can be told apart. */
const palette = ['#253494', '#2c7fb8', '#41b6c4', '#a1dab4', '#f1eea0', '#d9d0c1'];

const colourOf = (level: number, depth: number): string => palette[(depth - level) % palette.length];

/** The patches that a 2D run with a `tolerance` had at its end, coloured by level, and the edge of its fire. */
export function plotLevels(run: Run, options: FigureOptions = {}): Figure {
  const label = 'plotLevels';
  checkRun(`${label}: the first argument`, run);
  checkFigureOptions(label, options);
  const { grid, model, arrivalTime, time } = run;
  if (grid.cells.length === 1)
    throw new WildfireError(
      'not-applicable',
      `${label} needs a 2D run. In 1D, plot finestState(run).level as a curve.`,
    );
  const { mesh, levels } = patchesOf(run);
  const marks = levels.map((patches, index) => {
    const spacing = mesh.spacing(index + 1);
    const edge = (axis: number, high: number) => (patch: (typeof patches)[number]) =>
      grid.origin[axis] + (patch.first[axis] + high * patch.cells[axis]) * spacing[axis];
    return Plot.rect(patches, {
      x1: edge(0, 0),
      x2: edge(0, 1),
      y1: edge(1, 0),
      y2: edge(1, 1),
      fill: colourOf(index + 1, mesh.depth),
      stroke: 'white',
      strokeWidth: 0.25,
      clip: true,
    });
  });
  const unit = model.parts.dimensionless ? '' : ' m';
  const keys = levels.map((_, index): Key => ({
    label: `Cells of ${brief(Math.max(...mesh.spacing(index + 1)), 3)}${unit}`,
    colour: colourOf(index + 1, mesh.depth),
  }));
  const front = contourMark({ grid, values: arrivalTime }, [time], { stroke: '#e8590c', strokeWidth: 1.2 });
  return draw(
    {
      ...mapScene(grid, model),
      marks: [...marks, front],
      keys: [...keys, { label: 'Edge of the fire', colour: '#e8590c' }],
    },
    options,
  );
}
