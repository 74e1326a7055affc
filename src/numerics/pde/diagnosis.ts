import { brief, describe, type Warning } from '../../core/errors.js';
import { indexOfLargest } from '../../core/field.js';
import { isZero } from '../../core/formula.js';
import type { Storage } from '../mesh/storage.js';
import type { FireState } from './state.js';

/** Warns if a model that can burn did not. */
export function ignitionWarnings(
  { space }: Storage,
  { arrivalTime, peakTemperature, burntFraction, grid: { origin, size } }: FireState,
  isRefined = false,
  /** In s, if a patch is still to be lit. */
  nextIgnition?: number,
): Warning[] {
  const { ignitionTemperature, biomass } = space.equations;
  if (isZero(biomass.source) || arrivalTime.data.some(Number.isFinite)) return [];
  // With a switch, only what has ignited burns. On finer levels, that may miss the centre of every cell.
  if (ignitionTemperature ? isRefined && burntFraction > 1e-12 : burntFraction > 1e-3) return [];
  if (nextIgnition !== undefined) {
    const message = `Nothing has ignited, and the next patch is lit only at ${brief(nextIgnition)} s. Run for longer.`;
    return [{ code: 'no-ignition', message }];
  }
  const hottest = brief(peakTemperature.data[indexOfLargest(peakTemperature.data)]);
  return [
    {
      code: 'no-ignition',
      message:
        `The fire never ignited; the highest temperature was ${hottest} K. ` +
        'Check that the initial hot spot is hot enough, covers the centre of a cell, and lies on fuel. ' +
        `The grid runs from ${describe(origin)} to ${describe(origin.map((low, axis) => low + size[axis]))}.`,
    },
  ];
}
