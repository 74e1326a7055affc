/** The columns of a table of fuel beds, as the options of `fuelBed`. */
import { hide } from '../../core/display.js';
import { type ParameterValue, symbols } from '../../core/parameter.js';

/** A row's numbers by name. An empty cell is `NaN`. */
export type BurnCells = Readonly<Record<string, number>>;

const liveProperties = ['liveMoisture', 'liveSurfaceToVolume'];

/** The empty cells without which the burn cannot be predicted. */
export function missingIn(cells: BurnCells): string[] {
  const hasNoLiveFuel = cells.liveLoad === 0;
  const isNeeded = (name: string): boolean =>
    name !== 'windHeight' &&
    name !== 'liveSurfaceToVolume' &&
    !(hasNoLiveFuel && liveProperties.includes(name));
  return Object.keys(cells).filter((name) => Number.isNaN(cells[name]) && isNeeded(name));
}

/** Beds are weighed, so a table often has the load or the bulk density in place of the packing ratio. */
function withPackingRatio(values: BurnCells): BurnCells {
  const { load, deadLoad, bulkDensity, ...rest } = values;
  const packingRatio =
    values.packingRatio ?? (bulkDensity ?? (deadLoad ?? load) / values.depth) / values.particleDensity;
  return Number.isNaN(packingRatio) ? values : { ...rest, packingRatio };
}

/** The known numbers of a row. A bed's are renamed for `fuelBed`, and can still be read under their columns' names. */
export function conditionsOf(cells: BurnCells): Record<string, ParameterValue> {
  const known = Object.fromEntries(Object.entries(cells).filter(([, value]) => !Number.isNaN(value)));
  const conditions: Record<string, ParameterValue> = { ...withPackingRatio(known) };
  if ('surfaceToVolume' in conditions && 'packingRatio' in conditions) {
    if ('deadMoisture' in known && !('moisture' in known)) {
      conditions.moisture = known.deadMoisture;
      delete conditions.deadMoisture;
    }
    if (known.slope) conditions.terrain = symbols.x.times(known.slope);
    delete conditions.slope;
  }
  for (const [name, value] of Object.entries(known)) if (!(name in conditions)) hide(conditions, name, value);
  return conditions;
}
