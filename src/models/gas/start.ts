/** How the gas starts, and how it is lit. */
import { invalid } from '../../core/errors.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import type { FieldFormulas, SplitSystem } from '../../numerics/hyperbolic/system.js';
import {
  air,
  type Mixture,
  type SolidMasses,
  solids,
  species,
  specificGasConstant,
  velocities,
} from './mixture.js';

/** Ours, in kg/m³. */
const usualFuel = 0.5;
/** Ours, in K. With the default constants, the fuel there pyrolyses within a fifth of a second. */
const lightingTemperature = 1100;

/** The fields of the gas and the heat of the solids, for each m³ of the layer. */
function heldBy(
  mixture: Mixture,
  gas: FieldFormulas,
  masses: SolidMasses,
  solidTemperature: Formula,
): FieldFormulas {
  const porosity = mixture.porosity(masses);
  return {
    ...mapValues(mixture.conserved(gas), (value) => value.times(porosity)),
    solidHeat: mixture
      .solidCapacity(masses)
      .times(solidTemperature.minus(mixture.constants.ambientTemperature)),
  };
}

export function initialState(mixture: Mixture, wind: readonly Formula[]): SplitSystem['initial'] {
  const { ambientTemperature, ambientPressure, drag, windCoupling } = mixture.constants;
  const all = <Value>(names: readonly string[], value: Value): Record<string, Value> =>
    Object.fromEntries(names.map((name) => [name, value]));
  return {
    ranges: {
      ...all(['temperature', 'solidTemperature'], { minimum: 150 }),
      ...all(['pressure', 'density'], { positive: true }),
      ...all(velocities, {}),
      ...all(solids, { minimum: 0 }),
      ...all(species, { minimum: 0, maximum: 1 }),
    },
    fields(given) {
      if (given.density && given.pressure)
        throw invalid('The initial pressure', 'left out beside density', 'both');
      const {
        temperature = ambientTemperature,
        solidTemperature = temperature,
        fuel = constant(usualFuel),
      } = given;
      const masses = { fuel, char: given.char ?? 0, ash: given.ash ?? 0 };
      const porosity = mixture.porosity(masses);
      const fractions = mapValues(air, (share, name) => given[name] ?? constant(share));
      // Where the pull of the wind and the drag of the fuel balance.
      const resistance = mixture.surface(masses).times(drag.over(windCoupling));
      const settled = where(windCoupling.above(0), constant(1).over(resistance.sqrt().plus(1)), 0);
      const pressure =
        given.density?.times(specificGasConstant(fractions), temperature).over(porosity) ??
        given.pressure ??
        ambientPressure;
      const [velocityX, velocityY] = velocities.map((name, axis) => given[name] ?? settled.times(wind[axis]));
      return {
        ...heldBy(
          mixture,
          { temperature, pressure, velocityX, velocityY, ...fractions },
          masses,
          solidTemperature,
        ),
        ...masses,
        initialFuel: fuel,
      };
    },
  };
}

/** Heats both phases at constant pressure, as a hot start does, so that there is no blast. */
export function ignite(mixture: Mixture, fields: FieldFormulas): FieldFormulas {
  const gas = mixture.gas(fields);
  const heated = { ...gas, temperature: gas.temperature.max(lightingTemperature) };
  return heldBy(mixture, heated, fields, mixture.solidTemperature(fields).max(lightingTemperature));
}
