import type { Solver } from '../time/solver.js';
import type { ConductionColumn } from './conduction.js';
import { balanceSurface, type SurfaceLaw } from './surface.js';

/** What the two faces of a column are exposed to. */
export interface ColumnFaces {
  frontAt(time: number): SurfaceLaw;
  /** The temperature at which the back is held, unless it is insulated. */
  readonly backAt?: (time: number) => number;
  /** It throws if the front's temperature at the end of a step cannot be right. */
  checkFront(temperature: number, time: number): void;
}

/** A column at one time. Temperatures are in K. */
export interface HeatedState {
  readonly time: number;
  readonly front: number;
  readonly back: number;
  /** By heat capacity. */
  readonly mean: number;
}

/** The ends of steps that land on each of some stops, and are even in between. `countFor` gives their number in a span. */
export function evenSteps(
  stops: readonly number[],
  countFor: (from: number, to: number) => number,
): number[] {
  return stops.flatMap((stop, index) => {
    const from = stops[index - 1] ?? 0;
    const count = countFor(from, stop);
    return Array.from({ length: count }, (_, step) => stop - ((stop - from) * (count - 1 - step)) / count);
  });
}

/** A column that conducts heat from a surface, in steps that end at given times. */
export class HeatedColumn implements Solver<HeatedState, HeatedState> {
  time = 0;
  /** Through both faces, in J/m². */
  heatSupplied = 0;
  /** Into the front, in W/m². */
  private flux = 0;
  private back: number;
  private next = 0;
  private readonly capacity: number;

  constructor(
    private readonly column: ConductionColumn,
    private readonly faces: ColumnFaces,
    private readonly ends: readonly number[],
    readonly temperatures: Float64Array,
    private front: number,
  ) {
    this.back = faces.backAt?.(0) ?? 0;
    this.capacity = column.capacities.reduce((total, capacity) => total + capacity);
  }

  private fromBack(): number {
    const last = this.column.count - 1;
    return this.column.conductances[last] * (this.back - this.temperatures[last]);
  }

  step(stop: number): void {
    const { column, faces, temperatures } = this;
    const time = Math.min(stop, this.ends[this.next]);
    const width = time - this.time;
    // The first step takes the flux at its end alone, which damps the jolt of the start.
    const weight = this.time === 0 ? 1 : 0.5;
    const earlier = (1 - weight) * this.flux;
    const law = faces.frontAt(time);
    const back = faces.backAt?.(time) ?? 0;
    column.setStep(width);
    const unheated = column.begin(temperatures, 0, this.back, back);
    const below = unheated + column.response * earlier;
    const resistance = column.topResistance + weight * column.response;
    const front = balanceSurface(law, this.front, below, resistance);
    faces.checkFront(front, time);

    const backBefore = this.fromBack();
    this.flux = (front - below) / resistance;
    const meanFlux = earlier + weight * this.flux;
    column.end(temperatures, 0, meanFlux);
    this.front = front;
    this.back = back;
    this.time = time;
    this.heatSupplied += width * (meanFlux + (backBefore + this.fromBack()) / 2);
    if (time === this.ends[this.next]) this.next++;
  }

  state(): HeatedState {
    const { time, front, temperatures } = this;
    const { capacities, count } = this.column;
    let heat = 0;
    for (let cell = 0; cell < count; cell++) heat += temperatures[cell] * capacities[cell];
    const back = this.faces.backAt ? this.back : temperatures[count - 1];
    return { time, front, back, mean: heat / this.capacity };
  }

  snapshot(): HeatedState {
    return this.state();
  }
}
