import type { CellReader } from '../../core/cell-reader.js';
import { isRecord } from '../../core/checks.js';
import { invalid, type Warning } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import { describeCell, type Grid } from '../../core/grid.js';
import { indexAfter, isSeries } from '../../core/series.js';
import { checkScalar, type Scalar } from '../../core/varying.js';
import { canadianCodes } from './canadian-codes.js';
import { checkedReader } from './conditions.js';
import {
  type FuelModel,
  numberOfCode,
  standardChoices,
  standardModels,
  unburnableCodes,
} from './fuel-models.js';
import { checkOwnFuel, isOwnFuel, type SurfaceFuel } from './own-fuel.js';

const nodata = { nodata: true };
/** The number that stands for a bed that covers all cells. */
const onlyBed = -1;

/** The options `fuelModel` and `customFuels` of a law, checked. */
export class FuelCodes {
  readonly codes: Scalar;
  private readonly fuels = standardModels();
  private readonly custom: number[] = [];

  constructor(
    private readonly label: string,
    fuelModel: Scalar | string | SurfaceFuel,
    customFuels?: Readonly<Record<number, SurfaceFuel>>,
  ) {
    if (customFuels !== undefined) this.addFuels(customFuels);
    this.codes = this.checkCodes(fuelModel);
  }

  /** Of codes that may not be those of the US models. */
  get warnings(): Warning[] {
    const { codes } = this;
    if (!isNdArray(codes)) return [];
    const standard = [...new Set(codes.data as Float64Array)].filter((code) => !this.custom.includes(code));
    const warning = canadianCodes(standard);
    return warning ? [warning] : [];
  }

  private addFuels(beds: Readonly<Record<number, SurfaceFuel>>): void {
    const { label } = this;
    if (!isRecord(beds)) throw invalid(`${label}: customFuels`, 'an object { number: bed }', beds);
    for (const [key, bed] of Object.entries(beds)) {
      if (!/^\d+$/.test(key)) throw invalid(`${label}: a key of customFuels`, 'a whole number', key);
      this.custom.push(Number(key));
      this.fuels.set(Number(key), {
        ...checkOwnFuel(`${label}: customFuels[${key}]`, bed),
        name: `your fuel ${key}`,
      });
    }
  }

  private checkCodes(fuelModel: Scalar | string | SurfaceFuel): Scalar {
    const name = `${this.label}: fuelModel`;
    if (isOwnFuel(fuelModel)) {
      this.fuels.set(onlyBed, checkOwnFuel(name, fuelModel));
      return onlyBed;
    }
    if (typeof fuelModel !== 'string') return checkScalar(name, fuelModel, nodata);
    const number = numberOfCode(fuelModel);
    if (number === undefined) throw invalid(name, standardChoices, fuelModel);
    return number;
  }

  /** `undefined` where there is no fuel. */
  on(grid: Grid): (cell: number, time: number) => FuelModel | undefined {
    const { codes, label } = this;
    const read = (value: Scalar): CellReader => checkedReader(`${label}: fuelModel`, value, grid, nodata);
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
}
