/** What the jobs of every kind share. */
import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';

export function checkJobVersion(job: Record<string, unknown>, version: number): void {
  if (job.version === version) return;
  const remedy = 'Install the same release of wildfire-pde on every machine.';
  throw invalid("A job's version", String(version), job.version, remedy);
}

/** Whether it is a code and a message, as a warning or a failure is. */
export function isWarning(value: unknown): boolean {
  return isRecord(value) && typeof value.code === 'string' && typeof value.message === 'string';
}
