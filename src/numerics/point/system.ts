import { derivative, namesIn, substitute } from '../../core/algebra.js';
import {
  enthalpyFromTemperature,
  localRates,
  temperatureFromEnthalpy,
  updatedState,
} from '../../core/enthalpy.js';
import { constant, type Formula, named, type Operand } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import { compileFormulas, compileSystem, type Scope } from '../kernel/pointwise.js';
import type { Compiled, OdeSystem } from '../solvers/system.js';
import type { Course } from './course.js';
import { type PointEquations, SwitchedOde } from './switches.js';
import type { Point, UniformModel } from './uniform.js';

/** A model at a point: its local terms, as an ODE. Every solver without transport starts from it. */
export class LumpedSystem implements PointEquations {
  /** The enthalpy, the fields, and the time if anything depends on it. */
  readonly variables: readonly string[];
  /** The places of the biomass and of the time among them. The time's is −1 if it is not there. */
  readonly biomass: number;
  readonly clock: number;
  /** The rate of each variable, and the updates of those that have one, as formulas in the temperature. */
  readonly rates: Readonly<Record<string, Formula>>;
  readonly updates: Readonly<Record<string, Formula>>;
  /** As a formula in the variables. */
  readonly temperature: Formula;
  /** Of the parameters that change in time. */
  readonly courses: readonly Course[];
  private compiled?: SwitchedOde;

  constructor(
    readonly uniform: UniformModel,
    /** A parameter or an initial value. The state goes on with the derivative of each variable with respect to it. */
    readonly varied?: string,
  ) {
    const { equations, admit } = uniform;
    this.temperature = admit(temperatureFromEnthalpy(equations));
    const rates = mapValues(localRates(equations), admit);
    this.updates = mapValues(updatedState(equations), admit);
    const formulas = [this.temperature, ...Object.values(rates), ...Object.values(this.updates)];
    this.courses = uniform.coursesIn(...formulas);
    const timed = this.courses.length > 0 || namesIn(...formulas).has('time');
    this.rates = timed ? { ...rates, time: constant(1) } : rates;
    this.variables = Object.keys(this.rates);
    this.biomass = this.variables.indexOf(equations.biomass.name);
    this.clock = this.variables.indexOf('time');
  }

  /** The form in which switches can be located. */
  get switched(): SwitchedOde {
    return (this.compiled ??= new SwitchedOde(this));
  }

  /** The comparison that says whether it burns; -1 if there is no switch. */
  get ignition(): number {
    return this.switched.ignition;
  }

  /** The value of a formula in the parameters, at the start and with all the fuel. */
  valueOf(formula: Operand): number {
    return this.uniform.at(this.uniform.equations.expand(formula), { time: 0, biomass: 1 });
  }

  private inVariables(formula: Operand): Formula {
    const { admit, equations, withCourses } = this.uniform;
    return withCourses(substitute(admit(equations.expand(formula)), { temperature: this.temperature }));
  }

  /** A function that writes the values of some formulas at a state. Inputs stand in for the parameters of their names. */
  compile(formulas: readonly Operand[], inputs?: Scope['inputs']): Compiled {
    const prepared = formulas.map((formula) => this.inVariables(formula));
    return compileFormulas(prepared, this.variables, { valueOf: this.uniform.valueOf, inputs });
  }

  /** The ODE with its comparisons left as they are, for a model that has no switch to locate. */
  compileOde(inputs?: Scope['inputs']): OdeSystem {
    const rates = mapValues(this.rates, (rate) => this.inVariables(rate));
    return compileSystem(rates, { valueOf: this.uniform.valueOf, inputs });
  }

  /** The state at a point. Fields that are not among `given` took their initial formulas, and vary with them. */
  stateOf(point: Point, given: readonly string[] = []): Float64Array {
    const { uniform, varied } = this;
    const { equations } = uniform;
    const values = this.variables.map((name) =>
      name === 'enthalpy' ? enthalpyFromTemperature(equations) : named(name),
    );
    const defaults = equations.fields.filter(({ name }) => name !== varied && !given.includes(name));
    const initial = Object.fromEntries(defaults.map((field) => [field.name, field.initial]));
    const variations =
      varied === undefined ? [] : values.map((formula) => derivative(substitute(formula, initial), varied));
    return Float64Array.from([...values, ...variations], (formula) => uniform.at(formula, point));
  }
}
