import { isRecord } from '../../core/checks.js';
import { describe, WildfireError } from '../../core/errors.js';
import { readValue } from '../../core/model-json.js';
import { modelFromJSON } from '../../models/from-json.js';
import { exponentialLaw, type ExponentialLawOptions } from '../../models/spread/exponential-law.js';
import { optionsFrom } from '../../models/spread/landscape.js';
import {
  lawFormat,
  type LawParameters,
  lawVersion,
  type ParametricLaw,
} from '../../models/spread/parametric-law.js';
import { rothermelLaw } from '../../models/spread/rothermel-law.js';
import { fuelBedLaw } from './fuel-bed-law.js';
import { modelLaw, type ModelLawOptions } from './model-law.js';

const builders: Readonly<Record<string, (saved: LawParameters) => ParametricLaw>> = {
  rothermelLaw: (saved) => rothermelLaw(optionsFrom(readValue(saved) as LawParameters)),
  fuelBedLaw: (saved) => fuelBedLaw(optionsFrom(readValue(saved) as LawParameters)),
  exponentialLaw: (saved) => exponentialLaw(readValue(saved) as ExponentialLawOptions),
  modelLaw: ({ model, ...options }) => modelLaw(modelFromJSON(model), readValue(options) as ModelLawOptions),
};

function malformed(problem: string, cause?: unknown): WildfireError {
  return new WildfireError('invalid-file', `lawFromJSON: ${problem}.`, { cause });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    throw malformed(`the text is not JSON (${(error as Error).message})`, error);
  }
}

/** Rebuilds a law from the result of `law.toJSON()`, or from that as text. No code in it is run. */
export function lawFromJSON(json: unknown): ParametricLaw {
  const data = typeof json === 'string' ? parse(json) : json;
  if (!isRecord(data) || data.format !== lawFormat || !isRecord(data.parameters))
    throw malformed(
      `expected the result of law.toJSON(), with format '${lawFormat}', but got ${describe(data)}`,
    );
  if (data.version !== lawVersion)
    throw malformed(
      `this release reads version ${lawVersion}, not ${describe(data.version)}. Update wildfire-pde`,
    );
  if (typeof data.law !== 'string' || !Object.hasOwn(builders, data.law))
    throw malformed(`${describe(data.law)} is not a law of this release`);
  return builders[data.law](data.parameters);
}
