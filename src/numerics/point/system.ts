import { derivative, namesIn, rewriter, substitute } from '../../core/algebra.js';
import {
  enthalpyFromTemperature,
  localRates,
  temperatureFromEnthalpy,
  updatedState,
} from '../../core/enthalpy.js';
import { constant, type Formula, isComparison, named, sum, where } from '../../core/formula.js';
import { symbols } from '../../core/parameter.js';
import { compileSystem, compileValues, type Scope } from '../kernel/pointwise.js';
import type { OdeSystem } from '../solvers/system.js';
import type { Point, UniformModel } from './uniform.js';

type NamedFormulas = Readonly<Record<string, Formula>>;
type StateReader = (state: Float64Array) => Float64Array;

/**
 * A model without transport, as an ODE that is smooth between switches. Each comparison in its formulas is an input,
 * which holds its truth until the solver has located the next crossing.
 *
 * With a `varied` name, the state goes on with the derivative of each variable with respect to it.
 */
export class LumpedSystem {
  /** The enthalpy, the fields, and the time if a formula uses it. */
  readonly variables: readonly string[];
  /** The place of the biomass among them. */
  readonly biomass: number;
  readonly ode: OdeSystem;
  /** 1 for each comparison that holds. */
  readonly truths: Float64Array;
  /** Whether each comparison fails at equality. */
  readonly strict: readonly boolean[];
  /** The comparison that says whether it burns; -1 if there is no switch. */
  readonly ignition: number;
  /** For each comparison, what is positive where it holds. Then the rates of those, then their variations. */
  readonly levels: StateReader;
  /** The temperature, its rate and its variation. */
  readonly temperature: StateReader;
  /** The state after the operators' updates. */
  readonly update: StateReader;
  readonly rates: StateReader;
  private readonly initial: Formula[];

  constructor(
    readonly uniform: UniformModel,
    private readonly varied?: string,
  ) {
    const { equations, admit } = uniform;
    const temperature = admit(temperatureFromEnthalpy(equations));
    const comparisons: Formula[] = [];
    const flagFor = (comparison: Formula): Formula => named(`@switch${comparisons.push(comparison) - 1}`);
    const freeze = rewriter((node) => {
      if (isComparison(node)) return flagFor(node);
      if (node.operation !== 'ignition') return undefined;
      return where(flagFor(node.operands[0].atLeast(node.operands[1])), node.operands[2], 0);
    });
    const inState = (formula: Formula): Formula => substitute(formula, { temperature });
    const prepare = (formulas: NamedFormulas): NamedFormulas =>
      Object.fromEntries(
        Object.entries(formulas).map(([name, formula]) => [name, inState(freeze(admit(formula)))]),
      );

    const own = prepare(localRates(equations));
    const updates = prepare(updatedState(equations));
    const { ignitionTemperature } = equations;
    if (ignitionTemperature) flagFor(symbols.temperature.atLeast(admit(ignitionTemperature)));
    this.ignition = ignitionTemperature ? comparisons.length - 1 : -1;
    // A capped temperature would touch a threshold at the cap without crossing it.
    const uncapped = admit(temperatureFromEnthalpy({ ...equations, maximumTemperature: undefined }));
    const levels = comparisons.map(({ operands: [a, b] }) =>
      substitute(a.minus(b), { temperature: uncapped }),
    );
    const timed = namesIn(...Object.values(own), ...Object.values(updates), ...levels).has('time');
    const rates: NamedFormulas = timed ? { ...own, time: constant(1) } : own;
    this.variables = Object.keys(rates);
    this.biomass = this.variables.indexOf(equations.biomass.name);
    this.truths = new Float64Array(comparisons.length);
    this.strict = comparisons.map(({ operation }) => operation === 'above');

    const variations = this.variables.map((name) => named(`@varied ${name}`));
    const along = (formula: Formula, direction: readonly Formula[]): Formula =>
      sum(this.variables.map((name, index) => derivative(formula, name).times(direction[index])));
    const isParameter = varied !== undefined && equations.parameters.has(varied);
    const vary = (formula: Formula): Formula =>
      varied === undefined
        ? constant(0)
        : along(formula, variations).plus(isParameter ? derivative(formula, varied) : 0);
    const withVariations = (formulas: Formula[]): Formula[] =>
      varied === undefined ? formulas : [...formulas, ...formulas.map(vary)];
    const rateOf = (formula: Formula): Formula => along(formula, Object.values(rates));

    const names =
      varied === undefined ? this.variables : [...this.variables, ...variations.map(({ name }) => name)];
    const inputs = { names: comparisons.map((_, index) => `@switch${index}`), values: this.truths };
    const scope: Scope = { valueOf: uniform.valueOf, inputs };
    const allRates = withVariations(Object.values(rates));
    this.ode = compileSystem(Object.fromEntries(names.map((name, index) => [name, allRates[index]])), scope);
    this.rates = compileValues(allRates, names, scope);
    this.levels = compileValues([...levels, ...levels.map(rateOf), ...levels.map(vary)], names, scope);
    this.temperature = compileValues([temperature, rateOf(temperature), vary(temperature)], names, scope);
    this.update = compileValues(
      withVariations(this.variables.map((name) => updates[name] ?? named(name))),
      names,
      scope,
    );
    this.initial = this.variables.map((name) =>
      name === 'enthalpy' ? enthalpyFromTemperature(equations) : named(name),
    );
  }

  /** The state at a point. Fields that are not among `given` took their initial formulas, and vary with them. */
  stateOf(point: Point, given: readonly string[]): Float64Array {
    const { uniform, varied } = this;
    const defaults = uniform.equations.fields.filter(({ name }) => name !== varied && !given.includes(name));
    const initial = Object.fromEntries(defaults.map((field) => [field.name, field.initial]));
    const variations =
      varied === undefined
        ? []
        : this.initial.map((formula) => derivative(substitute(formula, initial), varied));
    return Float64Array.from([...this.initial, ...variations], (formula) => uniform.at(formula, point));
  }
}
