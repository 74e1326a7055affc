import { checkInteger, checkNumber, checkOptions, defined } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, type Warning } from '../../core/errors.js';
import { symbol } from '../../core/parameter.js';
import type { Progress } from '../../numerics/run/loop.js';
import { inBackground, type Watched } from '../../models/fuel/cell/background.js';
import { FuelCell } from '../../models/fuel/cell/cell.js';
import { checkTimes, stopsOf } from '../../models/fuel/forcing.js';
import { Layers } from './layers.js';
import {
  bedOf,
  type ExposedFuel,
  exposureNames,
  grass,
  type Released,
  releasedBy,
  type Solids,
  solidsOf,
  trendOf,
} from './particle.js';

/** Options of {@link degradeColumn}. The irradiance falls on the top; the gas is the same at every depth. */
export interface DegradeColumnOptions extends ExposedFuel, Watched {
  /** Of the bed, δ, in m. */
  readonly depth: number;
  /** The share of the bed that is solid, β. */
  readonly packingRatio: number;
  /** Of the bed, in W/(m K). 0.05 by default. */
  readonly conductivity?: number;
  /** By default enough that each takes up a fifth of the radiation, from 10 to 100. At most 400. */
  readonly layers?: number;
}

/** A column at one time. Its arrays have a value for each layer, from the top. */
export interface ColumnState extends Solids<readonly number[]> {
  /** In s. */
  readonly time: number;
  /** In K. */
  readonly temperature: readonly number[];
  /** Of the whole column, in kg/(m² s). */
  readonly massLossRate: number;
  /** The radiation that reaches the ground, in W/m². */
  readonly transmitted: number;
  /** The radiation that leaves the top, in W/m². */
  readonly emitted: number;
}

/** What {@link degradeColumn} returns. */
export interface ColumnDegradation {
  /** Of each layer's middle below the top, in m. */
  readonly depth: readonly number[];
  /** κ = σβ/4, in 1/m. */
  readonly absorptionCoefficient: number;
  /** The highest of any layer, in K. */
  readonly peakTemperature: number;
  /** At the times of `saveAt`, in order; by default at 201 even times. */
  readonly snapshots: readonly ColumnState[];
  readonly final: ColumnState;
  /** By the whole column, for each kg of its dry fuel. */
  readonly released: Released;
  readonly warnings: readonly Warning[];
}

const label = 'degradeColumn';

function* solve(options: DegradeColumnOptions): Generator<Progress, ColumnDegradation> {
  const { until, saveAt = Array.from({ length: 201 }, (_, index) => until * (index / 200)) } = checkTimes(
    label,
    { ...grass, ...defined(options) },
  );
  const depth = checkNumber(`${label}: depth (in m)`, options.depth, { positive: true });
  const packing = checkNumber(`${label}: packingRatio`, options.packingRatio, { positive: true, maximum: 1 });
  const conductivity = checkNumber(`${label}: conductivity`, options.conductivity ?? 0.05, { minimum: 0 });
  const bed = bedOf(label, options, packing);
  const absorptionCoefficient = ((options.surfaceToVolume ?? grass.surfaceToVolume) * packing) / 4;
  const enough = Math.ceil(10 * absorptionCoefficient * depth);
  const count = checkInteger(
    `${label}: layers`,
    options.layers ?? Math.min(100, Math.max(10, enough)),
    1,
    400,
  );
  const thickness = depth / count;
  const opticalDepth = 2 * absorptionCoefficient * thickness;

  const top = new FuelCell(label, bed);
  const readTop = top.compile([symbol('fuelIrradiance')]);
  const clock = top.start(0);
  const onTop = new Float64Array(1);
  const layers = new Layers(label, bed, {
    count,
    opticalDepth,
    conductance: conductivity / thickness ** 2,
    temperature: options.temperature ?? grass.temperature,
    irradiance: (time) => (readTop(clock.fill(time), onTop), onTop[0]),
  });
  const trend = trendOf(top);
  const load = depth * top.valueOf(symbol('density'));
  const present = (): ColumnState => {
    const { states, time } = layers;
    const solids = states.map((state) => solidsOf(top, state));
    const [down, up] = layers.streams();
    const [water, dryFuel, char, ash] = (['water', 'dryFuel', 'char', 'ash'] as const).map((name) =>
      solids.map((each) => each[name]),
    );
    const massLossRate = (load / count) * states.reduce((total, state) => total + trend(state)[1], 0);
    const temperature = states.map((state) => state[0]);
    return {
      time,
      temperature,
      water,
      dryFuel,
      char,
      ash,
      massLossRate,
      transmitted: down[count],
      emitted: up[0],
    };
  };

  const wanted = new Set(saveAt);
  const snapshots = wanted.has(0) ? [present()] : [];
  let peakTemperature = layers.states[0][0];
  let steps = 0;
  yield { time: 0, fraction: 0, steps };
  for (const stop of stopsOf([...Object.values(bed.parameters), { times: saveAt }], until)) {
    while (layers.time < stop) {
      layers.step(stop);
      peakTemperature = Math.max(peakTemperature, ...layers.states.map((state) => state[0]));
      yield { time: layers.time, fraction: layers.time / until, steps: ++steps };
    }
    if (wanted.has(stop)) snapshots.push(present());
  }
  const final = present();
  const [water, dryFuel, char, ash] = [final.water, final.dryFuel, final.char, final.ash].map(
    (values) => values.reduce((a, b) => a + b) / count,
  );
  const message = `A layer takes up ${brief(-100 * Math.expm1(-opticalDepth), 2)}% of the radiation, so the top heats too slowly. Use ${enough} layers, or follow only the top of the bed.`;
  return {
    depth: final.water.map((_, layer) => (layer + 0.5) * thickness),
    absorptionCoefficient,
    peakTemperature,
    snapshots: summarised(snapshots, () => `${snapshots.length} snapshots`),
    final,
    released: releasedBy(top, { water, dryFuel, char, ash }),
    warnings: [...bed.warnings, ...(opticalDepth > 0.7 ? [{ code: 'coarse-grid', message }] : [])],
  };
}

/**
 * A bed of fuel that is heated from above: the boundary fuel of Vanella et al. (2021), in a given gas. Each layer is a
 * particle of {@link degradeFuel}. Radiation is absorbed and emitted in depth, and heat is conducted between layers.
 *
 * @example
 * ```ts
 * const bed = await degradeColumn({ depth: 0.21, packingRatio: 0.0026, gasTemperature: 305, heatTransfer: 20, irradiance: 50e3 });
 * ```
 */
export async function degradeColumn(options: DegradeColumnOptions): Promise<ColumnDegradation> {
  checkOptions(label, options, [
    ...exposureNames(),
    'depth',
    'packingRatio',
    'conductivity',
    'layers',
    'onProgress',
    'signal',
  ]);
  return inBackground(label, solve(options), options);
}
