import { enthalpyFromTemperature, temperatureFromEnthalpy } from '../../core/enthalpy.js';
import type { Equations } from '../../core/equations.js';
import type { Formula } from '../../core/formula.js';
import type { Grid } from '../../core/grid.js';
import { shared } from '../kernel/stencil.js';
import { withFixedEdges } from './edges.js';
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
export interface Discretisation {
  readonly equations: Equations;
  readonly grid: Grid;
  readonly inputs: Inputs;
  readonly scheme: Scheme;
  readonly ignition: Ignition;
}

/** A state, as the kernel's current cell sees it. */
export class Cell {
  readonly temperature: Formula;
  /** The temperature, to be read in neighbouring cells, and beyond the edges. */
  readonly surroundings: Formula;
  /** The state at which coefficients are taken. */
  readonly frozen: Cell = this;

  constructor(
    readonly space: Discretisation,
    /** The enthalpy and the fields. */
    readonly state: Values,
  ) {
    this.temperature = space.inputs.place(temperatureFromEnthalpy(space.equations), state);
    this.surroundings = shared(withFixedEdges(space.grid, this.temperature, (fixed) => fixed));
  }

  /** A formula of the model in this cell, with some symbols taking other values. */
  at(formula: Formula, overrides: Values = {}): Formula {
    return this.space.inputs.place(formula, { ...this.state, temperature: this.temperature, ...overrides });
  }

  /** The enthalpy that this cell would have at a temperature. */
  enthalpyAt(temperature: Formula): Formula {
    return this.at(enthalpyFromTemperature(this.space.equations), { temperature });
  }
}
