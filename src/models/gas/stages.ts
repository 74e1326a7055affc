/** The stages of the two-phase model, in the order of its paper's splitting. */
import { finiteRange } from '../../core/display.js';
import { brief } from '../../core/errors.js';
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { type ParameterSymbols, valueOfFormula } from '../../core/system-family.js';
import { tiny } from '../../numerics/hyperbolic/formulas.js';
import {
  heatExchange,
  type HeatStore,
  quadraticRelaxation,
  venting,
} from '../../numerics/hyperbolic/local.js';
import type { FieldFormulas, SplitSystem, Stage } from '../../numerics/hyperbolic/system.js';
import { chemistry } from './chemistry.js';
import { mixing, transport, ventRate } from './flow.js';
import { gasFields, Mixture, momenta, solids, species } from './mixture.js';
import { gridWarnings } from './resolution.js';
import { ignite, initialState } from './start.js';

/** What decides the form of the equations. */
export interface GasForm {
  readonly lowMach?: boolean;
  readonly vented?: 'enthalpy' | 'energy';
  readonly carriesHeat?: boolean;
}

/** With slowed sound, a cell's pressure should be within this share of the ambient one. */
const mostDeparture = 0.1;
/** It may stray for as long as an ignition's blast lasts, in s. */
const longestStrain = 2;

const isBurnt = ({ fuel, initialFuel }: FieldFormulas): Formula => initialFuel.above(fuel.times(2));

/** Keeps what a cell has been through. */
function record(mixture: Mixture): Stage {
  return {
    name: 'record',
    step({ fields, timeStep }) {
      const { temperature, pressure } = mixture.gas(fields);
      const departure = pressure.over(mixture.constants.ambientPressure).minus(1).abs();
      return {
        unburntTime: fields.unburntTime.plus(where(isBurnt(fields), 0, timeStep)),
        peakTemperature: fields.peakTemperature.max(temperature),
        strainedTime: fields.strainedTime.plus(where(departure.above(mostDeparture), timeStep, 0)),
      };
    },
  };
}

export function gasPhysics(
  { lowMach, vented, carriesHeat = true }: GasForm,
  parameters: ParameterSymbols,
): SplitSystem {
  const mixture = new Mixture(parameters);
  const { constants, gas, surface, porosity, solidTemperature } = mixture;
  const { depth } = constants;
  const wind = [parameters['wind.x'], parameters['wind.y']];
  const soundSlowing = lowMach ? parameters.soundSlowing : undefined;

  const moving = { momentum: momenta, density: ({ density }: FieldFormulas) => density, energy: 'energy' };
  const gasHeat: HeatStore = {
    field: 'energy',
    temperature: (fields) => gas(fields).temperature,
    capacity: ({ density }) => density.times(constants.gasSpecificHeat),
  };
  const stages = [
    transport(mixture, soundSlowing),
    quadraticRelaxation({
      name: 'drag',
      ...moving,
      coefficient: (fields) => surface(fields).times(constants.drag),
    }),
    quadraticRelaxation({ name: 'wind', ...moving, coefficient: constants.windCoupling, target: wind }),
    mixing(mixture),
    chemistry(mixture, carriesHeat),
    heatExchange({
      first: gasHeat,
      second: {
        field: 'solidHeat',
        temperature: solidTemperature,
        capacity: (fields) => mixture.solidCapacity(fields),
      },
      conductance: (fields) => surface(fields).times(constants.heatTransfer),
      absorption: (fields) => surface(fields).times(constants.absorption),
    }),
    heatExchange({
      name: 'losses',
      first: gasHeat,
      second: constants.ambientTemperature,
      conductance: constants.layerHeatTransfer.over(depth),
      absorption: constants.layerEmissivity.over(depth),
    }),
    venting({
      rate: (fields) => ventRate(mixture, gas(fields).temperature),
      removed: (fields) => ({
        ...Object.fromEntries(gasFields.map((name) => [name, fields[name]])),
        energy: fields.energy.plus(vented === 'enthalpy' ? gas(fields).pressure.times(porosity(fields)) : 0),
      }),
    }),
    record(mixture),
  ];
  return {
    fields: [
      ...gasFields,
      ...solids,
      'solidHeat',
      'initialFuel',
      'unburntTime',
      'peakTemperature',
      'strainedTime',
    ],
    stages,
    derived: (fields) => ({
      ...gas(fields),
      solidTemperature: solidTemperature(fields),
      porosity: porosity(fields),
      biomass: fields.fuel.over(fields.initialFuel.max(tiny)),
      arrivalTime: where(isBurnt(fields), fields.unburntTime, Infinity),
    }),
    positive: (fields) => ({
      'share of the volume that the solids leave': porosity(fields),
      density: fields.density,
      pressure: gas(fields).pressure,
      'temperature of the solids': solidTemperature(fields),
      'share of nitrogen': constant(1 + 1e-3).minus(sum(species.map((name) => gas(fields)[name]))),
    }),
    initial: initialState(mixture, wind),
    ignite: (fields) => ignite(mixture, fields),
    // Splitting is of first order, and a flame's reactions take some hundredths of a second.
    longestStep: { grid: 0.01, point: 2e-4 },
    diagnose(fields, grid) {
      const [, longest] = finiteRange(fields.strainedTime.data);
      const message = `With slowed sound, the pressure was over ${100 * mostDeparture}% from ambient for ${brief(longest, 2)} s, which distorts the flow. Lower soundSlowing.`;
      const isStrained = soundSlowing && valueOfFormula(soundSlowing) > 1 && longest > longestStrain;
      return [
        ...(isStrained ? [{ code: 'slow-sound', message }] : []),
        ...(grid ? gridWarnings(fields, grid) : []),
      ];
    },
  };
}
