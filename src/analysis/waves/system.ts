import { derivative, memoised, namesIn, rewriter, substitute } from '../../core/algebra.js';
import { enthalpyFromTemperature } from '../../core/enthalpy.js';
import type { Band, Equations, FieldEquation } from '../../core/equations.js';
import { constant, type Formula, isComparison, isZero, named, sum, where } from '../../core/formula.js';
import { symbols } from '../../core/parameter.js';
import type { Transport } from '../../core/transport.js';
import { compileFormulas, jacobianOf } from '../../numerics/kernel/pointwise.js';
import type { Compiled } from '../../numerics/solvers/system.js';
import type { UniformModel } from '../uniform.js';

/** What the equations of a front take besides the model's parameters. */
export const settings = {
  /** The direction of the front, as a unit vector. */
  east: named('@east'),
  north: named('@north'),
  /** The biomass ahead. */
  biomass: named('@biomass'),
  /** The temperature of the fuel at rest. */
  rest: named('@rest'),
  /** What is added to a conductivity that would be zero, in W/(m K). */
  leastConductivity: named('@leastConductivity'),
  /** A band of latent heat is spread evenly over at least this share of the rise to it. */
  narrowestBand: named('@narrowestBand'),
  /** The share of all sources but that of the biomass, and of its diffusion, that is turned on. A search begins without them. */
  sources: named('@sources'),
  /** The conductivity that stands in for them while they are off, where they alone carry heat ahead. */
  startingConductivity: named('@startingConductivity'),
};

/** For each variable: its source in the fuel at rest, and a factor that brings its equation to the size of the others. */
export const driftOf = (name: string): Formula => named(`@drift ${name}`);
export const weightOf = (name: string): Formula => named(`@weight ${name}`);

const { temperature } = symbols;
const [speed, boost] = ['@speed', '@boost'].map(named);
const slopeOf = (name: string): Formula => named(`@slope ${name}`);
const truthOf = (index: number): Formula => named(`@truth ${index}`);

/** Where each of the terms of one point begins. Matrices are row by row. */
export interface TermLayout {
  /** r and q of the balance r = q′. */
  readonly balance: number;
  readonly flux: number;
  /** What multiplies the rate of change in time. */
  readonly capacity: number;
  /** ∂q/∂u′, which is diagonal. */
  readonly conductivity: number;
  /** That of the temperature, without latent heat. */
  readonly dryCapacity: number;
  readonly balanceByBoost: number;
  readonly balanceByValue: number;
  readonly balanceBySlope: number;
  readonly fluxByValue: number;
  readonly length: number;
}

/** The bands of latent heat, none narrower than the solver can follow. */
function widened({ latentHeat }: Equations): Band[] {
  return latentHeat.map(({ from, to, heat }) => {
    const spread = to
      .minus(settings.rest)
      .abs()
      .times(settings.narrowestBand)
      .minus(to.minus(from))
      .max(0)
      .over(2);
    return { from: from.minus(spread), to: to.plus(spread), heat };
  });
}

/** The apparent heat capacity over the dry one. */
function apparentCapacity({ latentHeat, capacity }: Equations): Formula {
  return constant(1).plus(
    ...latentHeat.map(({ from, to, heat }) => {
      const inside = where(temperature.atLeast(to), 0, heat.over(capacity.times(to.minus(from).max(1e-300))));
      // A band that begins at rest holds the whole of the tail, whatever the rounding there.
      const start = where(
        from.minus(settings.rest).abs().above(to.minus(from).times(1e-4)),
        from,
        from.times(2).minus(to),
      );
      return where(temperature.atLeast(start), inside, 0);
    }),
  );
}

/** What the wind brings to a point, per second. Slopes are along s, which runs against the front's direction. */
function carriedIn(
  transport: Transport,
  storage: Formula,
  latent: Formula,
  variables: readonly string[],
): Formula {
  const { name, velocity, capacity, datum, conservative, carriesEnthalpy } = transport;
  const along = velocity[0].times(settings.east).plus(velocity[1].times(settings.north));
  const slope = (formula: Formula, names = variables): Formula =>
    sum(names.map((each) => derivative(formula, each).times(slopeOf(each))));
  if (conservative) return slope(along.times(capacity, named(name).minus(datum)));
  const others = variables.filter((each) => each !== name);
  return along.times(
    storage.times(slopeOf(name)).plus(carriesEnthalpy ? capacity.times(slope(latent, others)) : 0),
  );
}

/**
 * A model's equations in the frame of a front, compiled. They hold no parameter's value, so all models that come
 * from one another by `set` share them.
 *
 * A front of speed c is steady in s = ct − x, which grows into the fire. There each variable u obeys r = q′, with
 *
 *     r = capacity (c − v) u′ − source        q = conductivity u′
 *
 * Each comparison in the formulas is a switch. It holds the truth that it is given, so that the equations are smooth
 * between the places at which the solver flips it. A negative truth leaves it to be evaluated as written.
 */
export class WaveSystem {
  /** The temperature, the biomass, and the other fields that change continuously. */
  readonly variables: readonly string[];
  /** The fields that only updates change, such as whether the fuel is wet. */
  readonly flags: readonly string[];
  /** The fields whose updates do not merely set a flag, and so must leave a wave as it is. */
  readonly guarded: readonly string[];
  /** The places among the variables of those that begin at the ambient temperature, such as that of a gas. */
  readonly temperatures: readonly number[];
  readonly switches: number;
  readonly hasLatentHeat: boolean;
  /** Whether the wind may carry each variable. */
  readonly carried: readonly boolean[];
  /** The symbols of the parameters, and then the settings. */
  readonly inputs: readonly string[];
  /** A point's state holds: the variables, their slopes, c, the boost, the truths, the flags and the coefficients. */
  readonly stateLength: number;
  readonly layout: TermLayout;

  /** From the inputs: the parts of the formulas that are the same at every point. */
  readonly coefficients: Compiled;
  /** From a state: see {@link TermLayout}. */
  readonly terms: Compiled;
  /** From a state: for each switch what is positive where it holds; and that followed by its gradient. */
  readonly levels: Compiled;
  readonly levelGradients: Compiled;
  /** From a state: the flags after the updates, and then the change in each guarded field. */
  readonly updates: Compiled;
  /** From a state: the variables and flags as a run begins, and then the lowest ignition temperature or NaN. */
  readonly initial: Compiled;
  /** From a state: the temperature plus the latent heat taken up, in K. */
  readonly enthalpy: Compiled;

  constructor({ equations: written, admit }: UniformModel) {
    const equations = { ...written, latentHeat: widened(written) };
    const { fields, biomass, transports, ambient } = equations;
    const moving = new Map(transports.map((transport) => [transport.name, transport]));
    const isVariable = ({ name, source }: FieldEquation): boolean => !isZero(source) || moving.has(name);
    const changing = [biomass, ...fields.filter((field) => field !== biomass && isVariable(field))];
    const steady = fields.filter((field) => !changing.includes(field));
    const variables = (this.variables = [temperature.name, ...changing.map(({ name }) => name)]);
    this.flags = steady.map(({ name }) => name);
    this.carried = variables.map((name) => moving.get(name)?.velocity.some((part) => !isZero(part)) ?? false);

    const pointwise = new Set([...variables, ...this.flags]);
    const varies = memoised<boolean>(
      (node, recurse) => pointwise.has(node.name) || node.operands.some(recurse),
    );
    const others = changing.filter(
      ({ initial }) => initial.name === symbols.ambientTemperature.name || initial === ambient,
    );
    this.temperatures = [temperature, ...others].map(({ name }) => variables.indexOf(name));
    // While the sources are off nothing warms a second temperature, so burning goes by the first.
    const off = constant(1).minus(settings.sources);
    const standIns = Object.fromEntries(
      others.map(({ name }) => [name, named(name).plus(off.times(temperature.minus(named(name))))]),
    );
    const levels: Formula[] = [];
    const hold = (comparison: Formula): Formula => {
      const [left, right] = comparison.operands;
      const truth = truthOf(levels.push(substitute(left.minus(right), standIns)) - 1);
      pointwise.add(truth.name);
      return where(truth.atLeast(0), truth, comparison);
    };
    const withSwitches = rewriter((node) => {
      if (isComparison(node) && varies(node)) return hold(node);
      if (node.operation !== 'ignition') return undefined;
      return where(hold(node.operands[0].atLeast(node.operands[1])), node.operands[2], 0);
    });
    const prepare = (formula: Formula): Formula => withSwitches(admit(formula));

    const sources = [equations.heating, ...changing.map(({ source }) => source)].map(prepare);
    sources[1] = substitute(sources[1], standIns);
    const latent = admit(enthalpyFromTemperature(equations));
    const added = settings.leastConductivity.plus(settings.startingConductivity.times(off));
    const equationOf = (
      name: string,
      index: number,
    ): Record<'balance' | 'conductivity' | 'capacity', Formula> => {
      const transport = moving.get(name);
      const dry = prepare(transport?.capacity ?? constant(1));
      const storage = index === 0 ? dry.times(prepare(apparentCapacity(equations))) : dry;
      const carried = transport
        ? carriedIn(
            {
              ...transport,
              capacity: dry,
              datum: admit(transport.datum),
              velocity: transport.velocity.map(prepare),
            },
            storage,
            latent,
            variables,
          )
        : 0;
      const source = sources[index]
        .minus(driftOf(name).times(named(biomass.name)))
        .times(name === biomass.name ? 1 : settings.sources);
      const burning = driftOf(biomass.name).times(named(biomass.name)).minus(sources[1]);
      const extra = index === 0 ? boost.times(dry, burning.over(settings.biomass)) : 0;
      const conductivity = prepare(transport?.conductivity ?? constant(0)).times(
        name === biomass.name ? settings.sources : 1,
      );
      return {
        balance: storage
          .times(speed, slopeOf(name))
          .minus(carried)
          .minus(source)
          .minus(extra)
          .times(weightOf(name)),
        conductivity: conductivity.plus(index === 0 ? added : 0).times(weightOf(name)),
        capacity: storage.times(weightOf(name)),
      };
    };
    const each = variables.map(equationOf);
    const balances = each.map(({ balance }) => balance);
    const fluxes = each.map(({ conductivity }, index) => conductivity.times(slopeOf(variables[index])));
    const slopes = variables.map((name) => slopeOf(name).name);
    const terms = [
      ...balances,
      ...fluxes,
      ...each.map(({ capacity }) => capacity),
      ...each.map(({ conductivity }) => conductivity),
      prepare(equations.capacity).times(weightOf(temperature.name)),
      derivative(balances[0], boost.name),
      ...jacobianOf(balances, variables),
      ...jacobianOf(balances, slopes),
      ...jacobianOf(fluxes, variables),
    ];
    this.layout = layoutFor(variables.length);

    const setsFlag = ({ update }: FieldEquation): boolean =>
      update !== undefined && variables.every((name) => isZero(derivative(update, name)));
    const guarded = fields.filter((field) => field.update && !(steady.includes(field) && setsFlag(field)));
    this.guarded = guarded.map(({ name }) => name);
    const updates = [
      ...steady.map((field) => (setsFlag(field) ? prepare(field.update as Formula) : named(field.name))),
      ...guarded.map(({ name, update }) => admit(update as Formula).minus(named(name))),
    ];
    const start: Record<string, Formula> = { temperature: admit(ambient), time: constant(0) };
    for (const field of fields)
      start[field.name] = field === biomass ? settings.biomass : admit(substitute(field.initial, start));
    const { ignitionTemperature } = equations;
    const initial = [
      ...[...variables, ...this.flags].map((name) => start[name]),
      ignitionTemperature ? admit(substitute(ignitionTemperature, start)) : constant(0).over(0),
    ];

    this.switches = levels.length;
    this.hasLatentHeat = equations.latentHeat.length > 0;
    const names = [
      ...variables,
      ...slopes,
      speed.name,
      boost.name,
      ...levels.map((_, index) => truthOf(index).name),
    ];
    const { uniform, compiled } = compileApart(
      [terms, levels, jacobianOf(levels, variables), updates, initial, [latent]],
      [...names, ...this.flags],
    );
    [this.terms, this.levels, this.levelGradients, this.updates, this.initial, this.enthalpy] = compiled;
    this.stateLength = names.length + this.flags.length + uniform.length;
    const own = [...Object.values(settings), ...variables.map(driftOf), ...variables.map(weightOf)];
    this.inputs = [...namesIn(...uniform, ...own)];
    this.coefficients = compileFormulas(uniform, this.inputs, { valueOf: () => NaN });
  }

  /** Whether a front of the other has the same shape in memory. */
  resembles({ variables, flags, switches }: WaveSystem): boolean {
    return (
      [...variables, ...flags, switches].join() === [...this.variables, ...this.flags, this.switches].join()
    );
  }
}

function layoutFor(size: number): TermLayout {
  const matrices = 4 * size + 2;
  return {
    balance: 0,
    flux: size,
    capacity: 2 * size,
    conductivity: 3 * size,
    dryCapacity: 4 * size,
    balanceByBoost: 4 * size + 1,
    balanceByValue: matrices,
    balanceBySlope: matrices + size ** 2,
    fluxByValue: matrices + 2 * size ** 2,
    length: matrices + 3 * size ** 2,
  };
}

/** Compiles lists of formulas in the named symbols, followed by their largest parts that hold none of those. */
function compileApart(
  lists: readonly Formula[][],
  names: readonly string[],
): { uniform: Formula[]; compiled: Compiled[] } {
  const uniform: Formula[] = [];
  const varies = memoised<boolean>(
    (node, recurse) => names.includes(node.name) || node.operands.some(recurse),
  );
  const split = memoised<Formula>((node, recurse) => {
    if (node.operation === 'constant') return node;
    if (!varies(node)) return named(`@coefficient ${uniform.push(node) - 1}`);
    return node.operands.length > 0 ? node.rebuild(node.operands.map(recurse)) : node;
  });
  const parted = lists.map((formulas) => formulas.map(split));
  const all = [...names, ...uniform.map((_, index) => `@coefficient ${index}`)];
  return {
    uniform,
    compiled: parted.map((formulas) => compileFormulas(formulas, all, { valueOf: () => NaN })),
  };
}

const systems = new WeakMap<
  object,
  { readonly structure: readonly unknown[]; readonly system: WaveSystem }
>();

/** The system of a model. Building one takes longer than solving for a wave, so the last of each family is kept. */
export function waveSystemOf(uniform: UniformModel): WaveSystem {
  const { operators, declarations } = uniform.model.parts;
  const structure = [...declarations.values()].map(({ value }) =>
    [value].flat().every((part) => typeof part === 'number') ? 'number' : value,
  );
  const known = systems.get(operators);
  if (known?.structure.every((part, index) => part === structure[index])) return known.system;
  const system = new WaveSystem(uniform);
  systems.set(operators, { structure, system });
  return system;
}
