/** The first ensemble. */
import { sideNames } from '../../../core/boundary.js';
import { checkInteger, checkNumber, checkOptions, defined, isRecord } from '../../../core/checks.js';
import { checkCoefficient } from '../../../core/coefficient.js';
import { invalid, WildfireError } from '../../../core/errors.js';
import { type Field, toField } from '../../../core/field.js';
import { centerOfCell, type Grid } from '../../../core/grid.js';
import type { Model } from '../../../core/model.js';
import { pointWeights, weightedMean } from '../../../core/point-weights.js';
import { mapValues } from '../../../core/records.js';
import { sample } from '../../../core/sample.js';
import type { Steps } from '../../../core/steps.js';
import { lostPatchWarnings } from '../../../numerics/fronts/lit-ground.js';
import { fieldNames, type Initial, rangeOfField, temperatureRange } from '../../../numerics/pde/initial.js';
import type { SolverOptions } from '../../../numerics/pde/settings.js';
import { ambientOf } from '../../../numerics/run/lighting.js';
import type { SimulationOptions } from '../../../numerics/run/options.js';
import type { Run } from '../../../numerics/run/result.js';
import { problemOf } from '../../../numerics/run/simulation.js';
import { isFlag } from './analysis.js';
import { closeRun, openRun } from './members.js';
import { type AssimilateOptions, type EnsembleMember, label, type EnsemblePerturbation } from './options.js';
import { createFieldSampler, createNormal } from './random-fields.js';

const usualSize = 40;
const mostMembers = 10_000;

export function checkMembers(members: AssimilateOptions['members'] = usualSize): readonly EnsembleMember[] {
  const name = `${label}: members`;
  if (typeof members === 'number')
    return Array.from({ length: checkInteger(name, members, 2, mostMembers) }, () => ({}));
  if (!(members instanceof Array) || members.length < 2 || members.length > mostMembers)
    throw invalid(
      name,
      `a number from 2 to ${mostMembers}, or a list of so many { initial, ignition, parameters }`,
      members,
    );
  return Array.from(members, (member, index) => {
    checkOptions(`${name}[${index}]`, member, ['initial', 'ignition', 'parameters']);
    for (const part of ['initial', 'parameters'] as const)
      if (member[part] !== undefined && !isRecord(member[part]))
        throw invalid(`${name}[${index}].${part}`, 'an object of values by their names', member[part]);
    return member;
  });
}

export function checkPerturbation(
  model: Model,
  grid: Grid,
  { perturbation, members }: AssimilateOptions,
): Required<EnsemblePerturbation> {
  const name = `${label}: perturbation`;
  const side = Math.min(...grid.size);
  const isOwn = members instanceof Array;
  const given = perturbation ?? (isOwn ? {} : { displacement: side / 20 });
  checkOptions(name, given, ['displacement', 'fields', 'correlationLength']);
  const { displacement = 0, fields = {}, correlationLength = side / 10 } = given;
  checkOptions(`${name}.fields`, fields, fieldNames(model));
  return {
    displacement: checkNumber(`${name}.displacement (in m)`, displacement, { minimum: 0 }),
    fields: mapValues(defined(fields), (size, field) =>
      checkNumber(`${name}.fields.${field}`, size, { minimum: 0 }),
    ),
    correlationLength: checkNumber(`${name}.correlationLength (in m)`, correlationLength, { positive: true }),
  };
}

/** Draws that add up to zero, so that the ensemble's mean is the start that was given. */
function centred(count: number, draw: () => Float64Array): Float64Array[] {
  const draws = Array.from({ length: count }, draw);
  const mean = draws[0].map((_, index) => draws.reduce((sum, each) => sum + each[index], 0) / count);
  for (const each of draws) mean.forEach((value, index) => (each[index] -= value));
  return draws;
}

/** A field moved by an offset. What comes in over an edge that is not periodic continues the values at that edge. */
function displaced(values: Float64Array, grid: Grid, offset: Float64Array): Float64Array {
  return values.map((_, cell) => {
    const place = centerOfCell(grid, cell);
    const source = grid.size.map((size, axis) => {
      const within = place[axis] - offset[axis] - grid.origin[axis];
      const isPeriodic = grid.boundary[sideNames[axis][0]] === 'periodic';
      return (
        grid.origin[axis] +
        (isPeriodic ? ((within % size) + size) % size : Math.min(Math.max(within, 0), size))
      );
    });
    const { cells, weights } = pointWeights(label, grid, source);
    return weightedMean(weights, (index) => values[cells[index]]);
  });
}

/** Adds noise to a field, within its range. Ground without fuel gets none. */
function withNoise(
  model: Model,
  name: string,
  values: Float64Array,
  noise: Float64Array,
  size: number,
): Float64Array {
  const equation = model.equations.fields.find((field) => field.name === name);
  if (equation && isFlag(equation, values))
    throw new WildfireError(
      'not-applicable',
      `${label}: perturbation.fields.${name} cannot be used, because that field is a flag, which is 0 or 1. Give members of your own.`,
    );
  const { minimum = -Infinity, maximum = Infinity, positive } = rangeOfField(model, name);
  return values.map((value, cell) => {
    if (equation === model.equations.biomass && value === 0) return 0;
    return Math.min(Math.max(value + size * noise[cell], positive ? value / 2 : minimum), maximum);
  });
}

/** What sets one member apart by chance. */
interface Chance {
  /** In m. */
  readonly offset?: Float64Array;
  readonly noise: Readonly<Record<string, { readonly size: number; readonly field: Float64Array }>>;
}

function startMember(model: Model, options: SimulationOptions, { offset, noise }: Chance): Run {
  const problem = problemOf(label, model, options);
  const { grid, start = 0, patches = [], firstPatches = [] } = problem;
  const ambient = sample(label, ambientOf(problem, start), grid);
  const name = `${label}: initial.temperature`;
  const range = temperatureRange(model);
  const given = problem.initial?.temperature;
  let temperature =
    given === undefined ? ambient : sample(name, checkCoefficient(name, given, range), grid, range);
  if (offset) {
    const excess = displaced(
      temperature.map((value, cell) => value - ambient[cell]),
      grid,
      offset,
    );
    temperature = excess.map((value, cell) => ambient[cell] + value);
  }
  const perturbed = (field: string, values: Float64Array): Field =>
    toField(
      noise[field] ? withNoise(model, field, values, noise[field].field, noise[field].size) : values,
      grid.cells,
    );
  const later = patches.length > 0 ? patches.map(({ saved }) => saved) : undefined;
  const begin = (initial: Initial): Run =>
    closeRun(
      openRun(model, { ...options, initial, ignition: later } as SimulationOptions),
      lostPatchWarnings(firstPatches, grid),
    );
  const initial = { ...options.initial, temperature: perturbed('temperature', temperature) };
  const run = begin(initial);
  // The other fields may have defaults, which only a run knows.
  const others = Object.keys(noise).filter((field) => field !== 'temperature');
  if (others.length === 0) return run;
  return begin({
    ...initial,
    ...Object.fromEntries(others.map((field) => [field, perturbed(field, run.fields[field].data)])),
  });
}

export function modelOfMember(model: Model, parameters: EnsembleMember['parameters']): Model {
  return parameters ? model.set(parameters as Parameters<Model['set']>[0]) : model;
}

export function* firstEnsemble(
  model: Model,
  common: Pick<AssimilateOptions, 'initial' | 'ignition'> &
    Omit<SolverOptions, 'ignition'> & { grid: Grid; startTime: number },
  members: readonly EnsembleMember[],
  { displacement, fields, correlationLength }: Required<EnsemblePerturbation>,
  seed: number,
): Steps<Run[]> {
  const { grid, startTime } = common;
  const normal = createNormal(seed);
  const offsets = centred(members.length, () => Float64Array.from(grid.size, () => displacement * normal()));
  const noises = mapValues(fields, () =>
    centred(members.length, createFieldSampler(grid, correlationLength, normal)),
  );
  const runs: Run[] = [];
  for (const [index, { initial, ignition = common.ignition, parameters }] of members.entries()) {
    const options = {
      ...common,
      initial: { ...common.initial, ...(initial && defined(initial)) },
      ignition,
      until: startTime,
      accuracy: false,
    };
    const chance = {
      offset: displacement > 0 ? offsets[index] : undefined,
      noise: mapValues(fields, (size, name) => ({ size, field: noises[name][index] })),
    };
    runs.push(startMember(modelOfMember(model, parameters), options, chance));
    yield;
  }
  return runs;
}
