import type { Formula } from '../../../core/formula.js';
import { symbol } from '../../../core/parameter.js';

/** What a fuel consists of, each in kg per kg of the dry fuel at the start. */
export interface Solids<Value = number> {
  readonly water: Value;
  readonly dryFuel: Value;
  readonly char: Value;
  readonly ash: Value;
}

/** What has passed to the gas, for each kg of the dry fuel at the start. Masses are in kg. */
export interface Released {
  readonly vapour: number;
  readonly fuelGas: number;
  readonly carbonDioxide: number;
  /** Negative, since the char takes it. */
  readonly oxygen: number;
  /** Of the char that has burnt, and of the fuel gas once it burns, in J. */
  readonly heat: number;
}

/** Makes something of each solid. */
export function eachSolid<Value>(make: (name: keyof Solids) => Value): Solids<Value> {
  return { water: make('water'), dryFuel: make('dryFuel'), char: make('char'), ash: make('ash') };
}

/** From what is left of a fuel, and the values of its parameters. */
export function releasedBy(
  { water, dryFuel, char }: Solids,
  valueOf: (parameter: Formula) => number,
): Released {
  const value = (name: string): number => valueOf(symbol(name));
  const fuelGas = (1 - value('charYield')) * (1 - dryFuel);
  const burnt = value('charYield') * (1 - dryFuel) - char;
  return {
    vapour: value('moisture') - water,
    fuelGas,
    carbonDioxide: (1 + value('charOxygenDemand') - value('ashYield')) * burnt,
    oxygen: 0 - value('charOxygenDemand') * burnt,
    heat: value('fuelGasHeat') * fuelGas + value('charHeat') * burnt,
  };
}
