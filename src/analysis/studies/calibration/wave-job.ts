/** The speed of one travelling wave, as a job for any executor. */
import { checkNumber, checkOptions, isRecord } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import type { Model } from '../../../core/model.js';
import { failureOf, type JobKind } from '../../../execution/job.js';
import { modelFromJSON } from '../../../models/from-json.js';
import { type FrontOptions, travellingWave } from '../../waves/travelling-wave.js';
import { checkJobVersion, isWarning } from '../job-format.js';
import { type Member, withParameters } from '../members.js';
import type { Outcome, Prediction } from './observations.js';

export const waveJobFormat = 'wildfire-pde/wave-job';

export interface WaveTask {
  readonly model: Model;
  /** Parameters to set. They are apart from the model, so that a worker reads and compiles that only once. */
  readonly values: Member;
  readonly front: FrontOptions;
  /** The parameters by which to differentiate the speed. */
  readonly derivatives: readonly string[];
  /** Whether to find the wave's own warnings, which takes several times as long as its speed. */
  readonly checked: boolean;
}

export function solve({ model, values, front, derivatives, checked }: WaveTask): Outcome {
  try {
    const wave = travellingWave(withParameters(model, values), front) as null | {
      speed: number;
      warnings?: Prediction['warnings'];
      speedDerivatives?(names: readonly string[]): Record<string, number>;
    };
    if (!wave) return { speed: 0 };
    return {
      speed: wave.speed,
      derivatives: derivatives.length > 0 ? wave.speedDerivatives?.(derivatives) : undefined,
      warnings: checked ? wave.warnings : undefined,
    };
  } catch (error) {
    return failureOf(error);
  }
}

const isPlain = (value: unknown): boolean => [value].flat().every(Number.isFinite);
const texts = new WeakMap<Model, string>();

function write({ model, values, ...rest }: WaveTask): string {
  if (!Object.values(values).every(isPlain))
    return write({ ...rest, model: withParameters(model, values), values: {} });
  const text = texts.get(model) ?? JSON.stringify(model);
  texts.set(model, text);
  return JSON.stringify({ format: waveJobFormat, version: 1, model: text, values, ...rest });
}

let last: { text: unknown; model: Model } | undefined;

/** What is not checked here, the model and its wave check. */
export function readWaveJob(job: Record<string, unknown>): WaveTask {
  checkJobVersion(job, 1);
  checkOptions('A job', job, ['format', 'version', 'model', 'values', 'front', 'derivatives', 'checked']);
  if (!last || last.text !== job.model) last = { text: job.model, model: modelFromJSON(job.model) };
  return { ...(job as unknown as WaveTask), model: last.model };
}

function check(outcome: unknown): Outcome {
  const label = "A wave's result";
  if (!isRecord(outcome)) throw invalid(label, '{ speed }', outcome);
  if (isWarning(outcome.error)) return outcome as unknown as Outcome;
  const { speed, derivatives = {}, warnings = [] } = outcome;
  if (!Array.isArray(warnings) || !warnings.every(isWarning))
    throw invalid(`${label}: warnings`, 'an array', warnings);
  checkNumber(`${label}: speed`, speed);
  if (!isRecord(derivatives)) throw invalid(`${label}: derivatives`, 'an object', derivatives);
  return outcome as unknown as Prediction;
}

export const waveJobs: JobKind<WaveTask, Prediction> = {
  write,
  run: (task) => Promise.resolve(solve(task)),
  check,
};
