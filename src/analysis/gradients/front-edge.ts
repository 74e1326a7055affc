/**
 * The edge of a fire at one time, from its arrival times alone. Each cell on the edge extends the front as a plane, and a
 * point takes the mean of the planes nearest to it. A cell's weight grows from zero as the fire reaches it, and returns to
 * zero as the fire passes its neighbours, so that all results are continuous in the arrival times.
 */
import { centerOfCell, type Grid } from '../../core/grid.js';
import type { ArrivalTape, Term } from './arrival-tape.js';

/** A linear function of place: its value at a cell's centre, and its slopes east and north. */
type Plane = readonly [Term, Term, Term];

interface EdgeCell {
  readonly weight: Term;
  /** The arrival times around the cell, in s. */
  readonly nearby: Plane;
  /** When the front would arrive if it went on from where it stands, in s. */
  readonly ahead: Plane;
  /** How far a place lies outside the front, in m. */
  readonly distance: Plane;
}

/** Weights fall by a factor of e over this many cells. With more, the far side of a small fire would count. */
const decayCells = 0.5;
/** Cells are left out once their weight is below e to the minus this, beside the nearest's. */
const decays = 24;
/** A front stands still if it has not left a cell in the time that crossing this many would take. */
const patienceCells = 2;
/** Keeps quotients finite where a cell has no burnt neighbour, or all were lit together. */
const slight = 1e-3;

export class FrontEdge {
  private readonly cells: number[] = [];
  private readonly centers: [number, number][] = [];
  private readonly known: EdgeCell[] = [];
  private readonly shares = new Map<number, Term>();
  /** The longer side of a cell, in m. */
  private readonly width: number;
  /** The time over which a cell comes to count as burnt: that in which a fire that crosses the grid crosses a cell. */
  private readonly delay: Term;

  /** `first` is the earliest arrival, which must be before `time`. */
  constructor(
    private readonly tape: ArrivalTape,
    private readonly grid: Grid,
    private readonly time: number,
    first: Term,
  ) {
    const [columns, rows = 1] = grid.cells;
    const { times } = tape;
    const across = Math.max(columns, rows);
    this.width = Math.max(...grid.spacing);
    this.delay = tape.linear([first], [-1 / across], time / across);
    const settled = time - this.delay.value;
    for (let row = 0, cell = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, cell++) {
        if (!(times[cell] < time)) continue;
        const isOnEdge =
          (column > 0 && times[cell - 1] > settled) ||
          (column < columns - 1 && times[cell + 1] > settled) ||
          (row > 0 && times[cell - columns] > settled) ||
          (row < rows - 1 && times[cell + columns] > settled);
        if (!isOnEdge) continue;
        this.cells.push(cell);
        this.centers.push(centerOfCell(grid, cell));
      }
    }
  }

  /** Whether the fire has covered the whole grid. */
  get isEmpty(): boolean {
    return this.cells.length === 0;
  }

  /** How far a cell counts as burnt, from 0 to 1. */
  burntShare(cell: number): Term {
    const { tape, time } = this;
    let share = this.shares.get(cell);
    if (share) return share;
    if (tape.times[cell] >= time) share = tape.record(0);
    else if (tape.times[cell] <= time - this.delay.value) share = tape.record(1);
    else share = tape.smoothStep(tape.quotient(tape.linear([tape.arrival(cell)], [-1], time), this.delay));
    this.shares.set(cell, share);
    return share;
  }

  /** The mean at a point of one kind of plane. */
  at(kind: 'nearby' | 'ahead' | 'distance', [x, y = 0]: readonly number[]): Term {
    const { centers } = this;
    const decay = decayCells * this.width;
    const distances = centers.map(([east, north]) => Math.sqrt((x - east) ** 2 + (y - north) ** 2));
    const nearest = distances.reduce((least, distance) => Math.min(least, distance));
    const parts = [];
    let total = 0;
    let sum = 0;
    for (let index = 0; index < centers.length; index++) {
      const remoteness = (distances[index] - nearest) / decay;
      if (remoteness > decays) continue;
      const { weight, [kind]: plane } = (this.known[index] ??= this.describe(this.cells[index]));
      const east = x - centers[index][0];
      const north = y - centers[index][1];
      const value = plane[0].value + east * plane[1].value + north * plane[2].value;
      const closeness = Math.exp(-remoteness);
      total += closeness * weight.value;
      sum += closeness * weight.value * value;
      parts.push({ weight, plane, east, north, value, closeness });
    }
    if (total === 0) return this.tape.record(parts[0].value);
    const mean = sum / total;
    const inputs: Term[] = [];
    const slopes: number[] = [];
    for (const { weight, plane, east, north, value, closeness } of parts) {
      const share = (closeness * weight.value) / total;
      inputs.push(weight, plane[0], plane[1], plane[2]);
      slopes.push((closeness * (value - mean)) / total, share, share * east, share * north);
    }
    return this.tape.record(mean, inputs, slopes);
  }

  /** The eight cells around one, with their offsets in widths of a cell. */
  private neighbours(cell: number): { cell: number; east: number; north: number }[] {
    const [columns, rows = 1] = this.grid.cells;
    const [alongX, alongY = 0] = this.grid.spacing.map((side) => side / this.width);
    const column = cell % columns;
    const row = Math.floor(cell / columns);
    const found = [];
    for (let j = Math.max(0, row - 1); j <= Math.min(rows - 1, row + 1); j++) {
      for (let i = Math.max(0, column - 1); i <= Math.min(columns - 1, column + 1); i++) {
        if (i !== column || j !== row)
          found.push({ cell: j * columns + i, east: (i - column) * alongX, north: (j - row) * alongY });
      }
    }
    return found;
  }

  /** The gradient of the arrival time, in s/m, by least squares over the burnt neighbours. */
  private gradientAt(cell: number): [Term, Term] {
    const { tape } = this;
    const burnt = this.neighbours(cell).filter((other) => tape.times[other.cell] < this.time);
    const shares = burnt.map((other) => this.burntShare(other.cell));
    const lags = burnt.map((other, index) =>
      tape.product(shares[index], tape.linear([tape.arrival(other.cell), tape.arrival(cell)], [1, -1])),
    );
    const sum = (terms: Term[], factor: (east: number, north: number) => number, offset = 0): Term =>
      tape.linear(
        terms,
        burnt.map(({ east, north }) => factor(east, north)),
        offset,
      );
    const xx = sum(shares, (east) => east * east, slight);
    const xy = sum(shares, (east, north) => east * north);
    const yy = sum(shares, (_, north) => north * north, slight);
    const lagEast = sum(lags, (east) => east / this.width);
    const lagNorth = sum(lags, (_, north) => north / this.width);
    const cross = (a: Term, b: Term, c: Term, d: Term): Term =>
      tape.linear([tape.product(a, b), tape.product(c, d)], [1, -1]);
    const determinant = cross(xx, yy, xy, xy);
    return [
      tape.quotient(cross(yy, lagEast, xy, lagNorth), determinant),
      tape.quotient(cross(xx, lagNorth, xy, lagEast), determinant),
    ];
  }

  /** The direction away from the burnt neighbours. It serves where the front stands still, as along a road. */
  private outwardAt(cell: number): Term[] {
    const { tape } = this;
    const around = this.neighbours(cell);
    const unburnt = around.map((other) => tape.linear([this.burntShare(other.cell)], [-1], 1));
    const [east, north] = (['east', 'north'] as const).map((axis) =>
      tape.linear(
        unburnt,
        around.map((other) => other[axis]),
      ),
    );
    const length = tape.length(east, north, tape.record(slight));
    return [tape.quotient(east, length), tape.quotient(north, length)];
  }

  private describe(cell: number): EdgeCell {
    const { tape, time, width, delay } = this;
    const enclosed = this.neighbours(cell)
      .filter(({ east, north }) => east === 0 || north === 0)
      .reduce((all, other) => tape.product(all, this.burntShare(other.cell)), tape.record(1));
    const weight = tape.product(this.burntShare(cell), tape.linear([enclosed], [-1], 1));

    const arrival = tape.arrival(cell);
    const age = tape.linear([arrival], [-1], time);
    const gradient = this.gradientAt(cell);
    const slowness = tape.length(...gradient, tape.linear([delay], [slight / width]));
    const patience = tape.linear([delay, slowness], [1, patienceCells * width]);
    const stalled = tape.smoothStep(tape.linear([tape.quotient(age, patience)], [1], -1));

    // A moving front has gone on from the centre at its own speed, and a stalled one stands at the cell's side.
    const moving = [tape.linear([age], [-1]), ...gradient].map((part) => tape.quotient(part, slowness));
    const standing = stalled.value > 0 ? [tape.record(-width / 2), ...this.outwardAt(cell)] : moving;
    const [gap, east, north] = moving.map((part, index) => tape.mix(part, standing[index], stalled));
    const pace = tape.linear([slowness, tape.product(stalled, delay)], [1, 1 / width]);
    return {
      weight,
      nearby: [arrival, ...gradient],
      ahead: [
        tape.linear([tape.product(pace, gap)], [1], time),
        tape.product(pace, east),
        tape.product(pace, north),
      ],
      distance: [gap, east, north],
    };
  }
}
