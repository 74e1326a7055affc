/** What a fire meets in each cell, whichever law turns that into a speed. */
import type { Warning } from '../../core/errors.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { type Checked, checkedLater, type OptionTable, readOptions } from '../../core/options.js';
import { checkScalar, hasTimeLaw, isSteady, type Scalar } from '../../core/varying.js';
import type { Vector } from '../../core/vector.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import { type Canopy, checkCanopy, shelteredShare, type CanopyStand, standReader } from './canopy.js';
import { checkedReader, gradientReader, timingOf } from './conditions.js';
import { crownFuelModel } from './crown-fire.js';
import { type FireLimits, limitOptions } from './fire-limits.js';
import { FuelCodes } from './fuel-codes.js';
import { type FuelModel, standardModels } from './fuel-models.js';
import { checkMoisture, moistureReader, moistureWarnings } from './landscape-moisture.js';
import { type LandscapeWindOptions, landscapeWindOptions, windReader } from './landscape-wind.js';
import { isMoistureTable, type MoistureTable } from './moisture-table.js';
import { isOwnFuel, type SurfaceFuel } from './own-fuel.js';
import { type FuelMoisture, windAdjustment } from './rothermel.js';
import { type SpotFireOptions, spottingOptions } from './spotting.js';
import { type WindOptions, windOptions } from './surface-spread.js';

/** Options of {@link rothermelLaw}. A cell that is nodata (`NaN`) in any map that it needs does not burn. */
export interface RothermelLawOptions extends WindOptions, LandscapeWindOptions, FireLimits, SpotFireOptions {
  /**
   * The number of one of Anderson's or of Scott and Burgan's fuel models in each cell; or for all cells a code such as
   * `'GR4'`, or a bed of your own. The numbers 0, 91, 92, 93, 98 and 99 do not burn. In a series each holds until the next.
   */
  readonly fuelModel: Scalar | string | SurfaceFuel;
  /** Beds of your own, by the numbers that stand for them in `fuelModel`. */
  readonly customFuels?: Readonly<Record<number, SurfaceFuel>>;
  /** The dead classes may be the tables of `conditionLandscape`. */
  readonly moisture: FuelMoisture<Scalar | MoistureTable>;
  /** In m/s. It points where the air goes. None by default. */
  readonly wind?: Vector;
  /** Height of the ground, in m. Flat by default. */
  readonly terrain?: Scalar;
  /** It needs a cover and a height, which shelter the wind, and may carry a crown fire. With one, `windHeight` is `'20ft'` by default: 20 ft above the trees. */
  readonly canopy?: Partial<Canopy>;
  /** Of the crowns, as a fraction of their dry mass. 1 by default. */
  readonly foliarMoisture?: number;
}

/** One cell with fuel, at one time. */
export interface FuelSite {
  readonly cell: number;
  readonly time: number;
  readonly fuel: FuelModel;
  /** Of each of `fuelClasses`, as a fraction: 0 for a class that the fuel lacks, and NaN for nodata. */
  readonly moisture: readonly number[];
  /** `[east, north]` at midflame height, under any canopy, in m/s. */
  readonly wind: readonly number[];
  /** The same at 20 ft above the vegetation. */
  readonly openWind: readonly number[];
  /** In m. */
  readonly elevation: number;
  /** ∇z, east and north. */
  readonly gradient: readonly number[];
  readonly stand?: CanopyStand;
}

/** A landscape on a grid. */
export interface Sites {
  /** `null` where the cell never has fuel, and `undefined` where it has none at that time. */
  at(cell: number, time: number): FuelSite | null | undefined;
  /** The moistures that another fuel would have there. */
  moistureOf(fuel: FuelModel, site: FuelSite): number[];
}

const nodata = { nodata: true };

const landscapeOptions = {
  fuelModel: checkedLater,
  customFuels: checkedLater,
  moisture: checkedLater,
  ...landscapeWindOptions,
  terrain: {
    default: 0,
    unit: 'm',
    check: (name: string, value: unknown) => checkScalar(name, value, nodata),
  },
  ...windOptions,
  canopy: { optional: true, check: checkCanopy },
  foliarMoisture: { optional: true, unit: 'fractions: 1 is 100%', minimum: 0.3, maximum: 3 },
  ...limitOptions,
  ...spottingOptions,
} as const satisfies OptionTable<RothermelLawOptions>;

export const landscapeOptionNames = Object.keys(landscapeOptions);

/** The options of a surface law, checked. */
export class Landscape {
  readonly options: Checked<RothermelLawOptions, typeof landscapeOptions>;
  /** The options, each moisture by its own name, as copies that the caller cannot reach. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** Whether neither the fuel nor its moisture changes in time. */
  readonly hasSteadyFuel: boolean;
  readonly moisture: RothermelLawOptions['moisture'];
  /** The fuel by whose spread that of a crown fire is reckoned. */
  readonly crownFuel: FuelModel = {
    ...standardModels().get(crownFuelModel)!,
    name: 'the model of crown fire',
  };
  private readonly fuelCodes: FuelCodes;
  /** A run's speeds, firebrands, warnings and flames all read one copy of the maps. */
  private readonly sampled = new WeakMap<Grid, Sites>();

  constructor(
    readonly label: string,
    given: RothermelLawOptions,
  ) {
    const options = readOptions(label, given, landscapeOptions);
    if (options.canopy && given.windHeight === undefined) options.windHeight = '20ft';
    const { fuelModel, customFuels } = given;
    this.options = options;
    this.moisture = checkMoisture(label, given.moisture);
    this.fuelCodes = new FuelCodes(label, fuelModel, customFuels);
    const { codes } = this.fuelCodes;
    this.hasSteadyFuel = [codes, ...(Object.values(this.moisture) as unknown[])].every(
      (value) => isSteady(value) && !isMoistureTable(value),
    );
    const others = Object.entries(options).filter(
      ([name]) => !['fuelModel', 'customFuels', 'moisture'].includes(name),
    );
    this.parameters = {
      fuelModel: isOwnFuel(fuelModel) ? structuredClone(fuelModel) : codes,
      customFuels: structuredClone(customFuels),
      ...this.moisture,
      ...Object.fromEntries(others),
    };
  }

  /** What a law tells the solvers about it, but for its burn periods. */
  get timing(): Pick<SpreadLaw, 'steady' | 'knots' | 'warnings' | 'isGradual'> {
    const { canopy, windHeight } = this.options;
    const courses = Object.entries(this.parameters).map(([name, value]) => [
      name,
      isMoistureTable(value) ? { times: value.axes.time, values: [] } : value,
    ]);
    const timing = timingOf(Object.fromEntries(courses) as Record<string, unknown>);
    const warnings: Warning[] = [
      ...timing.warnings!,
      ...this.fuelCodes.warnings,
      ...moistureWarnings(this.moisture),
    ];
    if (canopy && windHeight === 'midflame') {
      const message =
        "The wind is given at midflame height, so the canopy does not shelter it. For a wind above the trees, set windHeight to '20ft'.";
      warnings.push({ code: 'wind-height', message });
    }
    // Other laws keep the steps that their checkpoints were made with.
    const isGradual =
      Object.values(this.moisture).some(isMoistureTable) && !Object.values(this.parameters).some(hasTimeLaw);
    return { ...timing, warnings, ...(isGradual && { isGradual }) };
  }

  on(grid: Grid): Sites {
    if (!this.sampled.has(grid)) this.sampled.set(grid, this.sample(grid));
    return this.sampled.get(grid)!;
  }

  private sample(grid: Grid): Sites {
    const { label, options, fuelCodes } = this;
    const withoutFuel = isSteady(fuelCodes.codes) ? null : undefined;
    const withoutGround = isSteady(options.terrain) ? null : undefined;
    const isMidflame = options.windHeight === 'midflame';
    const fuelIn = fuelCodes.on(grid);
    const heightIn = checkedReader(`${label}: terrain (in m)`, options.terrain, grid, nodata);
    const gradientIn = gradientReader(heightIn, grid);
    const moistureIn = moistureReader(label, this.moisture, grid);
    const windIn = windReader(label, options, grid);
    const standIn = standReader(`${label}: canopy`, options.canopy, grid);
    const sites: Sites = {
      at(cell, time) {
        const fuel = fuelIn(cell, time);
        if (!fuel) return withoutFuel;
        const elevation = heightIn(cell, time);
        if (Number.isNaN(elevation)) return withoutGround;
        const gradient = gradientIn(cell, time);
        const stand = standIn(cell);
        const moisture = moistureIn(fuel, cell, time, { elevation, gradient, cover: stand?.cover ?? 0 });
        const share = Math.min(windAdjustment(fuel), shelteredShare(stand));
        const given = windIn(cell, time);
        const wind = isMidflame ? given : [share * given[0], share * given[1]];
        const openWind = isMidflame ? [given[0] / share, given[1] / share] : given;
        return { cell, time, fuel, moisture, wind, openWind, elevation, gradient, stand };
      },
      moistureOf: (fuel, { cell, time, elevation, gradient, stand }) =>
        moistureIn(fuel, cell, time, { elevation, gradient, cover: stand?.cover ?? 0 }),
    };
    // An unknown code or a missing moisture is reported now, and not when the fire gets there.
    const seen = new Set<FuelModel>();
    for (
      let cell = 0, count = typeof fuelCodes.codes === 'number' ? 1 : cellCount(grid);
      cell < count;
      cell++
    ) {
      const fuel = fuelIn(cell, 0);
      const site = fuel && !seen.has(fuel) && sites.at(cell, 0);
      if (!site) continue;
      seen.add(fuel);
      if (options.canopy?.bulkDensity) sites.moistureOf(this.crownFuel, site);
    }
    return sites;
  }
}

/** The options with these parameters, among which each moisture has its own name. */
export function optionsFrom({
  dead1h,
  dead10h,
  dead100h,
  herbaceous,
  woody,
  ...rest
}: Readonly<Record<string, unknown>>): RothermelLawOptions {
  return { ...rest, moisture: { dead1h, dead10h, dead100h, herbaceous, woody } } as RothermelLawOptions;
}
