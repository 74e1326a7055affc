/**
 * Smooth random maps, as sums of Gaussian bumps on lattices of several scales. The bumps' heights are independent and
 * normal, and those of one scale have the variance that the scale adds to every cell.
 */
import { cellCount, type Grid } from '../../../core/grid.js';

/** For each cell along an axis, the bumps that reach it and their values there, whose squares add up to 1. */
interface BumpAxis {
  readonly bumps: number;
  /** How many reach each cell. */
  readonly taps: number;
  readonly indices: Int32Array;
  readonly weights: Float64Array;
}

/** The distance between bumps, in correlation lengths. The correlations are then Gaussian to about 1e-4. */
const bumpSpacing = 0.7;
/** A bump ends this many spacings from its middle, where it has fallen to 4e-4. */
const reach = 4;

function bumpAxis(grid: Grid, axis: number, length: number): BumpAxis {
  const cells = grid.cells[axis] ?? 1;
  const size = grid.size[axis] ?? 0;
  // Bumps much narrower than a cell give each cell a value of its own.
  const intervals = Math.min(cells, Math.ceil(size / (bumpSpacing * length)));
  if (cells === 1 || length === Infinity)
    return { bumps: 1, taps: 1, indices: new Int32Array(cells), weights: new Float64Array(cells).fill(1) };
  const isPeriodic = (axis === 0 ? grid.boundary.west : grid.boundary.south) === 'periodic';
  const spacing = Math.max(size / intervals, isPeriodic ? 0 : bumpSpacing * length);
  const taps = 2 * reach;
  const indices = new Int32Array(cells * taps);
  const weights = new Float64Array(cells * taps);
  for (let cell = 0; cell < cells; cell++) {
    const place = (cell * grid.spacing[axis]) / spacing;
    const first = Math.floor(place) - reach + 1;
    const heights = new Map<number, number>();
    for (let bump = first; bump < first + taps; bump++) {
      const index = isPeriodic ? (bump + reach * intervals) % intervals : bump + reach - 1;
      const distance = ((bump - place) * spacing) / Math.max(length, spacing / 10);
      heights.set(index, (heights.get(index) ?? 0) + Math.exp(-(distance ** 2)));
    }
    const norm = Math.hypot(...heights.values());
    [...heights].forEach(([index, height], tap) => {
      indices[cell * taps + tap] = index;
      weights[cell * taps + tap] = height / norm;
    });
  }
  return { bumps: isPeriodic ? intervals : intervals + taps - 1, taps, indices, weights };
}

/** The bumps of one length. */
class BumpLattice {
  readonly size: number;
  private readonly across: BumpAxis;
  private readonly along: BumpAxis;
  private readonly columns: number;
  private readonly rows: number;

  constructor(grid: Grid, length: number) {
    this.across = bumpAxis(grid, 0, length);
    this.along = bumpAxis(grid, 1, length);
    this.size = this.across.bumps * this.along.bumps;
    [this.columns, this.rows = 1] = grid.cells;
  }

  addMap(heights: Float64Array, map: Float64Array): void {
    const { across, along, columns, rows } = this;
    const line = new Float64Array(across.bumps);
    for (let row = 0; row < rows; row++) {
      line.fill(0);
      for (let tap = row * along.taps; tap < (row + 1) * along.taps; tap++) {
        const start = along.indices[tap] * across.bumps;
        const weight = along.weights[tap];
        for (let bump = 0; bump < across.bumps; bump++) line[bump] += weight * heights[start + bump];
      }
      for (let column = 0, tap = 0; column < columns; column++) {
        let sum = 0;
        for (const end = tap + across.taps; tap < end; tap++)
          sum += across.weights[tap] * line[across.indices[tap]];
        map[row * columns + column] += sum;
      }
    }
  }

  addSlopes(byCell: Float64Array, byHeight: Float64Array): void {
    const { across, along, columns, rows } = this;
    const line = new Float64Array(across.bumps);
    for (let row = 0; row < rows; row++) {
      line.fill(0);
      for (let column = 0, tap = 0; column < columns; column++) {
        const slope = byCell[row * columns + column];
        for (const end = tap + across.taps; tap < end; tap++)
          line[across.indices[tap]] += across.weights[tap] * slope;
      }
      for (let tap = row * along.taps; tap < (row + 1) * along.taps; tap++) {
        const start = along.indices[tap] * across.bumps;
        const weight = along.weights[tap];
        for (let bump = 0; bump < across.bumps; bump++) byHeight[start + bump] += weight * line[bump];
      }
    }
  }
}

export class SmoothPrior {
  /** How many heights each scale has. */
  readonly sizes: readonly number[];
  readonly size: number;
  private readonly lattices: BumpLattice[];

  /** At each scale, places its length apart, in m, have a correlation of 0.61. An infinite one moves the whole map. */
  constructor(
    private readonly grid: Grid,
    lengths: readonly number[],
  ) {
    this.lattices = lengths.map((length) => new BumpLattice(grid, length));
    this.sizes = this.lattices.map(({ size }) => size);
    this.size = this.sizes.reduce((total, size) => total + size);
  }

  mapOf(heights: Float64Array): Float64Array {
    const map = new Float64Array(cellCount(this.grid));
    this.eachLattice(heights, (lattice, own) => lattice.addMap(own, map));
    return map;
  }

  /** The transpose of {@link mapOf}. */
  slopesOf(byCell: Float64Array): Float64Array {
    const byHeight = new Float64Array(this.size);
    this.eachLattice(byHeight, (lattice, own) => lattice.addSlopes(byCell, own));
    return byHeight;
  }

  private eachLattice(heights: Float64Array, work: (lattice: BumpLattice, own: Float64Array) => void): void {
    let offset = 0;
    for (const lattice of this.lattices) {
      work(lattice, heights.subarray(offset, offset + lattice.size));
      offset += lattice.size;
    }
  }
}
