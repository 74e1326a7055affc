import { derivative, namesIn, rewriter, substitute } from '../../core/algebra.js';
import { temperatureFromEnthalpy } from '../../core/enthalpy.js';
import { apply, constant, type Formula, isComparison, named, sum, where } from '../../core/formula.js';
import { symbols } from '../../core/parameter.js';
import { mapValues } from '../../core/records.js';
import { compileFormulas, compileSystem, compileValues, type Scope } from '../kernel/pointwise.js';
import type { Compiled, OdeSystem } from '../solvers/system.js';
import type { UniformModel } from './uniform.js';

/** The formulas of a model at a point, as `LumpedSystem` holds them. */
export interface PointEquations {
  readonly uniform: UniformModel;
  readonly variables: readonly string[];
  readonly rates: Readonly<Record<string, Formula>>;
  readonly updates: Readonly<Record<string, Formula>>;
  readonly temperature: Formula;
  readonly varied?: string;
}

type StateReader = (state: Float64Array) => Float64Array;

/** Where the temperature, its rate and its variation lie in a reading. */
const readingSlots = { value: 0, rate: 1, variation: 2 } as const;

const flagName = (index: number): string => `@switch${index}`;
const releaseName = (index: number): string => `@released${index}`;

/** The formulas of a point, with a flag in place of each comparison. */
interface FlaggedEquations {
  readonly rates: Formula[];
  readonly updates: Readonly<Record<string, Formula>>;
  /** What each flag stands for. If the model has an ignition temperature, the last says whether it burns. */
  readonly comparisons: readonly Formula[];
  /** Those that are no ignition switch. */
  readonly plain: readonly number[];
}

function flagComparisons(point: PointEquations): FlaggedEquations {
  const { uniform, temperature } = point;
  const comparisons: Formula[] = [];
  const flagFor = (comparison: Formula): Formula => {
    comparisons.push(comparison);
    return named(flagName(comparisons.length - 1));
  };
  const plain: number[] = [];
  const freeze = rewriter((node) => {
    if (isComparison(node)) {
      plain.push(comparisons.length);
      return apply('where', named(releaseName(comparisons.length)), node, flagFor(node));
    }
    if (node.operation !== 'ignition') return undefined;
    const [value, threshold, rate] = node.operands;
    return where(flagFor(value.atLeast(threshold)), rate, 0);
  });
  const prepare = (formula: Formula): Formula => substitute(freeze(formula), { temperature });

  const rates = Object.values(point.rates).map(prepare);
  const updates = mapValues(point.updates, prepare);
  const { ignitionTemperature } = uniform.equations;
  if (ignitionTemperature) comparisons.push(symbols.temperature.atLeast(uniform.admit(ignitionTemperature)));
  return { rates, updates, comparisons, plain };
}

/**
 * An ODE that is smooth between switches. Each comparison in its formulas is an input, which holds its truth until the
 * solver has located the next crossing.
 */
export class SwitchedOde {
  readonly ode: OdeSystem;
  /** 1 for each comparison that holds. */
  readonly truths: Float64Array;
  /** 1 for each comparison that the formulas evaluate for themselves, in place of taking its truth. */
  readonly released: Float64Array;
  /** The comparisons that can be released. */
  readonly plain: readonly number[];
  /** Whether each comparison fails at equality. */
  readonly strict: readonly boolean[];
  /** Whether each holds a parameter that changes in time. Such a one may come to equality and stay there. */
  readonly forced: readonly boolean[];
  /** The comparison that says whether it burns; -1 if there is no switch. */
  readonly ignition: number;
  /** The places of the fields that have an update, and on which the rest depends. */
  readonly updated: readonly number[];
  /** For each comparison, what is positive where it holds. {@link trendIn} and {@link variationIn} read the rest. */
  readonly levels: StateReader;
  /** The state after the operators' updates. */
  readonly update: StateReader;
  readonly rates: StateReader;
  private readonly writeTemperature: Compiled;
  private readonly reading = new Float64Array(3);

  constructor(point: PointEquations) {
    const { uniform, variables, temperature, varied } = point;
    const { equations, admit, withCourses } = uniform;
    const { rates, updates, comparisons, plain } = flagComparisons(point);
    this.ignition = equations.ignitionTemperature ? comparisons.length - 1 : -1;
    // A capped temperature would touch a threshold at the cap without crossing it.
    const uncapped = admit(temperatureFromEnthalpy({ ...equations, maximumTemperature: undefined }));
    const levels = comparisons.map(({ operands: [a, b] }) =>
      substitute(a.minus(b), { temperature: uncapped }),
    );
    const flags = new Float64Array(2 * comparisons.length);
    this.truths = flags.subarray(0, comparisons.length);
    this.released = flags.subarray(comparisons.length);
    this.plain = plain;
    this.strict = comparisons.map(({ operation }) => operation === 'above');
    this.forced = comparisons.map((comparison) => uniform.coursesIn(comparison).length > 0);
    const read = namesIn(...rates, ...levels);
    this.updated = equations.fields
      .filter(({ name, update }) => update && read.has(name))
      .map(({ name }) => variables.indexOf(name));

    const variations = variables.map((name) => named(`@varied ${name}`));
    const along = (formula: Formula, direction: readonly Formula[]): Formula =>
      sum(variables.map((name, index) => derivative(formula, name).times(direction[index])));
    const isParameter = varied !== undefined && equations.parameters.has(varied);
    const vary = (formula: Formula): Formula =>
      varied === undefined
        ? constant(0)
        : along(formula, variations).plus(isParameter ? derivative(formula, varied) : 0);
    const withVariations = (formulas: Formula[]): Formula[] =>
      varied === undefined ? formulas : [...formulas, ...formulas.map(vary)];
    const rateOf = (formula: Formula): Formula => along(formula, rates).plus(uniform.driftOf(formula));

    const names = varied === undefined ? variables : [...variables, ...variations.map(({ name }) => name)];
    const flagNames = [flagName, releaseName].flatMap((nameOf) =>
      comparisons.map((_, index) => nameOf(index)),
    );
    const inputs = { names: flagNames, values: flags };
    const scope: Scope = { valueOf: uniform.valueOf, inputs };
    const readerOf = (formulas: Formula[]): StateReader =>
      compileValues(formulas.map(withCourses), names, scope);
    const allRates = withVariations(rates).map(withCourses);
    this.ode = compileSystem(Object.fromEntries(names.map((name, index) => [name, allRates[index]])), scope);
    this.rates = (state) => {
      const results = new Float64Array(names.length);
      this.ode.rates(state, results);
      return results;
    };
    this.levels = readerOf([...levels, ...levels.map(rateOf), ...levels.map(vary)]);
    const ofTemperature = [temperature, rateOf(temperature), vary(temperature)].map(withCourses);
    this.writeTemperature = compileFormulas(ofTemperature, names, scope);
    this.update = readerOf(withVariations(variables.map((name) => updates[name] ?? named(name))));
  }

  /** The rate of a comparison's level, from what {@link levels} gave. */
  trendIn(levels: Float64Array, comparison: number): number {
    return levels[this.truths.length + comparison];
  }

  /** The variation of a comparison's level, from what {@link levels} gave. */
  variationIn(levels: Float64Array, comparison: number): number {
    return levels[2 * this.truths.length + comparison];
  }

  /** The temperature at a state, its rate and its variation. */
  temperatureAt(state: Float64Array): { value: number; rate: number; variation: number } {
    const { reading } = this;
    this.writeTemperature(state, reading);
    return {
      value: reading[readingSlots.value],
      rate: reading[readingSlots.rate],
      variation: reading[readingSlots.variation],
    };
  }
}
