/** What makes a law of growth a system: the parameters of its plants and its soil, and its equations in print. */
import { invalid } from '../../core/errors.js';
import { type Formula, named, type Operand } from '../../core/formula.js';
import type { OptionTable } from '../../core/options.js';
import type { Declaration } from '../../core/parameter.js';
import { mapValues } from '../../core/records.js';
import {
  createSystem,
  type ParameterSymbols,
  type PrintedLaws,
  type SystemFamily,
  valueOfFormula,
} from '../../core/system-family.js';
import { allometry } from './allometry.js';
import {
  type Define,
  type GrowingTerms,
  type GrowthLaw,
  type GrowthSystem,
  inline,
  type PlantOptions,
  type PlantRates,
} from './growth-law.js';
import { checkAbove, constantsOf, declareConstants, parameterName, plantSymbol } from './plant-parameters.js';
import {
  checkPlantName,
  type ConstantSet,
  constantSetRule,
  createPlant,
  forms,
  type Plant,
  type PlantConstants,
  plantConstantRules,
  plantEntries,
  type PlantName,
  plantNames,
  seedCover,
  yearLengths,
} from './plants.js';
import { withRecipe } from './recipe.js';
import { soilDecay, soilRules } from './soil.js';

/** What decides the equations of every law. */
export interface GrowthForm {
  readonly plants: readonly PlantName[];
  readonly constants: ConstantSet;
}

/** A law's parameters: numbers when it is solved, and symbols when it is printed. */
export type GrowthParameters = Readonly<Record<string, Operand>>;

/** What one law has that the others lack. */
export interface GrowthDefinition<Form extends GrowthForm> extends Pick<
  SystemFamily<Form>,
  'name' | 'checkForm'
> {
  /** Beside Cox (2001), on which they all stand. */
  readonly citations: readonly string[];
  /** Its parameters beside those of TRIFFID's plants and soil. */
  declare(form: Form): Declaration[];
  /** Refuses values that do not go together. */
  check?(form: Form, values: Readonly<Record<string, number>>): void;
  /** A plant's constants are to be read from the stand, so that a copy of the law can be given other `plants`. */
  rates(
    form: Form,
    parameters: GrowthParameters,
    stand: readonly GrowingTerms[],
    define: Define,
  ): PlantRates[];
}

const papers = {
  cox: 'Cox (2001). Description of the "TRIFFID" dynamic global vegetation model. Hadley Centre Technical Note 24.',
  jules:
    'Clark et al. (2011). The Joint UK Land Environment Simulator (JULES), model description, part 2: carbon fluxes and ' +
    'vegetation dynamics. Geoscientific Model Development 4, 701–722.',
};

function checkPlants(label: string, plants: readonly PlantName[]): readonly PlantName[] {
  if (!(plants instanceof Array) || plants.length === 0 || new Set(plants).size < plants.length)
    throw invalid(label, 'an array of different plant types', plants);
  return plants.map((name) => checkPlantName(label, name));
}

export const growthFormRules = {
  plants: { default: plantNames, check: checkPlants },
  constants: constantSetRule,
} as const satisfies OptionTable<GrowthForm>;

const seedRules = { seedCover: { default: seedCover, symbol: '\\nu_0', positive: true, maximum: 1 } };

function plantWith<Value>(
  name: PlantName,
  parameters: Readonly<Record<string, Value>>,
): Pick<Plant, 'name' | 'form'> & Record<keyof PlantConstants, Value> {
  return { name, form: forms[name], ...constantsOf(name, plantConstantRules, parameters) };
}

function printedLaws<Form extends GrowthForm>(
  definition: GrowthDefinition<Form>,
  form: Form,
  parameters: ParameterSymbols,
): PrintedLaws {
  const symbols: Record<string, string> = {};
  const symbolFor = (latex: string): Formula => {
    const name = `symbol${Object.keys(symbols).length}`;
    symbols[name] = latex;
    return named(name);
  };
  const definitions = new Map<string, Formula>();
  const define: Define = (symbol, plant, value) => {
    const latex = plantSymbol(symbol, plant.name);
    definitions.set(latex, value);
    return symbolFor(latex);
  };

  const stand = form.plants.map((name): GrowingTerms => {
    const plant = plantWith(name, parameters);
    const leafAreaIndex = symbolFor(plantSymbol('L', name));
    const { carbon, height } = allometry(plant, leafAreaIndex);
    return {
      plant,
      leafAreaIndex,
      cover: symbolFor(plantSymbol('\\nu', name)),
      leafShare: symbolFor(plantSymbol('p', name)),
      carbon: define('C', plant, carbon),
      height: define('h', plant, height),
      productivity: symbolFor(plantSymbol('\\Pi', name)),
      temperature: symbolFor('T'),
    };
  });
  const rates = definition.rates(form, parameters, stand, define);
  const soil = constantsOf('soil', soilRules, parameters);
  definitions.set('k_s', soilDecay(soil, symbolFor('T_s'), symbolFor('S'), symbolFor('S_w')));

  return {
    symbols,
    lines: (print) => [
      ...stand.flatMap((state, index) =>
        (['leafAreaIndex', 'cover', 'leafShare'] as const).flatMap((quantity) => {
          const rate = rates[index][quantity];
          return rate ? `\\frac{d${print(state[quantity])}}{dt} &= ${print(rate)}` : [];
        }),
      ),
      ...[...definitions].map(([latex, value]) => `${latex} &= ${print(value)}`),
    ],
  };
}

export function growthFamily<Form extends GrowthForm>(
  definition: GrowthDefinition<Form>,
): SystemFamily<Form, GrowthLaw> {
  const { name: label } = definition;
  return {
    name: label,
    checkForm: definition.checkForm,
    declare: (form) => [
      ...form.plants.flatMap((name) =>
        declareConstants(name, plantConstantRules, createPlant(label, name, form.constants)),
      ),
      ...declareConstants('', seedRules),
      ...definition.declare(form),
      ...declareConstants('soil', soilRules),
    ],
    // It is solved with numbers, so that constants fold and terms of size zero cost nothing.
    build(form, parameters) {
      const values = mapValues(parameters, valueOfFormula);
      for (const name of form.plants)
        checkAbove(label, values, name, { lower: 'minimumLeafArea', upper: 'maximumLeafArea' });
      definition.check?.(form, values);
      return {
        plants: Object.freeze(form.plants.map((name) => Object.freeze(plantWith(name, values)))),
        yearLength: yearLengths[form.constants],
        soilConstants: Object.freeze(constantsOf('soil', soilRules, values)),
        seedCover: values.seedCover,
        rates: (stand) => definition.rates(form, values, stand, inline),
      };
    },
    laws: (form, parameters) => printedLaws(definition, form, parameters),
    citations: ({ constants }) => [...new Set([...definition.citations, papers.cox, papers[constants]])],
  };
}

/** The law that a call with some options asks for. `values` are those of its own parameters that they give. */
export function createGrowthLaw<Form extends GrowthForm>(
  family: SystemFamily<Form, GrowthLaw>,
  options: PlantOptions,
  form: Form,
  values: Readonly<Record<string, number>> = {},
): GrowthSystem {
  const label = `${family.name}: overrides`;
  const all = { ...values };
  for (const [name, overrides] of plantEntries(label, options.overrides ?? {}, form.plants)) {
    const plant = createPlant(`${label}.${name}`, name, form.constants, overrides);
    for (const key of Object.keys(overrides) as (keyof PlantConstants)[])
      all[parameterName(name, key)] = plant[key];
  }
  // A deep copy, or a later change to the options would file this law's results under another's name.
  const recipe = JSON.parse(JSON.stringify(options)) as object;
  return withRecipe(family.name, recipe, createSystem(family, form, all) as GrowthSystem);
}
