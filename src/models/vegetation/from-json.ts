import { readSystem } from '../../core/system-family.js';
import { ctemFamily } from './ctem/competition.js';
import type { GrowthSystem } from './growth-law.js';
import { triffidFamily } from './triffid.js';

/** A law of growth from the result of its `toJSON()`, or from the text of that. */
export function growthLawFromJSON(json: unknown): GrowthSystem {
  return readSystem('growthLawFromJSON', json, [triffidFamily, ctemFamily]) as GrowthSystem;
}
