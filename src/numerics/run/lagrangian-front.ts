import { checkChoice, checkNumber } from '../../core/checks.js';
import { brief, WildfireError } from '../../core/errors.js';
import { describeCell } from '../../core/grid.js';
import { confine } from '../fronts/confine.js';
import { advanceLoop, type CurveScheme, type Motion, tangentialSpeeds } from '../fronts/curve-step.js';
import type { NormalSpeed, SpreadLaw } from '../fronts/law.js';
import { type Loop, segmentLengths, signedArea } from '../fronts/polygon.js';
import {
  checkStepCount,
  defaultMaximumStep,
  type FrontMethod,
  type FrontProblem,
  misplacedIgnition,
} from '../fronts/problem.js';
import { remesh } from '../fronts/remesh.js';
import { ScanlineFill } from '../fronts/scanline.js';
import { fewestNodes, untangle } from '../fronts/topology.js';
import { type FrontRun, type FrontRunOptions, type FrontState, runFront } from './front-run.js';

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
const redistribution = 0.1;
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

class Curves implements FrontMethod<Perimeter> {
  #loops: Loop[];
  /** Whether the speed has not yet been seen to jump between cells. */
  #smooth = true;
  readonly #start: FrontProblem;
  readonly #spacing: number;
  readonly #timeStep?: number;
  readonly #scheme: CurveScheme;
  readonly #fill: ScanlineFill;
  /** When the law was last found convex in each cell. */
  readonly #checkedAt = new Map<number, number>();

  readonly extras = {
    curves: (): Perimeter['curves'] =>
      this.#loops.map(({ x, y }) => x.map((east, node) => [east, y[node]] as const)),
    enclosedArea: (): number => this.#loops.reduce((area, loop) => area + signedArea(loop), 0),
  };

  constructor(start: FrontProblem, { spacing, timeStep, scheme = 'corrected' }: LagrangianOptions) {
    const { label, grid } = start.speedField;
    const cell = Math.min(...grid.spacing);
    this.#start = start;
    this.#spacing = checkNumber(`${label}: spacing (in m)`, spacing ?? cell, {
      minimum: cell / 1000,
      maximum: cell * (1 + 1e-9),
    });
    if (timeStep !== undefined)
      this.#timeStep = checkNumber(`${label}: timeStep (in s)`, timeStep, { positive: true });
    this.#scheme = checkChoice(`${label}: scheme`, scheme, ['corrected', 'printed']);
    this.#fill = new ScanlineFill(grid);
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
      const touches = x.some((east, node) => start.speedField.cellAt(east, y[node]) >= 0);
      if (!touches && patch.distance(origin[0], origin[1]) > 0) throw misplacedIgnition(start);
    });
    this.#settle(0, true);
  }

  readonly #isHeld = (x: number, y: number): boolean =>
    !this.#start.speedField.burns(this.#start.speedField.cellAt(x, y));

  #settle(arrival: number, nested = false): void {
    const { speedField, arrivals } = this.#start;
    this.#loops = untangle(this.#loops, nested)
      .map((loop) => remesh(loop, this.#spacing, this.#isHeld))
      .filter(({ x }) => x.length >= fewestNodes);
    this.#fill.moveTo(this.#loops, (cell) => speedField.burns(cell) && arrivals.record(cell, arrival));
  }

  #checkConvex(speed: NormalSpeed, cell: number, time: number): void {
    const { speedField, until } = this.#start;
    const since = time - (this.#checkedAt.get(cell) ?? -Infinity);
    if (speedField.curvatureLength > 0 || since < (speedField.steady ? Infinity : until / 50)) return;
    this.#checkedAt.set(cell, time);
    if (isConvex(speed)) return;
    throw new WildfireError(
      'not-applicable',
      `${speedField.label} does not apply: in ${describeCell(speedField.grid, cell)}, at ${brief(time)} s the law is not convex, ` +
        'so the front grows corners that a curve cannot follow. Use levelSetFront, or give the law a curvatureLength.',
    );
  }

  /** Nodes step over thin strips, and round off the corners that a front has where fuels meet. */
  #warnOfJump(speed: number, neighbour: number, cell: number): void {
    if (Math.max(speed, neighbour) <= 4 * Math.min(speed, neighbour)) return;
    this.#smooth = false;
    const message =
      `The speed jumps more than fourfold at ${describeCell(this.#start.speedField.grid, cell)}. ` +
      'A curve can be off by tens of per cent in such fuel. Use levelSetFront, or a smaller spacing.';
    this.#start.warnings.push({ code: 'abrupt-fuel', message });
  }

  /** F at each node, how fast it changes with the direction of the normal, and whether the node cannot move. */
  #speedsOn({ x, y }: Loop, time: number): { outward: number[]; anisotropy: number[]; held: boolean[] } {
    const { speedField } = this.#start;
    const [outward, anisotropy, held] = [x.map(() => 0), x.map(() => 0), x.map(() => true)];
    for (let node = 0; node < x.length; node++) {
      const cell = speedField.cellAt(x[node], y[node]);
      if (!speedField.burns(cell)) continue;
      const speed = speedField.speedIn(cell, time);
      const [before, after] = [(node || x.length) - 1, (node + 1) % x.length];
      const angle = Math.atan2(x[before] - x[after], y[after] - y[before]);
      const [east, north] = [Math.cos(angle), Math.sin(angle)];
      held[node] = false;
      outward[node] = speedField.checked(speed(east, north), cell);
      anisotropy[node] = Math.abs(speed(east - 1e-6 * north, north + 1e-6 * east) - outward[node]) / 1e-6;
      this.#checkConvex(speed, cell, time);
      const beside = speedField.cellAt(x[before], y[before]);
      if (this.#smooth && beside !== cell && speedField.burns(beside))
        this.#warnOfJump(outward[node], speedField.speedIn(beside, time)(east, north), cell);
    }
    return { outward, anisotropy, held };
  }

  /** ε = δF, or what keeps the explicit normal stable and rounds a corner to the size of a segment, if that is more. */
  #smoothing(loop: Loop, outward: number[], anisotropy: number[], step: number): number[] {
    const { x, y } = loop;
    const lengths = segmentLengths(loop);
    return outward.map((speed, node) => {
      const [before, after] = [(node || x.length) - 1, (node + 1) % x.length];
      const chord = Math.sqrt((x[after] - x[before]) ** 2 + (y[after] - y[before]) ** 2);
      const path = lengths[node] + lengths[after];
      const sharpness = Math.max(0, 1 - (chord / path) ** 2);
      const numerical = 0.5 * step * anisotropy[node] ** 2 + 0.5 * anisotropy[node] * path * sharpness;
      return Math.max(this.#start.speedField.curvatureLength * speed, numerical);
    });
  }

  #stepLength(fastest: number, time: number): number {
    if (this.#timeStep === undefined)
      return Math.min(defaultMaximumStep(this.#start), this.#spacing / (4 * fastest));
    if (this.#timeStep * fastest <= this.#spacing) return this.#timeStep;
    throw new WildfireError(
      'unstable-time-step',
      `${this.#start.speedField.label}: at ${brief(time)} s a node would move more than the spacing in a timeStep of ` +
        `${this.#timeStep} s. Give at most ${brief(this.#spacing / (2 * fastest), 2)} s, or leave it out.`,
    );
  }

  step(time: number, stop: number): number {
    const speeds = this.#loops.map((loop) => this.#speedsOn(loop, time));
    let fastest = 0;
    for (const { outward } of speeds) for (const speed of outward) fastest = Math.max(fastest, speed);
    const full = this.#stepLength(fastest, time);
    checkStepCount(this.#start, full);
    const end = time + full * (1 + 1e-6) < stop ? time + full : stop;
    const step = end - time;
    this.#loops = this.#loops.flatMap((loop, index) => {
      const { outward, anisotropy, held } = speeds[index];
      if (!held.includes(false)) return loop;
      const motion: Motion = { outward, smoothing: this.#smoothing(loop, outward, anisotropy, step) };
      const moved = advanceLoop(
        loop,
        motion,
        tangentialSpeeds(loop, motion, held, redistribution / full),
        step,
        this.#scheme,
      );
      confine(this.#start.speedField, loop, moved, held);
      return hasCollapsed(loop, moved, fastest * step) ? [] : moved;
    });
    this.#settle(time + step / 2);
    return end;
  }
}

/** Whether a loop has turned inside out, or is shrinking and has less than half a step to go. */
function hasCollapsed(before: Loop, after: Loop, reach: number): boolean {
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
