import { derivative, namesIn, nodesOf, rewriter } from './algebra.js';
import type { Range } from './checks.js';
import { addedFields, type Declarations } from './declarations.js';
import { WildfireError } from './errors.js';
import { constant, Formula, named, type Operand, sum } from './formula.js';
import type { FieldOptions, Operator, OperatorEvent, Source } from './operator.js';
import { type Declaration, Optional, ownerOf, symbols } from './parameter.js';
import { SourceCall } from './source-call.js';
import { isSteady, type Vector } from './vector.js';

/** Biomass or an added field, with everything that the operators say about it. */
export interface FieldEquation extends FieldOptions {
  readonly name: string;
  readonly initial: Formula;
  readonly source: Formula;
  readonly update?: Formula;
}

export interface Band {
  readonly from: Formula;
  readonly to: Formula;
  readonly heat: Formula;
}

/** A quantity that depends on the state, so that its range can only be checked during a run. */
export interface Constraint extends Range {
  readonly name: string;
  readonly formula: Formula;
}

export interface EventEquation extends OperatorEvent {
  readonly reads: Readonly<Record<string, Formula>>;
}

/** A model's operators added up. Solvers and analyses read this, and never the operators. */
export interface Equations {
  /** Biomass and the added fields. */
  readonly fields: readonly FieldEquation[];
  /** The field whose loss is burning. */
  readonly biomass: FieldEquation;
  readonly capacity: Formula;
  readonly latentHeat: readonly Band[];
  readonly velocity: readonly Formula[];
  readonly form: NonNullable<Operator['form']>;
  readonly maximumTemperature?: Formula;
  readonly conductivity: Formula;
  readonly heating: Formula;
  readonly ambient: Formula;
  readonly density: Formula;
  /** The lowest threshold of any ignition switch. */
  readonly ignitionTemperature?: Formula;
  readonly events: readonly EventEquation[];
  readonly constraints: readonly Constraint[];
  /** The parameters that hold values. Those that hold formulas have been written out. */
  readonly parameters: Declarations;
  /** Writes out the parameters that hold formulas. */
  readonly expand: (operand: Operand) => Formula;
}

const biomassOptions: FieldOptions = { initial: 1, minimum: 0, maximum: 1, symbol: 'Y' };

export function assemble(
  operators: readonly Operator[],
  declarations: Declarations,
  write: (formula: Formula) => Formula = createExpander(declarations),
): Equations {
  const present = (name: string): boolean => declarations.has(name) || addedFields(operators).includes(name);
  const fallBack = rewriter((node) =>
    node instanceof Optional && !present(ownerOf(node.name)) ? node.fallback : undefined,
  );
  const expand = (operand: Operand): Formula => fallBack(write(constant(operand)));
  const scalars = [...declarations.values()].filter((declaration) => !declaration.isVector);
  const visible = ['temperature', 'biomass', 'x', 'y', 'time', ...addedFields(operators)];
  visible.push(...scalars.map(({ name }) => name));
  const total = (pick: (operator: Operator) => Source | undefined): Formula =>
    expand(sum(operators.map((operator) => toFormula(pick(operator) ?? 0, visible))));

  const options = [
    ['biomass', biomassOptions] as const,
    ...operators.flatMap((o) => Object.entries(o.fields ?? {})),
  ];
  const fields = options.map(([name, field]): FieldEquation => {
    const update = operators.find((operator) => operator.updates?.[name] !== undefined)?.updates?.[name];
    return {
      ...field,
      name,
      initial: expand(field.initial ?? 0),
      source: total((operator) => operator.sources?.[name]),
      update: update === undefined ? undefined : expand(update),
    };
  });
  const capacity = expand(
    operators.find((operator) => operator.heatCapacity !== undefined)?.heatCapacity ??
      symbols.density.times(symbols.specificHeat),
  );
  const heating = total((operator) => operator.heating);
  const conductivity = total((operator) => operator.conductivity);
  const thresholds = nodesOf(heating, ...fields.map((field) => field.source))
    .filter((node) => node.operation === 'ignition')
    .map((node) => node.operands[1]);
  const latentHeat = operators
    .flatMap((operator) => operator.latentHeat ?? [])
    .map(({ from, to, heat }) => ({ from: expand(from), to: expand(to), heat: expand(heat) }));
  const maximum = operators.find((operator) => operator.maximumTemperature !== undefined)?.maximumTemperature;
  const defined = scalars.filter(({ value }) => value instanceof Formula);

  return {
    fields,
    biomass: fields.find(({ name }) => name === symbols.biomass.name) as FieldEquation,
    capacity,
    latentHeat,
    velocity: [0, 1].map((axis) => total((operator) => operator.velocity?.[axis])),
    form: operators.find(({ velocity }) => velocity)?.form ?? 'advective',
    maximumTemperature: maximum === undefined ? undefined : expand(maximum),
    conductivity,
    heating,
    ambient: expand(symbols.ambientTemperature),
    density: expand(symbols.density),
    ignitionTemperature: thresholds.length > 0 ? thresholds.reduce((low, next) => low.min(next)) : undefined,
    events: operators
      .flatMap((operator) => operator.events ?? [])
      .map((event) => ({
        ...event,
        reads: Object.fromEntries(
          Object.entries(event.reads ?? {}).map(([name, value]) => [name, expand(value)]),
        ),
      })),
    constraints: [
      ...defined.map((declaration) => ({ ...declaration, formula: expand(named(declaration.name)) })),
      ...operators
        .flatMap(({ positive = {} }) => Object.entries(positive))
        .map(([name, value]) => ({ name, formula: expand(value), positive: true })),
      ...latentHeat.flatMap(({ from, to, heat }, index) => [
        { name: 'a latent heat', formula: heat, minimum: 0 },
        { name: 'the width of a band of latent heat', formula: to.minus(from), minimum: 0 },
        {
          name: 'the gap before a band of latent heat',
          formula: index > 0 ? from.minus(latentHeat[index - 1].to) : constant(0),
          minimum: 0,
        },
      ]),
      { name: 'the heat capacity', formula: capacity, positive: true },
      { name: 'the total conductivity', formula: conductivity, minimum: 0 },
    ],
    parameters: new Map([...declarations].filter(([, declaration]) => !defined.includes(declaration))),
    expand,
  };
}

function toFormula(source: Source, names: readonly string[]): Formula {
  return typeof source === 'function' ? SourceCall.of(source, names) : constant(source);
}

function createExpander(declarations: Declarations): (formula: Formula) => Formula {
  const open: string[] = [];
  const expand = rewriter((node) => {
    const [name, part] = node.name.split('.');
    const value = declarations.get(name)?.value;
    if (!(value instanceof Formula)) return undefined;
    if (open.includes(name)) {
      const chain = [...open.slice(open.indexOf(name)), name].join(' → ');
      throw new WildfireError('invalid-value', `The formula for ${name} refers to itself (${chain}).`);
    }
    open.push(name);
    const expanded = expand(value);
    open.pop();
    return part ? slopeOf(name, expanded, part === 'dx' ? 'x' : 'y', declarations) : expanded;
  });
  return expand;
}

function slopeOf(name: string, formula: Formula, axis: string, declarations: Declarations): Formula {
  for (const used of namesIn(formula)) {
    if (used === 'x' || used === 'y' || typeof declarations.get(used)?.value === 'number') continue;
    throw new WildfireError(
      'invalid-value',
      `The gradient of ${name} is needed, but its formula uses '${used}'. Write it in x, y and uniform parameters.`,
    );
  }
  return derivative(formula, axis);
}

/** Whether any of the formulas changes with time at a fixed state. */
export function variesInTime({ parameters }: Equations, ...formulas: Formula[]): boolean {
  const unsteady = (declaration?: Declaration): boolean =>
    declaration !== undefined && declaration.isVector && !isSteady(declaration.value as Vector);
  return [...namesIn(...formulas)].some((name) => name === 'time' || unsteady(parameters.get(ownerOf(name))));
}

/** The heating, and the source of each field. */
export function localFormulas({ heating, fields }: Equations): Formula[] {
  return [heating, ...fields.map((field) => field.source)];
}

/** Every formula that a solver may evaluate. */
export function formulasOfEquations(equations: Equations): Formula[] {
  const { fields, latentHeat, velocity, constraints, ambient, density } = equations;
  return [
    ...localFormulas(equations),
    ...fields.flatMap(({ initial, update }) => (update ? [initial, update] : [initial])),
    ...latentHeat.flatMap(({ from, to, heat }) => [from, to, heat]),
    ...constraints.map(({ formula }) => formula),
    ...equations.events.flatMap(({ reads }) => Object.values(reads)),
    ...velocity,
    equations.maximumTemperature ?? ambient,
    ambient,
    density,
  ];
}
