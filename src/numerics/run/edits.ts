/** Carries what a user has changed in a run's fields over to the parts of its state that are not shown. */
import type { Range } from '../../core/checks.js';
import { cellCount } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import type { FireState, ResumeState } from '../pde/state.js';
import { patchesOf } from './finest.js';
import type { Run } from './result.js';

type Arrays = Readonly<Record<string, Float64Array>>;

/** The arrays of a state, under the names that the levels of a refined run have for them. */
function arraysOf({ fields, arrivalTime, peakTemperature }: FireState): Arrays {
  return mapValues({ ...fields, '@arrival': arrivalTime, '@peak': peakTemperature }, ({ data }) => data);
}

/** A state that also holds copies of those arrays that its hidden parts depend on. */
export function withReported(hidden: ResumeState, state: FireState): ResumeState {
  const arrays = hidden.patches ? arraysOf(state) : hidden.initialBiomass && { biomass: state.biomass.data };
  return arrays ? { ...hidden, reported: mapValues(arrays, (values) => values.slice()) } : hidden;
}

/**
 * What becomes of the values within a cell whose mean goes from `before` to `after`. They keep their pattern, and shrink
 * towards the bound that the mean comes nearer to. So a cell that is cleared, filled or quenched is so throughout.
 */
function keepingDetail(
  before: number,
  after: number,
  lowest: number,
  range: Range,
): (value: number) => number {
  const bound = after < before ? (range.minimum ?? lowest) : range.maximum;
  if (bound === undefined) return (value) => value + after - before;
  const share = (after - bound) / (before - bound);
  if (!(share > 0 && share <= 1)) return () => after;
  return (value) => bound + share * (value - bound);
}

/** For each level from 1 on, the cell of the grid in which each of its saved cells lies. */
function ownersOf(run: Run): Int32Array[] {
  return patchesOf(run).levels.map((patches) => {
    const owners = new Int32Array(patches.reduce((total, patch) => total + cellCount(patch), 0));
    let at = 0;
    for (const { level, first, cells } of patches) {
      for (let row = first[1]; row < first[1] + cells[1]; row++)
        for (let column = first[0]; column < first[0] + cells[0]; column++)
          owners[at++] = (row >> level) * run.grid.cells[0] + (column >> level);
    }
    return owners;
  });
}

/** The fuel from which a cell's arrival is judged, so that thinning it does not pass for burning. */
function rescaled(initial: Float64Array, before: Float64Array, after: Float64Array): Float64Array {
  return initial.map((fuel, cell) => {
    if (after[cell] === before[cell]) return fuel;
    return before[cell] > 0 ? Math.min(1, (fuel * after[cell]) / before[cell]) : after[cell];
  });
}

function editedLevels(
  levels: readonly Arrays[],
  owners: readonly Int32Array[],
  name: string,
  { before, after, range }: { before: Float64Array; after: Float64Array; range?: Range },
): Arrays[] {
  // Without latent heat, the enthalpy is the temperature.
  const key = name === 'temperature' && !(name in levels[0]) ? 'enthalpy' : name;
  const lowest = before.slice();
  levels.forEach((values, level) =>
    owners[level].forEach((cell, at) => (lowest[cell] = Math.min(lowest[cell], values[key][at]))),
  );
  return levels.map((values, level) => {
    const edited = values[key].map((value, at) => {
      const cell = owners[level][at];
      if (after[cell] === before[cell]) return value;
      return range ? keepingDetail(before[cell], after[cell], lowest[cell], range)(value) : after[cell];
    });
    const initial = name === 'biomass' ? values['@initialBiomass'] : undefined;
    return {
      ...values,
      [key]: edited,
      ...(initial && { '@initialBiomass': rescaled(initial, values[key], edited) }),
    };
  });
}

/** The hidden state that goes with the fields as they are now. It is the same object if they have not been changed. */
export function editedState(run: Run): ResumeState {
  const hidden = run.resumeState;
  const { fields } = run.model.equations;
  const { reported = {}, patches, initialBiomass } = hidden;
  const arrays = arraysOf(run);
  const changed = Object.keys(reported).filter((name) =>
    reported[name].some((value, cell) => value !== arrays[name][cell]),
  );
  if (changed.length === 0) return hidden;
  let levels = patches?.levels.map(({ values }) => values) ?? [];
  const owners = ownersOf(run);
  for (const name of levels.length > 0 ? changed : []) {
    const range = name === 'temperature' ? {} : fields.find((field) => field.name === name);
    levels = editedLevels(levels, owners, name, { before: reported[name], after: arrays[name], range });
  }
  return {
    ...hidden,
    reported: undefined,
    initialBiomass: initialBiomass && rescaled(initialBiomass, reported.biomass, arrays.biomass),
    patches: patches && {
      ...patches,
      levels: patches.levels.map(({ keys }, level) => ({ keys, values: levels[level] })),
      isEdited: true,
    },
  };
}
