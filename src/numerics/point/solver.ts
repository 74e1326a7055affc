import { brief, WildfireError } from '../../core/errors.js';
import { indexAfter } from '../../core/series.js';
import type { Piece } from '../solvers/collocation.js';
import { integrate } from '../solvers/ode.js';
import type { Solver } from '../time/solver.js';
import { stopsOfSources } from './sources.js';
import { stopsOf } from './stops.js';
import type { SwitchedOde } from './switches.js';
import type { LumpedSystem } from './system.js';

/** A quantity, and its derivative with respect to what the system varies. */
export interface Varying {
  readonly value: number;
  readonly variation: number;
}

/** What a lumped system goes through. */
export interface Trajectory {
  readonly time: number;
  readonly pieces: readonly Piece[];
  readonly final: Float64Array;
  readonly peak: Varying;
  readonly peakTime: number;
  readonly ignitionTime: number;
  readonly extinctionTime: Varying;
}

/** How closely a point is followed. */
export interface PointAccuracy {
  /** Relative. */
  readonly tolerance: number;
  /** For each variable, the size below which its error counts as absolute. */
  readonly scales: readonly number[];
}

/** Where a piece is cut short. Without a comparison that changes there, it is for the updates. */
interface Cut {
  readonly share: number;
  readonly comparison?: number;
}

/** With no stop or update in between. */
const maximumSwitches = 1000;
/** Of the tolerance. A smaller rise in the temperature is no new peak. */
const leastRise = 1e-3;
/**
 * Some updates act all the time, as evaporation at the boiling point does. They are applied whenever they would change
 * a field by this share of 1 + its largest size so far. In trials with sub-grid fuel, that left errors of up to
 * 1e-3 in its masses and temperatures after some thousands of updates.
 */
const largestUpdate = 3e-3;
/** Of the steps between such updates, which need not be far better than they are. */
const toleranceBetweenUpdates = 1e-6;
const maximumUpdates = 1e6;
/** The two sides of a comparison that differ by less are equal, but for the errors of the steps. */
const restingLevel = 1e-6;

/** Follows a model at a point by Radau's method. Steps end on each switch, and on each turn of a series. */
export class PointSolver implements Solver<Trajectory, Trajectory>, Trajectory {
  readonly pieces: Piece[] = [];
  peak: Varying = { value: -Infinity, variation: 0 };
  peakTime = 0;
  ignitionTime = Infinity;
  extinctionTime: Varying = { value: Infinity, variation: 0 };
  time = 0;
  private readonly switched: SwitchedOde;
  private readonly stops: readonly number[];
  /** The steps from the last switch or stop to the next stop. */
  private stretch?: { readonly to: number; readonly steps: Iterator<Piece, void> };
  private switches = 0;
  private updates = 0;
  private firstFailure?: { readonly cause: WildfireError; readonly time: number };
  /** The largest size that each variable has had. */
  private readonly sizes: Float64Array;

  constructor(
    private readonly system: LumpedSystem,
    public final: Float64Array,
    until: number,
    private readonly accuracy: PointAccuracy,
  ) {
    this.switched = system.switched;
    this.switched.released.fill(0);
    this.stops = stopsOf(system.courses, until, stopsOfSources(system, until));
    this.sizes = final.map(Math.abs);
    this.settle();
    this.notePeak(this.final, 0);
    if (this.switched.truths[system.ignition]) this.ignitionTime = 0;
  }

  state(): Trajectory {
    return this;
  }

  snapshot(): Trajectory {
    const { time, final, peak, peakTime, ignitionTime, extinctionTime } = this;
    return { time, pieces: [...this.pieces], final, peak, peakTime, ignitionTime, extinctionTime };
  }

  step(stop: number): void {
    try {
      this.advance(Math.min(stop, this.stops[indexAfter(this.stops, this.time)] ?? stop));
    } catch (cause) {
      if (!(cause instanceof WildfireError) || cause.code !== 'no-convergence') throw cause;
      this.firstFailure ??= { cause, time: this.time };
      if (this.release()) return;
      const first = this.firstFailure;
      const where = `${this.system.uniform.label} cannot get past ${brief(first.time, 7)} s.`;
      const remedy = 'Check the formulas, or end earlier with until.';
      throw new WildfireError(cause.code, `${where} ${first.cause.message} ${remedy}`, { cause });
    }
  }

  /**
   * A point may come to rest on a comparison that makes no jump, as a rate that fades out at the ambient temperature does.
   * Errors within the tolerance then cross it at random, and a truth that is held leads outside its formula's domain.
   * Such a comparison is left to the formulas. One that does jump will stop the steps again.
   */
  private release(): boolean {
    const { plain, released } = this.switched;
    const levels = this.switched.levels(this.final);
    const resting = plain.filter((index) => !released[index] && Math.abs(levels[index]) < restingLevel);
    for (const index of resting) released[index] = 1;
    this.switches = 0;
    this.stretch = undefined;
    return resting.length > 0;
  }

  private stepsTo(to: number): Iterator<Piece, void> {
    if (this.switches === maximumSwitches || this.updates === maximumUpdates)
      throw new WildfireError('no-convergence', 'A switch turns on and off without end.');
    const { scales } = this.accuracy;
    const tolerance = Math.max(this.accuracy.tolerance, this.updates > 0 ? toleranceBetweenUpdates : 0);
    // The next update will come about as soon as the last.
    const lastWidth = this.updates > 0 ? this.pieces[this.pieces.length - 1].width : 0;
    const firstStep = lastWidth > 0 ? 2 * lastWidth : undefined;
    return integrate(this.switched.ode, this.final, { from: this.time, to, tolerance, scales, firstStep });
  }

  private advance(to: number): void {
    if (this.stretch?.to !== to) this.stretch = { to, steps: this.stepsTo(to) };
    const next = this.stretch.steps.next();
    if (next.done) return this.land(to);
    const step = next.value;
    const cut = this.firstCut(step);
    const piece = cut ? step.part(0, cut.share) : step;
    const top = piece.firstFall((state) => this.switched.temperatureAt(state).rate);
    if (top !== undefined) this.notePeak(piece.at(top), piece.start + top * piece.width);
    this.pieces.push(piece);
    this.time = Math.min(piece.end, to);
    this.final = piece.at(1);
    if (cut?.comparison !== undefined) return this.cross(cut.comparison);
    this.notePeak(this.final, this.time);
    if (cut) this.update(cut.share > 0);
    else if (this.time === to) this.land(to);
  }

  private land(stop: number): void {
    const { clock } = this.system;
    this.time = stop;
    // A comparison that a series meets at a knot follows the slope after it, so rounding must not leave the clock short.
    if (clock >= 0 && this.switched.truths.length > 0) this.final[clock] = stop;
    this.switches = 0;
  }

  private notePeak(state: Float64Array, time: number): void {
    const { value, variation } = this.switched.temperatureAt(state);
    if (value - this.peak.value > leastRise * this.accuracy.tolerance * Math.abs(value)) {
      this.peak = { value, variation };
      this.peakTime = time;
    }
  }

  /** Sets the inputs and applies the updates. A comparison within rounding of the one that crossed follows its trend. */
  private settle(crossed?: number): void {
    const { switched } = this;
    const { truths, strict } = switched;
    const before = switched.levels(this.final);
    const rounding = crossed === undefined ? -1 : Math.abs(before[crossed]);
    const read = (): void => {
      // A comparison may hold earlier ones, so they are read in order.
      for (let index = 0; index < truths.length; index++) {
        const level = switched.levels(this.final)[index];
        const trend = switched.trendIn(before, index);
        if (Math.abs(before[index]) <= rounding && trend !== 0) truths[index] = +(trend > 0);
        else truths[index] = +(strict[index] ? level > 0 : level >= 0);
      }
    };
    read();
    this.final = switched.update(this.final);
    read();
    this.stretch = undefined;
  }

  /** Moves the variations to a crossing that comes `delay` later for a unit of what is varied, or back from it. */
  private delayBy(delay: number): void {
    const size = this.system.variables.length;
    const rates = this.switched.rates(this.final);
    for (let index = size; index < rates.length; index++) this.final[index] += delay * rates[index - size];
  }

  private cross(index: number): void {
    const { truths, ignition } = this.switched;
    const levels = this.switched.levels(this.final);
    const trend = this.switched.trendIn(levels, index);
    const variation = this.switched.variationIn(levels, index);
    const delay = -variation / trend || 0;
    const burnt = truths[ignition];
    this.delayBy(delay);
    this.notePeak(this.final, this.time);
    this.settle(index);
    this.delayBy(-delay);
    this.switches++;
    this.noteIgnition(burnt, delay);
  }

  private update(hasAdvanced: boolean): void {
    const { truths, ignition } = this.switched;
    const burnt = truths[ignition];
    if (hasAdvanced && this.system.varied !== undefined) {
      throw this.system.uniform.refusal(
        'an update of the model acts all the time, and not at a switch, so there is no exact derivative. Take differences of lumpedBurn',
      );
    }
    this.settle();
    if (hasAdvanced) this.updates++;
    this.switches = hasAdvanced ? 0 : this.switches + 1;
    this.noteIgnition(burnt, 0);
  }

  private noteIgnition(burnt: number, delay: number): void {
    const { truths, ignition } = this.switched;
    if (truths[ignition] === burnt) return;
    if (!burnt) this.ignitionTime = Math.min(this.ignitionTime, this.time);
    this.extinctionTime = burnt ? { value: this.time, variation: delay } : { value: Infinity, variation: 0 };
  }

  /** Where a comparison first changes within a piece; `Infinity` if it does not. */
  private crossingIn(piece: Piece, index: number): number {
    const { truths, levels, strict, forced } = this.switched;
    const holds = truths[index] === 1;
    // Where a level may stay at zero, that must count for one side, or no root would be sought at the end of the stay.
    const atEquality = holds === strict[index] ? -Number.MIN_VALUE : Number.MIN_VALUE;
    const level = (state: Float64Array): number => {
      const value = (holds ? 1 : -1) * levels(state)[index];
      return value === 0 && forced[index] ? atEquality : value;
    };
    // Rounding may leave the start on the wrong side of the crossing that led to it.
    const isWrongThroughout = (): boolean => level(piece.at(0)) < 0 && level(piece.at(1)) < 0;
    return piece.firstFall(level) ?? (isWrongThroughout() ? 0 : Infinity);
  }

  /** Where the updates first have much to do within a piece; `Infinity` if they have not by its end. */
  private updateIn(piece: Piece): number {
    const { updated, update } = this.switched;
    const { sizes } = this;
    for (const at of updated) sizes[at] = Math.max(sizes[at], Math.abs(piece.values[at]));
    const room = (state: Float64Array): number => {
      const after = update(state);
      const changes = updated.map((at) => Math.abs(after[at] - state[at]) / (1 + sizes[at]));
      return largestUpdate - Math.max(...changes);
    };
    if (updated.length === 0 || !(room(piece.at(1)) < 0)) return Infinity;
    return piece.firstFall(room) ?? 0;
  }

  private firstCut(piece: Piece): Cut | undefined {
    let first: Cut = { share: Infinity };
    for (let comparison = 0; comparison < this.switched.truths.length; comparison++) {
      const share = this.switched.released[comparison] ? Infinity : this.crossingIn(piece, comparison);
      if (share < first.share) first = { share, comparison };
    }
    const share = this.updateIn(piece);
    if (share < first.share) first = { share };
    return first.share <= 1 ? first : undefined;
  }
}
