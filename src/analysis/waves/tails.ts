import { substitute } from '../../core/algebra.js';
import { constant, type Formula, named } from '../../core/formula.js';
import { compileSystem, compileValues } from '../../numerics/kernel/pointwise.js';
import { lastState, type Piece } from '../../numerics/solvers/collocation.js';
import { integrate } from '../../numerics/solvers/ode.js';
import type { OdeSystem } from '../../numerics/solvers/system.js';
import type { Point } from '../uniform.js';
import { decay, growthRate, type WaveProblem } from './problem.js';

/** The cold zone ahead of a front or behind it. */
export interface Tail {
  /** q where it meets the burning zone. */
  readonly flux: number;
  readonly rest: number;
  /** Of ln(T − rest), q/(T − rest) and s, from near rest to the ignition temperature. None if nothing cools it. */
  readonly pieces: readonly Piece[];
}

const [logExcess, ratio, rest, apparent] = ['@logExcess', '@ratio', '@rest', '@apparent'].map(named);
/** The share of the rise to ignition below which a tail is taken to be linear. */
const linearBelow = 1e-4;
/** A sharp phase change is spread over this share of that rise. */
const narrowest = 1e-8;

/**
 * Integrates the tails with the temperature as the independent variable, in which direction both are stable.
 * The ratio q/(T − rest) is constant wherever the model is linear.
 */
export class Tails {
  private readonly inputs: { names: string[]; values: Float64Array };
  private readonly system: OdeSystem;
  /** The ratio of a linear tail ahead and behind, and the heating. */
  private readonly linear: (logExcess: Float64Array) => Float64Array;
  private readonly heating: (temperature: Float64Array) => Float64Array;
  /** The start, the end and the depth of each band of latent heat. */
  private readonly bands: (none: Float64Array) => Float64Array;
  private readonly known = new Map<string, Tail>();

  constructor(private readonly problem: WaveProblem) {
    const { cold, uniform } = problem;
    const { fields, latentHeat, capacity } = uniform.equations;
    const names = [decay, rest, apparent, ...fields].map(({ name }) => name);
    this.inputs = { names, values: new Float64Array(names.length) };
    const scope = { valueOf: uniform.valueOf, inputs: this.inputs };
    const temperature = logExcess.exp().plus(rest);
    const place = (formula: Formula): Formula => substitute(formula, { temperature });
    const [conductivity, carry] = [cold.conductivity, cold.carry(apparent)].map(place);
    const loss = place(cold.heating).negate().over(temperature.minus(rest));
    this.system = compileSystem(
      {
        [logExcess.name]: constant(1),
        [ratio.name]: carry.minus(ratio).plus(conductivity.times(loss).over(ratio)),
        '@distance': conductivity.over(ratio),
      },
      scope,
    );
    const roots = [carry, carry.negate()].map((each) =>
      growthRate(each, conductivity, loss.max(0)).times(conductivity),
    );
    this.linear = compileValues([roots[0], roots[1].negate()], [logExcess.name], scope);
    this.heating = compileValues([cold.heating], ['temperature'], scope);
    const bands = latentHeat.flatMap(({ from, to, heat }) => [from, to, heat.over(capacity)]);
    this.bands = compileValues(bands.map(uniform.admit), [], scope);
  }

  ahead(value: number): Tail {
    return this.solve(0, value, this.problem.ahead, this.problem.rest);
  }

  behind(value: number, fuel: Point): Tail {
    return this.solve(1, value, fuel);
  }

  /** Stretches of temperature, each with its apparent heat capacity over the dry one. */
  private stretches(low: number, high: number): { to: number; factor: number }[] {
    const values = this.bands(new Float64Array(0));
    const bands = this.problem.uniform.equations.latentHeat.map((_, index) => {
      const [from, to, depth] = values.subarray(3 * index);
      return { from: Math.min(from, to - narrowest * (high - low)), to, depth };
    });
    const edges = bands.flatMap(({ from, to, depth }) => (depth === 0 ? [] : [from, to]));
    const ends = [...new Set([...edges.filter((edge) => edge > low && edge < high), high])].sort(
      (a, b) => a - b,
    );
    return ends.map((end) => {
      const band = bands.find(({ from, to }) => from < end && end <= to);
      return { to: end, factor: 1 + (band ? band.depth / (band.to - band.from) : 0) };
    });
  }

  private solve(side: 0 | 1, value: number, fuel: Point, resting?: number): Tail {
    const { problem, inputs } = this;
    inputs.values.set([value, 0, 0, ...inputs.names.slice(3).map((name) => fuel[name])]);
    const key = `${side} ${inputs.values.join()}`;
    if (!this.known.has(key)) {
      inputs.values[1] = resting ?? problem.restTemperature((at) => this.heating(Float64Array.of(at))[0]);
      this.known.set(key, this.integrate(side, inputs.values[1]));
    }
    return this.known.get(key) as Tail;
  }

  private integrate(side: 0 | 1, resting: number): Tail {
    const { ignition } = this.problem;
    const rise = ignition - resting;
    const pieces: Piece[] = [];
    let state: Float64Array = Float64Array.of(Math.log(linearBelow * rise), NaN, 0);
    for (const { to, factor } of this.stretches(resting + linearBelow * rise, ignition)) {
      this.inputs.values[2] = factor;
      if (pieces.length === 0) state[1] = this.linear(state)[side];
      if (state[1] === 0) return { flux: 0, rest: resting, pieces };
      const [from, end] = [state[0], Math.log(to - resting)];
      const options = { from, to: end, tolerance: 1e-8, scales: [1, 0, Infinity], firstStep: end - from };
      pieces.push(...integrate(this.system, state, options));
      state = lastState(pieces);
    }
    return { flux: state[1] * rise, rest: resting, pieces };
  }
}
