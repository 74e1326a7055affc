/** Whether the cells are small enough for the gas's flame. */
import { brief, type Warning } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';

/**
 * The flame is the thinner, the denser its fuel is. This is the most fuel across a cell, its density times the cell's
 * width, in kg/m². docs/gas.md has the trial that it comes from.
 */
const mostFuelAcross = 1;
/** In K. Fuel that has stayed cooler has hardly begun to pyrolyse. */
const scorching = 500;

export function gridWarnings(
  { initialFuel, peakTemperature }: Readonly<Record<string, Field>>,
  { spacing }: Grid,
): Warning[] {
  const heated = initialFuel.data.filter((fuel, cell) => fuel > 0 && peakTemperature.data[cell] > scorching);
  const fuel = heated.reduce((total, each) => total + each, 0) / heated.length;
  const width = Math.max(...spacing);
  if (!(fuel * width > mostFuelAcross * (1 + 1e-9))) return [];
  const message =
    `Cells of ${brief(width, 3)} m are too coarse for a flame in ${brief(fuel, 3)} kg/m³ of fuel. The fire may be much too slow, ` +
    `or go out. Use cells of at most ${brief(mostFuelAcross / fuel, 2)} m, and compare with finer ones.`;
  return [{ code: 'coarse-grid', message }];
}
