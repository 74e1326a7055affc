import { checkNumber, checkOptions } from '../../core/checks.js';
import { droughtCode, type MoistureCodes, storedWater } from './codes.js';
import { checkCodes, standardStart } from './fire-weather.js';

/** Options of {@link overwinter}. */
export interface OverwinterOptions {
  /** Rain and melted snow between the two seasons, in mm. */
  readonly precipitationMm: number;
  /** The share of the autumn's water that is left in spring, a. 0.75 by default. */
  readonly carryOver?: number;
  /** The share of the precipitation that soaks in, b. 0.75 by default. */
  readonly wettingEfficiency?: number;
}

/**
 * The codes to start a season with, from those of the last day of the one before (Lawson and Armitage 2008).
 * Only the Drought Code remembers a dry autumn; the others return to their standard values.
 */
export function overwinter(autumn: MoistureCodes, options: OverwinterOptions): MoistureCodes {
  const { dc } = checkCodes('overwinter: autumn', autumn);
  checkOptions('overwinter', options, ['precipitationMm', 'carryOver', 'wettingEfficiency']);
  const { precipitationMm, carryOver = 0.75, wettingEfficiency = 0.75 } = options;
  checkNumber('overwinter: precipitationMm', precipitationMm, { minimum: 0 });
  checkNumber('overwinter: carryOver', carryOver, { positive: true, maximum: 1 });
  checkNumber('overwinter: wettingEfficiency', wettingEfficiency, { minimum: 0, maximum: 1 });
  const water = carryOver * storedWater(dc) + wettingEfficiency * 3.94 * precipitationMm;
  return { ...standardStart, dc: Math.max(standardStart.dc, droughtCode(water)) };
}
