/** From what a member names to the run that it stands for. */
import { checkChoice, checkNumber, type Range } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import { ownerOf, type ParameterValue } from '../../core/parameter.js';
import { symbolsOf } from '../../numerics/accuracy/conditions.js';
import { checkStart, fieldNames, type Initial, temperatureRange } from '../../numerics/pde/initial.js';
import { checkSolverOptions, solverOptionNames, type SolverOptions } from '../../numerics/pde/settings.js';
import { hotStart, movedShape, sampledInitial } from './initial-fields.js';
import { memberJobs, readJob } from './job.js';
import type { Request } from './outcome.js';
import { isMoved } from './patches.js';
import { type FireSubject, type Member, pick, type StudyKind } from './subject.js';
import { finalState, measureLate, measuresOf, runTask, type Task } from './task.js';

/** What the members of a study share. */
export interface StudySetup extends SolverOptions {
  readonly grid: Grid;
  readonly initial?: Initial;
  /** When each run ends at the latest, in s. */
  readonly until: number;
  /** Whether to state the error in each member's front speed, as the column `speedError`. True by default. */
  readonly accuracy?: boolean;
}

function rangeIn(model: Model): (field: string) => Range {
  return (name) => model.equations.fields.find((field) => field.name === name) ?? temperatureRange(model);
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
    initial: sampledInitial(`${label}: initial.`, grid, initial, rangeIn(model)),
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

function memberTask(label: string, base: Task, member: Member): Task {
  const { model, grid } = base;
  const own = [...parameterNames(model), ...fieldNames(model)];
  const fields = pick(member, fieldNames(model)) as Initial;
  const initial = { ...base.initial, ...sampledInitial('The initial ', grid, fields, rangeIn(model)) };
  if (isMoved(member)) initial.temperature = movedShape(initial.temperature, member);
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

function modelSubject(label: string, model: Model, setup: StudySetup, request: Request): FireSubject<Task> {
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
    namesAre: 'parameter or initial field',
    movable: ['temperature'],
    taskOf: (member, accuracy) => ({ ...memberTask(label, base, member), accuracy }),
    errors: checkChoice(`${label}: accuracy`, setup.accuracy ?? true, [true, false])
      ? { hasMaps: hasMaps(base), measureLate }
      : undefined,
    warningsOf: (task) => task.model.warnings,
    finalState: (result) => finalState(result, grid),
    ignitionsAre: 'initial temperature',
    readIgnition: (name, ignition) => hotStart(name, ignition, grid),
  };
}

export const modelStudies: StudyKind<Model, StudySetup> = {
  setupNames: ['grid', 'initial', 'until', 'accuracy', ...solverOptionNames],
  checkSource: checkModel,
  subjectOf: modelSubject,
  runJob(job) {
    const task = readJob(job);
    // The other cores have members of their own.
    return runTask({ ...task, solver: { ...task.solver, threads: 1 } });
  },
};
