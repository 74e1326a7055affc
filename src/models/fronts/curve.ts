import { checkChoice, checkNumber } from '../../core/checks.js';
import { brief, WildfireError } from '../../core/errors.js';
import { describeCell } from '../../core/grid.js';
import { confine } from './confine.js';
import { advanceLoop, type CurveScheme, type Motion, tangentialSpeeds } from './curve-step.js';
import type { NormalSpeed, SpreadLaw } from './law.js';
import { type Loop, segmentLengths, signedArea } from './polygon.js';
import { remesh } from './remesh.js';
import {
  checkPace,
  followingStep,
  type FrontRun,
  type FrontRunOptions,
  type FrontState,
  misplacedIgnition,
  type Mover,
  runFront,
  type Start,
} from './run.js';
import { Sweep } from './sweep.js';
import { fewestNodes, untangle } from './topology.js';

/** The edge of a fire. */
export interface Perimeter {
  /** Closed curves of `[x, y]` nodes, in m. Fires run counter-clockwise, and unburnt islands clockwise. */
  readonly curves: readonly (readonly (readonly [number, number])[])[];
  /** The area that they enclose, without the islands, in m². */
  readonly enclosedArea: number;
}

/** Options of {@link lagrangianFront}. */
export interface LagrangianOptions extends FrontRunOptions<FrontState & Perimeter> {
  /** The largest mean distance between nodes, in m. At most the width of a cell, which is the default. */
  readonly spacing?: number;
  /** A fixed τ, in s. By default the fastest node moves a quarter of the spacing in each step. */
  readonly timeStep?: number;
  /** `'corrected'` by default. */
  readonly scheme?: CurveScheme;
}

/** ωτ: the share of their unevenness that the segments lose in a step. */
const evening = 0.1;
const mostNodes = 1e6;

/** Whether F + F″ ≥ 0 for every normal, so that a round fire stays smooth. */
function isConvex(speed: NormalSpeed): boolean {
  const turn = Math.PI / 24;
  const speeds = Array.from({ length: 50 }, (_, index) =>
    speed(Math.cos(index * turn), Math.sin(index * turn)),
  );
  return speeds
    .slice(1, -1)
    .every((middle, index) => speeds[index] + speeds[index + 2] >= 2 * Math.cos(turn) * middle * (1 - 1e-3));
}

class Curves implements Mover<Perimeter> {
  #loops: Loop[];
  /** Whether the speed has not yet been seen to jump between cells. */
  #smooth = true;
  readonly #start: Start;
  readonly #spacing: number;
  readonly #timeStep?: number;
  readonly #scheme: CurveScheme;
  readonly #sweep: Sweep;
  /** When the law was last found convex in each cell. */
  readonly #vetted = new Map<number, number>();

  readonly extras = {
    curves: (): Perimeter['curves'] =>
      this.#loops.map(({ x, y }) => x.map((east, node) => [east, y[node]] as const)),
    enclosedArea: (): number => this.#loops.reduce((area, loop) => area + signedArea(loop), 0),
  };

  constructor(start: Start, { spacing, timeStep, scheme = 'corrected' }: LagrangianOptions) {
    const { label, grid } = start.ground;
    const cell = Math.min(...grid.spacing);
    this.#start = start;
    this.#spacing = checkNumber(`${label}: spacing (in m)`, spacing ?? cell, {
      minimum: cell / 1000,
      maximum: cell * (1 + 1e-9),
    });
    if (timeStep !== undefined)
      this.#timeStep = checkNumber(`${label}: timeStep (in s)`, timeStep, { positive: true });
    this.#scheme = checkChoice(`${label}: scheme`, scheme, ['corrected', 'printed']);
    this.#sweep = new Sweep(grid);
    if (start.patches.some(({ perimeter }) => perimeter > mostNodes * this.#spacing))
      throw new WildfireError(
        'too-large',
        `${label}: the ignition needs over a million nodes. Make it smaller, or the spacing larger.`,
      );
    // Each a hair larger than the last, so that patches with an edge in common cross cleanly.
    this.#loops = start.patches.map((patch, index) =>
      patch.outline(this.#spacing, 1e-5 * index * this.#spacing),
    );
    const { origin } = grid;
    start.patches.forEach((patch, index) => {
      const { x, y } = this.#loops[index];
      const touches = x.some((east, node) => start.ground.cellAt(east, y[node]) >= 0);
      if (!touches && patch.distance(origin[0], origin[1]) > 0) throw misplacedIgnition(start);
    });
    this.#settle(0, true);
  }

  readonly #isHeld = (x: number, y: number): boolean =>
    !this.#start.ground.burns(this.#start.ground.cellAt(x, y));

  #settle(arrival: number, nested = false): void {
    const { ground, arrivals } = this.#start;
    this.#loops = untangle(this.#loops, nested)
      .map((loop) => remesh(loop, this.#spacing, this.#isHeld))
      .filter(({ x }) => x.length >= fewestNodes);
    this.#sweep.moveTo(this.#loops, (cell) => ground.burns(cell) && arrivals.record(cell, arrival));
  }

  #vet(speed: NormalSpeed, cell: number, time: number): void {
    const { ground, until } = this.#start;
    const since = time - (this.#vetted.get(cell) ?? -Infinity);
    if (ground.curvatureLength > 0 || since < (ground.steady ? Infinity : until / 50)) return;
    this.#vetted.set(cell, time);
    if (isConvex(speed)) return;
    throw new WildfireError(
      'not-applicable',
      `${ground.label} does not apply: in ${describeCell(ground.grid, cell)}, at ${brief(time)} s the law is not convex, ` +
        'so the front grows corners that a curve cannot follow. Use levelSetFront, or give the law a curvatureLength.',
    );
  }

  /** Nodes step over thin strips, and round off the corners that a front has where fuels meet. */
  #warnOfJump(speed: number, neighbour: number, cell: number): void {
    if (Math.max(speed, neighbour) <= 4 * Math.min(speed, neighbour)) return;
    this.#smooth = false;
    const message =
      `The speed jumps more than fourfold at ${describeCell(this.#start.ground.grid, cell)}. ` +
      'A curve can be off by tens of per cent in such fuel. Use levelSetFront, or a smaller spacing.';
    this.#start.warnings.push({ code: 'abrupt-fuel', message });
  }

  /** F at each node, how fast it changes with the direction of the normal, and whether the node cannot move. */
  #survey({ x, y }: Loop, time: number): { outward: number[]; veering: number[]; held: boolean[] } {
    const { ground } = this.#start;
    const [outward, veering, held] = [x.map(() => 0), x.map(() => 0), x.map(() => true)];
    for (let node = 0; node < x.length; node++) {
      const cell = ground.cellAt(x[node], y[node]);
      if (!ground.burns(cell)) continue;
      const speed = ground.speedIn(cell, time);
      const [before, after] = [(node || x.length) - 1, (node + 1) % x.length];
      const angle = Math.atan2(x[before] - x[after], y[after] - y[before]);
      const [east, north] = [Math.cos(angle), Math.sin(angle)];
      held[node] = false;
      outward[node] = ground.checked(speed(east, north), cell);
      veering[node] = Math.abs(speed(east - 1e-6 * north, north + 1e-6 * east) - outward[node]) / 1e-6;
      this.#vet(speed, cell, time);
      const beside = ground.cellAt(x[before], y[before]);
      if (this.#smooth && beside !== cell && ground.burns(beside))
        this.#warnOfJump(outward[node], ground.speedIn(beside, time)(east, north), cell);
    }
    return { outward, veering, held };
  }

  /** ε = δF, or what keeps the explicit normal stable and rounds a corner to the size of a segment, if that is more. */
  #smoothing(loop: Loop, outward: number[], veering: number[], step: number): number[] {
    const { x, y } = loop;
    const lengths = segmentLengths(loop);
    return outward.map((speed, node) => {
      const [before, after] = [(node || x.length) - 1, (node + 1) % x.length];
      const chord = Math.sqrt((x[after] - x[before]) ** 2 + (y[after] - y[before]) ** 2);
      const path = lengths[node] + lengths[after];
      const sharpness = Math.max(0, 1 - (chord / path) ** 2);
      const numerical = 0.5 * step * veering[node] ** 2 + 0.5 * veering[node] * path * sharpness;
      return Math.max(this.#start.ground.curvatureLength * speed, numerical);
    });
  }

  #stepLength(fastest: number, time: number): number {
    if (this.#timeStep === undefined)
      return Math.min(followingStep(this.#start), this.#spacing / (4 * fastest));
    if (this.#timeStep * fastest <= this.#spacing) return this.#timeStep;
    throw new WildfireError(
      'unstable-time-step',
      `${this.#start.ground.label}: at ${brief(time)} s a node would move more than the spacing in a timeStep of ` +
        `${this.#timeStep} s. Give at most ${brief(this.#spacing / (2 * fastest), 2)} s, or leave it out.`,
    );
  }

  step(time: number, stop: number): number {
    const surveys = this.#loops.map((loop) => this.#survey(loop, time));
    let fastest = 0;
    for (const { outward } of surveys) for (const speed of outward) fastest = Math.max(fastest, speed);
    const full = this.#stepLength(fastest, time);
    checkPace(this.#start, full);
    const end = time + full * (1 + 1e-6) < stop ? time + full : stop;
    const step = end - time;
    this.#loops = this.#loops.flatMap((loop, index) => {
      const { outward, veering, held } = surveys[index];
      if (!held.includes(false)) return loop;
      const motion: Motion = { outward, smoothing: this.#smoothing(loop, outward, veering, step) };
      const moved = advanceLoop(
        loop,
        motion,
        tangentialSpeeds(loop, motion, held, evening / full),
        step,
        this.#scheme,
      );
      confine(this.#start.ground, loop, moved, held);
      return isSpent(loop, moved, fastest * step) ? [] : moved;
    });
    this.#settle(time + step / 2);
    return end;
  }
}

/** Whether a loop has turned inside out, or is shrinking and has less than half a step to go. */
function isSpent(before: Loop, after: Loop, reach: number): boolean {
  const [earlier, area] = [signedArea(before), signedArea(after)];
  return earlier * area <= 0 || (Math.abs(area) < Math.abs(earlier) && Math.abs(area) < reach ** 2);
}

/**
 * Moves a front as closed curves, by the method of Balažovjech et al. (2012). Nodes slide along the curves to stay
 * evenly spaced, and curves split and merge where they cross. It is of first order in time, and the grid serves only
 * to hold the law and the arrival times. The law must be convex, or have a `curvatureLength`.
 */
export function lagrangianFront(law: SpreadLaw, options: LagrangianOptions): Promise<FrontRun & Perimeter> {
  return runFront(
    'lagrangianFront',
    law,
    options,
    ['spacing', 'timeStep', 'scheme'],
    (start) => new Curves(start, options),
  );
}
