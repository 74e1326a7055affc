/** The law of a saved model, in the weather and on the ground of a landscape. */
import { evaluate } from '../core/algebra.js';
import { WildfireError } from '../core/errors.js';
import type { Model } from '../core/model.js';
import { uniformValue } from '../core/resolve.js';
import { loadFile, naming } from '../io/files.js';
import { modelFromJSON } from '../models/from-json.js';
import { stationHeight, stationWind } from '../models/spread/fuel-as-bed.js';
import { type FuelSite, Landscape, type RothermelLawOptions } from '../models/spread/landscape.js';
import { symbolsOf } from '../numerics/accuracy/conditions.js';
import type { SpreadLaw } from '../numerics/fronts/law.js';
import { depthOf, eventWarnings } from '../workflows/landscape/model-law.js';
import { checkGustiness } from '../workflows/landscape/plane/gusts.js';
import { FrontSupply, type TableSupervision } from '../workflows/landscape/plane/supply.js';
import { siteLaw } from '../workflows/landscape/site-law.js';
import { listed, say } from './messages.js';

const label = '--law';
/** The parameters that the landscape replaces, with values that stand in for its own. */
const standIns = { wind: [0, 0], windHeight: stationHeight, terrain: 0, moisture: 0.1 };

function siteSymbolsOf(model: Model): Record<string, (site: FuelSite) => number> {
  // A model that knows the height of its wind brings it down to the fuel itself.
  const windAt =
    'windHeight' in model.parameters ? stationWind : ({ wind }: FuelSite): readonly number[] => wind;
  const all: Record<string, (site: FuelSite) => number> = {
    'wind.x': (site) => windAt(site)[0],
    'wind.y': (site) => windAt(site)[1],
    terrain: ({ elevation }) => elevation,
    'terrain.dx': ({ gradient }) => gradient[0],
    'terrain.dy': ({ gradient }) => gradient[1],
    moisture: ({ moisture }) => moisture[0],
  };
  const used = symbolsOf(model.equations);
  return Object.fromEntries(Object.entries(all).filter(([name]) => used.includes(name)));
}

export async function savedModelLaw(
  path: string,
  options: RothermelLawOptions,
  { gustiness = 0, ...supervision }: { readonly gustiness?: number } & TableSupervision,
): Promise<SpreadLaw> {
  const text = new TextDecoder().decode(await loadFile(label, path));
  if (!text.includes('wildfire-pde/model'))
    throw new WildfireError(
      'invalid-file',
      `${path} holds no saved model. Write one with JSON.stringify(model).`,
    );
  const saved = await naming(path, () => modelFromJSON(text));
  const replaced = Object.entries(standIns).filter(([name]) => name in saved.parameters);
  const model = saved.set(Object.fromEntries(replaced));
  const { equations } = model;
  const varying = symbolsOf(equations).filter((name) => uniformValue(equations, name) === undefined);
  if (varying.length > 0 || model.parts.dimensionless) {
    const reason = varying.length > 0 ? `varies with ${listed(varying)}` : 'has no units';
    const message = `${path}: the model ${reason}, so it does not fit the landscape. Save one in SI units, whose parameters are numbers.`;
    throw new WildfireError('not-applicable', message);
  }
  const names = replaced.map(([name]) => name).filter((name) => name !== 'windHeight');
  const lacking = ['wind', 'terrain', 'moisture'].filter((name) => !names.includes(name));
  say(
    'Law',
    `The model in ${path} burns wherever there is fuel, of whatever kind.`,
    names.length > 0 && `It takes its ${listed(names)} from the landscape and the weather.`,
    lacking.length > 0 && `It has no ${listed(lacking)}, so the fire does not feel that.`,
  );
  const readers = siteSymbolsOf(model);
  const symbols = Object.keys(readers);
  const reads = Object.values(readers);
  const depth = evaluate(depthOf(model), ({ name }) => uniformValue(equations, name) ?? NaN);
  const source = {
    model,
    symbols,
    smooth: symbols,
    valuesAt: (site: FuelSite) => reads.map((read) => read(site)),
    ofFuel: () => ({ values: {}, depth }),
    gustiness: checkGustiness(label, gustiness),
    review: () => [...saved.warnings, ...eventWarnings(model)],
  };
  const rebuild = (): never => {
    throw new WildfireError('not-applicable', "The command's law of a saved model cannot be changed.");
  };
  return siteLaw(new Landscape(label, options), source, new FrontSupply(label, supervision), { rebuild });
}
