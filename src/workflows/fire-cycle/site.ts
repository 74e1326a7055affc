/** Where vegetation grows: its cells, and what drives it there. */
import { checkNumber, checkOptions, isRecord, type Range } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { zeroCelsius } from '../../core/constants.js';
import { finiteRange } from '../../core/display.js';
import { invalid } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import { type Coefficient, isShape } from '../../core/shapes.js';
import { type ForcingSeries, isForcingSeries, Periods } from '../../models/vegetation/forcing.js';
import type { GrowthLaw } from '../../models/vegetation/growth-law.js';
import { outdoorKelvin, share } from '../../models/vegetation/inputs.js';
import { type ByPlant, plantEntries, type PlantName } from '../../models/vegetation/plants.js';
import {
  checkProductivityUnit,
  isProductivityLaw,
  type ProductivityLaw,
} from '../../models/vegetation/productivity.js';
import { readSoilConstants, type SoilConstants } from '../../models/vegetation/soil.js';
import { usualGrowth } from '../../models/vegetation/triffid.js';

/** Something that drives growth: a number, a map, or a series in time that is the same everywhere. */
export type GrowthForcing = Coefficient | ForcingSeries;

/** What makes the soil decay. */
export interface SoilOptions {
  /** In K. 298.15 by default. */
  readonly temperature?: GrowthForcing;
  /** Its water, as a share of saturation. By default that at which it decays fastest. */
  readonly saturation?: GrowthForcing;
  /** The same at the wilting point. 0.3 by default. */
  readonly wiltingSaturation?: Coefficient;
}

/** What grows, and where. */
export interface SiteOptions {
  /** {@link triffid} with all five plant types by default. */
  readonly growth?: GrowthLaw;
  /** Π: net primary productivity, in kg C per year and m² of covered ground. One for all plant types, or one for each. */
  readonly productivity: GrowthForcing | ProductivityLaw | ByPlant<GrowthForcing | ProductivityLaw>;
  /** Of the leaves, in K, for a law with phenology. */
  readonly temperature?: GrowthForcing;
  readonly soil?: SoilOptions;
  /** Per year. With it, fallen leaves and twigs are fuel until they decay into the soil. {@link litterDecay} estimates it. */
  readonly litterDecay?: number;
  /** Without it, the vegetation is that of one point. */
  readonly grid?: Grid;
}

export const siteNames = ['growth', 'productivity', 'temperature', 'soil', 'litterDecay', 'grid'];

/** In years. Growth stops at the end of every period of a series, so a day is short enough. */
const shortestPeriod = 1e-3;

function checkGrowth(label: string, law: GrowthLaw): GrowthLaw {
  if (!isRecord(law) || !(law.plants instanceof Array) || typeof law.rates !== 'function')
    throw invalid(`${label}: growth`, 'a growth law, such as triffid() gives', law);
  checkNumber(`${label}: growth.yearLength (in s)`, law.yearLength, { positive: true });
  return law;
}

/** The checked options. */
export class GrowthSite {
  readonly law: GrowthLaw;
  readonly soilConstants: SoilConstants;
  readonly names: readonly PlantName[];
  readonly grid?: Grid;
  readonly cells: number;
  readonly litterDecay?: number;
  /** By the name of their symbols. */
  readonly forcings: Record<string, number | Float64Array | Periods> = {};
  readonly productivityLaws = new Map<PlantName, ProductivityLaw>();
  readonly series: readonly Periods[];

  constructor(
    readonly label: string,
    options: SiteOptions,
  ) {
    const { growth = usualGrowth(), grid, soil = {}, temperature, litterDecay } = options;
    this.law = checkGrowth(label, growth);
    this.soilConstants = readSoilConstants(`${label}: growth.soilConstants`, growth.soilConstants);
    this.names = growth.plants.map(({ name }) => name);
    this.grid = grid === undefined ? undefined : checkGrid(`${label}: grid`, grid);
    this.cells = this.grid ? cellCount(this.grid) : 1;
    if (litterDecay !== undefined)
      this.litterDecay = checkNumber(`${label}: litterDecay (per year)`, litterDecay, {
        positive: true,
        maximum: 20,
      });
    this.addProductivity(options.productivity);
    checkOptions(`${label}: soil`, soil, ['temperature', 'saturation', 'wiltingSaturation']);
    if (temperature !== undefined)
      this.forcings.temperature = this.forcing('temperature (in K)', temperature, outdoorKelvin);
    if (soil.saturation !== undefined)
      this.forcings.saturation = this.forcing('soil.saturation', soil.saturation, share);
    this.forcings.soilTemperature = this.forcing(
      'soil.temperature (in K)',
      soil.temperature ?? zeroCelsius + 25,
      outdoorKelvin,
    );
    this.forcings.wilting = this.steady('soil.wiltingSaturation', soil.wiltingSaturation ?? 0.3, {
      minimum: 0,
      maximum: 0.9,
    });
    this.series = [...new Set(Object.values(this.forcings).filter((each) => each instanceof Periods))];
  }

  /** A number, or its value in each cell. */
  steady(name: string, value: unknown, range: Range): number | Float64Array {
    const label = `${this.label}: ${name}`;
    if (!this.grid && (typeof value === 'function' || isShape(value) || isNdArray(value)))
      throw invalid(
        label,
        'a number',
        value,
        'A map needs the option grid, and a change in time a series { values, interval, timing }.',
      );
    const checked = checkCoefficient(label, value, range);
    return typeof checked === 'number' ? checked : sample(label, checked, this.grid as Grid, range);
  }

  private forcing(name: string, value: unknown, range: Range): number | Float64Array | Periods {
    const label = `${this.label}: ${name}`;
    if (Array.isArray(value) || (isRecord(value) && 'times' in value))
      throw invalid(label, 'a number, a map or a series { values, interval, timing }', value);
    if (!isForcingSeries(value)) return this.steady(name, value, range);
    const periods = new Periods(label, value, range);
    if (periods.interval >= shortestPeriod && periods.interval <= 1000) return periods;
    throw invalid(
      `${label}.interval`,
      `from ${shortestPeriod} to 1000 years`,
      periods.interval,
      'resampleForcing makes longer periods.',
    );
  }

  private addProductivity(given: SiteOptions['productivity']): void {
    const isShared =
      !isRecord(given) ||
      [isForcingSeries, isProductivityLaw, isShape, isNdArray].some((test) => test(given)) ||
      'grid' in given;
    if (!isShared) plantEntries(`${this.label}: productivity`, given as ByPlant<unknown>);
    const read = (name: string, value: unknown): number | Float64Array | Periods => {
      // Respiration outweighs growth in some seasons.
      const forcing = this.forcing(
        `${name} (in kg C/(m² yr))`,
        value,
        isForcingSeries(value) ? {} : { minimum: 0 },
      );
      const values =
        forcing instanceof Periods
          ? forcing.values.map(Math.abs)
          : typeof forcing === 'number'
            ? [forcing]
            : forcing;
      const isSeasonal = forcing instanceof Periods && forcing.interval < 1;
      checkProductivityUnit(`${this.label}: ${name}`, finiteRange(values)[1], isSeasonal ? 15 : undefined);
      return forcing;
    };
    let shared: number | Float64Array | Periods | undefined;
    for (const name of this.names) {
      const value: unknown = isShared ? given : (given as ByPlant<unknown>)[name];
      if (isProductivityLaw(value)) this.productivityLaws.set(name, value);
      else
        this.forcings[`${name}.productivity`] = isShared
          ? (shared ??= read('productivity', value))
          : read(`productivity.${name}`, value);
    }
  }

  /**
   * The span from one whole year, or end of a series' period, to the next. Growth is always computed across these, with
   * the means over them, whatever else happens.
   */
  periodAt(time: number): [from: number, to: number] {
    const year = Math.floor(time);
    const spans = this.series.map((series) => series.around(time));
    const from = Math.max(year, ...spans.map(([start]) => start));
    const to = Math.min(year + 1, ...spans.map(([, end]) => end));
    // Twelve twelfths must end where the year does.
    return [from, year + 1 - to < 1e-10 ? year + 1 : to];
  }

  inputsOver(from: number, to: number): Record<string, number | Float64Array> {
    const entries = Object.entries(this.forcings).map(([name, each]) => [
      name,
      each instanceof Periods ? each.mean(from, to) : each,
    ]);
    return Object.fromEntries(entries) as Record<string, number | Float64Array>;
  }
}
