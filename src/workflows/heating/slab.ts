import { checkInteger, checkNumber } from '../../core/checks.js';
import { stefanBoltzmann } from '../../core/constants.js';
import { summarised } from '../../core/display.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { type Checked, checkedLater, flag, type OptionTable, readOptions } from '../../core/options.js';
import type { RunResult } from '../../core/result.js';
import { SurfaceBalance } from '../../models/fuel/diurnal/balance.js';
import { checkLayers, divided, type SolidLayer } from '../../models/fuel/diurnal/solids.js';
import { checkForcing, type Forcing, type ForcingCourse, kelvinRange } from '../../models/fuel/forcing.js';
import { ConductionColumn } from '../../numerics/column/conduction.js';
import { type ColumnFaces, evenSteps, HeatedColumn, type HeatedState } from '../../numerics/column/heated.js';
import { stopsOf } from '../../numerics/point/stops.js';
import { calculate } from '../../numerics/run/calculation.js';

/** Options of {@link heatSlab}. */
export interface SlabOptions {
  /** From the front to the back. */
  readonly layers: readonly SolidLayer[];
  /** At the start, in K: a number, or a function of the depth in m. */
  readonly temperature: number | ((depth: number) => number);
  /** Of the air, and of the surroundings that the front sees, in K. By default the front's at the start. */
  readonly airTemperature?: Forcing;
  /** h, in W/(m² K). */
  readonly heatTransfer: Forcing;
  /** From a heater or a flame, in W/m². The front absorbs the share ε of it. 0 by default. */
  readonly externalFlux?: Forcing;
  /** ε. 0.9 by default. */
  readonly emissivity?: number;
  /** Whether the front exchanges radiation with its surroundings. True by default. */
  readonly emits?: boolean;
  /** `'insulated'`, the default, or the back's temperature in K. */
  readonly back?: 'insulated' | Forcing;
  /** In K, for `ignitionTime`. The slab stays inert above it. */
  readonly ignitionTemperature?: number;
  /** When to end, in s. */
  readonly until: number;
  /** In each layer. By default 200 in all. */
  readonly cells?: number;
  /** The longest step, in s. By default a 4000th of the run. */
  readonly timeStep?: number;
}

/** What {@link heatSlab} returns. Temperatures are in K. */
export interface SlabHeating extends RunResult {
  /** At every step: the temperatures of the two faces, and the mean by heat capacity. */
  readonly trajectory: Readonly<Record<'time' | 'front' | 'back' | 'mean', readonly number[]>>;
  /** At the end, for each cell's middle, whose depth is in m. */
  readonly profile: Readonly<Record<'depth' | 'temperature', readonly number[]>>;
  /** When the mean first reaches `ignitionTemperature`, in s; `Infinity` if it does not. */
  readonly ignitionTime: number;
  /** The heat that has entered through the front and the back, in J/m². */
  readonly heatSupplied: number;
}

const label = 'heatSlab';
/** Of cells times steps: a few seconds. */
const mostWork = 2e8;

const slabOptions = {
  layers: { check: checkLayers },
  temperature: checkedLater,
  airTemperature: checkedLater,
  heatTransfer: { check: (name: string, value: Forcing) => checkForcing(name, value, { minimum: 0 }) },
  externalFlux: {
    default: 0,
    unit: 'W/m²',
    check: (name: string, value: Forcing) => checkForcing(name, value, { minimum: 0, maximum: 5e6 }),
  },
  emissivity: { default: 0.9, minimum: 0, maximum: 1 },
  emits: flag(true),
  back: { default: 'insulated', check: checkBack },
  ignitionTemperature: { optional: true, unit: 'K', ...kelvinRange },
  until: { unit: 's', positive: true },
  cells: checkedLater,
  timeStep: { optional: true, unit: 's', positive: true },
} as const satisfies OptionTable<SlabOptions>;

type Slab = Checked<SlabOptions, typeof slabOptions>;

/** The course of the back's temperature, unless it is insulated. */
function checkBack(name: string, back: unknown): ForcingCourse | undefined {
  if (back === 'insulated') return undefined;
  if (typeof back === 'string') throw invalid(name, "'insulated' or a temperature", back);
  return checkForcing(`${name} (in K)`, back, kelvinRange);
}

function columnOf({ layers, cells, back }: Slab): ConductionColumn {
  const count = checkInteger(`${label}: cells`, cells ?? Math.ceil(200 / layers.length), 1, 10_000);
  return new ConductionColumn(
    layers.flatMap((layer) => divided(layer, count)),
    back === undefined,
  );
}

function stepEnds(slab: Slab, air: ForcingCourse, cells: number): number[] {
  const { until, timeStep = until / 4000, heatTransfer, externalFlux, back } = slab;
  if (until / timeStep > Math.min(1e6, mostWork / cells))
    throw new WildfireError(
      'too-large',
      `${label}: ${brief(until / timeStep)} steps of ${cells} cells are too many. Lengthen timeStep.`,
    );
  const stops = stopsOf([air, heatTransfer, externalFlux, ...(back ? [back] : [])], until);
  return evenSteps(stops, (from, to) => Math.ceil(((to - from) / timeStep) * (1 - 1e-9)));
}

function facesOf(
  { heatTransfer, externalFlux, emissivity, emits, back }: Slab,
  air: ForcingCourse,
): ColumnFaces {
  const convection = { slope: 0, coefficient: (): number => convection.slope };
  const balance = new SurfaceBalance(convection);
  balance.emissivity = emits ? emissivity : 0;
  return {
    frontAt(time) {
      convection.slope = heatTransfer.at(time);
      balance.airTemperature = air.at(time);
      const fromSurroundings = balance.emissivity * stefanBoltzmann * balance.airTemperature ** 4;
      balance.absorbed = emissivity * externalFlux.at(time) + fromSurroundings;
      return balance;
    },
    backAt: back?.at,
    checkFront(front, time) {
      if (front >= 100 && front <= kelvinRange.maximum) return;
      throw invalid(
        `${label}: the front's temperature at ${brief(time)} s`,
        'from 100 to 3000 K',
        front,
        'Check the fluxes, or shorten timeStep.',
      );
    },
  };
}

/** When the mean first reaches a temperature, between two steps. */
function timeOfReaching(states: readonly HeatedState[], temperature: number): number {
  const first = states.findIndex(({ mean }) => mean >= temperature);
  if (first <= 0) return first === 0 ? 0 : Infinity;
  const before = states[first - 1];
  const after = states[first];
  return after.time - ((after.time - before.time) * (after.mean - temperature)) / (after.mean - before.mean);
}

/**
 * Heats the front of a dry, inert slab, such as a board or a bed of needles under a radiant panel (Saxena et al.).
 *
 * @example
 * ```ts
 * const needles = { thickness: 0.036, conductivity: 0.12, density: 51.53, specificHeat: 1470 };
 * heatSlab({ layers: [needles], temperature: 298, heatTransfer: 15, externalFlux: 20e3, ignitionTemperature: 400, until: 100 });
 * ```
 */
export function heatSlab(options: SlabOptions): SlabHeating {
  const slab = readOptions(label, options, slabOptions);
  const { temperature, ignitionTemperature = Infinity, until } = slab;
  const initial = (depth: number): number =>
    checkNumber(
      `${label}: temperature (in K)`,
      typeof temperature === 'function' ? temperature(depth) : temperature,
      kelvinRange,
    );
  const air = checkForcing(`${label}: airTemperature (in K)`, slab.airTemperature ?? initial(0), kelvinRange);
  const column = columnOf(slab);
  const ends = stepEnds(slab, air, column.count);
  const temperatures = Float64Array.from(column.depths, initial);
  const solver = new HeatedColumn(column, facesOf(slab, air), ends, temperatures, initial(0));
  const states: HeatedState[] = [];
  const result = (): SlabHeating => {
    const course = (name: keyof HeatedState): number[] => states.map((state) => state[name]);
    const trajectory = {
      time: course('time'),
      front: course('front'),
      back: course('back'),
      mean: course('mean'),
    };
    const profile = { depth: column.depths, temperature: [...temperatures] };
    return {
      time: solver.time,
      trajectory: summarised(trajectory, () => `${states.length} points of time, front, back, mean`),
      profile: summarised(profile, () => `${column.count} points of depth, temperature`),
      ignitionTime: timeOfReaching(states, ignitionTemperature),
      heatSupplied: solver.heatSupplied,
      warnings: [],
    };
  };
  calculate({
    label,
    until,
    solver,
    observers: [{ observe: (state) => states.push(state) }],
    lastGood: result,
  });
  return result();
}
