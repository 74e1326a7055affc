import { derivative } from '../../core/algebra.js';
import { checkInteger, checkOptions } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, type Warning } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { readValues } from '../../core/options.js';
import { symbol, symbols } from '../../core/parameter.js';
import type { RunResult } from '../../core/result.js';
import {
  exposureParameters,
  incidentIn,
  layerModel,
  radiantWarming,
  type Streams,
  twoStreams,
} from '../../models/fuel/degradation/bed-radiation.js';
import { eachSolid, type Released, releasedBy, type Solids } from '../../models/fuel/degradation/products.js';
import { CoupledLayers, type LayerEquations, type LayersAtTime } from '../../numerics/column/layers.js';
import { compileValues } from '../../numerics/kernel/pointwise.js';
import { stopsOf } from '../../numerics/point/stops.js';
import type { LumpedSystem } from '../../numerics/point/system.js';
import { calculateInSlices, type Watched } from '../../numerics/run/calculation.js';
import { supervisionNames } from '../../numerics/run/supervision.js';
import { bedOf, type ExposedFuel, exposureNames, grass, massLossOf, solidsOf } from './particle.js';
import { checkTimes, scalesOf, startOf, systemOf } from './point.js';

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
export interface ColumnDegradation extends RunResult {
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
}

const label = 'degradeColumn';

const bedOptions = {
  depth: { unit: 'm', positive: true },
  packingRatio: { positive: true, maximum: 1 },
  conductivity: { default: 0.05, minimum: 0 },
};
/** Of a layer. Beyond it the layer takes up half of the radiation. */
const greatestOpticalDepth = 0.7;

/** The radiation on the top of a bed, in W/m², as a function of the time. */
function irradianceOf({ uniform }: LumpedSystem): (time: number) => number {
  const irradiance = uniform.withCourses(uniform.equations.expand(symbol('fuelIrradiance')));
  const read = compileValues([irradiance], ['time'], uniform);
  return (time) => read(Float64Array.of(time))[0];
}

/** A bed, divided into layers. */
class LayeredBed {
  /** A particle in the gas and the radiation above the bed. */
  readonly top: LumpedSystem;
  readonly solver: CoupledLayers;
  private readonly model: Model;
  private readonly depth: number;
  /** Of the dry fuel, in kg/m². */
  private readonly load: number;
  private readonly count: number;
  /** The number of layers of which each takes up a fifth of the radiation. */
  private readonly enough: number;
  private readonly absorptionCoefficient: number;
  private readonly opticalDepth: number;
  /** Of the fuel at the start, and of the ground throughout, in K. */
  private readonly temperature: number;
  private readonly irradiance: (time: number) => number;
  private readonly massLoss: (state: Float64Array) => number;

  constructor(options: DegradeColumnOptions) {
    const { depth, packingRatio, conductivity } = readValues(label, options, bedOptions);
    this.model = bedOf(label, options, packingRatio);
    this.depth = depth;
    this.absorptionCoefficient = ((options.surfaceToVolume ?? grass.surfaceToVolume) * packingRatio) / 4;
    this.enough = Math.ceil(10 * this.absorptionCoefficient * depth);
    const usual = Math.min(100, Math.max(10, this.enough));
    this.count = checkInteger(`${label}: layers`, options.layers ?? usual, 1, 400);
    const thickness = depth / this.count;
    this.opticalDepth = 2 * this.absorptionCoefficient * thickness;
    this.temperature = options.temperature ?? grass.temperature;
    this.top = systemOf(label, this.model);
    this.load = depth * this.top.valueOf(symbols.density);
    this.irradiance = irradianceOf(this.top);
    this.massLoss = massLossOf(this.top);
    const layer = systemOf(label, layerModel(this.model, this.opticalDepth));
    const start = startOf(layer, this.temperature);
    const states = Array.from({ length: this.count }, () => start);
    this.solver = new CoupledLayers(label, this.equationsOf(layer, conductivity / thickness ** 2), states);
  }

  private equationsOf(layer: LumpedSystem, conductance: number): LayerEquations {
    const inputs = { names: exposureParameters, values: new Float64Array(exposureParameters.length) };
    const { heating, capacity } = layer.uniform.equations;
    return {
      ode: layer.compileOde(inputs),
      scales: scalesOf(layer),
      heating: layer.compile([heating, derivative(heating, 'temperature'), capacity], inputs),
      conductance,
      expose: ({ start, incident, trend, conducted }) =>
        inputs.values.set([start, incident, trend, conducted]),
      incidentOn: (layers) => incidentIn(this.streamsIn(layers)),
      inKelvin: radiantWarming,
    };
  }

  private streamsIn({ time, states }: LayersAtTime): Streams {
    const temperatures = states.map((state) => state[0]);
    return twoStreams(temperatures, this.opticalDepth, this.irradiance(time), this.temperature);
  }

  private describe(layers: LayersAtTime): ColumnState {
    const { top, count, load } = this;
    const { time, states } = layers;
    const solids = states.map((state) => solidsOf(top, state));
    const { down, up } = this.streamsIn(layers);
    return {
      time,
      temperature: states.map((state) => state[0]),
      ...eachSolid((name) => solids.map((each) => each[name])),
      massLossRate: (load / count) * states.reduce((total, state) => total + this.massLoss(state), 0),
      transmitted: down[count],
      emitted: up[0],
    };
  }

  private warnings(): Warning[] {
    const { model, opticalDepth, enough } = this;
    if (opticalDepth <= greatestOpticalDepth) return [...model.warnings];
    const message = `A layer takes up ${brief(-100 * Math.expm1(-opticalDepth), 2)}% of the radiation, so the top heats too slowly. Use ${enough} layers, or follow only the top of the bed.`;
    return [...model.warnings, { code: 'coarse-grid', message }];
  }

  result(saved: readonly LayersAtTime[], peakTemperature: number): ColumnDegradation {
    const { top, count, absorptionCoefficient } = this;
    const snapshots = saved.map((layers) => this.describe(layers));
    const final = this.describe(this.solver.state());
    const means = eachSolid((name) => final[name].reduce((a, b) => a + b) / count);
    return {
      time: final.time,
      depth: final.water.map((_, layer) => (layer + 0.5) * (this.depth / count)),
      absorptionCoefficient,
      peakTemperature,
      snapshots: summarised(snapshots, () => `${snapshots.length} snapshots`),
      final,
      released: releasedBy(means, (parameter) => top.valueOf(parameter)),
      warnings: this.warnings(),
    };
  }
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
    ...Object.keys(bedOptions),
    'layers',
    ...supervisionNames,
  ]);
  const { until, saveAt } = checkTimes(label, {
    until: options.until ?? grass.until,
    saveAt: options.saveAt,
  });
  const bed = new LayeredBed(options);
  let peakTemperature = -Infinity;
  const notePeak = ({ states }: LayersAtTime): void => {
    for (const state of states) peakTemperature = Math.max(peakTemperature, state[0]);
  };
  const result = (saved: readonly LayersAtTime[]): ColumnDegradation => bed.result(saved, peakTemperature);
  const calculation = {
    label,
    until,
    solver: bed.solver,
    saveAt: saveAt ?? Array.from({ length: 201 }, (_, index) => until * (index / 200)),
    // The second makes the steps land on the turns of the forcings.
    observers: [{ observe: notePeak }, { at: stopsOf(bed.top.courses, until), observe: notePeak }],
    lastGood: result,
  };
  return result(await calculateInSlices(calculation, options));
}
