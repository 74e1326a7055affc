/** The predicted speeds, and their slopes, as functions of a point in the unit cube of the unknowns. */
import { checkNumber, defined, isRecord, suggest } from '../../../core/checks.js';
import { invalid, WildfireError } from '../../../core/errors.js';
import type { Model } from '../../../core/model.js';
import { ownerOf } from '../../../core/parameter.js';
import { checkEntries, checkInterval } from '../designs.js';
import { parameterNames, withParameters } from '../members.js';
import { type Member, pick } from '../subject.js';
import { type Observation, type PredictionOutcome, speedOf, titleOf } from './observations.js';
import { givenSpeed, type Predictor } from './predictor.js';
import type { WaveTask } from './wave-job.js';

/** An unknown's bounds as the interval from 0 to 1. Logarithmic if they are positive, since they may span decades. */
export interface ScaledUnknown {
  readonly name: string;
  /** Where the search may begin. */
  readonly start: number;
  valueAt(share: number): number;
  slopeAt(share: number): number;
}

export interface Problem {
  readonly model: Model;
  readonly unknowns: readonly ScaledUnknown[];
  readonly observations: readonly Observation[];
  /** A number for each observation, if waves may start from earlier ones. */
  readonly slots?: ReadonlyMap<Observation, number>;
  readonly derive?: (values: never) => Member;
  readonly predict?: (model: Model, observation: Observation) => number;
}

/** Some observations' outcomes at a point. */
export interface Speeds {
  readonly outcomes: readonly PredictionOutcome[];
  /** For each, the slope of its speed along each axis. */
  slopes(): Promise<readonly (readonly number[])[]>;
}

/** Of the cube's side. Long enough that speeds good to 1e-8 give slopes good to 1e-4. */
const speedDifference = 1e-4;
/** The same for what `derive` gives, which is good to rounding. */
const valueDifference = 1e-7;

export function createUnknowns(
  model: Model,
  bounds: unknown,
  start: Member,
  hasOwnNames: boolean,
): ScaledUnknown[] {
  const entries = checkEntries('calibrate: bounds', '{ cooling: [1000, 8000] }', bounds);
  const stray = Object.keys(start).find((name) => !entries.some(([each]) => each === name));
  if (stray !== undefined) {
    const remedy = suggest(
      stray,
      entries.map(([name]) => name),
    );
    throw new WildfireError(
      'unknown-parameter',
      `calibrate: start has '${stray}', which has no bounds. ${remedy}`,
    );
  }
  return entries.map(([name, interval]) => {
    const [low, high] = checkInterval(`calibrate: bounds.${name}`, interval);
    if (!hasOwnNames || parameterNames(model).includes(name))
      for (const end of [low, high]) withParameters(model, { [name]: end });
    const span = low > 0 ? Math.log(high / low) : high - low;
    const inside = (share: number): number => (low > 0 ? low * Math.exp(share * span) : low + share * span);
    const first =
      start[name] === undefined
        ? Number(model.parameters[name])
        : checkNumber(`calibrate: start.${name}`, start[name], { minimum: low, maximum: high });
    return {
      name,
      start: first >= low && first <= high ? (low > 0 ? Math.log(first / low) : first - low) / span : 0.5,
      valueAt: (share) => (share === 1 ? high : Math.min(high, inside(share))),
      slopeAt: (share) => (low > 0 ? inside(share) * span : span),
    };
  });
}

/** Refuses conditions that the model does not take, or that fix an unknown. */
export function checkConditions(
  { model, unknowns, derive }: Problem,
  observations: readonly Observation[],
  index: number,
): void {
  const { conditions = {} } = observations[index];
  const title = `calibrate: ${titleOf(observations, index)}`;
  const fixed = unknowns.find(({ name }) =>
    Object.keys(conditions).some((set) => set === name || set === ownerOf(name) || ownerOf(set) === name),
  );
  if (fixed) {
    const message = `${title} sets ${fixed.name}, which is also to be fitted. Take it out of conditions or of bounds.`;
    throw new WildfireError('invalid-value', message);
  }
  try {
    withParameters(model, derive ? ofModel(model, conditions) : conditions);
  } catch (cause) {
    if (!(cause instanceof WildfireError)) throw cause;
    throw new WildfireError(cause.code, `${title}: ${cause.message}`, { cause });
  }
}

/** Those of some values that are the model's parameters. */
export function ofModel(model: Model, values: Member): Member {
  return pick(values, parameterNames(model));
}

export function unknownsAt({ unknowns }: Problem, point: readonly number[]): Record<string, number> {
  return Object.fromEntries(unknowns.map((unknown, axis) => [unknown.name, unknown.valueAt(point[axis])]));
}

/** The parameters that the model takes for an observation. */
export function parametersAt(
  problem: Problem,
  point: readonly number[],
  { conditions }: Observation,
): Member {
  const { model, derive } = problem;
  const given = { ...conditions, ...unknownsAt(problem, point) };
  if (!derive) return given;
  // `readBurns` keeps some values under their columns' names, where a spread does not find them.
  const all = Object.getOwnPropertyNames(conditions ?? {}).map((name) => [name, conditions?.[name]]);
  const derived: unknown = derive({ ...Object.fromEntries(all), ...given } as never);
  if (!isRecord(derived)) throw invalid('calibrate: what derive returns', 'an object of parameters', derived);
  const kept = Object.entries(ofModel(model, given)).filter(([name]) => derived[ownerOf(name)] === undefined);
  return { ...Object.fromEntries(kept), ...defined(derived) };
}

/** With each vector as its components, under the names by which a wave is differentiated. */
function byComponent(model: Model, values: Member): Map<string, unknown> {
  return new Map(
    Object.entries(values).flatMap(([name, value]) =>
      model.parts.declarations.get(name)?.isVector
        ? [value].flat().map((part, axis) => [`${name}.${'xy'[axis]}`, part] as const)
        : [[name, value] as const],
    ),
  );
}

/** For each axis, how fast each parameter changes along it. Nothing if one that may change is no number. */
function parameterSlopes(
  problem: Problem,
  point: readonly number[],
  observation: Observation,
): Map<string, number>[] | undefined {
  const valuesAt = (at: readonly number[]): Map<string, unknown> =>
    byComponent(problem.model, parametersAt(problem, at, observation));
  const here = valuesAt(point);
  const slopes = point.map((share, axis) => {
    const step = share > 0.5 ? -valueDifference : valueDifference;
    const changed = [...valuesAt(point.with(axis, share + step))].filter(
      ([name, value]) => value !== here.get(name),
    );
    return new Map(
      changed.map(([name, value]) => [
        name,
        typeof value === 'number' ? (value - Number(here.get(name))) / step : NaN,
      ]),
    );
  });
  return slopes.every((each) => [...each.values()].every(Number.isFinite)) ? slopes : undefined;
}

/** Central differences, or one-sided ones at a bound or beside a point without an answer. */
async function differenced(
  outcomesAt: (point: readonly number[]) => Promise<readonly PredictionOutcome[]>,
  point: readonly number[],
  here: readonly PredictionOutcome[],
): Promise<number[][]> {
  const rows = here.map(() => point.map(() => 0));
  for (const [axis, share] of point.entries()) {
    const sides: number[][] = [];
    for (const step of [speedDifference, -speedDifference].filter(
      (each) => share + each >= 0 && share + each <= 1,
    )) {
      const outcomes = await outcomesAt(point.with(axis, share + step));
      sides.push(outcomes.map((outcome, row) => (speedOf(outcome) - speedOf(here[row])) / step));
    }
    rows.forEach((slopes, row) => {
      const known = sides.map((side) => side[row]).filter(Number.isFinite);
      slopes[axis] = known.reduce((mean, slope) => mean + slope / known.length, 0);
    });
  }
  return rows;
}

/** `purpose` says what is wanted beside the speeds, if it is best found along with them. */
export async function speedsAt(
  problem: Problem,
  predictor: Predictor,
  point: readonly number[],
  observations: readonly Observation[],
  purpose: 'speeds' | 'slopes' | 'warnings',
): Promise<Speeds> {
  const { model, predict } = problem;
  const chains: (Map<string, number>[] | undefined)[] = [];
  const taskOf = ([row, observation]: [number, Observation]): WaveTask | PredictionOutcome => {
    const values = parametersAt(problem, point, observation);
    if (predict)
      return givenSpeed(
        'calibrate: what predict returns',
        predict(withParameters(model, values), observation),
      );
    if (purpose === 'slopes') chains[row] = parameterSlopes(problem, point, observation);
    const derivatives = [...new Set(chains[row]?.flatMap((slopes) => [...slopes.keys()]))];
    const { biomass, direction } = observation;
    const slot = problem.slots?.get(observation);
    return {
      model,
      values,
      front: { biomass, direction },
      derivatives,
      checked: purpose === 'warnings',
      slot,
    };
  };
  const outcomes = await predictor.solve(await predictor.each([...observations.entries()], taskOf));
  const slopes = async (): Promise<number[][]> => {
    const rows = outcomes.map((outcome, row) => {
      if ('error' in outcome) return point.map(() => 0);
      const chained = chains[row]?.map((each) =>
        [...each].reduce(
          (sum, [name, slope]) =>
            sum + slope * (outcome.speed === 0 ? 0 : (outcome.derivatives?.[name] ?? NaN)),
          0,
        ),
      );
      return chained?.every(Number.isFinite) ? chained : undefined;
    });
    const lacking = (_: unknown, row: number): boolean => !rows[row];
    const rest = observations.filter(lacking);
    const outcomesAt = async (at: readonly number[]): Promise<readonly PredictionOutcome[]> =>
      (await speedsAt(problem, predictor, at, rest, 'speeds')).outcomes;
    const found = await differenced(outcomesAt, point, outcomes.filter(lacking));
    return rows.map((row) => row ?? (found.shift() as number[]));
  };
  let known: Promise<number[][]> | undefined;
  return {
    outcomes,
    slopes() {
      known ??= slopes();
      return known;
    },
  };
}
