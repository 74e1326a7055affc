/** Between the arrays of a run and the stands that users give and get. */
import { checkNumber, checkOptions, isRecord, type Range } from '../../core/checks.js';
import { brief, invalid } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { named } from '../../core/formula.js';
import { describeCell } from '../../core/grid.js';
import type { Coefficient } from '../../core/shapes.js';
import { compileFormulas } from '../../numerics/kernel/pointwise.js';
import { allometry } from '../../models/vegetation/allometry.js';
import type { PlantState } from '../../models/vegetation/equilibrium.js';
import { share } from '../../models/vegetation/inputs.js';
import {
  type ByPlant,
  coverFloor,
  leafAreaFloor,
  type Plant,
  plantEntries,
  type PlantName,
  seedCover,
} from '../../models/vegetation/plants.js';
import type { Stand } from '../../models/vegetation/stand.js';
import type { Cells } from '../../numerics/cells/cells.js';
import type { GrowthSite } from './site.js';

/** How a plant type starts. The result of `triffidEquilibrium` is one. */
export interface InitialPlant {
  /** 0.01 by default. */
  readonly cover?: Coefficient;
  /** By default that at which it starts to spread, L_min. */
  readonly leafAreaIndex?: Coefficient;
}

/** The vegetation at time 0. The `stand` or the `map` of an earlier run is one. */
export interface InitialStand {
  /** Types that are left out start from the least cover, 1e-6. Without this option, all start from 0.01. */
  readonly plants?: ByPlant<InitialPlant>;
  /** In kg C/m². 0 by default. */
  readonly litter?: Coefficient;
  /** In kg C/m². 0 by default. */
  readonly soil?: Coefficient;
}

const plantKeys = ['leafAreaIndex', 'carbon', 'cover', 'height', 'fineFuel', 'rootCarbon'] as const;
/** In years. Each cell soon finds its own. */
const firstStep = 0.05;

export function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let cell = 0; cell < values.length; cell++) sum += values[cell];
  return sum / values.length;
}

/** A plant type's carbon as a function of its leaf area index. */
export function carbonFunction(plant: Plant): (leafAreaIndex: number) => number {
  const compiled = compileFormulas([allometry(plant, named('leafArea')).carbon], ['leafArea'], {
    valueOf: () => NaN,
  });
  const leafArea = new Float64Array(1);
  const carbon = new Float64Array(1);
  return (value) => {
    leafArea[0] = value;
    compiled(leafArea, carbon);
    return carbon[0];
  };
}

/** The most ground that the plants of any cell cover together, and that cell. */
export function greatestCover(names: readonly PlantName[], state: Cells): { cover: number; cell: number } {
  const covers = names.map((name) => state[`${name}.cover`]);
  let most = 0;
  let where = 0;
  for (let cell = 0; cell < covers[0].length; cell++) {
    let cover = 0;
    for (let index = 0; index < covers.length; index++) cover += covers[index][cell];
    if (cover > most) {
      most = cover;
      where = cell;
    }
  }
  return { cover: most, cell: where };
}

/** The stands that runs gave. TRIFFID's own covers can add up to more than 1, and must be accepted back. */
const grown = new WeakSet<object>();

export function initialCells(site: GrowthSite, initial: InitialStand = {}): Cells {
  const { label, cells, law, names, grid } = site;
  if (isRecord(initial) && 'budget' in initial)
    throw invalid(
      `${label}: initial`,
      'a stand',
      initial,
      "Pass the run's stand or map, or go on from it with resume.",
    );
  // A run's own stand may be passed, with all that it reports.
  checkOptions(`${label}: initial`, initial as Stand, ['plants', 'litter', 'soil', 'time']);
  const { plants, litter = 0, soil = 0 }: InitialStand = initial;
  const given = new Map(plantEntries(`${label}: initial.plants`, plants ?? {}, names));
  const filled = (value: number): Float64Array => new Float64Array(cells).fill(value);
  const field = (name: string, value: unknown, range: Range, floor = -Infinity): Float64Array => {
    const values = site.steady(`initial.${name}`, value, range);
    return (typeof values === 'number' ? filled(values) : values).map((each) => Math.max(floor, each));
  };
  const state: Record<string, Float64Array> = {
    time: filled(0),
    step: filled(firstStep),
    production: filled(0),
    respiration: filled(0),
    emission: filled(0),
    litter: field('litter (in kg C/m²)', litter, { minimum: 0, maximum: site.litterDecay ? 50 : undefined }),
  };
  if (!site.litterDecay && state.litter.some((carbon) => carbon > 0))
    throw invalid(`${label}: litterDecay (per year)`, 'given if there is initial litter', undefined);
  const stock = field('soil (in kg C/m²)', soil, grown.has(initial) ? {} : { minimum: 0, maximum: 1000 });
  const seed = checkNumber(`${label}: growth.seedCover`, law.seedCover ?? seedCover, share);
  for (const plant of law.plants) {
    const { name } = plant;
    const start = given.get(name) ?? { cover: plants ? 0 : seed };
    checkOptions(`${label}: initial.plants.${name}`, start as object, [
      ...plantKeys,
      'recoveryRate',
      'litterfall',
    ]);
    if ('carbon' in start && start.leafAreaIndex === undefined)
      throw invalid(
        `${label}: initial.plants.${name}.leafAreaIndex`,
        'given, since the carbon follows from it',
        undefined,
      );
    const cover = field(`plants.${name}.cover`, start.cover ?? seed, share, coverFloor);
    const leafArea = field(
      `plants.${name}.leafAreaIndex`,
      start.leafAreaIndex ?? plant.minimumLeafArea,
      { minimum: 0, maximum: 30 },
      leafAreaFloor,
    );
    const carbonAt = carbonFunction(plant);
    for (let cell = 0; cell < cells; cell++) stock[cell] += cover[cell] * carbonAt(leafArea[cell]);
    Object.assign(state, {
      [`${name}.cover`]: cover,
      [`${name}.leafAreaIndex`]: leafArea,
      [`${name}.leafShare`]: filled(1),
    });
  }
  const { cover, cell } = greatestCover(names, state);
  if (cover > 1 + 2 * names.length * coverFloor && !grown.has(initial)) {
    const place = grid ? ` in ${describeCell(grid, cell)},` : '';
    throw invalid(
      `${label}: the sum of the initial covers${place}`,
      'at most 1',
      Number(brief(cover, 5)),
      'Each is a share of the ground. To go on from a stored run whose covers overlap, pass it as resume.',
    );
  }
  return { ...state, stock: stock.map((carbon, at) => carbon + state.litter[at]) };
}

function standOf<Value>(
  names: readonly PlantName[],
  time: number,
  read: (key: string, cover?: string) => Value,
): Stand<Value> {
  const plants: Partial<Record<PlantName, PlantState<Value>>> = {};
  for (const name of names) {
    const cover = `${name}.cover`;
    const size = (key: keyof PlantState): Value => read(`${name}.${key}`, cover);
    plants[name] = {
      leafAreaIndex: size('leafAreaIndex'),
      carbon: size('carbon'),
      cover: read(cover),
      height: size('height'),
      fineFuel: size('fineFuel'),
      rootCarbon: size('rootCarbon'),
    };
  }
  return { time, plants, litter: read('litter'), soil: read('soil') };
}

export function standInCell(names: readonly PlantName[], state: Cells, cell: number): Stand {
  return standOf(names, state.time[cell], (key) => state[key][cell]);
}

export const isGrown = (stand: object): boolean => grown.has(stand);

export function asGrown<Kind extends object>(stand: Kind): Kind {
  grown.add(stand);
  return stand;
}

/** What is per m² of covered ground is weighted by the cover. */
export function meanStand({ names, cells }: GrowthSite, state: Cells): Stand {
  if (cells === 1) return asGrown(standInCell(names, state, 0));
  const mean = (key: string, cover?: string): number => {
    if (cover === undefined) return meanOf(state[key]);
    const values = state[key];
    const weights = state[cover];
    let sum = 0;
    let weight = 0;
    for (let cell = 0; cell < cells; cell++) {
      sum += values[cell] * weights[cell];
      weight += weights[cell];
    }
    return sum / weight;
  };
  return asGrown(standOf(names, state.time[0], mean));
}

export function standMap({ names, grid }: GrowthSite, state: Cells): Stand<Field> {
  return asGrown(standOf(names, state.time[0], (key) => toField(state[key].slice(), grid?.cells ?? [1])));
}
