import { checkChoice, checkInteger, checkNumber, checkOptions } from '../../core/checks.js';
import { stefanBoltzmann } from '../../core/constants.js';
import { summarised } from '../../core/display.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { type Forcing, forcingAt, kelvinRange, stopsOf } from '../../models/fuel/forcing.js';
import { SurfaceBalance } from '../../models/fuel/diurnal/balance.js';
import { checkLayers, ConductionColumn, divided, type SolidLayer } from '../../models/fuel/diurnal/solids.js';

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
export interface SlabHeating {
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

function columnOf({ layers, cells, back = 'insulated' }: SlabOptions): ConductionColumn {
  const checked = checkLayers(`${label}: layers`, layers);
  const count = checkInteger(`${label}: cells`, cells ?? Math.ceil(200 / checked.length), 1, 10_000);
  return new ConductionColumn(
    checked.flatMap((layer) => divided(layer, count)),
    back === 'insulated',
  );
}

function stepEnds(options: SlabOptions, cells: number): number[] {
  const until = checkNumber(`${label}: until (in s)`, options.until, { positive: true });
  const longest = checkNumber(`${label}: timeStep (in s)`, options.timeStep ?? until / 4000, {
    positive: true,
  });
  if (until / longest > Math.min(1e6, mostWork / cells))
    throw new WildfireError(
      'too-large',
      `${label}: ${brief(until / longest)} steps of ${cells} cells are too many. Lengthen timeStep.`,
    );
  return stopsOf(Object.values(options), until).flatMap((stop, index, stops) => {
    const from = stops[index - 1] ?? 0;
    const count = Math.ceil(((stop - from) / longest) * (1 - 1e-9));
    return Array.from({ length: count }, (_, step) => stop - ((stop - from) * (count - 1 - step)) / count);
  });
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
  checkOptions(label, options, [
    'layers',
    'temperature',
    'airTemperature',
    'heatTransfer',
    'externalFlux',
    'emissivity',
    'emits',
    'back',
    'ignitionTemperature',
    'until',
    'cells',
    'timeStep',
  ]);
  const { temperature, back = 'insulated', ignitionTemperature } = options;
  if (typeof back === 'string' && back !== 'insulated')
    throw invalid(`${label}: back`, "'insulated' or a temperature", back);
  const column = columnOf(options);
  const initial = (depth: number): number =>
    checkNumber(
      `${label}: temperature (in K)`,
      typeof temperature === 'function' ? temperature(depth) : temperature,
      kelvinRange,
    );
  const air = forcingAt(`${label}: airTemperature (in K)`, options.airTemperature ?? initial(0), kelvinRange);
  const transfer = forcingAt(`${label}: heatTransfer`, options.heatTransfer, { minimum: 0 });
  const external = forcingAt(`${label}: externalFlux (in W/m²)`, options.externalFlux ?? 0, {
    minimum: 0,
    maximum: 5e6,
  });
  const behind = back === 'insulated' ? undefined : forcingAt(`${label}: back (in K)`, back, kelvinRange);
  const emissivity = checkNumber(`${label}: emissivity`, options.emissivity ?? 0.9, {
    minimum: 0,
    maximum: 1,
  });
  const emits = checkChoice(`${label}: emits`, options.emits ?? true, [true, false]);
  if (ignitionTemperature !== undefined)
    checkNumber(`${label}: ignitionTemperature (in K)`, ignitionTemperature, kelvinRange);

  const { capacities, conductances, topResistance, count } = column;
  const convection = { slope: 0, coefficient: (): number => convection.slope };
  const balance = Object.assign(new SurfaceBalance(convection), { emissivity: emits ? emissivity : 0 });
  const state = Float64Array.from(column.depths, initial);
  const capacity = capacities.reduce((a, b) => a + b);
  const trajectory = {
    time: [] as number[],
    front: [] as number[],
    back: [] as number[],
    mean: [] as number[],
  };
  let now = 0;
  let front = initial(0);
  let flux = 0;
  let heatSupplied = 0;
  const fromBack = (): number => conductances[count - 1] * ((behind?.(now) ?? 0) - state[count - 1]);
  const record = (): void => {
    trajectory.time.push(now);
    trajectory.front.push(front);
    trajectory.back.push(behind?.(now) ?? state[count - 1]);
    trajectory.mean.push(
      state.reduce((total, value, cell) => total + value * capacities[cell], 0) / capacity,
    );
  };
  record();
  for (const time of stepEnds(options, count)) {
    // The first step takes the flux at its end alone, which damps the jolt of the start.
    const width = time - now;
    const weight = now === 0 ? 1 : 0.5;
    const backBefore = fromBack();
    convection.slope = transfer(time);
    balance.airTemperature = air(time);
    balance.absorbed =
      emissivity * external(time) + balance.emissivity * stefanBoltzmann * balance.airTemperature ** 4;
    column.setStep(width);
    const earlier = (1 - weight) * flux;
    const below = column.begin(state, 0, behind?.(now) ?? 0, behind?.(time) ?? 0) + column.response * earlier;
    const resistance = topResistance + weight * column.response;
    front = balance.solve(front, below, resistance);
    if (!(front >= 100 && front <= kelvinRange.maximum))
      throw invalid(
        `${label}: the front's temperature at ${brief(time)} s`,
        'from 100 to 3000 K',
        front,
        'Check the fluxes, or shorten timeStep.',
      );
    flux = (front - below) / resistance;
    now = time;
    column.end(state, 0, earlier + weight * flux);
    heatSupplied += width * (earlier + weight * flux + (backBefore + fromBack()) / 2);
    record();
  }
  const { time, mean } = trajectory;
  const lit = mean.findIndex((value) => value >= (ignitionTemperature ?? Infinity));
  const early =
    lit > 0
      ? ((time[lit] - time[lit - 1]) * (mean[lit] - ignitionTemperature!)) / (mean[lit] - mean[lit - 1])
      : 0;
  return {
    trajectory: summarised(trajectory, () => `${time.length} points of time, front, back, mean`),
    profile: summarised(
      { depth: column.depths, temperature: [...state] },
      () => `${count} points of depth, temperature`,
    ),
    ignitionTime: lit < 0 ? Infinity : time[lit] - early,
    heatSupplied,
  };
}
