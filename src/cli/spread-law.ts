import { existsSync } from 'node:fs';
import { checkInteger } from '../core/checks.js';
import { describe } from '../core/errors.js';
import type { RothermelLawOptions } from '../models/spread/landscape.js';
import { rothermelLaw } from '../models/spread/rothermel-law.js';
import type { SpreadLaw } from '../numerics/fronts/law.js';
import { fuelBedLaw } from '../workflows/landscape/fuel-bed-law.js';
import { savedModelLaw } from './spread-model.js';
import { type Arguments, misuse, numberIn } from './spread-options.js';

/** In ms. */
const reportInterval = 5000;

/** Says now and then how many plane fronts have been solved, if that takes long. */
function tableProgress(): (progress: { fronts: number }) => void {
  let last = performance.now();
  return ({ fronts }) => {
    if (performance.now() < last + reportInterval) return;
    last = performance.now();
    console.error(`Solving plane fronts: ${fronts} so far.`);
  };
}

/** The law of a run, for what its files hold. */
export async function lawOf(given: Arguments, landscape: RothermelLawOptions): Promise<SpreadLaw> {
  const { law = 'rothermel' } = given;
  const seed = numberIn('--seed', given.seed, '7');
  const options = {
    ...landscape,
    spotsPerHectare: numberIn('--spotting', given.spotting, '5', { minimum: 0, maximum: 1000 }),
    spottingSeed: seed && checkInteger('--seed', seed, 0, 2 ** 31 - 1),
  };
  if (law === 'rothermel') return rothermelLaw(options);
  const ofPde = {
    gustiness: numberIn('--gustiness', given.gustiness, '0.3', { minimum: 0, maximum: 1 }),
    onProgress: given.quiet ? undefined : tableProgress(),
  };
  if (law !== 'fuel-bed') return savedModelLaw(law, options, ofPde);
  const width = numberIn('--fire-width', given['fire-width'], '100', { positive: true });
  return fuelBedLaw({ ...options, ...ofPde, width });
}

/** Refuses a law that does not exist, and the options of another, before any file is read. */
export function checkLawOptions({ law = 'rothermel', ...given }: Arguments): void {
  if (!['rothermel', 'fuel-bed'].includes(law) && !existsSync(law))
    throw misuse(
      `--law must be rothermel, fuel-bed or the file of a saved model, but there is no ${describe(law)}.`,
    );
  if (law === 'rothermel' && given.gustiness !== undefined)
    throw misuse('--gustiness is for the law of a PDE model. Add --law fuel-bed.');
  if (law !== 'fuel-bed' && given['fire-width'] !== undefined)
    throw misuse('--fire-width is only for --law fuel-bed.');
  if (law !== 'rothermel' && given['wind-limit'])
    throw misuse("--wind-limit is part of Rothermel's model, and of no other --law.");
}
