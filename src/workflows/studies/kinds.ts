/** What `sweep` and `riskMap` can run. A new kind is one entry here. */
import { isRecord } from '../../core/checks.js';
import { frontJobFormat, gasJobFormat, jobFormat } from './job-format.js';
import { modelStudies } from './members.js';
import type { StudyKind } from './subject.js';

export interface KindEntry {
  /** What a risk map calls the thing that it ran. */
  readonly name: string;
  readonly jobFormat: string;
  takes(source: unknown): boolean;
  /** On demand, where the main entry does not otherwise need the solver. */
  load(): Promise<StudyKind>;
}

/** The first that takes a source runs it. The last takes anything, and refuses what is no model. */
export const studyKinds: readonly KindEntry[] = [
  {
    name: 'law',
    jobFormat: frontJobFormat,
    takes: (source) => isRecord(source) && 'on' in source,
    load: async () => (await import('./front-subject.js')).frontStudies,
  },
  {
    name: 'gas',
    jobFormat: gasJobFormat,
    takes: (source) => isRecord(source) && 'stages' in source,
    load: async () => (await import('./gas-subject.js')).gasStudies,
  },
  { name: 'model', jobFormat, takes: () => true, load: () => Promise.resolve(modelStudies) },
];

export function kindOf(source: unknown): KindEntry {
  return studyKinds.find((kind) => kind.takes(source)) as KindEntry;
}
