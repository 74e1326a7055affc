import { Model } from '../core/model.js';
import { readModel } from '../core/model-json.js';
import { irradiate } from './flames/radiation/irradiate.js';
import { throwFirebrands } from './flames/spotting/operator.js';

/** Rebuilds a model from the result of `model.toJSON()`, or from that as text. No code in it is run. */
export function modelFromJSON(json: unknown): Model {
  return new Model(readModel(json, { flameRadiation: irradiate, spotting: throwFirebrands }));
}
