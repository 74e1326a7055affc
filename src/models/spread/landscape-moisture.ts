import { createCellReader } from '../../core/cell-reader.js';
import { checkOptions } from '../../core/checks.js';
import type { MapRange } from '../../core/coefficient.js';
import type { Warning } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { checkScalar, type Scalar } from '../../core/varying.js';
import { type FuelClass, fuelClasses, type FuelModel } from './fuel-models.js';
import {
  checkMoistureTable,
  type FuelPlace,
  isMoistureTable,
  type MoistureTable,
  tableReader,
} from './moisture-table.js';
import type { FuelMoisture } from './rothermel.js';
import { moistureLabel, moistureOf, moistureRange } from './surface-spread.js';

export type LandscapeMoisture = FuelMoisture<Scalar | MoistureTable>;

/** Litter in rain holds 2.55 times its mass with the water that clings to it, and the Fire Weather Index gives it 2.5. */
const wettestDead = 3;

function rangeOf(name: FuelClass): MapRange {
  return { minimum: 0, maximum: Math.max(wettestDead, moistureRange(name).maximum), nodata: true };
}

export function checkMoisture(label: string, moisture: LandscapeMoisture): LandscapeMoisture {
  checkOptions(`${label}: moisture`, moisture, fuelClasses);
  const checked = fuelClasses.map((name) => {
    const value = moisture[name];
    if (isMoistureTable(value)) return [name, checkMoistureTable(`${label}: moisture.${name}`, value)];
    return [
      name,
      value === undefined ? value : checkScalar(moistureLabel(label, name), value, rangeOf(name)),
    ];
  });
  return Object.fromEntries(checked) as LandscapeMoisture;
}

export function moistureWarnings(moisture: LandscapeMoisture): Warning[] {
  return fuelClasses.flatMap((name) => {
    const value = moisture[name];
    if (typeof value !== 'number' || value <= moistureRange(name).maximum) return [];
    const message = `moisture.${name} is ${value}, which is soaked fuel. If you meant ${value}%, give it as a fraction.`;
    return { code: 'suspicious-units', message };
  });
}

/** The moisture of each class of a fuel, and 0 for a class that it lacks. */
export type MoistureReader = (fuel: FuelModel, cell: number, time: number, place: FuelPlace) => number[];

export function moistureReader(label: string, moisture: LandscapeMoisture, grid: Grid): MoistureReader {
  const readers = fuelClasses.map((name) => {
    const value = moisture[name];
    if (value === undefined) return value;
    if (!isMoistureTable(value))
      return createCellReader(moistureLabel(label, name), value, grid, rangeOf(name));
    const read = tableReader(`${label}: moisture.${name}`, value);
    return (_: number, time: number, place: FuelPlace) => read(place, time);
  });
  return (fuel, cell, time, place) => moistureOf(label, fuel, (index) => readers[index]?.(cell, time, place));
}
