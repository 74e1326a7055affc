import { checkInteger } from '../core/checks.js';
import type { RothermelLawOptions } from '../models/spread/landscape.js';
import { rothermelLaw } from '../models/spread/rothermel-law.js';
import type { SpreadLaw } from '../numerics/fronts/law.js';
import { type Arguments, numberIn } from './spread-options.js';

/** The law of a run, for what its files hold. */
export function lawOf(given: Arguments, options: RothermelLawOptions): SpreadLaw {
  const seed = numberIn('--seed', given.seed, '7');
  return rothermelLaw({
    ...options,
    spotsPerHectare: numberIn('--spotting', given.spotting, '5', { minimum: 0, maximum: 1000 }),
    spottingSeed: seed && checkInteger('--seed', seed, 0, 2 ** 31 - 1),
  });
}
