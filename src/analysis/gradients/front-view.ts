/** What a fire's arrival times say of a point, whether or not the fire has reached it. */
import type { Grid } from '../../core/grid.js';
import type { PointWeights } from '../../core/point-weights.js';
import type { Arrivals } from '../../core/result.js';
import { ArrivalTape, type Term } from './arrival-tape.js';
import { FrontEdge } from './front-edge.js';

/** A point, and the cells around it. */
export interface ObservedPlace extends PointWeights {
  readonly position: readonly number[];
}

export class FrontView {
  readonly tape: ArrivalTape;
  private readonly grid: Grid;
  private readonly end: number;
  /** The earliest arrival, or `Infinity`. */
  private readonly first: Term;
  private readonly edges = new Map<number, FrontEdge>();

  constructor({ grid, time, arrivalTime: { data } }: Arrivals) {
    this.tape = new ArrivalTape(data);
    this.grid = grid;
    this.end = time;
    let earliest = 0;
    for (let cell = 1; cell < data.length; cell++) if (data[cell] < data[earliest]) earliest = cell;
    this.first = this.tape.arrival(earliest);
  }

  /** When the fire reached a place, in s, or when it would if the front went on as it moves at the end. */
  arrivalAt(place: ObservedPlace): Term {
    const { tape, end } = this;
    // Without a fire there is nothing to extend.
    if (!(this.first.value < end)) return tape.record(2 * end);
    const edge = this.edgeAt(end);
    const shares = place.cells.map((cell) => edge.burntShare(cell));
    const allBurnt = shares.reduce((all, share) => tape.product(all, share));
    if (allBurnt.value === 1 || edge.isEmpty) return this.interpolated(place);
    const presence = this.presenceAt(place);
    const extended = this.blend(
      () => edge.at('ahead', place.position),
      () => edge.at('nearby', place.position),
      presence,
    );
    return allBurnt.value === 0 ? extended : tape.mix(extended, this.interpolated(place), allBurnt);
  }

  /** How long before the end the fire reached a place, in s, and 0 if it did not. */
  timeBurnt(place: ObservedPlace): Term {
    const { tape, end } = this;
    if (place.cells.every((cell) => !(tape.times[cell] < end))) return tape.record(0);
    const since = tape.linear([this.arrivalAt(place)], [-1], end);
    return since.value > 0 ? tape.product(since, this.presenceAt(place)) : tape.record(0);
  }

  /** How far a place lies outside the fire at a time, in m. It is negative within the fire. */
  distanceAt(place: ObservedPlace, time: number): Term {
    const { tape, first } = this;
    const diagonal = Math.hypot(...this.grid.size);
    if (!(first.value < time)) return tape.record(diagonal);
    const edge = this.edgeAt(time);
    if (!edge.isEmpty) return edge.at('distance', place.position);
    // The front has left the grid. The earlier that it passed the place, the further it is taken to be.
    const share = tape.quotient(
      tape.linear([this.interpolated(place)], [1], -time),
      tape.linear([first], [-1], time),
    );
    return tape.linear([share], [diagonal], -diagonal);
  }

  private edgeAt(time: number): FrontEdge {
    const edge = this.edges.get(time) ?? new FrontEdge(this.tape, this.grid, time, this.first);
    this.edges.set(time, edge);
    return edge;
  }

  private interpolated({ cells, weights }: ObservedPlace): Term {
    return this.tape.linear(
      cells.map((cell) => this.tape.arrival(cell)),
      weights,
    );
  }

  /** 1 where at least half of the ground around a place has burnt, and 0 where none has. */
  private presenceAt({ cells, weights }: ObservedPlace): Term {
    const edge = this.edgeAt(this.end);
    const twiceBurnt = this.tape.linear(
      cells.map((cell) => edge.burntShare(cell)),
      weights.map((weight) => 2 * weight),
    );
    return this.tape.smoothStep(twiceBurnt);
  }

  private blend(from: () => Term, to: () => Term, share: Term): Term {
    if (share.value === 0) return from();
    return share.value === 1 ? to() : this.tape.mix(from(), to(), share);
  }
}
