import { type CellReader, createCellReader } from '../../core/cell-reader.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { checkedLater, type OptionTable, readOptions } from '../../core/options.js';
import { checkScalar, type Scalar } from '../../core/varying.js';
import { crowningIntensity } from '../../models/spread/crown-fire.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import { withinIgnition } from '../../numerics/fronts/problem.js';
import { checkFront, type ResumableFront } from '../../numerics/run/front-result.js';
import { gradientReader } from '../../models/spread/conditions.js';
import type { ParametricLaw } from '../../models/spread/parametric-law.js';
import { burningReaderOf } from './burning.js';

/** Options of {@link fireBehaviour}. */
export interface FireBehaviourOptions {
  /**
   * `'front'`, the default, takes the head, flank or back that passed each cell. `'head'` takes the fastest direction
   * there at that time, as FlamMap's maps do.
   */
  readonly direction?: 'front' | 'head';
  /**
   * For a law without a canopy, to mark where crowns would ignite: the height of the lowest ones, in m. Where it is 0
   * or nodata there are none.
   */
  readonly canopyBaseHeight?: Scalar;
  /** Of the crowns, as a fraction of their dry mass. 1 by default. */
  readonly foliarMoisture?: Scalar;
}

/** The result of {@link fireBehaviour}. Its maps are NaN where no front passed: unburnt, or within an ignition. */
export interface FireBehaviour {
  readonly grid: Grid;
  /** Along the ground, at right angles to the front, in m/s. */
  readonly spreadRate: Field;
  /** Byram's fireline intensity, with the heat of the crowns that burnt, in W/m. */
  readonly intensity: Field;
  /** In m. */
  readonly flameLength: Field;
  /** 1 for a surface fire, 2 where trees torched (passive crown fire), and 3 for an active crown fire. */
  readonly fireType: Field;
  /** In K. Only the law of a PDE model gives this and the next two. */
  readonly peakTemperature?: Field;
  /** The biomass that the front left behind. */
  readonly terminalBiomass?: Field;
  /** How long the fuel stayed alight, in s. */
  readonly burningTime?: Field;
  /** With a `canopyBaseHeight`: 1 where the intensity passed Van Wagner's threshold for crown fire, and 0 where not. */
  readonly crownFire?: Field;
}

const label = 'fireBehaviour';
const pdeResults = ['peakTemperature', 'terminalBiomass', 'burningTime'] as const;

const behaviourOptions = {
  direction: { default: 'front', choices: ['front', 'head'] },
  canopyBaseHeight: checkedLater,
  foliarMoisture: checkedLater,
} as const satisfies OptionTable<FireBehaviourOptions>;

/** Gives the intensity at which each cell crowns, and NaN where the moisture of its crowns is unknown. */
function thresholdReader(
  { canopyBaseHeight, foliarMoisture = 1 }: FireBehaviourOptions,
  grid: Grid,
): (cell: number, time: number) => number {
  const readerOf = (name: string, value: unknown, maximum: number): CellReader => {
    const range = { minimum: 0, maximum, nodata: true };
    return createCellReader(`${label}: ${name}`, checkScalar(`${label}: ${name}`, value, range), grid, range);
  };
  const heightIn = readerOf(
    'canopyBaseHeight (in m; LANDFIRE stores tenths of a metre)',
    canopyBaseHeight,
    60,
  );
  const moistureIn = readerOf('foliarMoisture (a fraction: 1 is 100%)', foliarMoisture, 5);
  return (cell, time) => {
    const height = heightIn(cell, time);
    return height > 0 ? crowningIntensity(height, moistureIn(cell, time)) : Infinity;
  };
}

/** The angle of the front's normal in each cell: as the method found it, or else across the lines of equal time. */
function normalReader({
  grid,
  arrivalTime: { data },
  resumeState,
}: ResumableFront): (cell: number) => number {
  const gradientIn = gradientReader((cell) => (data[cell] < Infinity ? data[cell] : NaN), grid);
  return (cell) => {
    if (!Number.isNaN(resumeState.normals[cell])) return resumeState.normals[cell];
    const [east, north] = gradientIn(cell, 0);
    return Math.atan2(north, east);
  };
}

/**
 * Maps how a fire burnt in each cell when it got there, by the {@link rothermelLaw}, {@link fuelBedLaw} or {@link modelLaw} that
 * moved it.
 *
 * @example
 * ```ts
 * const { flameLength, fireType } = fireBehaviour(law, run);
 * ```
 */
export function fireBehaviour(
  law: SpreadLaw,
  run: ResumableFront,
  options: FireBehaviourOptions = {},
): FireBehaviour {
  const burningOn = burningReaderOf(law);
  if (!burningOn)
    throw invalid(
      `${label}: the first argument`,
      'a rothermelLaw, fuelBedLaw or modelLaw, since no other law knows the heat of its fuel',
      law,
    );
  checkFront(`${label}: the second argument`, run);
  const atHead = readOptions(label, options, behaviourOptions).direction === 'head';
  if (options.canopyBaseHeight === undefined && options.foliarMoisture !== undefined)
    throw new WildfireError(
      'invalid-value',
      `${label}: foliarMoisture serves only for crown fire. Give a canopyBaseHeight too.`,
    );
  const grid = checkGrid(`${label}: the run's grid`, run.grid);
  const burningIn = burningOn(grid);
  const thresholdIn = options.canopyBaseHeight === undefined ? undefined : thresholdReader(options, grid);
  const normalIn = normalReader(run);
  const times = run.arrivalTime.data;
  const emptyMap = (): Field => toField(new Float64Array(times.length).fill(NaN), grid.cells);
  const maps = {
    spreadRate: emptyMap(),
    intensity: emptyMap(),
    flameLength: emptyMap(),
    fireType: emptyMap(),
  };
  const crownFire = thresholdIn && emptyMap();
  const ofPde =
    (law as ParametricLaw).name === 'rothermelLaw'
      ? []
      : pdeResults.map((name) => [name, emptyMap()] as const);
  times.forEach((time, cell) => {
    if (!(time < Infinity) || run.resumeState.normals[cell] === withinIgnition) return;
    const burning = burningIn(cell, time, atHead ? undefined : normalIn(cell));
    if (!burning) return;
    maps.spreadRate.data[cell] = burning.rate;
    maps.intensity.data[cell] = burning.intensity;
    maps.flameLength.data[cell] = burning.flameLength;
    maps.fireType.data[cell] = burning.type;
    for (const [name, map] of ofPde) map.data[cell] = burning.result?.(name) ?? NaN;
    const threshold = thresholdIn?.(cell, time) ?? NaN;
    if (!Number.isNaN(threshold)) crownFire!.data[cell] = Number(burning.surfaceIntensity >= threshold);
  });
  return { grid: run.grid, ...maps, ...Object.fromEntries(ofPde), ...(crownFire && { crownFire }) };
}
