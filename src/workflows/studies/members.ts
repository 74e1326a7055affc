/** From what a member names to the run that it stands for. */
import { checkChoice, checkNumber, defined, type Range } from '../../core/checks.js';
import { box, checkCoefficient, disc } from '../../core/coefficient.js';
import { invalid } from '../../core/errors.js';
import { toField } from '../../core/field.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { ownerOf, type ParameterValue } from '../../core/parameter.js';
import { sample } from '../../core/sample.js';
import { centerOf, type Coefficient, isShape } from '../../core/shapes.js';
import { symbolsOf } from '../../numerics/accuracy/conditions.js';
import { checkStart, fieldNames, type Initial, temperatureRange } from '../../numerics/pde/initial.js';
import { checkSolverOptions, solverOptionNames, type SolverOptions } from '../../numerics/pde/settings.js';
import { memberJobs } from './job.js';
import type { Request } from './outcome.js';
import { type Member, pick, type StudySubject } from './subject.js';
import { finalState, measureLate, measuresOf, type Task } from './task.js';

/** What the members of a study share. */
export interface StudySetup extends SolverOptions {
  readonly grid: Grid;
  readonly initial?: Initial;
  /** When each run ends at the latest, in s. */
  readonly until: number;
  /** Whether to state the error in each member's front speed, as the column `speedError`. True by default. */
  readonly accuracy?: boolean;
}

export const setupNames = ['grid', 'initial', 'until', 'accuracy', ...solverOptionNames];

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

function baseTask(label: string, model: Model, setup: StudySetup, request: Request): Task {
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
    ...request,
  };
}

export function parameterNames({ parts }: Model): string[] {
  return [...parts.declarations].flatMap(([name, { isVector }]) =>
    isVector ? [name, `${name}.x`, `${name}.y`] : [name],
  );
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

function memberTask(label: string, base: Task, member: Member): Task {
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

function hasMaps({ model, initial }: Task): boolean {
  const values = [...Object.values(model.parameters), ...Object.values({ ...initial, temperature: 0 })];
  return (
    values.flat().some((value) => typeof value !== 'number') ||
    symbolsOf(model.equations).some((name) => name === 'x' || name === 'y')
  );
}

export function modelSubject(
  label: string,
  model: Model,
  setup: StudySetup,
  request: Request,
): StudySubject<Task> {
  const base = baseTask(label, model, setup, request);
  const { grid } = base;
  return {
    grid,
    jobs: memberJobs,
    columns: measuresOf(base),
    names: [
      ...parameterNames(model),
      ...fieldNames(model),
      ...['x', 'y'].slice(0, grid.cells.length),
      ...solverOptionNames,
    ],
    movable: 'temperature',
    taskOf: (member, accuracy) => ({ ...memberTask(label, base, member), accuracy }),
    errors: checkChoice(`${label}: accuracy`, setup.accuracy ?? true, [true, false])
      ? { hasMaps: hasMaps(base), measureLate }
      : undefined,
    warningsOf: (task) => task.model.warnings,
    finalState: (result) => finalState(result, grid),
  };
}
