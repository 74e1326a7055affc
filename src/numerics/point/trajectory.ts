import { brief, WildfireError } from '../../core/errors.js';
import type { Piece } from '../solvers/collocation.js';
import { integrate } from '../solvers/ode.js';
import type { LumpedSystem } from './system.js';

/** A quantity, and its derivative with respect to what the system varies. */
export type Varying = readonly [value: number, variation: number];

/** What a lumped system goes through. */
export interface Trajectory {
  readonly pieces: readonly Piece[];
  readonly final: Float64Array;
  readonly peak: Varying;
  readonly peakTime: number;
  readonly ignitionTime: number;
  readonly extinctionTime: Varying;
}

/** In s. Steps grow tenfold once nothing happens, so this costs a few more. */
export const horizon = 1e12;
const tolerance = 1e-10;
const maximumSwitches = 1000;

/** Integrates from switch to switch. */
class SwitchedIntegrator {
  readonly pieces: Piece[] = [];
  peak: Varying = [-Infinity, 0];
  peakTime = 0;
  ignitionTime = Infinity;
  extinctionTime: Varying = [Infinity, 0];
  time = 0;
  private readonly size: number;
  private readonly scales: number[];

  constructor(
    private readonly system: LumpedSystem,
    public final: Float64Array,
    /** The size of what is varied. */
    unit: number,
  ) {
    this.size = system.variables.length;
    const scales = system.variables.map((name) => (name === 'enthalpy' ? 1 : 1e-6));
    // Variations cross zero, so they are held to the size of their variable over that of the parameter.
    this.scales = [...scales, ...scales.map((_, index) => (1 + Math.abs(final[index])) / unit)].slice(
      0,
      final.length,
    );
    this.settle(-1);
    this.notePeak(this.final, 0);
    if (system.truths[system.ignition]) this.ignitionTime = 0;
  }

  private notePeak(state: Float64Array, time: number): void {
    const [temperature, , variation] = this.system.temperature(state);
    if (temperature - this.peak[0] > 1e-13 * Math.abs(temperature)) {
      this.peak = [temperature, variation];
      this.peakTime = time;
    }
  }

  /** Sets the inputs and applies the updates. A comparison within rounding of the one that crossed follows its trend. */
  private settle(crossed: number): void {
    const { system } = this;
    const { truths, strict } = system;
    const before = system.levels(this.final);
    const crossing = Array.from(
      truths,
      (_, index) => crossed >= 0 && Math.abs(before[index]) <= Math.abs(before[crossed]),
    );
    const read = (): void => {
      // A comparison may hold earlier ones, so they are read in order.
      truths.forEach((_, index) => {
        const level = system.levels(this.final)[index];
        if (!crossing[index] || before[truths.length + index] === 0)
          truths[index] = +(strict[index] ? level > 0 : level >= 0);
        else truths[index] = +(before[truths.length + index] > 0);
      });
    };
    read();
    this.final = system.update(this.final);
    read();
  }

  /** Moves the variations to a crossing that comes `delay` later for a unit of what is varied, or back from it. */
  private delayBy(delay: number): void {
    const rates = this.system.rates(this.final);
    for (let index = this.size; index < rates.length; index++)
      this.final[index] += delay * rates[index - this.size];
  }

  private cross(index: number): void {
    const { system } = this;
    const { truths, ignition } = system;
    const levels = system.levels(this.final);
    const delay = -levels[2 * truths.length + index] / levels[truths.length + index] || 0;
    const burnt = truths[ignition];
    this.delayBy(delay);
    this.notePeak(this.final, this.time);
    this.settle(index);
    this.delayBy(-delay);
    if (truths[ignition] === burnt) return;
    if (!burnt) this.ignitionTime = Math.min(this.ignitionTime, this.time);
    this.extinctionTime = burnt ? [this.time, delay] : [Infinity, 0];
  }

  /** The first comparison that changes within a piece, and where. */
  private firstCrossing(piece: Piece): { index: number; share: number } | undefined {
    const { system } = this;
    const crossings = Array.from(system.truths, (truth, index) => {
      const level = (state: Float64Array): number => (truth ? 1 : -1) * system.levels(state)[index];
      // Rounding may leave the start on the wrong side of the crossing that led to it.
      const wrongThroughout = level(piece.at(0)) < 0 && level(piece.at(1)) < 0;
      return { index, share: piece.firstFall(level) ?? (wrongThroughout ? 0 : Infinity) };
    });
    return crossings.sort((a, b) => a.share - b.share).find(({ share }) => share <= 1);
  }

  /** Goes on to the next switch, or to the end. */
  advance(until: number): void {
    const { system, scales } = this;
    for (const step of integrate(system.ode, this.final, { from: this.time, to: until, tolerance, scales })) {
      const crossing = this.firstCrossing(step);
      const piece = crossing ? step.part(0, crossing.share) : step;
      const top = piece.firstFall((state) => system.temperature(state)[1]);
      if (top !== undefined) this.notePeak(piece.at(top), piece.start + top * piece.width);
      this.pieces.push(piece);
      this.time = piece.end;
      this.final = piece.at(1);
      if (crossing) return this.cross(crossing.index);
      this.notePeak(this.final, this.time);
    }
    this.time = until;
  }
}

/** Follows a system to a time. At {@link horizon}, it must have come to rest. */
export function integrateLumped(
  system: LumpedSystem,
  start: Float64Array,
  until: number,
  unit = 1,
): Trajectory {
  const { uniform } = system;
  const integrator = new SwitchedIntegrator(system, start, unit);
  try {
    for (let count = 0; integrator.time < until; count++) {
      if (count === maximumSwitches)
        throw new WildfireError('no-convergence', 'A switch turns on and off without end.');
      integrator.advance(until);
    }
  } catch (cause) {
    if (!(cause instanceof WildfireError) || cause.code !== 'no-convergence') throw cause;
    const message = `${uniform.label} cannot get past ${brief(integrator.time, 7)} s. ${cause.message} Check the formulas, or end earlier with until.`;
    throw new WildfireError(cause.code, message, { cause });
  }
  const before = integrator.pieces.findLast(({ start }) => start <= horizon / 2)?.values ?? start;
  const moving = system.variables.find(
    (name, index) =>
      name !== 'time' &&
      Math.abs(integrator.final[index] - before[index]) > 1e-6 * (1 + Math.abs(before[index])),
  );
  if (until === horizon && moving) {
    throw uniform.refusal(
      `${moving === 'enthalpy' ? 'the temperature' : moving} never comes to rest. Pass until`,
    );
  }
  return integrator;
}
