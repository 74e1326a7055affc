import { center } from '../../core/grid.js';
import { DistanceField, flattest, steepest } from './distance-field.js';
import { godunov } from './godunov.js';
import { checkStepCount, type FrontProblem, misplacedIgnition } from './problem.js';

/** The band reaches this many cells ahead of the front, and this many behind. */
const cellsAhead = 4;
const cellsBehind = 3;
/** The largest Courant number. Steps are powers of two, so it is 0.65 on average. */
const courant = 0.9;

/**
 * Solves ψ_t + H(∇ψ) = 0 near the front. Each cell takes Heun steps of its own length, so that litter does not pay for
 * the speed of grass. Between the ends of its steps, a cell's ψ falls at a constant rate for its neighbours to read.
 */
export class NarrowBand {
  readonly #start: FrontProblem;
  readonly #field: DistanceField;
  readonly #neighbours: readonly number[];
  readonly #longestStep: number;
  /** −ψ_t at each place, in m/s. */
  readonly #rates: Float64Array;
  /** When each place's step began, when it ends, and how long it may be. */
  readonly #began: Float64Array;
  readonly #ends: Float64Array;
  readonly #lengths: Float64Array;
  /** How many cells away the nearest burnt one is, going around walls; 255 if that is far. */
  readonly #hops: Uint8Array;
  /** How long each place's present step may be. Above its own limit, it is coasting at a slower neighbour's pace. */
  readonly #paces: Float64Array;
  readonly #band: number[] = [];
  /** Places that need a new rate. */
  #due: number[] = [];
  /** The shortest step that any place in the band needs. Every step ends on a multiple of it. */
  #tick = Infinity;

  constructor(start: FrontProblem, longestStep: number) {
    this.#start = start;
    this.#longestStep = longestStep;
    const field = (this.#field = new DistanceField(start.speedField.grid));
    const size = field.values.length;
    this.#neighbours = [-1, 1, -field.row, field.row];
    [this.#rates, this.#began, this.#ends, this.#lengths, this.#paces] = Array.from(
      { length: 5 },
      () => new Float64Array(size),
    );
    this.#hops = new Uint8Array(size).fill(255);
    this.#light();
    this.#beginSteps(0);
  }

  #light(): void {
    const { speedField, patches, arrivals } = this.#start;
    const { grid } = speedField;
    const [columns, rows] = grid.cells;
    const field = this.#field;
    const distances = new Float64Array(columns * rows).fill(Infinity);
    for (const patch of patches) {
      let covers = false;
      for (let cell = 0; cell < distances.length;) {
        const column = cell % columns;
        const distance = patch.distance(center(grid, 0, column), center(grid, 1, Math.floor(cell / columns)));
        distances[cell] = Math.min(distances[cell], distance);
        covers ||= distance <= 0;
        // Cells that must lie beyond the band are skipped.
        const far = Math.floor((distance - cellsAhead * Math.max(...grid.spacing)) / field.width);
        cell += Math.max(1, Math.min(far, columns - column));
      }
      if (!covers) throw misplacedIgnition(this.#start);
    }
    const burnt: number[] = [];
    distances.forEach((distance, cell) => {
      if (distance > 0 || !speedField.burns(cell)) return;
      arrivals.record(cell, 0);
      burnt.push(field.placeOf(cell));
      this.#join(field.placeOf(cell), distance);
    });
    this.#widen(burnt, (place) => distances[field.cells[place]]);
  }

  #join(place: number, distance: number): void {
    this.#field.values[place] = distance;
    this.#band.push(place);
    this.#due.push(place);
  }

  /** Extends the band around places that have just burnt. It never crosses a wall, and so neither does the fire. */
  #widen(burnt: number[], distanceAt: (place: number) => number): void {
    const { values, walls, cells } = this.#field;
    const hops = this.#hops;
    const queue = [...burnt];
    for (const place of burnt) hops[place] = 0;
    for (const place of queue) {
      for (const offset of this.#neighbours) {
        const next = place + offset;
        if (hops[next] <= hops[place] + 1) continue;
        if (hops[next] === 255 && !this.#start.speedField.burns(cells[next])) walls[next] = 1;
        if (walls[next] || hops[place] === cellsAhead) continue;
        if (Number.isNaN(values[next])) this.#join(next, distanceAt(next));
        hops[next] = hops[place] + 1;
        queue.push(next);
      }
    }
  }

  /** Tells the surroundings of places that have just burnt. */
  #spreadFrom(burnt: number[], time: number): void {
    const field = this.#field;
    const around = burnt.flatMap((place) => this.#neighbours.map((offset) => place + offset));
    const exposed = around.filter((place) => this.#hops[place] > 1 && !(field.values[place] <= 0));
    this.#widen(burnt, (place) => field.extrapolate(place));
    for (const place of exposed) if (!field.walls[place]) field.expose(place);
    for (const place of around) {
      if (!this.#isCoasting(place) || this.#ends[place] <= time || Number.isNaN(field.values[place]))
        continue;
      this.#ends[place] = time;
      this.#due.push(place);
    }
  }

  #isCoasting(place: number): boolean {
    return this.#paces[place] > this.#lengths[place];
  }

  /** Starts fires at the centres of cells that can burn. */
  ignite(cells: readonly number[], time: number): void {
    const { values } = this.#field;
    const places = cells.map((cell) => this.#field.placeOf(cell)).filter((place) => this.#hops[place] > 0);
    for (const place of places) {
      if (Number.isNaN(values[place])) this.#join(place, 0);
      values[place] = 0;
    }
    this.#spreadFrom(places, time);
    this.#beginSteps(time);
  }

  #rateAt(place: number, time: number): number {
    const field = this.#field;
    const { speedField } = this.#start;
    const descent = field.measure(place);
    if (descent < 1e-9) return 0;
    const cell = field.cells[place];
    const { slopes } = field;
    const fall = speedField.checked(
      godunov(speedField.speedIn(cell, time), slopes[0], slopes[1], slopes[2], slopes[3]),
      cell,
    );
    // A cell's own fuel sets its pace, however far ψ has run ahead or lagged in the next.
    const rate = (fall * Math.max(flattest, Math.min(steepest, descent))) / descent;
    if (speedField.curvatureLength === 0) return rate;
    return rate * Math.max(0, 1 - speedField.curvatureLength * field.curvature(place));
  }

  /** The longest stable step at a place that is a power of two. */
  #stepLength(place: number, time: number): number {
    const { speedField } = this.#start;
    const { width, height, cells } = this.#field;
    const speed = speedField.speedIn(cells[place], time);
    // The extent of a point fire along an axis is the most that it can carry along it.
    const alongX = Math.max(speed(1, 0), speed(-1, 0)) / width;
    const alongY = Math.max(speed(0, 1), speed(0, -1)) / height;
    const stiffening = 1 + (3 * speedField.curvatureLength) / Math.min(width, height);
    const frequency = speedField.checked(alongX + alongY, cells[place]) * stiffening;
    const length = 2 ** Math.floor(Math.log2(Math.min(this.#longestStep, courant / frequency)));
    checkStepCount(this.#start, length);
    return length;
  }

  #beginSteps(time: number): void {
    const { steady } = this.#start.speedField;
    const [field, due, rates, paces] = [this.#field, this.#due, this.#rates, this.#paces];
    for (const place of due) {
      const before = field.values[place];
      field.restore(place);
      if (!steady || this.#lengths[place] === 0) this.#lengths[place] = this.#stepLength(place, time);
      paces[place] = this.#lengths[place];
      if (!(field.values[place] > before)) continue;
      // It has outrun its neighbour, and would only be put back after each of its short steps.
      const guide = field.towardsFront(place);
      paces[place] = Math.max(paces[place], paces[guide]);
      rates[place] = Math.min(rates[place], rates[guide]);
    }
    for (const place of due) {
      const length = paces[place];
      if (!this.#isCoasting(place)) rates[place] = this.#rateAt(place, time);
      this.#began[place] = time;
      this.#ends[place] = (Math.floor(time / length) + 1) * length;
      this.#tick = Math.min(this.#tick, this.#lengths[place]);
    }
    this.#due = [];
  }

  /** Moves on to the next tick, or to `stop`, and returns that time. */
  step(from: number, stop: number): number {
    const time = Math.min(stop, (Math.floor(from / this.#tick) + 1) * this.#tick);
    const { values, cells, width, height } = this.#field;
    const { arrivals } = this.#start;
    const [band, rates, ends, hops, due] = [this.#band, this.#rates, this.#ends, this.#hops, this.#due];
    const deepest = -cellsBehind * Math.max(width, height);
    const burnt: number[] = [];
    const lower = (place: number, drop: number): void => {
      const before = values[place];
      const after = (values[place] = before - drop);
      if (hops[place] === 0) values[place] = Math.min(after, 0);
      if (after > 0 || hops[place] === 0) return;
      arrivals.record(cells[place], Math.max(from, time + Math.min(0, after / rates[place] || 0)));
      hops[place] = 0;
      burnt.push(place);
    };

    const lengths = this.#lengths;
    let [kept, tick] = [0, Infinity];
    for (let index = 0; index < band.length; index++) {
      const place = band[index];
      if (values[place] < deepest) {
        values[place] = NaN;
        continue;
      }
      band[kept++] = place;
      if (ends[place] <= time) due.push(place);
      else if (lengths[place] < tick) tick = lengths[place];
      const drop = rates[place] * (time - from);
      if (values[place] > drop || values[place] < 0 || ends[place] <= time) values[place] -= drop;
      else lower(place, drop);
    }
    band.length = kept;
    this.#tick = tick;

    const corrections = new Float64Array(due.length);
    for (let index = 0; index < due.length; index++) {
      const place = due[index];
      if (this.#isCoasting(place)) continue;
      corrections[index] = 0.5 * (this.#rateAt(place, time) - rates[place]) * (time - this.#began[place]);
    }
    for (let index = 0; index < due.length; index++) lower(due[index], corrections[index]);
    this.#spreadFrom(burnt, time);
    this.#beginSteps(time);
    return time;
  }
}
