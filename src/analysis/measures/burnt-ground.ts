import { WildfireError } from '../../core/errors.js';
import { checkRun, type Run } from '../../numerics/run/result.js';
import { cellValues } from '../../numerics/space/symbols.js';

/** 1 in each cell that is still alight at the end of a run. Without an ignition switch, that is until its fuel is gone. */
export function stillBurning(run: Run): Float64Array {
  const { equations } = run.model;
  const { ignitionTemperature } = equations;
  if (ignitionTemperature) {
    return cellValues(equations, ignitionTemperature, run, run.fields).map(
      (threshold, cell) => +(run.temperature.data[cell] >= threshold),
    );
  }
  const rates = cellValues(equations, equations.biomass.source.abs(), run, run.fields);
  return rates.map((rate) => +(rate * run.time > 1e-2));
}

/** The biomass that a run has left on the ground that the fire has passed. */
export interface TerminalBiomass {
  /** The best figure to compare with a wave's, since the start-up and the edges hardly move it. */
  readonly median: number;
  readonly mean: number;
  readonly minimum: number;
  readonly maximum: number;
  /** How many cells count. Those that are still alight do not, nor those that were alight at the start. */
  readonly cells: number;
}

/** The terminal biomass of a run, over the cells that the fire has reached and left. */
export function terminalBiomass(run: Run): TerminalBiomass {
  checkRun('terminalBiomass: the first argument', run);
  const alight = stillBurning(run);
  const arrival = run.arrivalTime.data;
  const left = run.biomass.data
    .filter(
      (biomass, cell) => arrival[cell] > 0 && arrival[cell] < Infinity && (!alight[cell] || biomass < 1e-6),
    )
    .sort();
  const cells = left.length;
  if (cells === 0) {
    throw new WildfireError(
      'not-applicable',
      'terminalBiomass: the fire has not yet spread to a cell and gone out there. Run for longer; for a point, use lumpedBurn.',
    );
  }
  return {
    median: (left[(cells - 1) >> 1] + left[cells >> 1]) / 2,
    mean: left.reduce((total, biomass) => total + biomass) / cells,
    minimum: left[0],
    maximum: left[cells - 1],
    cells,
  };
}
