/**
 * Layers of particles that exchange heat. Each is solved by itself over a step, in radiation that changes linearly, and
 * with the conduction that an implicit prediction gives. The step is shortened until both predictions hold.
 */
import { derivative } from '../../core/algebra.js';
import { stefanBoltzmann } from '../../core/constants.js';
import { brief, WildfireError } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { createOperator } from '../../core/operator.js';
import { parameter, symbol } from '../../core/parameter.js';
import { solveTridiagonal } from '../../numerics/linear/tridiagonal.js';
import { integrate } from '../../numerics/solvers/ode.js';
import type { Compiled, OdeSystem } from '../../numerics/solvers/system.js';
import { FuelCell } from '../../models/fuel/cell/cell.js';

export interface Stack {
  readonly count: number;
  /** Of one layer for diffuse radiation, 2κΔz. */
  readonly opticalDepth: number;
  /** k/Δz², in W/(m³ K). */
  readonly conductance: number;
  /** On the top, in W/m². */
  readonly irradiance: (time: number) => number;
  /** Of the fuel at the start, and of the ground throughout, in K. */
  readonly temperature: number;
}

/** How far a prediction may miss in a step, in K. */
const tolerance = 0.25;
/** Of each layer's own solution, relative. It need not be far better than the coupling. */
const layerTolerance = 1e-5;
/** In s. No line can follow a jump in the irradiance, so it is passed in a step that is too short to matter. */
const shortestStep = 1e-6;
const inputNames = ['stepStart', 'incident', 'incidentRate', 'conducted'];

const emission = (temperature: number): number => stefanBoltzmann * temperature ** 4;

export class Layers {
  readonly cell: FuelCell;
  time = 0;
  states: Float64Array[];
  private readonly system: OdeSystem;
  /** A layer's heating, its slope in the temperature, and its heat capacity. */
  private readonly heating: Compiled;
  private readonly inputs = new Float64Array(inputNames.length);
  /** For each layer, the irradiance and its rate of change. */
  private incident: number[];
  private trends: number[];
  private width = 1e-3;

  constructor(
    private readonly label: string,
    bed: Model,
    private readonly stack: Stack,
  ) {
    const [start, incident, incidentRate, conducted] = inputNames.map((name) => parameter(name, 0));
    const model = bed
      .with(createOperator({ name: 'conduction', kind: 'diffusion', heating: conducted }))
      .set({
        fuelIrradiance: incident.plus(incidentRate.times(symbol('time').minus(start))),
        // A layer shades itself, which makes its exchange with the two streams exact for any thickness.
        fuelEmissivity: -Math.expm1(-stack.opticalDepth) / stack.opticalDepth,
      });
    this.cell = new FuelCell(label, model, { names: inputNames, values: this.inputs });
    this.system = this.cell.system();
    const { heating, capacity } = model.equations;
    this.heating = this.cell.compile([heating, derivative(heating, 'temperature'), capacity]);
    this.states = Array.from({ length: stack.count }, () => this.cell.start(stack.temperature));
    this.incident = this.incidentOn(this.states, 0);
    this.trends = this.incident.map(() => 0);
  }

  /** The diffuse flux that goes down and that which goes up, at each face from the top to the ground, in W/m². */
  streams(states = this.states, time = this.time): [down: number[], up: number[]] {
    const passing = Math.exp(-this.stack.opticalDepth);
    const through = (layers: Float64Array[], entering: number): number[] => {
      const fluxes = [entering];
      for (const [temperature] of layers)
        fluxes.push(passing * fluxes[fluxes.length - 1] + (1 - passing) * emission(temperature));
      return fluxes;
    };
    return [
      through(states, this.stack.irradiance(time)),
      through(states.toReversed(), emission(this.stack.temperature)).reverse(),
    ];
  }

  private incidentOn(states: Float64Array[], time: number): number[] {
    const [down, up] = this.streams(states, time);
    return states.map((_, layer) => (down[layer] + up[layer + 1]) / 2);
  }

  /** The temperatures after a linearly implicit step. The top and the bottom conduct nothing outwards. */
  private predicted(width: number): Float64Array {
    const { states, stack } = this;
    const sides = new Float64Array(stack.count);
    const values = new Float64Array(3);
    const diagonal = states.map((state, layer) => {
      this.inputs.set([0, this.incident[layer] + width * this.trends[layer], 0, 0]);
      this.heating(state, values);
      const inertia = values[2] / width + Math.max(0, -values[1]);
      sides[layer] = inertia * state[0] + values[0];
      return inertia + stack.conductance * (+(layer > 0) + +(layer < stack.count - 1));
    });
    const beside = states.map(() => stack.conductance);
    solveTridiagonal(beside, diagonal, beside, sides, new Float64Array(stack.count));
    return sides;
  }

  private advanced(to: number, predicted: Float64Array): Float64Array[] {
    const { time: from, incident, trends } = this;
    const options = { from, to, tolerance: layerTolerance, scales: this.cell.scales, firstStep: to - from };
    return this.states.map((state, layer) => {
      const own = predicted[layer];
      const conducted =
        this.stack.conductance *
        ((predicted[layer - 1] ?? own) - own + ((predicted[layer + 1] ?? own) - own));
      this.inputs.set([from, incident[layer], trends[layer], conducted]);
      return [...integrate(this.system, state, options)].at(-1)!.at(1);
    });
  }

  /** Takes one step, which ends at `stop` at the latest. */
  step(stop: number): void {
    for (let tries = 0; tries < 60; tries++) {
      const to = this.time + 1.05 * this.width >= stop ? stop : this.time + this.width;
      const width = to - this.time;
      const predicted = this.predicted(width);
      const states = this.advanced(to, predicted);
      const incident = this.incidentOn(states, to);
      const misses = states.flatMap(([temperature], layer) => {
        const hottest = Math.max(temperature, (incident[layer] / stefanBoltzmann) ** 0.25);
        const radiant = incident[layer] - this.incident[layer] - width * this.trends[layer];
        return [
          (radiant * hottest) / (4 * emission(hottest)),
          this.stack.conductance > 0 ? temperature - predicted[layer] : 0,
        ];
      });
      const error = Math.max(...misses.map(Math.abs)) / tolerance;
      const next = width * Math.min(2, Math.max(0.2, 0.8 / Math.sqrt(error) || 0));
      if (error <= 1 || (width < shortestStep && Number.isFinite(error))) {
        this.trends = incident.map((value, layer) =>
          error <= 1 ? (value - this.incident[layer]) / width : 0,
        );
        this.width = Math.max(next, to === stop && error <= 1 ? this.width : shortestStep / 2);
        this.time = to;
        this.states = states;
        this.incident = incident;
        return;
      }
      this.width = next;
    }
    throw new WildfireError('no-convergence', `${this.label} cannot get past ${brief(this.time, 7)} s.`);
  }
}
