/**
 * Layers that exchange heat, with an ODE in each. Each is solved by itself over a step, in a flux that changes linearly,
 * and with the conduction that an implicit prediction gives. The step is shortened until both predictions hold.
 */
import { brief, WildfireError } from '../../core/errors.js';
import { solveTridiagonal } from '../linear/tridiagonal.js';
import { lastState } from '../solvers/collocation.js';
import { integrate } from '../solvers/ode.js';
import type { Compiled, OdeSystem } from '../solvers/system.js';
import type { Solver } from '../time/solver.js';

/** The state of each layer, from the top. Its first variable is the temperature. */
export type LayerStates = readonly Float64Array[];

export interface LayersAtTime {
  readonly time: number;
  readonly states: LayerStates;
}

/** What a layer gets from the others during a step. */
export interface LayerExposure {
  /** Of the step, in s. */
  readonly start: number;
  /** The flux that falls on it then, in W/m², and its rate of change. */
  readonly incident: number;
  readonly trend: number;
  /** In W/m³. */
  readonly conducted: number;
}

export interface LayerEquations {
  readonly ode: OdeSystem;
  readonly scales: readonly number[];
  /** Writes a layer's heating, its slope in the temperature, and its heat capacity. */
  readonly heating: Compiled;
  /** k/Δz², in W/(m³ K). */
  readonly conductance: number;
  /** Sets what `ode` and `heating` read. */
  expose(exposure: LayerExposure): void;
  incidentOn(layers: LayersAtTime): number[];
  /** What an error in the flux on a layer amounts to, in K. */
  inKelvin(error: number, incident: number, temperature: number): number;
}

/** How far a prediction may miss in a step, in K. */
const tolerance = 0.25;
/** Of each layer's own solution, relative. It need not be far better than the coupling. */
const layerTolerance = 1e-5;
/** In s. No line can follow a jump in the flux, so it is passed in a step that is too short to matter. */
const shortestStep = 1e-6;

export class CoupledLayers implements Solver<LayersAtTime, LayersAtTime> {
  time = 0;
  /** For each layer, the flux that falls on it and its rate of change. */
  private incident: number[];
  private trends: number[];
  private width = 1e-3;

  constructor(
    private readonly label: string,
    private readonly equations: LayerEquations,
    private states: LayerStates,
  ) {
    this.incident = equations.incidentOn(this.state());
    this.trends = states.map(() => 0);
  }

  state(): LayersAtTime {
    return { time: this.time, states: this.states };
  }

  /** A step replaces the states, so they need no copy. */
  snapshot(): LayersAtTime {
    return this.state();
  }

  /** The temperatures after a linearly implicit step. The top and the bottom conduct nothing outwards. */
  private predicted(width: number): Float64Array {
    const { states, equations } = this;
    const count = states.length;
    const sides = new Float64Array(count);
    const values = new Float64Array(3);
    const diagonal = states.map((state, layer) => {
      const incident = this.incident[layer] + width * this.trends[layer];
      equations.expose({ start: 0, incident, trend: 0, conducted: 0 });
      equations.heating(state, values);
      const [heating, slope, capacity] = values;
      const inertia = capacity / width + Math.max(0, -slope);
      const neighbours = Number(layer > 0) + Number(layer < count - 1);
      sides[layer] = inertia * state[0] + heating;
      return inertia + equations.conductance * neighbours;
    });
    const beside = states.map(() => equations.conductance);
    solveTridiagonal(beside, diagonal, beside, sides, new Float64Array(count));
    return sides;
  }

  private advanced(to: number, predicted: Float64Array): LayerStates {
    const { time: from, incident, trends, equations } = this;
    const options = { from, to, tolerance: layerTolerance, scales: equations.scales, firstStep: to - from };
    return this.states.map((state, layer) => {
      const own = predicted[layer];
      const fromAbove = (predicted[layer - 1] ?? own) - own;
      const fromBelow = (predicted[layer + 1] ?? own) - own;
      const conducted = equations.conductance * (fromAbove + fromBelow);
      equations.expose({ start: from, incident: incident[layer], trend: trends[layer], conducted });
      return lastState([...integrate(equations.ode, state, options)]);
    });
  }

  /** The worst miss of the two predictions, in tolerances. */
  private errorOf(states: LayerStates, incident: number[], predicted: Float64Array, width: number): number {
    const { equations } = this;
    const misses = states.flatMap(([temperature], layer) => {
      const inFlux = incident[layer] - this.incident[layer] - width * this.trends[layer];
      const inConduction = equations.conductance > 0 ? temperature - predicted[layer] : 0;
      return [equations.inKelvin(inFlux, incident[layer], temperature), inConduction];
    });
    return Math.max(...misses.map(Math.abs)) / tolerance;
  }

  step(stop: number): void {
    for (let tries = 0; tries < 60; tries++) {
      const to = this.time + 1.05 * this.width >= stop ? stop : this.time + this.width;
      const width = to - this.time;
      const predicted = this.predicted(width);
      const states = this.advanced(to, predicted);
      const incident = this.equations.incidentOn({ time: to, states });
      const error = this.errorOf(states, incident, predicted, width);
      const next = width * Math.min(2, Math.max(0.2, 0.8 / Math.sqrt(error) || 0));
      const holds = error <= 1;
      if (holds || (width < shortestStep && Number.isFinite(error))) {
        this.trends = incident.map((value, layer) => (holds ? (value - this.incident[layer]) / width : 0));
        this.width = Math.max(next, to === stop && holds ? this.width : shortestStep / 2);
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
