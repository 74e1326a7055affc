/** The two-phase, depth-averaged forest fire model of Kuleshov and Myshetskaya. */
import { checkChoice, checkNumber, checkOptions, checkPair } from '../../core/checks.js';
import { finiteRange } from '../../core/display.js';
import { brief, invalid } from '../../core/errors.js';
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import { tiny } from '../../numerics/hyperbolic/formulas.js';
import {
  heatExchange,
  type HeatStore,
  quadraticRelaxation,
  venting,
} from '../../numerics/hyperbolic/local.js';
import type { FieldFormulas, SplitSystem, Stage } from '../../numerics/hyperbolic/system.js';
import { chemistry } from './chemistry.js';
import { constantNames, type GasConstants, readConstants } from './constants.js';
import { mixing, transport, ventRate } from './flow.js';
import {
  air,
  gasFields,
  Mixture,
  momenta,
  solids,
  species,
  specificGasConstant,
  velocities,
} from './mixture.js';

/** Options of {@link twoPhaseGas}. */
export interface GasOptions extends Partial<GasConstants> {
  /** V₀ above the layer, `[east, north]`, in m/s. None by default. */
  readonly wind?: readonly number[];
  /** Takes the low-Mach form, in which sound is this many times slower, from 1 to 30. By default the gas is fully compressible. */
  readonly soundSlowing?: number;
  /** What the vented gas takes along: its `'enthalpy'`, the default, or as the paper has it, its `'energy'`. */
  readonly vented?: 'enthalpy' | 'energy';
  /** Whether mass takes its heat along when it changes phase. True by default; in the paper it does not. */
  readonly carriesHeat?: boolean;
}

/** Ours, in kg/m³. */
const usualFuel = 0.5;
/** With slowed sound, a cell's pressure should be within this share of the ambient one. */
const mostDeparture = 0.1;
/** It may stray for as long as an ignition's blast lasts, in s. */
const longestStrain = 2;

function initialState(mixture: Mixture, wind: readonly number[]): SplitSystem['initial'] {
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
        temperature = constant(ambientTemperature),
        solidTemperature = temperature,
        fuel = constant(usualFuel),
      } = given;
      const masses = { fuel, char: given.char ?? 0, ash: given.ash ?? 0 };
      const porosity = mixture.porosity(masses);
      const fractions = mapValues(air, (share, name) => given[name] ?? constant(share));
      // Where the pull of the wind and the drag of the fuel balance.
      const settled = windCoupling
        ? constant(1).over(
            mixture
              .surface(masses)
              .times(drag / windCoupling)
              .sqrt()
              .plus(1),
          )
        : constant(0);
      const pressure =
        given.density?.times(specificGasConstant(fractions), temperature).over(porosity) ??
        given.pressure ??
        constant(ambientPressure);
      const [velocityX, velocityY] = velocities.map((name, axis) => given[name] ?? settled.times(wind[axis]));
      return {
        ...mapValues(
          mixture.conserved({ temperature, pressure, velocityX, velocityY, ...fractions }),
          (value) => value.times(porosity),
        ),
        ...masses,
        solidHeat: mixture.solidCapacity(masses).times(solidTemperature.minus(ambientTemperature)),
        initialFuel: fuel,
      };
    },
  };
}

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

/**
 * A gas that flows through burning fuel, each at its own temperature, for `simulateSystem`. It is verified, but its
 * constants are not calibrated against any fire.
 */
export function twoPhaseGas(options: GasOptions = {}): SplitSystem {
  const label = 'twoPhaseGas';
  checkOptions(label, options, [...constantNames, 'wind', 'soundSlowing', 'vented', 'carriesHeat']);
  const constants = readConstants(label, options);
  const wind = checkPair(`${label}: wind`, options.wind ?? [0, 0]);
  const { soundSlowing } = options;
  if (soundSlowing !== undefined)
    checkNumber(`${label}: soundSlowing`, soundSlowing, { minimum: 1, maximum: 30 });
  const vented = checkChoice(`${label}: vented`, options.vented ?? 'enthalpy', ['enthalpy', 'energy']);
  const carriesHeat = checkChoice(`${label}: carriesHeat`, options.carriesHeat ?? true, [true, false]);
  const mixture = new Mixture(constants);
  const { gas, surface, porosity, solidTemperature } = mixture;
  const { depth } = constants;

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
      conductance: constants.layerHeatTransfer / depth,
      absorption: constants.layerEmissivity / depth,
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
    // Splitting is of first order, and a flame's reactions take some hundredths of a second.
    longestStep: { grid: 0.01, point: 2e-4 },
    diagnose({ strainedTime }) {
      const [, longest] = finiteRange(strainedTime.data);
      const message = `With slowed sound, the pressure was over ${100 * mostDeparture}% from ambient for ${brief(longest, 2)} s, which distorts the flow. Lower soundSlowing.`;
      return (soundSlowing ?? 1) > 1 && longest > longestStrain ? [{ code: 'slow-sound', message }] : [];
    },
  };
}
