/** A member of a study of fire cycles: as JSON text for a worker, its run, and what comes back. It holds no code. */
import { isRecord } from '../../core/checks.js';
import { invalid, type Warning, WildfireError } from '../../core/errors.js';
import { copyField, isNdArray, toField } from '../../core/field.js';
import { Model } from '../../core/model.js';
import { mapValues } from '../../core/records.js';
import { familyOf, systemFormat } from '../../core/system-family.js';
import { failureOf, type JobFailure, type JobKind } from '../../execution/job.js';
import { modelFromJSON } from '../../models/from-json.js';
import { lawFormat, ParametricLaw } from '../../models/spread/parametric-law.js';
import { ctem } from '../../models/vegetation/ctem/competition.js';
import { growthLawFromJSON } from '../../models/vegetation/from-json.js';
import { total } from '../../models/vegetation/inputs.js';
import { weatherProductivity } from '../../models/vegetation/jules.js';
import type { PlantName } from '../../models/vegetation/plants.js';
import { recipeOf } from '../../models/vegetation/recipe.js';
import type { Stand } from '../../models/vegetation/stand.js';
import { triffid, usualGrowth } from '../../models/vegetation/triffid.js';
import { integratorNamed, isRebuildable } from '../../numerics/time/named.js';
import type { Integrator } from '../../numerics/time/integrator.js';
import { lawFromJSON } from '../landscape/law-from-json.js';
import { checkJobVersion, cycleJobFormat, isWarning } from '../studies/job-format.js';
import { packNumbers, unpackNumbers } from '../studies/packing.js';
import { regimeOf } from './burning.js';
import { asGrown, isGrown } from './cells.js';
import { necrosisDamage, proportionalDamage } from './damage.js';
import { frontFire, lumpedFire, pdeFire } from './fires.js';
import { bedFuel, physicalFuel, relativeFuel } from './fuel-maps.js';
import { ctemIgnition, regularFires, seibIgnition } from './ignitions.js';
import { fireCycle, type FireCycleOptions } from './run.js';

export interface CycleSuccess {
  readonly values: Readonly<Record<string, number>>;
  readonly warnings: readonly Warning[];
}

const version = 1;

const makers: Record<string, (options: never) => unknown> = {
  triffid,
  ctem,
  weatherProductivity,
  regularFires,
  ctemIgnition,
  seibIgnition,
  relativeFuel,
  physicalFuel,
  bedFuel,
  lumpedFire,
  pdeFire,
  frontFire,
  proportionalDamage,
  necrosisDamage,
  stand: asGrown,
  integrator: ({ name }: Integrator) => integratorNamed(name),
  field: ({ data, shape }: { data: string; shape: number[] }) => toField(unpackNumbers(data), shape),
  stored: ({ text }: { text: string }) => {
    const json = JSON.parse(text) as { format?: string };
    if (json.format === systemFormat) return growthLawFromJSON(json);
    return json.format === lawFormat ? lawFromJSON(json) : modelFromJSON(json);
  },
};

function stored(value: unknown): object {
  return { made: 'stored', options: { text: JSON.stringify(value) } };
}

function encode(value: unknown, path: string): unknown {
  const parts = (options: object): object =>
    mapValues(
      Object.fromEntries(Object.entries(options).sort(([a], [b]) => (a < b ? -1 : 1))),
      (each, name) => encode(each, `${path}.${name}`),
    );
  const recipe = recipeOf(value);
  if (recipe) return { made: recipe.made, options: parts(recipe.options) };
  if (typeof value === 'function')
    throw new WildfireError(
      'not-serialisable',
      `${path.slice(1)} is your own code. Use one of the library's rules, or a map as an ndarray.`,
    );
  if (Array.isArray(value) || value instanceof Float64Array)
    return Array.from(value, (each) => encode(each, path));
  if (!isRecord(value)) return value;
  if (isNdArray(value))
    return { made: 'field', options: { data: packNumbers(copyField(value).data), shape: value.shape } };
  if (value instanceof Model || value instanceof ParametricLaw || familyOf(value)) return stored(value);
  if (path.endsWith('.integrator') && isRebuildable(value as unknown as Integrator))
    return { made: 'integrator', options: { name: value.name } };
  return isGrown(value) ? { made: 'stand', options: parts(value) } : parts(value);
}

function decode(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(decode);
  if (!isRecord(value)) return value;
  if (!('made' in value)) return mapValues(value, decode);
  if (typeof value.made !== 'string' || !Object.hasOwn(makers, value.made))
    throw invalid("A job's rule", "one of the library's", value.made);
  return makers[value.made](decode(value.options) as never);
}

/** Over the second half of a history, by the trapezoidal rule. */
function lateMean(history: readonly Stand[], valueOf: (stand: Stand) => number): number {
  const end = history[history.length - 1];
  const late = history.slice(history.findLastIndex(({ time }) => time <= end.time / 2));
  const integral = total(
    [...late.keys()].slice(1),
    (at) => ((valueOf(late[at]) + valueOf(late[at - 1])) * (late[at].time - late[at - 1].time)) / 2,
  );
  return late.length > 1 ? integral / (end.time - late[0].time) : valueOf(end);
}

export function measuresOf({ growth = usualGrowth() }: FireCycleOptions): string[] {
  return [
    ...growth.plants.map(({ name }) => `${name}Cover`),
    'plantCarbon',
    'soilCarbon',
    'fires',
    'timesBurnt',
    'emission',
  ];
}

/** It never rejects. */
async function run(options: FireCycleOptions, signal?: AbortSignal): Promise<CycleSuccess | JobFailure> {
  try {
    const { history, stand, fires, budget, warnings } = await fireCycle({ ...options, signal });
    const covers = (Object.keys(stand.plants) as PlantName[]).map(
      (name) => [`${name}Cover`, lateMean(history, ({ plants }) => plants[name]?.cover ?? 0)] as const,
    );
    const values = {
      ...Object.fromEntries(covers),
      plantCarbon: lateMean(history, ({ plants }) =>
        total(Object.values(plants), ({ cover, carbon }) => cover * carbon),
      ),
      soilCarbon: lateMean(history, ({ soil }) => soil),
      fires: fires.length,
      timesBurnt: total(fires, ({ burntShare }) => burntShare),
      emission: budget.emission,
    };
    return { values, warnings };
  } catch (error) {
    return failureOf(error);
  }
}

export function runCycleJob(job: Record<string, unknown>): Promise<object> {
  checkJobVersion(job, version);
  return run(decode(job.options) as FireCycleOptions);
}

function write(options: FireCycleOptions): string {
  // The format knows the regime as `ignition`, so both names find the same stored members.
  const named = { ...options, fireRegime: undefined, ignition: regimeOf('fireCycle', options) };
  // So that a refusal names the option as it was given.
  encode(options.fireRegime, '.fireRegime');
  return JSON.stringify({ format: cycleJobFormat, version, options: encode(named, '') });
}

/**
 * A job's text is its name in a state folder. In it, a law that came straight from `triffid` or `ctem` stands as the
 * options of that call, since stored studies know it by them. A worker gets every law as its JSON.
 */
function withWholeLaw(text: string, { growth }: FireCycleOptions): string {
  if (!familyOf(growth)) return text;
  const job = JSON.parse(text) as { options: object };
  return JSON.stringify({ ...job, options: { ...job.options, growth: stored(growth) } });
}

export const cycleJobs: JobKind<FireCycleOptions, CycleSuccess> = {
  write,
  amend: withWholeLaw,
  run,
  check(outcome, options) {
    if (isRecord(outcome) && isWarning(outcome.error)) return outcome as unknown as JobFailure;
    const { values, warnings } = isRecord(outcome) ? outcome : ({} as Record<string, unknown>);
    const isComplete = isRecord(values) && measuresOf(options).every((name) => Number.isFinite(values[name]));
    if (isComplete && Array.isArray(warnings) && warnings.every(isWarning))
      return { values, warnings } as CycleSuccess;
    throw invalid("A fire cycle's outcome", 'its measures and warnings', outcome);
  },
};
