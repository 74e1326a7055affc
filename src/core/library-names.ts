/** The names that the library's own operators use. The test of the types holds these lists to the operators. */
import type { ByName, SpeltKeys } from './names.js';

/** The fields of a model of the heat balance: the two that all have, and those that the library's operators add. */
export type FieldName =
  | 'temperature'
  | 'biomass'
  | 'ash'
  | 'char'
  | 'dryFuel'
  | 'dryTemperature'
  | 'dryVariance'
  | 'flameHeat'
  | 'gas'
  | 'gasTemperature'
  | 'irradiance'
  | 'oxygen'
  | 'spent'
  | 'water'
  | 'wet'
  | 'wetTemperature'
  | 'wetVariance';

/** A value for each field of a model, by name. A field that the model lacks is `undefined`. */
export type ByField<Value> = Readonly<ByName<Value, Record<FieldName, Value>>>;

/** Numbers for some fields of a model with these parameters. A misspelt field does not compile. */
export type SpeltFields<Key extends string, Parameter> = SpeltKeys<
  Key,
  number | undefined,
  FieldName,
  Parameter
>;

/** The kinds of the library's operators, and their names. */
export type OperatorName =
  | 'advection'
  | 'arrhenius'
  | 'bareGround'
  | 'capacity'
  | 'charOxidation'
  | 'collisionReaction'
  | 'cooling'
  | 'diffusion'
  | 'drying'
  | 'exchange'
  | 'flameRadiation'
  | 'flames'
  | 'fuel'
  | 'gasHeatExchange'
  | 'halfLifeReaction'
  | 'heaviside'
  | 'mixture'
  | 'moisture'
  | 'multivaluedEnthalpy'
  | 'newtonCooling'
  | 'oxygenLimitedReaction'
  | 'particleHeating'
  | 'powerLawCooling'
  | 'pyrolysis'
  | 'radiation'
  | 'reaction'
  | 'smouldering'
  | 'spotting'
  | 'subgridFuel'
  | 'subgridGas'
  | 'subgridReaction'
  | 'twoStepReaction'
  | 'unitCapacity';
