/** Where vegetation grows: its cells, and what drives it there. */
import { checkNumber, checkOptions, isRecord, type Range } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { zeroCelsius } from '../../core/constants.js';
import { finiteRange } from '../../core/display.js';
import { brief, invalid, type Warning } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import { sample } from '../../core/sample.js';
import { isSeries, type TimeSeries } from '../../core/series.js';
import { SeriesMeans, type TimeSpan } from '../../core/series-means.js';
import { type Coefficient, isShape } from '../../core/shapes.js';
import {
  checkCovers,
  type ForcingSeries,
  isForcingSeries,
  readForcing,
} from '../../models/vegetation/forcing.js';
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
import type { CellInputs } from '../../numerics/cells/cells.js';

/** Something that drives growth: a number, a map, or a series that is the same everywhere, with its times in years. */
export type GrowthForcing = Coefficient | ForcingSeries | TimeSeries<number>;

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

export const siteNames = ['growth', 'productivity', 'temperature', 'soil', 'litterDecay', 'grid'] as const;

/** In years. */
export const longestRun = 100_000;

/** In years. Growth stops at the end of every period of a series, so a day is short enough. */
const shortestPeriod = 1e-3;
const longestPeriod = 1000;
/** A series that starts later than this, and after the run has ended, is probably dated by the calendar. */
const earliestCalendarYear = 1000;

type SiteForcing = number | Float64Array | SeriesMeans;

interface GivenSeries {
  readonly label: string;
  readonly given: ForcingSeries | TimeSeries<number>;
  readonly means: SeriesMeans;
}

function checkYears({ label, given, means }: GivenSeries): void {
  if (isSeries(given)) {
    if (means.to <= longestRun) return;
    throw invalid(
      `${label}.times`,
      `in years, and at most ${longestRun}`,
      means.to,
      'If they are in s, divide them by 3.156e7.',
    );
  }
  if (given.interval >= shortestPeriod && given.interval <= longestPeriod) return;
  throw invalid(
    `${label}.interval`,
    `from ${shortestPeriod} to ${longestPeriod} years`,
    given.interval,
    'resampleForcing makes longer periods.',
  );
}

function isSeasonal(series: ForcingSeries | TimeSeries<number>): boolean {
  if (!isSeries(series)) return series.interval < 1;
  return series.times.some((time, index) => time - series.times[index - 1] < 1);
}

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
  readonly forcings: Record<string, SiteForcing> = {};
  readonly productivityLaws = new Map<PlantName, ProductivityLaw>();
  readonly series: GivenSeries[] = [];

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
  }

  /** A number, or its value in each cell. */
  steady(name: string, value: unknown, range: Range): number | Float64Array {
    const label = `${this.label}: ${name}`;
    if (!this.grid && (typeof value === 'function' || isShape(value) || isNdArray(value)))
      throw invalid(
        label,
        'a number',
        value,
        'A map needs the option grid, and a change in time a series { times, values } or { values, interval, timing }.',
      );
    const checked = checkCoefficient(label, value, range);
    return typeof checked === 'number' ? checked : sample(label, checked, this.grid as Grid, range);
  }

  private forcing(name: string, value: unknown, range: Range): SiteForcing {
    const label = `${this.label}: ${name}`;
    if (Array.isArray(value))
      throw invalid(
        label,
        'a number, a map, or a series { times, values } or { values, interval, timing }',
        value,
      );
    if (!isForcingSeries(value)) return this.steady(name, value, range);
    const series = { label, given: value, means: readForcing(label, value, range) };
    checkYears(series);
    this.series.push(series);
    return series.means;
  }

  private productivity(name: string, value: unknown): SiteForcing {
    const varies = isForcingSeries(value);
    // Respiration outweighs growth in some seasons.
    const forcing = this.forcing(`${name} (in kg C/(m² yr))`, value, varies ? {} : { minimum: 0 });
    const values = forcing instanceof SeriesMeans ? forcing.values.map(Math.abs) : forcing;
    const largest = typeof values === 'number' ? values : finiteRange(values)[1];
    checkProductivityUnit(`${this.label}: ${name}`, largest, varies && isSeasonal(value) ? 15 : undefined);
    return forcing;
  }

  private addProductivity(given: SiteOptions['productivity']): void {
    const isShared =
      !isRecord(given) ||
      [isForcingSeries, isProductivityLaw, isShape, isNdArray].some((test) => test(given)) ||
      'grid' in given;
    if (!isShared) plantEntries(`${this.label}: productivity`, given as ByPlant<unknown>);
    let shared: SiteForcing | undefined;
    for (const name of this.names) {
      const value: unknown = isShared ? given : (given as ByPlant<unknown>)[name];
      if (isProductivityLaw(value)) {
        this.productivityLaws.set(name, value);
        continue;
      }
      if (isShared) shared ??= this.productivity('productivity', value);
      this.forcings[`${name}.productivity`] = shared ?? this.productivity(`productivity.${name}`, value);
    }
  }

  /**
   * The span from one whole year, or end of a series' period, to the next. Growth is always computed across these, with
   * the means over them, whatever else happens.
   */
  periodAt(time: number): TimeSpan {
    const year = Math.floor(time);
    const spans = this.series.map(({ means }) => means.around(time));
    const from = Math.max(year, ...spans.map((span) => span.from));
    const to = Math.min(year + 1, ...spans.map((span) => span.to));
    // Twelve twelfths must end where the year does.
    return { from, to: year + 1 - to < 1e-10 ? year + 1 : to };
  }

  inputsOver(span: TimeSpan): CellInputs {
    return mapValues(this.forcings, (each) => (each instanceof SeriesMeans ? each.mean(span) : each));
  }

  /** Refuses a series that says nothing of part of a run, and warns of one that seems to be meant for other times. */
  checkSeries(run: TimeSpan, warn: (warning: Warning) => void): void {
    for (const { label, given, means } of this.series) {
      if (!isSeries(given)) checkCovers(label, given, means, run);
      else if (means.from >= Math.max(run.to, earliestCalendarYear)) {
        const message =
          `${label} starts in year ${brief(means.from, 7)}, after the run, so only its first value was used. ` +
          'Count its times from the start of the run.';
        warn({ code: 'outside-range', message });
      }
    }
  }
}
