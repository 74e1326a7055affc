import { WildfireError } from '../../core/errors.js';
import { constant, named } from '../../core/formula.js';
import { compileSystem, compileValues } from '../../numerics/kernel/pointwise.js';
import type { Piece } from '../../numerics/solvers/collocation.js';
import { integrate } from '../../numerics/solvers/ode.js';
import { findMaximum, findRoot, type Sample, sampleOf } from '../../numerics/solvers/roots.js';
import type { OdeSystem } from '../../numerics/solvers/system.js';
import { checkCold, checkHot } from './assumptions.js';
import { decay, excess, flux, growthRate, type WaveProblem } from './problem.js';
import { Tails } from './tails.js';

/** A trial of one speed, from the point of ignition into the fire. */
export interface Shot {
  readonly decay: number;
  /** Positive if the fire gives more heat than a front of this speed needs, and zero for a wave. */
  readonly surplus: number;
  /** Of `excess`, `flux` and the changing fields; then the e-folds by which errors have grown, and the heat supplied. */
  readonly pieces: readonly Piece[];
  /** How far the flux at the end is from that of a tail, as a share of their sizes. 1 if it did not go out. */
  readonly mismatch: number;
}

/** Which of the two waves: the one that fires settle on, or the slow and unstable one. */
export type Branch = 'fast' | 'slow';

const folds = named('@folds');
/** Rounding errors have grown to the size of the solution by then. */
const maximumFolds = 40;
/** No fuel can turn back a flux of this many times that at ignition. */
const escape = 1e5;
/** How many octaves around the typical decay are searched. */
const octaves = 30;

/**
 * Finds speeds by shooting. All but the right speed diverge like e^(μs), so the divergence times e^(−μs) says by how
 * much the speed is wrong, and a few shots suffice. Its arguments are logarithms of `decay`.
 */
export class Shooter {
  readonly tails: Tails;
  /** The size of each variable of a shot. */
  private readonly fieldScales: number[];
  private readonly input = new Float64Array(1);
  private readonly system: OdeSystem;
  /** How far the flux is above that of a linear tail, and the rate of the flux. */
  private readonly divergence: (state: Float64Array) => Float64Array;
  private readonly shots = new Map<number, Shot>();

  constructor(
    readonly problem: WaveProblem,
    private readonly tolerance: number,
  ) {
    checkCold(problem, problem.ahead);
    checkHot(problem, problem.ignited);
    const { hot, burning, uniform } = problem;
    const { loss, growth } = problem.linearisation();
    const rates = {
      ...problem.burningRates(),
      [folds.name]: growth,
      '@supply': burning(hot.heating).plus(loss.times(excess)).abs().times(folds.negate().exp()),
    };
    const scope = { valueOf: uniform.valueOf, inputs: { names: [decay.name], values: this.input } };
    const fall = growthRate(hot.carry(constant(1)).negate(), hot.conductivity, loss).times(
      hot.conductivity,
      excess,
    );
    this.system = compileSystem(rates, scope);
    this.divergence = compileValues(
      [flux.plus(burning(fall)), Object.values(rates)[1], growth],
      Object.keys(rates),
      scope,
    );
    this.tails = new Tails(problem);
    this.fieldScales = problem.changing.map((name) => 1e-2 * (Math.abs(problem.ignited[name]) || 1));
  }

  shoot(logDecay: number): Shot {
    if (!this.shots.has(logDecay)) this.shots.set(logDecay, this.fire(Math.exp(logDecay)));
    return this.shots.get(logDecay) as Shot;
  }

  /** The scales of `excess`, `flux` and the changing fields. */
  scales(value: number): number[] {
    return [0, this.tails.ahead(value).flux, ...this.fieldScales];
  }

  private fire(value: number): Shot {
    const { problem, tails, tolerance } = this;
    const rise = problem.ignition - problem.rest;
    this.input[0] = value;
    let state: Float64Array = Float64Array.of(
      rise,
      tails.ahead(value).flux,
      ...problem.changing.map((name) => problem.ignited[name]),
      0,
      0,
    );
    const [initial, turning, growth] = this.divergence(state);
    const firstStep = 0.2 / (growth + Math.abs(turning / state[1]));
    const scales = [...this.scales(value), 100, Infinity];
    const pieces: Piece[] = [];
    const result = (divergence: number, mismatch = 1): Shot => {
      const [grown, supply] = state.subarray(-2);
      return {
        decay: value,
        pieces,
        mismatch,
        surplus: -Math.asinh((divergence * Math.exp(-grown)) / (supply + 1e-30 * initial)),
      };
    };
    try {
      for (const piece of integrate(this.system, state, {
        from: 0,
        to: 1e30 * firstStep,
        tolerance,
        scales,
        firstStep,
      })) {
        const out = piece.firstFall(([above]) => above - rise);
        pieces.push(out === undefined ? piece : piece.part(0, out));
        state = piece.at(out ?? 1);
        if (out !== undefined) {
          const needed = tails.behind(value, problem.pointOf(problem.ignition, state.subarray(2))).flux;
          return result(
            state[1] - needed,
            Math.abs(state[1] - needed) / (Math.abs(state[1]) + Math.abs(needed)),
          );
        }
        if (state[state.length - 2] > maximumFolds || this.divergence(state)[0] > escape * initial) break;
      }
    } catch (error) {
      // A diverging shot may leave the temperatures at which the formulas make sense.
      if (!(error instanceof WildfireError) || error.code !== 'no-convergence') throw error;
      if (!(this.divergence(state)[0] > 2 * initial))
        throw new WildfireError(
          error.code,
          `${problem.uniform.label} failed. ${error.message} Check the formulas.`,
        );
    }
    return result(this.divergence(state)[0]);
  }

  private readonly surplus = (logDecay: number): number => this.shoot(logDecay).surplus;

  /** The shot with the largest surplus, or the first that is found above `enough`. There are waves if it is positive. */
  best(enough: number, precision: number): Sample {
    const middle = Math.log(this.problem.typicalDecay);
    if (middle === -Infinity) return [NaN, -100];
    const samples = [sampleOf(this.surplus, middle)];
    for (;;) {
      const top = samples.reduce((best, sample, index) => (sample[1] > samples[best][1] ? index : best), 0);
      if (samples[top][1] > enough) return samples[top];
      const open = ([at, value]: Sample): boolean =>
        value > samples[top][1] - 1.5 && Math.abs(at - middle) < octaves * Math.LN2;
      const [low, high] = [samples[0], samples[samples.length - 1]];
      if (open(low) && (low[1] >= high[1] || !open(high)))
        samples.unshift(sampleOf(this.surplus, low[0] - Math.LN2));
      else if (open(high)) samples.push(sampleOf(this.surplus, high[0] + Math.LN2));
      else if (top === 0 || top === samples.length - 1) return samples[top];
      else return findMaximum(this.surplus, samples.slice(top - 1, top + 2), precision, enough);
    }
  }

  /** The shot next to a wave on the side of surplus, or nothing if there is no such wave. */
  wave(branch: Branch): Shot | undefined {
    let inside = this.best(0, 1e-4);
    if (!(inside[1] > 0)) return undefined;
    for (let octave = 0; octave < 2 * octaves; octave++) {
      const next = sampleOf(this.surplus, inside[0] + (branch === 'fast' ? Math.LN2 : -Math.LN2));
      if (next[1] <= 0) {
        const root = findRoot(this.surplus, inside, next, this.tolerance);
        const nearest = [...this.shots]
          .filter(([, { surplus }]) => surplus >= 0)
          .sort(([a], [b]) => Math.abs(a - root) - Math.abs(b - root));
        return nearest[0][1];
      }
      if (branch === 'slow' && next[0] < Math.log(this.problem.typicalDecay) - octaves * Math.LN2) break;
      inside = next;
    }
    return undefined;
  }
}
