/** From what a member names to the run that it stands for. */
import { checkNumber, defined, isRecord, type Range, suggest } from '../../core/checks.js';
import { box, checkCoefficient, disc } from '../../core/coefficient.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { toField } from '../../core/field.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { ownerOf, type ParameterValue } from '../../core/parameter.js';
import { sample } from '../../core/sample.js';
import { type Coefficient, isShape, type Shape } from '../../core/shapes.js';
import { checkStart, fieldNames, type Initial, temperatureRange } from '../../numerics/pde/initial.js';
import { checkSolverOptions, solverOptionNames, type SolverOptions } from '../../numerics/pde/settings.js';
import type { Task } from './task.js';

/**
 * How one run differs from the study's base. A name is one of:
 *
 * - a parameter of the model, or a component such as `'wind.x'`;
 * - an initial field, such as `temperature` or `biomass`;
 * - `x` or `y`, which move the centre of the initial temperature's shape there, in m;
 * - a solver option, such as `scheme`.
 */
export type Member = Readonly<Record<string, unknown>>;

/** What the members of a study share. */
export interface StudySetup extends SolverOptions {
  readonly grid: Grid;
  readonly initial?: Initial;
  /** When each run ends at the latest, in s. */
  readonly until: number;
}

export const setupNames = ['grid', 'initial', 'until', ...solverOptionNames];

/** Functions are sampled here, so that they need not travel. */
function checkInitial(label: string, model: Model, grid: Grid, initial: Initial): Initial {
  const entries = Object.entries(defined(initial)).map(([name, value]) => {
    const range: Range =
      model.equations.fields.find((field) => field.name === name) ?? temperatureRange(model);
    const checked = checkCoefficient(`${label}${name}`, value, range);
    if (typeof checked === 'number') return [name, checked] as const;
    const values = sample(`${label}${name}`, checked, grid, range);
    return [name, isShape(checked) ? checked : toField(values, grid.cells)] as const;
  });
  return Object.fromEntries<Coefficient>(entries);
}

function pick(values: object, names: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(Object.entries(defined(values)).filter(([name]) => names.includes(name)));
}

export function baseTask(label: string, model: Model, setup: StudySetup): Task {
  const grid = checkGrid(`${label}: grid`, setup.grid);
  const { initial = {} } = setup;
  checkStart(label, model, grid, initial);
  const solver = pick(setup, solverOptionNames);
  checkSolverOptions(label, solver);
  return {
    model,
    grid,
    solver,
    initial: checkInitial(`${label}: initial.`, model, grid, initial),
    until: checkNumber(`${label}: until (in s)`, setup.until, { minimum: 0 }),
    keepFields: false,
  };
}

export function parameterNames({ parts }: Model): string[] {
  return [...parts.declarations].flatMap(([name, { isVector }]) =>
    isVector ? [name, `${name}.x`, `${name}.y`] : [name],
  );
}

function knownNames({ model, grid }: Task, placed = true): string[] {
  const place = placed ? ['x', 'y'].slice(0, grid.cells.length) : [];
  return [...parameterNames(model), ...fieldNames(model), ...place, ...solverOptionNames];
}

/** Known names keep their meaning beside `derive`, since the table lists them, unless it sets the same thing. */
export function withDerived(base: Task, member: Member, derived: unknown): unknown {
  if (!isRecord(derived)) return derived;
  const set = Object.keys(defined(derived));
  const kept = knownNames(base, !set.includes('temperature')).filter((name) => !set.includes(ownerOf(name)));
  return { ...pick(member, kept), ...defined(derived) };
}

export function checkNames(label: string, base: Task, names: Iterable<string>): void {
  const known = knownNames(base);
  for (const name of names) {
    if (known.includes(name)) continue;
    throw new WildfireError(
      'unknown-parameter',
      `${label}: a member has '${name}', which is no parameter or initial field. ${suggest(name, known)} ` +
        'Names of your own need derive.',
    );
  }
}

/** `model.set`, which also takes the components of a steady vector. */
export function withParameters(model: Model, values: Member): Model {
  const components = parameterNames(model).filter((name) => name !== ownerOf(name) && name in values);
  const whole = Object.fromEntries(Object.entries(values).filter(([name]) => !components.includes(name)));
  for (const name of components) {
    const vector = whole[ownerOf(name)] ?? model.parameters[ownerOf(name)];
    if (typeof vector !== 'number' && !Array.isArray(vector))
      throw invalid(`To set ${name}, ${ownerOf(name)}`, 'a steady [east, north]', vector);
    const [east, north = 0] = [vector].flat() as unknown[];
    whole[ownerOf(name)] = name.endsWith('.x') ? [values[name], north] : [east, values[name]];
  }
  return Object.keys(whole).length === 0 ? model : model.set(whole as Record<string, ParameterValue>);
}

export function centerOf(shape: Shape): readonly number[] {
  return shape.shape === 'disc' ? shape.center : shape.from.map((low, axis) => (low + shape.to[axis]) / 2);
}

/** A shape, and all those nested in it, displaced. */
function shifted(value: Coefficient, shift: (point: readonly number[]) => number[]): Coefficient {
  if (!isShape(value)) return value;
  const [inside, outside] = [value.inside, value.outside].map((part) => shifted(part, shift));
  return value.shape === 'disc'
    ? disc({ center: shift(value.center), radius: value.radius, inside, outside })
    : box({ from: shift(value.from), to: shift(value.to), inside, outside });
}

function moved(temperature: Coefficient | undefined, place: Member): Coefficient {
  if (!isShape(temperature))
    throw invalid('For x and y to move it, initial.temperature', 'a disc or a box', temperature);
  const old = centerOf(temperature);
  const center = old.map((value, axis) => checkNumber(`${'xy'[axis]} (in m)`, place['xy'[axis]] ?? value));
  return shifted(temperature, (point) => point.map((value, axis) => value - old[axis] + center[axis]));
}

export function memberTask(label: string, base: Task, member: unknown): Task {
  if (!isRecord(member)) throw invalid(`${label}: a member`, 'an object { name: value }', member);
  checkNames(label, base, Object.keys(member));
  const { model, grid } = base;
  const own = [...parameterNames(model), ...fieldNames(model)];
  const fields = pick(member, fieldNames(model)) as Initial;
  const initial = { ...base.initial, ...checkInitial('The initial ', model, grid, fields) };
  if (member.x !== undefined || member.y !== undefined)
    initial.temperature = moved(initial.temperature, member);
  const options = solverOptionNames.filter((name) => !own.includes(name));
  const solver = { ...base.solver, ...pick(member, options) };
  checkSolverOptions(label, solver);
  return { ...base, initial, solver, model: withParameters(model, pick(member, parameterNames(model))) };
}
