import { namesIn } from '../../core/algebra.js';
import { enthalpyFromTemperature, temperatureFromEnthalpy } from '../../core/enthalpy.js';
import type { Equations } from '../../core/equations.js';
import type { Formula } from '../../core/formula.js';
import { gradientsIn, gradientValues } from '../../core/gradients.js';
import { symbols } from '../../core/parameter.js';
import type { Transport } from '../../core/transport.js';
import { shared } from '../kernel/stencil.js';
import type { ConvolutionArrays } from '../nonlocal/arrays.js';
import type { Axis } from './axes.js';
import { centralGradient, differentiatedFields, type Surrounded } from './differences.js';
import { edgesOf, edgesOfGround, type Placed, withFixedEdges } from './edges.js';
import type { Inputs, Values } from './inputs.js';
import type { Scheme } from './weno.js';

/**
 * How a cell decides that it burns.
 *
 * - `'subcell'`: in the share of the cell that is above the ignition temperature.
 * - `'pointwise'`: wholly or not at all, by the temperature at its centre, as in the papers.
 */
export type Ignition = 'subcell' | 'pointwise';

/** A model on a grid, with the choices that turn it into ordinary differential equations. */
export interface Discretisation extends Placed {
  readonly equations: Equations;
  readonly axes: readonly Axis[];
  readonly inputs: Inputs;
  readonly convolutions: readonly ConvolutionArrays[];
  readonly scheme: Scheme;
  readonly ignition: Ignition;
  /**
   * Only if the formulas are to be differentiated: the parameters' symbols by which. A shortcut that holds while one of
   * them is zero would hide its slope, and is not taken.
   */
  readonly varied?: ReadonlySet<string>;
}

/** Whether a formula holds a parameter by which the run is differentiated. */
export function isVaried({ varied }: Discretisation, formula: Formula): boolean {
  return varied !== undefined && [...namesIn(formula)].some((name) => varied.has(name));
}

/** A quantity that moves, as the kernel's current cell sees it. */
export interface MovingQuantity extends Surrounded {
  readonly transport: Transport;
  readonly value: Formula;
  /** What its variable would be in this cell at another value. */
  readonly variableAt: (value: Formula) => Formula;
}

/** A state, as the kernel's current cell sees it. */
export class Cell {
  readonly temperature: Formula;
  private readonly quantities = new Map<string, MovingQuantity>();
  /** The state at which coefficients are taken. */
  readonly frozen: Cell = this;

  constructor(
    readonly space: Discretisation,
    /** The enthalpy and the fields. */
    readonly state: Values,
  ) {
    this.temperature = space.inputs.place(temperatureFromEnthalpy(space.equations), state);
  }

  /** The temperature, to be read in neighbouring cells, and beyond the edges. */
  get surroundings(): Formula {
    return this.quantity(this.space.equations.transports[0]).surroundings;
  }

  quantity(transport: Transport): MovingQuantity {
    const { name } = transport;
    if (!this.quantities.has(name)) {
      const { grid } = this.space;
      const edges = edgesOf(grid, transport).map((pair) =>
        pair.map((edge) => (typeof edge === 'string' ? edge : this.at(edge))),
      );
      const isHeat = name === symbols.temperature.name;
      const value = isHeat ? this.temperature : this.state[name];
      const variableAt = (other: Formula): Formula => (isHeat ? this.enthalpyAt(other) : other);
      this.quantities.set(name, {
        transport,
        edges,
        range: transport.range,
        value,
        variableAt,
        surroundings: shared(withFixedEdges(this.space, edges, value)),
      });
    }
    return this.quantities.get(name) as MovingQuantity;
  }

  /** The temperature or any other field, whether it moves or not. */
  field(name: string): Surrounded {
    const { equations, grid } = this.space;
    const transport = equations.transports.find((each) => each.name === name);
    if (transport) return this.quantity(transport);
    const { minimum, maximum } = equations.fields.find((each) => each.name === name) ?? {};
    return { edges: edgesOfGround(grid), surroundings: this.state[name], range: { minimum, maximum } };
  }

  /** The fields whose gradients some formulas of the model read. */
  gradientsIn(...formulas: Formula[]): string[] {
    const { equations } = this.space;
    return differentiatedFields(equations).length > 0 ? gradientsIn(equations, ...formulas) : [];
  }

  /** A formula of the model in this cell, with some symbols taking other values. Gradients are central differences. */
  at(formula: Formula, overrides: Values = {}): Formula {
    const { space, state, temperature } = this;
    const gradients = gradientValues(this.gradientsIn(formula), (name) =>
      centralGradient(space, this.field(name)),
    );
    return space.inputs.place(formula, { ...state, temperature, ...gradients, ...overrides });
  }

  /** The enthalpy that this cell would have at a temperature. */
  enthalpyAt(temperature: Formula): Formula {
    return this.at(enthalpyFromTemperature(this.space.equations), { temperature });
  }
}
