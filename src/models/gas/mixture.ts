/** The state of the two phases: from the conserved fields to velocity, temperatures and pressure, and back. */
import { gasConstant } from '../../core/constants.js';
import { constant, type Formula, type Operand, sum } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import type { ParameterSymbols } from '../../core/system-family.js';
import { tiny } from '../../numerics/hyperbolic/formulas.js';
import type { FieldFormulas } from '../../numerics/hyperbolic/system.js';
import type { GasConstants } from './constants.js';

/** In kg/mol. Soot exerts no pressure, and nitrogen is the remainder. */
const molarMasses = { co: 0.028, oxygen: 0.032, co2: 0.044, water: 0.018, soot: Infinity };
/** In kg/mol. */
const nitrogenMass = 0.028;

export const species = Object.keys(molarMasses);
/** The mass fractions of air. */
export const air: Readonly<Record<string, number>> = { co: 0, oxygen: 0.23, co2: 0, water: 0, soot: 0 };

/** The names of the fields along each axis. */
export const momenta = ['momentumX', 'momentumY'];
/** The names of the primitive variables that go with them. */
export const velocities = ['velocityX', 'velocityY'];
/** The field ρC of a species. */
export const massOf = (name: string): string => `${name}Density`;
/** The fields that the flow carries. */
export const gasFields = ['density', ...momenta, 'energy', ...species.map(massOf)];
/** The fields of the masses that stay in place. */
export const solids = ['fuel', 'char', 'ash'] as const;

export type SolidMasses = Readonly<Partial<Record<string, Operand>>>;

/** R Σ C_i/M_i, in J/(kg K). */
export function specificGasConstant(fractions: FieldFormulas): Formula {
  const others = Object.entries(molarMasses).map(([name, mass]) =>
    fractions[name].times(gasConstant * (1 / mass - 1 / nitrogenMass)),
  );
  return sum(others).plus(gasConstant / nitrogenMass);
}

export class Mixture {
  readonly constants: Readonly<Record<keyof GasConstants, Formula>>;

  constructor(parameters: ParameterSymbols) {
    this.constants = parameters;
  }

  /** Σφ_j, of masses in kg/m³ or of changes in them. */
  solidVolume(masses: SolidMasses): Formula {
    return sum(solids.map((name) => constant(masses[name] ?? 0).over(this.constants[`${name}Density`])));
  }

  /** c_Σ, in J/(m³ K). */
  solidCapacity(masses: SolidMasses): Formula {
    return sum(
      solids.map((name) => constant(masses[name] ?? 0).times(this.constants[`${name}SpecificHeat`])),
    );
  }

  /** φ. */
  readonly porosity = (fields: SolidMasses): Formula => constant(1).minus(this.solidVolume(fields));

  /** a_v: the particles' surface in a m³ of the layer. */
  readonly surface = (fields: SolidMasses): Formula =>
    this.solidVolume(fields).times(this.constants.surfaceToVolume);

  /** Ambient where there is no solid. */
  readonly solidTemperature = (fields: FieldFormulas): Formula =>
    fields.solidHeat.over(this.solidCapacity(fields).max(tiny)).plus(this.constants.ambientTemperature);

  /** The primitive variables: pressure, temperature, velocity and the mass fractions. */
  readonly gas = (fields: FieldFormulas): FieldFormulas => {
    const volume = constant(1).over(fields.density);
    const fractions = Object.fromEntries(species.map((name) => [name, fields[massOf(name)].times(volume)]));
    const [velocityX, velocityY] = momenta.map((name) => fields[name].times(volume));
    const kinetic = velocityX.times(velocityX).plus(velocityY.times(velocityY)).times(0.5);
    const temperature = fields.energy.times(volume).minus(kinetic).over(this.constants.gasSpecificHeat);
    const pressure = fields.density
      .times(specificGasConstant(fractions), temperature)
      .over(this.porosity(fields));
    return { temperature, pressure, velocityX, velocityY, ...fractions };
  };

  /** The fields of the gas, per m³ of pores. */
  readonly conserved = (state: FieldFormulas): FieldFormulas => {
    const { pressure, temperature, velocityX, velocityY } = state;
    const density = pressure.over(specificGasConstant(state).times(temperature));
    const kinetic = velocityX.times(velocityX).plus(velocityY.times(velocityY)).times(0.5);
    const specific = {
      density: constant(1),
      momentumX: velocityX,
      momentumY: velocityY,
      energy: temperature.times(this.constants.gasSpecificHeat).plus(kinetic),
      ...Object.fromEntries(species.map((name) => [massOf(name), state[name]])),
    };
    return mapValues(specific, (value) => density.times(value));
  };
}
