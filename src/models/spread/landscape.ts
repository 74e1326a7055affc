import { type CellReader, createCellReader, createVectorReaders } from '../../core/cell-reader.js';
import { checkOptions, defined, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { cellCount, describeCell, type Grid } from '../../core/grid.js';
import { checkedLater, type OptionTable, readOptions } from '../../core/options.js';
import { indexAfter, isSeries } from '../../core/series.js';
import { checkScalar, isSteady, type Scalar } from '../../core/varying.js';
import { checkVector, type Vector } from '../../core/vector.js';
import { gradientReader } from './conditions.js';
import {
  type FuelClass,
  fuelClasses,
  type FuelModel,
  numberOfCode,
  standardChoices,
  standardModels,
  unburnableCodes,
} from './fuel-models.js';
import { checkOwnFuel, isOwnFuel, type SurfaceFuel } from './own-fuel.js';
import { calmFire, type CalmFire, fireEllipse, type FireEllipse, type FuelMoisture } from './rothermel.js';
import {
  midflameShare,
  moistureLabel,
  moistureOf,
  moistureRange,
  type WindOptions,
  windOptions,
} from './surface-spread.js';

/** Options of {@link rothermelLaw}. A cell that is nodata (`NaN`) in any map that it needs does not burn. */
export interface RothermelLawOptions extends WindOptions {
  /**
   * The number of one of Anderson's or of Scott and Burgan's fuel models in each cell; or for all cells a code such as
   * `'GR4'`, or a bed of your own. The numbers 0, 91, 92, 93, 98 and 99 do not burn. In a series each holds until the next.
   */
  readonly fuelModel: Scalar | string | SurfaceFuel;
  /** Beds of your own, by the numbers that stand for them in `fuelModel`. */
  readonly customFuels?: Readonly<Record<number, SurfaceFuel>>;
  readonly moisture: FuelMoisture<Scalar>;
  /** In m/s. It points where the air goes. None by default. */
  readonly wind?: Vector;
  /** Height of the ground, in m. Flat by default. */
  readonly terrain?: Scalar;
}

/** The fire in one cell at one time. */
export interface LocalFire {
  readonly calm: CalmFire;
  readonly ellipse: FireEllipse;
  /** ∇z, east and north. */
  readonly gradient: readonly number[];
}

/** `null` where the cell can never burn, and `undefined` where it cannot at that time. */
export type FireReader = (cell: number, time: number) => LocalFire | null | undefined;

const label = 'rothermelLaw';
const terrainLabel = `${label}: terrain (in m)`;
const nodata = { nodata: true };
/** The number that stands for a bed that covers all cells. */
const onlyBed = -1;

const landscapeOptions = {
  fuelModel: checkedLater,
  customFuels: checkedLater,
  moisture: checkedLater,
  wind: { default: 0, check: (name: string, value: unknown) => checkVector(name, value) },
  terrain: {
    default: 0,
    unit: 'm',
    check: (name: string, value: unknown) => checkScalar(name, value, nodata),
  },
  ...windOptions,
} as const satisfies OptionTable<RothermelLawOptions>;

/** Fuel, moisture, wind and terrain for Rothermel's model, checked. */
export class Landscape {
  /** The options, each moisture by its own name, as copies that the caller cannot reach. */
  readonly parameters: Readonly<Record<string, unknown>>;
  private readonly fuels = standardModels();
  private readonly codes: Scalar;
  private readonly moisture: Partial<Record<FuelClass, Scalar>> = {};
  private readonly wind: Vector;
  private readonly terrain: Scalar;
  private readonly windOptions: Required<WindOptions>;

  constructor(options: RothermelLawOptions) {
    const { wind, terrain, windHeight, windLimit } = readOptions(label, options, landscapeOptions);
    checkOptions(`${label}: moisture`, options.moisture, fuelClasses);
    const { fuelModel, customFuels } = options;
    if (customFuels !== undefined) this.addFuels(customFuels);
    this.codes = this.checkCodes(fuelModel);
    for (const name of fuelClasses) {
      const value = options.moisture[name];
      const range = { ...moistureRange(name), ...nodata };
      this.moisture[name] =
        value === undefined ? value : checkScalar(moistureLabel(label, name), value, range);
    }
    this.wind = wind;
    this.terrain = terrain;
    this.windOptions = { windHeight, windLimit };
    this.parameters = {
      fuelModel: isOwnFuel(fuelModel) ? structuredClone(fuelModel) : this.codes,
      customFuels: structuredClone(customFuels),
      ...this.moisture,
      wind,
      terrain,
      windHeight,
      windLimit,
    };
  }

  private addFuels(beds: Readonly<Record<number, SurfaceFuel>>): void {
    if (!isRecord(beds)) throw invalid(`${label}: customFuels`, 'an object { number: bed }', beds);
    for (const [key, bed] of Object.entries(beds)) {
      if (!/^\d+$/.test(key)) throw invalid(`${label}: a key of customFuels`, 'a whole number', key);
      this.fuels.set(Number(key), {
        ...checkOwnFuel(`${label}: customFuels[${key}]`, bed),
        name: `your fuel ${key}`,
      });
    }
  }

  private checkCodes(fuelModel: RothermelLawOptions['fuelModel']): Scalar {
    const name = `${label}: fuelModel`;
    if (isOwnFuel(fuelModel)) {
      this.fuels.set(onlyBed, checkOwnFuel(name, fuelModel));
      return onlyBed;
    }
    if (typeof fuelModel !== 'string') return checkScalar(name, fuelModel, nodata);
    const number = numberOfCode(fuelModel);
    if (number === undefined) throw invalid(name, standardChoices, fuelModel);
    return number;
  }

  private fuelReader(grid: Grid): (cell: number, time: number) => FuelModel | undefined {
    const codes = this.codes;
    const read = (value: Scalar): CellReader => createCellReader(`${label}: fuelModel`, value, grid, nodata);
    // Codes are categories, so a series of them is not interpolated.
    const times = isSeries(codes) ? codes.times : [];
    const readers = isSeries(codes) ? codes.values.map(read) : [read(codes)];
    return (cell, time) => {
      const code = readers[Math.max(0, indexAfter(times, time) - 1)](cell, time);
      const fuel = this.fuels.get(code);
      if (fuel || Number.isNaN(code) || unburnableCodes.includes(code)) return fuel;
      throw invalid(
        `${label}: fuelModel in ${describeCell(grid, cell)},`,
        `${standardChoices}, a key of customFuels, or one of the unburnable codes ${unburnableCodes.join(', ')}`,
        code,
        "Translate other systems of codes first, and resample codes with { method: 'nearest' }.",
      );
    };
  }

  private calmReader(
    grid: Grid,
    keepsCells: boolean,
  ): (fuel: FuelModel, cell: number, time: number) => CalmFire {
    const readers = fuelClasses.map((name) => {
      const value = this.moisture[name];
      return value === undefined
        ? value
        : createCellReader(moistureLabel(label, name), value, grid, { ...moistureRange(name), ...nodata });
    });
    const last = new Map<FuelModel | number, { fuel: FuelModel; moisture: number[]; fire: CalmFire }>();
    return (fuel, cell, time) => {
      const key = keepsCells ? cell : fuel;
      const known = last.get(key);
      const moisture = moistureOf(label, fuel, (index) => readers[index]?.(cell, time));
      if (known?.fuel === fuel && moisture.every((value, index) => value === known.moisture[index]))
        return known.fire;
      const fire = calmFire(fuel, moisture);
      last.set(key, { fuel, moisture, fire });
      return fire;
    };
  }

  on(grid: Grid): FireReader {
    const { windHeight, windLimit } = this.windOptions;
    const moistures = Object.values(defined(this.moisture));
    const fixedFuel = isSteady(this.codes);
    const fixedGround = isSteady(this.terrain);
    const fixedCalm = fixedFuel && moistures.every(isSteady);
    const fuelIn = this.fuelReader(grid);
    const gradientIn = gradientReader(createCellReader(terrainLabel, this.terrain, grid, nodata), grid);
    // Where only the wind changes, a map of moisture is worth working out once for each cell.
    const calmIn = this.calmReader(
      grid,
      fixedCalm && !isSteady(this.wind) && moistures.some((value) => typeof value !== 'number'),
    );
    const [windEast, windNorth] = createVectorReaders(`${label}: wind`, this.wind, grid);
    // An unknown code or a missing moisture is reported now, and not when the fire gets there.
    const seen = new Set<FuelModel>();
    for (let cell = 0, count = typeof this.codes === 'number' ? 1 : cellCount(grid); cell < count; cell++) {
      const fuel = fuelIn(cell, 0);
      if (!fuel || seen.has(fuel)) continue;
      seen.add(fuel);
      calmIn(fuel, cell, 0);
    }
    return (cell, time) => {
      const fuel = fuelIn(cell, time);
      if (!fuel) return fixedFuel ? null : undefined;
      const gradient = gradientIn(cell, time);
      if (Number.isNaN(gradient[0])) return fixedGround ? null : undefined;
      const calm = calmIn(fuel, cell, time);
      if (!(calm.rate > 0)) return fixedCalm ? null : undefined;
      const share = midflameShare(fuel, windHeight);
      const midflame = [share * windEast(cell, time), share * windNorth(cell, time)];
      return { calm, gradient, ellipse: fireEllipse(calm, midflame, gradient, windLimit) };
    };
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
