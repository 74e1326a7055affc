import { sideNames } from '../../../core/boundary.js';
import type { Grid } from '../../../core/grid.js';
import { createRandom } from '../../../core/random.js';

/** Seeded numbers of the standard normal distribution, by the method of Box and Muller. */
export function createNormal(seed: number): () => number {
  const random = createRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** For each cell along an axis, the nodes of white noise that it feels, with weights whose squares add up to 1. */
interface AxisSmoother {
  readonly nodes: number;
  readonly cells: readonly ReadonlyMap<number, number>[];
}

/** Nodes at half the correlation length, out to three of them, give the correlation to about 1e-4. */
const nodesPerLength = 2;
const reachInLengths = 3;

function smootherOf(grid: Grid, axis: number, correlationLength: number): AxisSmoother {
  if (axis >= grid.cells.length) return { nodes: 1, cells: [new Map([[0, 1]])] };
  const size = grid.size[axis];
  // Below the first, cells are independent anyway. Above the second, the field is level.
  const length = Math.min(Math.max(correlationLength, grid.spacing[axis] / 4), 100 * size);
  const isPeriodic = grid.boundary[sideNames[axis][0]] === 'periodic';
  const inside = Math.ceil((nodesPerLength * size) / length);
  const pitch = isPeriodic ? size / inside : length / nodesPerLength;
  const reach = Math.ceil((reachInLengths * length) / pitch);
  const nodes = isPeriodic ? inside : inside + 2 * reach + 1;
  const cells = Array.from({ length: grid.cells[axis] }, (_, cell) => {
    const place = (cell + 0.5) * grid.spacing[axis];
    const first = Math.round(place / pitch);
    const weights = new Map<number, number>();
    for (let step = 0; step <= 2 * reach; step++) {
      const distance = (first + step - reach) * pitch - place;
      const node = (first + step) % nodes;
      weights.set(node, (weights.get(node) ?? 0) + Math.exp(-((distance / length) ** 2)));
    }
    const norm = Math.hypot(...weights.values());
    return new Map([...weights].map(([node, weight]) => [node, weight / norm]));
  });
  return { nodes, cells };
}

/** A function that draws Gaussian fields of variance 1 and correlation exp(−r²/2ℓ²), by smoothing white noise. */
export function createFieldSampler(
  grid: Grid,
  correlationLength: number,
  normal: () => number,
): () => Float64Array {
  const across = smootherOf(grid, 0, correlationLength);
  const along = smootherOf(grid, 1, correlationLength);
  const columns = across.cells.length;
  return () => {
    const lines = Array.from({ length: along.nodes }, () => {
      const noise = Float64Array.from({ length: across.nodes }, normal);
      return Float64Array.from(across.cells, (weights) => {
        let sum = 0;
        for (const [node, weight] of weights) sum += weight * noise[node];
        return sum;
      });
    });
    const field = new Float64Array(columns * along.cells.length);
    along.cells.forEach((weights, row) => {
      for (const [node, weight] of weights)
        for (let column = 0; column < columns; column++)
          field[row * columns + column] += weight * lines[node][column];
    });
    return field;
  };
}
