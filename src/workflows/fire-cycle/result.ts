/** What a run of vegetation gives, and how it is stored. */
import { checkNumber, checkNumbers, isRecord } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, describe, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import type { RunResult } from '../../core/result.js';
import type { Stand } from '../../models/vegetation/stand.js';
import { RunErrorBase } from '../../numerics/run/error.js';
import { checkPacked, packNumbers, unpackNumbers } from '../studies/packing.js';
import type { FireRecord } from './burning.js';
import type { Cells } from '../../numerics/cells/cells.js';
import type { GrowthSite } from './site.js';

/** Since time 0, in kg C per m² of ground. */
export interface CarbonBudget {
  /** In plants, litter and soil at time 0. */
  readonly initial: number;
  readonly production: number;
  /** Of the soil. */
  readonly respiration: number;
  /** Of fires. */
  readonly emission: number;
  /** In plants, litter and soil now. It is the first two less the next two, to rounding. */
  readonly stored: number;
}

/** All that a run needs to go on. */
export interface Ledger {
  time: number;
  /** Each cell at the start of the present period, or after its last fire if that came later. */
  base: Cells;
  /** The last year whose fires have been drawn, and those of them that are still to come. */
  drawn: number;
  pending: number[];
  initialCarbon: number;
  readonly history: Stand[];
  readonly snapshots: Stand<Field>[];
  readonly fires: FireRecord[];
  readonly warnings: Warning[];
}

/** Vegetation after some years. Pass it as `resume` to go on from there. */
export interface VegetationRun extends RunResult {
  /** In years. */
  readonly time: number;
  readonly grid?: Grid;
  /** At the end. On a map it is the mean, in which each type's size is weighted by its cover. */
  readonly stand: Stand;
  /** Each cell at the end, if there is a grid. */
  readonly map?: Stand<Field>;
  /** The stand in each whole year, at each time of `saveAt`, and before and after each fire. */
  readonly history: readonly Stand[];
  /** The map at each time of `saveAt`, before any fire at that time. */
  readonly snapshots: readonly Stand<Field>[];
  readonly fires: readonly FireRecord[];
  readonly budget: CarbonBudget;
  /** Reasons not to trust the result, each kind once. */
  readonly warnings: readonly Warning[];
  /** The run as versioned plain data, which `resume` takes as well. */
  toJSON(): VegetationJSON;
}

/** A stored {@link VegetationRun}. */
export interface VegetationJSON {
  readonly format: 'wildfire-pde/vegetation';
  readonly version: number;
  readonly [part: string]: unknown;
}

/** The `RunError` of vegetation. Nothing is lost: `run` is its last good state, which can be resumed. */
export class VegetationError extends RunErrorBase<VegetationRun> {}

const format = 'wildfire-pde/vegetation';
const version = 1;

/** The arrays of a cell's state. All others follow from them. */
function stateKeys(names: readonly string[]): string[] {
  const ofPlants = names.flatMap((name) =>
    ['cover', 'leafAreaIndex', 'leafShare'].map((key) => `${name}.${key}`),
  );
  return ['time', 'step', 'litter', 'stock', 'production', 'respiration', 'emission', ...ofPlants];
}

function copyLedger(ledger: Ledger): Ledger {
  const { pending, history, snapshots, fires, warnings } = ledger;
  return {
    ...ledger,
    pending: [...pending],
    history: [...history],
    snapshots: [...snapshots],
    fires: [...fires],
    warnings: [...warnings],
  };
}

function convertStand<From, To>(stand: Stand<From>, convert: (value: From) => To): Stand<To> {
  const plants = mapValues(stand.plants as Record<string, Record<string, From>>, (state) =>
    mapValues(state, convert),
  );
  return { time: stand.time, plants, litter: convert(stand.litter), soil: convert(stand.soil) };
}

function describeRun({ time, stand, fires, warnings }: VegetationRun): string {
  const plants = Object.entries(stand.plants).map(
    ([name, { cover, carbon }]) => `  ${name}: cover ${brief(cover, 3)}, carbon ${brief(carbon, 3)} kg/m²`,
  );
  const lines = [`Vegetation after ${brief(time, 7)} years and ${fires.length} fires`, ...plants];
  return [...lines, ...warnings.map(({ message }) => `  Warning: ${message}`)].join('\n');
}

export function createRun<Extra>(
  { grid, names }: GrowthSite,
  live: Ledger,
  present: Pick<VegetationRun, 'stand' | 'map' | 'budget'> & Extra,
): VegetationRun & Extra {
  const ledger = copyLedger(live);
  const { time, history, snapshots, fires, warnings } = copyLedger(live);
  const toJSON = (): VegetationJSON => ({
    format,
    version,
    cells: grid?.cells ?? [],
    plants: names,
    time,
    drawn: ledger.drawn,
    pending: ledger.pending,
    initialCarbon: ledger.initialCarbon,
    history: ledger.history,
    fires: ledger.fires,
    warnings: ledger.warnings,
    base: Object.fromEntries(stateKeys(names).map((key) => [key, packNumbers(ledger.base[key])])),
    snapshots: ledger.snapshots.map((map) => convertStand(map, ({ data }) => packNumbers(data))),
  });
  const run = { time, grid, ...present, history, snapshots, fires, warnings, toJSON };
  // Not enumerable, so that a run can be posted to a worker.
  return summarised(Object.defineProperty(run, 'toJSON', { enumerable: false }), describeRun);
}

/** From a run, or from its JSON. */
export function readLedger({ label, grid, names, cells }: GrowthSite, resume: unknown): Ledger {
  const name = `${label}: resume`;
  const saved: unknown =
    isRecord(resume) && typeof resume.toJSON === 'function'
      ? (resume as unknown as VegetationRun).toJSON()
      : resume;
  if (!isRecord(saved) || saved.format !== format)
    throw invalid(name, 'an earlier run of vegetation, or its parsed JSON', resume);
  if (saved.version !== version)
    throw new WildfireError(
      'invalid-file',
      `${name} has version ${describe(saved.version)}, but this release reads ${version}. Update wildfire-pde.`,
    );
  const checkSame = (what: string, had: unknown, has: unknown): void => {
    if (String(had) === String(has)) return;
    const message = `${name} has the ${what} ${describe(had)}, but this run has ${describe(has)}. Give it the same options again.`;
    throw new WildfireError('shape-mismatch', message);
  };
  checkSame('cells', saved.cells, grid?.cells ?? []);
  checkSame('plants', saved.plants, names);
  const unpack = (text: unknown): Float64Array => {
    checkPacked(`${name}: each of its arrays`, text, 8 * cells);
    return unpackNumbers(text);
  };
  const lists = ['history', 'snapshots', 'fires', 'warnings'];
  const { base } = saved;
  if (!isRecord(base) || !lists.every((list) => Array.isArray(saved[list]) && saved[list].every(isRecord)))
    throw new WildfireError('invalid-file', `${name} is damaged: it lacks its state or its history.`);
  const { history, snapshots, fires, warnings } = saved as unknown as Ledger;
  return copyLedger({
    time: checkNumber(`${name}.time`, saved.time, { minimum: 0 }),
    base: Object.fromEntries(stateKeys(names).map((key) => [key, unpack(base[key])])),
    drawn: checkNumber(`${name}.drawn`, saved.drawn),
    pending: checkNumbers(`${name}.pending`, saved.pending),
    initialCarbon: checkNumber(`${name}.initialCarbon`, saved.initialCarbon),
    snapshots: snapshots.map((map) => convertStand(map, (text) => toField(unpack(text), grid?.cells ?? [1]))),
    history,
    fires,
    warnings,
  });
}
