/** The state that a run starts from: fields that were given, or an earlier run that may have been edited. */
import { checkCoefficient } from '../../core/coefficient.js';
import { invalid } from '../../core/errors.js';
import { copyField, type Field, isNdArray, toField } from '../../core/field.js';
import { cellCount, centerOfCell, describeCell, type Grid } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import { withinRounding } from '../../core/rounding.js';
import { createReader, sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import type { Physics } from '../mesh/storage.js';
import { fieldNames, type Initial, rangeOfField, type Records, recordNames } from '../pde/initial.js';
import { editedState } from './edits.js';
import type { Run } from './result.js';

/** A record may be infinite, which no other coefficient may. */
export function sampleRecord(label: string, value: unknown, grid: Grid): Float64Array {
  const isPlain = typeof value === 'number' || typeof value === 'function';
  const checked = isNdArray(value) ? copyField(value) : isPlain ? value : checkCoefficient(label, value);
  const read = createReader(label, checked as Coefficient, grid);
  return new Float64Array(cellCount(grid)).map((_, cell) => {
    const own = read(...centerOfCell(grid, cell), cell);
    if (typeof own === 'number' && !Number.isNaN(own)) return own;
    throw invalid(`${label} in ${describeCell(grid, cell)},`, 'a number, or Infinity', own);
  });
}

/** Parts the fields of a fresh start from what its cells have been through. */
export function freshStart(
  label: string,
  model: Physics,
  grid: Grid,
  given: Initial,
  start: number,
): { initial: Initial; records: Records } {
  const fields = fieldNames(model);
  const [arrivalTime, peakTemperature] = recordNames.map((name) =>
    given[name] === undefined || fields.includes(name)
      ? undefined
      : sampleRecord(`${label}: initial.${name}`, given[name], grid),
  );
  const entries = fields
    .filter((name) => given[name] !== undefined)
    .map((name) => [name, withinRounding(given[name], rangeOfField(model, name), start)] as const);
  return {
    initial: Object.fromEntries(entries),
    // A later map of arrivals serves for any of its run's snapshots.
    records: { arrivalTime: arrivalTime?.map((time) => (time > start ? Infinity : time)), peakTemperature },
  };
}

/** An earlier run with checked copies of its fields, whose hidden state has followed whatever was changed in them. */
export function resumedRun(label: string, model: Physics, run: Run): Run {
  const { grid } = run;
  const fields = mapValues(run.fields as Record<string, Field>, (field, name) => {
    const where = `${label}: resume.${name}`;
    const range = rangeOfField(model, name);
    const checked = checkCoefficient(where, withinRounding(field, range), range);
    return toField(sample(where, checked, grid, range), grid.cells);
  });
  const [arrivalTime, peakTemperature] = recordNames.map((name) =>
    toField(sampleRecord(`${label}: resume.${name}`, run[name], grid), grid.cells),
  );
  const { temperature, biomass } = fields;
  const shown = { fields, temperature, biomass, arrivalTime, peakTemperature };
  // Its error may not have been measured yet, and reading it would do that.
  const over = (changes: object): Run => Object.create(run, Object.getOwnPropertyDescriptors(changes)) as Run;
  return over({ ...shown, resumeState: editedState(over(shown)) });
}
