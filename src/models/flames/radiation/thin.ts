import { type Flame, type Terrain, ThinFlame, valueIn } from './flame.js';

/** A flame's radiation is neglected beyond this many of its lengths. There, an unbounded fire would add 0.5%, and any real one far less. */
export const reachInLengths = 100;

/** Contributions are multiples of this, in W/m². Their sums are exact, so adding and removing them leaves no trace. */
const quantum = 2 ** -30;
const rounded = (value: number): number => Math.round(value / quantum) * quantum;

export function isSame(first: Flame | undefined, second: Flame | undefined): boolean {
  if (!first || !second || first === second) return first === second;
  return (Object.keys(first) as (keyof Flame)[]).every((key) => first[key] === second[key]);
}

function addTo(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  length: number,
  sign: number,
): void {
  for (let index = 0; index < length; index++) target[to + index] += sign * source[from + index];
}

/** A flame's irradiance on level ground, by offset. Along a periodic axis, the offsets are folded onto one period. */
interface IrradianceTable {
  readonly flame: Flame;
  readonly first: readonly number[];
  readonly counts: readonly number[];
  readonly values: Float64Array;
}

/** The irradiance from optically thin flames. It is a sum over them, so only those that change cost anything. */
export class ThinRadiation {
  readonly total: Float64Array;
  readonly flames = new Map<number, Flame>();
  private table?: IrradianceTable;

  constructor(
    private readonly ground: Terrain,
    /** Whether all flames are alike at any one time. */
    private readonly alike: boolean,
  ) {
    this.total = new Float64Array(ground.columns * ground.rows);
  }

  /** Returns whether anything changed. */
  update(flames: ReadonlyMap<number, Flame>): boolean {
    const gone = [...this.flames].filter(([cell, flame]) => !isSame(flame, flames.get(cell)));
    if (gone.length > this.flames.size / 2) {
      this.flames.clear();
      this.total.fill(0);
    }
    for (const [cell, flame] of gone) if (this.flames.delete(cell)) this.shine(cell, flame, -1);
    const fresh = [...flames].filter(([cell]) => !this.flames.has(cell));
    for (const [cell, flame] of fresh) {
      this.flames.set(cell, flame);
      this.shine(cell, flame, 1);
    }
    return gone.length + fresh.length > 0;
  }

  /** How many cells a flame reaches along each axis. */
  private reach({ length }: Flame): number[] {
    const { grid, periodic } = this.ground;
    return [0, 1].map((axis) => {
      if (axis >= grid.cells.length) return 0;
      const cells = Math.ceil((reachInLengths * length) / grid.spacing[axis]) + 1;
      return periodic[axis] ? cells : Math.min(cells, grid.cells[axis] - 1);
    });
  }

  /** Visits the offsets within a flame's reach. */
  private around(flame: Flame, visit: (east: number, north: number) => void): void {
    const [across, along] = this.reach(flame);
    const [width, depth = 0] = this.ground.grid.spacing;
    const radius = reachInLengths * flame.length + Math.hypot(width, depth);
    for (let north = -along; north <= along; north++) {
      const span = Math.min(
        across,
        Math.floor(Math.sqrt(Math.max(0, radius ** 2 - (north * depth) ** 2)) / width),
      );
      for (let east = -span; east <= span; east++) visit(east, north);
    }
  }

  private tableFor(flame: Flame): IrradianceTable {
    if (this.table && isSame(this.table.flame, flame)) return this.table;
    const { columns, rows, periodic } = this.ground;
    const reach = this.reach(flame);
    const counts = reach.map((cells, axis) =>
      Math.min(2 * cells + 1, periodic[axis] ? [columns, rows][axis] : Infinity),
    );
    const values = new Float64Array(counts[0] * counts[1]);
    const source = new ThinFlame(flame, this.ground);
    this.around(flame, (east, north) => {
      values[((north + reach[1]) % counts[1]) * counts[0] + ((east + reach[0]) % counts[0])] +=
        source.irradiance(-east, -north, 0, 0, 0);
    });
    this.table = { flame, first: reach.map((cells) => -cells), counts, values: values.map(rounded) };
    return this.table;
  }

  private shine(cell: number, flame: Flame, sign: number): void {
    const { total, ground } = this;
    const { columns, rows, periodic, height, slopeEast, slopeNorth } = ground;
    const column = cell % columns;
    const row = Math.floor(cell / columns);
    const wrapped = (index: number, count: number, axis: number): number => {
      if (index >= 0 && index < count) return index;
      return periodic[axis] ? index - count * Math.floor(index / count) : -1;
    };

    if (this.alike && typeof height === 'number') {
      const { first, counts, values } = this.tableFor(flame);
      for (let line = 0; line < counts[1]; line++) {
        const north = wrapped(row + first[1] + line, rows, 1);
        if (north < 0) continue;
        // In stretches that end at an edge, beyond which the table wraps round or is cut off.
        for (let index = periodic[0] ? 0 : Math.max(0, -column - first[0]); index < counts[0];) {
          const east = wrapped(column + first[0] + index, columns, 0);
          if (east < 0) break;
          const length = Math.min(counts[0] - index, columns - east);
          addTo(total, north * columns + east, values, line * counts[0] + index, length, sign);
          index += length;
        }
      }
      return;
    }
    const source = new ThinFlame(flame, ground);
    const base = valueIn(height, cell);
    this.around(flame, (across, along) => {
      const east = wrapped(column + across, columns, 0);
      const north = wrapped(row + along, rows, 1);
      if (east < 0 || north < 0) return;
      const target = north * columns + east;
      const rise = base - valueIn(height, target);
      const irradiance = source.irradiance(
        -across,
        -along,
        rise,
        valueIn(slopeEast, target),
        valueIn(slopeNorth, target),
      );
      total[target] += sign * rounded(irradiance);
    });
  }
}
