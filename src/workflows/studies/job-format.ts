/** What the jobs of every kind share. */
import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';

export const jobFormat = 'wildfire-pde/job';
export const frontJobFormat = 'wildfire-pde/front-job';
export const gasJobFormat = 'wildfire-pde/gas-job';
export const cycleJobFormat = 'wildfire-pde/cycle-job';
export const tableJobFormat = 'wildfire-pde/table-job';
export const waveJobFormat = 'wildfire-pde/wave-job';

/** For `JSON.stringify`, so that equal tasks give equal text. */
export function sortedKeys(_: string, value: unknown): unknown {
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/**
 * For `JSON.stringify` of whatever holds a model. What operators need of each other changes no result, and was checked
 * before the job was written. So it is no part of a job's name, by which stored members are found.
 */
export function withoutNeeds(key: string, value: unknown): unknown {
  if (key !== 'operators' || !Array.isArray(value)) return value;
  return value.map((operator: object) => ({ ...operator, needs: undefined }));
}

export function checkJobVersion(job: Record<string, unknown>, version: number): void {
  if (job.version === version) return;
  const remedy = 'Install the same release of wildfire-pde on every machine.';
  throw invalid("A job's version", String(version), job.version, remedy);
}

/** Whether it is a code and a message, as a warning or a failure is. */
export function isWarning(value: unknown): boolean {
  return isRecord(value) && typeof value.code === 'string' && typeof value.message === 'string';
}
