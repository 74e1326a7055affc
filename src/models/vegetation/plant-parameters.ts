/** How the constants of a plant type or of the soil are named as parameters, and as symbols in print. */
import { invalid } from '../../core/errors.js';
import { meaningOf, type OptionRule } from '../../core/options.js';
import { type Declaration, declare } from '../../core/parameter.js';
import { mapValues } from '../../core/records.js';
import type { PlantConstants, PlantName } from './plants.js';
import type { SoilConstants } from './soil.js';

/** Whose constant it is. Those of the whole law have no owner. */
type Owner = PlantName | 'soil' | '';
type Rules<Name extends string> = Readonly<Record<Name, OptionRule<number>>>;

/** The parameters that every law has, and those that one adds for each plant type. */
export type GrowthParameter<OfPlants extends string = never> =
  | `${PlantName}${Capitalize<keyof PlantConstants | OfPlants>}`
  | `soil${Capitalize<keyof SoilConstants>}`
  | 'seedCover';

const tags = { broadleaf: 'BT', needleleaf: 'NT', c3Grass: 'C3', c4Grass: 'C4', shrub: 'SH' };

/** JULES's short name for a plant type, in LaTeX. */
export function tagOf(plant: PlantName): string {
  return `\\mathrm{${tags[plant]}}`;
}

/** A symbol with its plant type above it. */
export function plantSymbol(symbol: string, plant: PlantName): string {
  return `${symbol}^{${tagOf(plant)}}`;
}

/** Such as `shrubLeafTurnover`. */
export function parameterName(owner: Owner, name: string): string {
  return owner ? owner + name[0].toUpperCase() + name.slice(1) : name;
}

/** A parameter for each rule, with the value that is given or else the rule's default. */
export function declareConstants<Name extends string>(
  owner: Owner,
  rules: Rules<Name>,
  values?: Readonly<Record<NoInfer<Name>, number>>,
): Declaration[] {
  return Object.entries<OptionRule<number>>(rules).map(([name, rule]) => {
    const { symbol = name } = rule;
    const isPlant = owner !== 'soil' && owner !== '';
    const meaning = { ...meaningOf(rule), symbol: isPlant ? plantSymbol(symbol, owner) : symbol };
    return declare(parameterName(owner, name), values?.[name as Name] ?? rule.default, meaning, false);
  });
}

/** The reverse: an owner's parameters, by the names of the rules. */
export function constantsOf<Name extends string, Value>(
  owner: Owner,
  rules: Rules<Name>,
  parameters: Readonly<Record<string, Value>>,
): Record<Name, Value> {
  return mapValues(rules, (_, name) => parameters[parameterName(owner, name)]);
}

/** Refuses two parameters of a plant type that bound an empty range. */
export function checkAbove(
  label: string,
  values: Readonly<Record<string, number>>,
  plant: PlantName,
  range: { readonly lower: string; readonly upper: string },
): void {
  const lower = parameterName(plant, range.lower);
  const upper = parameterName(plant, range.upper);
  if (values[upper] <= values[lower])
    throw invalid(`${label}: ${upper}`, `above ${lower}, ${values[lower]}`, values[upper]);
}
