import type { EarlierRun } from '../pde/solver.js';
import type { SavedLevel, SavedPatches } from '../pde/state.js';
import type { Hierarchy } from './hierarchy.js';
import type { Patterns } from './start.js';

/** A copy of the finer levels. The records must have been gathered. */
export function savePatches(hierarchy: Hierarchy, patterns: Patterns, time: number): SavedPatches {
  const { pool } = hierarchy;
  const levels = hierarchy.levels.slice(1).map((level): SavedLevel => {
    pool.enter(level, time);
    const entries = Object.entries(hierarchy.baseGrid.readers).map(([name, read]) => [name, read()] as const);
    return { keys: Float64Array.from(level.patches, ({ key }) => key), values: Object.fromEntries(entries) };
  });
  return {
    levels,
    patterns: Object.fromEntries(Object.entries(patterns).filter(([name]) => name !== 'temperature')),
  };
}

/** Gives a hierarchy the patches of an earlier run, as far as it has levels for them. */
export function loadPatches(hierarchy: Hierarchy, { time, resumeState }: EarlierRun): void {
  const { storage, stored } = hierarchy.pool;
  const saved = resumeState.patches?.levels ?? [];
  const wanted = hierarchy.present().map((keys, level) => (level ? new Set(saved[level - 1]?.keys) : keys));
  hierarchy.arrange(wanted, time, (level) => {
    const { values } = saved[level - 1];
    for (const [name, variable] of Object.entries(stored))
      storage.write(variable, values[name] ?? values.biomass);
    storage.setTemperature(values.temperature ?? values.enthalpy);
  });
}
