import { type Flame, heightOf, leanOver, type Terrain, valueIn } from './flame.js';
import { isSame, reachInLengths } from './thin.js';

/** Flame along a bearing from a receiver: between two distances, and between two heights above the receiver. */
interface FlameStretch {
  readonly flame: Flame;
  readonly near: number;
  far: number;
  readonly base: number;
  readonly top: number;
}

const bearings = 48;
const elevations = 16;

/**
 * The share of the thin form's irradiance that is left when flames absorb. Rays are cast for both forms at once, so
 * most of the error of using few of them cancels. The sky is sheared along the ground by the flames' mean lean, which stands them upright.
 */
export class Absorption {
  private readonly byCell: (Flame | undefined)[];
  private readonly leanEast: number = 0;
  private readonly leanNorth: number = 0;
  private readonly reach: number = 0;
  /** The cells between which all flames lie, along each axis. */
  private readonly bounds = [
    [Infinity, -Infinity],
    [Infinity, -Infinity],
  ];
  /** In 1D, how many cells to the west and to the east of each are just like it, so that a ray takes them at once. */
  private readonly alike?: readonly Int32Array[];
  /** The share for a lone flame, which rays may miss. */
  private readonly fallback: number;

  constructor(
    private readonly ground: Terrain,
    flames: ReadonlyMap<number, Flame>,
  ) {
    const { columns, rows, grid, periodic } = ground;
    this.byCell = new Array<Flame | undefined>(columns * rows);
    let opacity = 0;
    let previous: Flame | undefined;
    for (const [cell, flame] of [...flames].sort(([a], [b]) => a - b)) {
      // Flames that are alike become one object, so that a row of them is one stretch.
      if (!isSame(previous, flame)) previous = flame;
      this.byCell[cell] = previous;
      this.leanEast += flame.leanEast / flames.size;
      this.leanNorth += flame.leanNorth / flames.size;
      this.reach = Math.max(this.reach, reachInLengths * flame.length);
      opacity += (flame.absorption * grid.spacing[0]) / 2 / flames.size;
      [cell % columns, Math.floor(cell / columns)].forEach((index, axis) => {
        const [low, high] = this.bounds[axis];
        this.bounds[axis] = periodic[axis]
          ? [-Infinity, Infinity]
          : [Math.min(low, index), Math.max(high, index + 1)];
      });
    }
    this.fallback = Math.exp(-opacity);
    if (ground.isLine) this.alike = [this.countAlike(-1), this.countAlike(1)];
  }

  private countAlike(way: number): Int32Array {
    const { byCell } = this;
    const { columns, height } = this.ground;
    const counts = new Int32Array(columns);
    for (let cell = way > 0 ? columns - 2 : 1; cell >= 0 && cell < columns; cell -= way) {
      const next = cell + way;
      if (byCell[cell] === byCell[next] && valueIn(height, cell) === valueIn(height, next))
        counts[cell] = counts[next] + 1;
    }
    return counts;
  }

  /** The flames that a level ray from a cell's centre passes, in order. Its components are in cells per metre. */
  private stretches(cell: number, east: number, north: number): FlameStretch[] {
    const { columns, rows, height } = this.ground;
    const start = [(cell % columns) + 0.5, Math.floor(cell / columns) + 0.5];
    const step = [east, north];
    let near = 0;
    let end = this.reach;
    for (let axis = 0; axis < (north === 0 ? 1 : 2); axis++) {
      const [first, second] = this.bounds[axis].map((edge) => (edge - start[axis]) / step[axis]);
      near = Math.max(near, Math.min(first, second));
      end = Math.min(end, Math.max(first, second));
    }
    const found: FlameStretch[] = [];
    const alike = this.alike?.[east > 0 ? 1 : 0];
    const own = valueIn(height, cell);
    let column = Math.floor(start[0] + (near + 1e-9) * east);
    let row = Math.floor(start[1] + (near + 1e-9) * north);
    let last: FlameStretch | undefined;
    while (near < end - 1e-9) {
      const here =
        (row - rows * Math.floor(row / rows)) * columns + column - columns * Math.floor(column / columns);
      if (alike) column += Math.sign(east) * Math.min(alike[here], Math.floor((end - near) * Math.abs(east)));
      const toColumn = (column + (east > 0 ? 1 : 0) - start[0]) / east;
      const toRow = north === 0 ? Infinity : (row + (north > 0 ? 1 : 0) - start[1]) / north;
      const far = Math.min(toColumn, toRow);
      const flame = this.byCell[here];
      const base = valueIn(height, here) - own;
      if (last && last.flame === flame && last.far === near && last.base === base) last.far = far;
      else if (flame) {
        last = { flame, near, far, base, top: base + heightOf(flame) };
        found.push(last);
      }
      if (toColumn < toRow) column += Math.sign(east);
      else row += Math.sign(north);
      near = far;
    }
    return found;
  }

  share(cell: number): number {
    const { grid, isLine, slopeEast, slopeNorth } = this.ground;
    const tiltEast = valueIn(slopeEast, cell);
    const tiltNorth = valueIn(slopeNorth, cell);
    const { leanEast, leanNorth } = leanOver([this.leanEast, this.leanNorth], tiltEast, tiltNorth);
    // In 1D the rays of one side all pass the same cells.
    const sides = isLine ? [-1, 1].map((sign) => this.stretches(cell, sign / grid.spacing[0], 0)) : [];
    let full = 0;
    let thin = 0;
    const isSymmetric = isLine && leanNorth === 0 && tiltNorth === 0;
    for (let bearing = 0; bearing < (isSymmetric ? bearings / 2 : bearings); bearing++) {
      const east = Math.cos((2 * Math.PI * (bearing + 0.5)) / bearings);
      const north = Math.sin((2 * Math.PI * (bearing + 0.5)) / bearings);
      const stretches = isLine
        ? sides[+(east > 0)]
        : this.stretches(cell, east / grid.spacing[0], north / grid.spacing[1]);
      const scale = isLine ? 1 / Math.abs(east) : 1;
      const climb = tiltEast * east + tiltNorth * north;
      const low = Math.atan(climb);
      let high = -Infinity;
      for (const { near, far, top } of stretches)
        high = Math.max(high, top / (scale * (top > 0 ? near : far)));
      high = Math.atan(high);
      for (let index = 0; high > low && index < elevations; index++) {
        const rise = Math.tan(low + ((high - low) * (index + 0.5)) / elevations);
        const x = east + (rise - climb) * leanEast;
        const y = north + (rise - climb) * leanNorth;
        const squared = x * x + y * y + rise * rise;
        const weight =
          (Math.max(0, rise - tiltEast * x - tiltNorth * y) * (1 + rise * rise) * (high - low)) /
          squared ** 2;
        let passing = 1;
        for (const { flame, near, far, base, top } of stretches) {
          const inside =
            Math.min(scale * far, (rise > 0 ? top : base) / rise) -
            Math.max(scale * near, (rise > 0 ? base : top) / rise);
          if (!(inside > 0)) continue;
          const opacity = flame.absorption * inside * Math.sqrt(squared);
          const left = passing * Math.exp(-opacity);
          thin += weight * flame.emission * opacity;
          full += weight * flame.emission * (passing - left);
          passing = left;
        }
      }
    }
    return thin > 0 ? full / thin : this.fallback;
  }
}
