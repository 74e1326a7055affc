/** How the gas moves and mixes. */
import {
  airSpecificHeat,
  airSpecificHeatAtConstantVolume,
  gravity,
  stefanBoltzmann,
} from '../../core/constants.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { formula } from '../../core/parser.js';
import { mapValues } from '../../core/records.js';
import { conservationLaw, type ConservationLawOptions } from '../../numerics/hyperbolic/conservation-law.js';
import { type DiffusionTerm, fieldDiffusion } from '../../numerics/hyperbolic/diffusion.js';
import type { FieldFormulas, Stage } from '../../numerics/hyperbolic/system.js';
import { air, massOf, type Mixture, momenta, species, specificGasConstant, velocities } from './mixture.js';

/** The paper's Prandtl and Schmidt numbers, laminar and turbulent. */
const prandtl = 0.7;
/** c_p/c_v of air, for the conductivity. */
const heatRatio = airSpecificHeat / airSpecificHeatAtConstantVolume;

/**
 * Stages 1 and 2. With a `slowing` above 1 they take our low-Mach form: the pressure pushes with 1/slowing² of its force
 * (Ramshaw, O'Rourke and Stein 1985), and an acoustic upwind flux leaves a resting flame as sharp as it is.
 */
export function transport(mixture: Mixture, slowing?: Formula): Stage {
  const { gasSpecificHeat, ambientPressure, ambientTemperature } = mixture.constants;
  const force = constant(1).over(slowing?.pow(2) ?? 1);
  const push = ({ pressure }: FieldFormulas): Formula => pressure.minus(ambientPressure).times(force);
  const sound = (state: FieldFormulas): Formula => {
    const gas = specificGasConstant(state);
    return formula`sqrt(${force} * (1 + ${gas} / ${gasSpecificHeat}) * ${gas} * ${state.temperature})`;
  };
  /** The flux of a state that moves at a velocity and feels a push. */
  const carried = (
    state: FieldFormulas,
    axis: number,
    velocity: Formula,
    pushing: Formula,
  ): FieldFormulas => {
    const flux = mapValues(mixture.conserved(state), (value) => value.times(velocity));
    return {
      ...flux,
      [momenta[axis]]: flux[momenta[axis]].plus(pushing),
      energy: flux.energy.plus(
        pushing
          .times(slowing?.pow(2) ?? 1)
          .plus(ambientPressure)
          .times(velocity),
      ),
    };
  };
  const acoustic: ConservationLawOptions['riemann'] = (low, high, axis) => {
    const [left, right] = [low, high].map((state) => ({
      impedance: mixture.conserved(state).density.times(sound(state).plus(state[velocities[axis]].abs())),
      velocity: state[velocities[axis]],
      push: push(state),
    }));
    const share = constant(1).over(left.impedance.plus(right.impedance));
    const momentum = left.impedance.times(left.velocity).plus(right.impedance.times(right.velocity));
    const velocity = momentum.plus(left.push).minus(right.push).times(share);
    const collision = left.impedance.times(right.impedance, left.velocity.minus(right.velocity));
    const pushing = right.impedance
      .times(left.push)
      .plus(left.impedance.times(right.push), collision)
      .times(share);
    return carried(
      mapValues(low, (value, name) => where(velocity.above(0), value, high[name])),
      axis,
      velocity,
      pushing,
    );
  };
  return conservationLaw({
    primitives: mixture.gas,
    conserved: mixture.conserved,
    flux: (state, axis) => carried(state, axis, state[velocities[axis]], push(state)),
    waveSpeed: (state, axis) => state[velocities[axis]].abs().plus(sound(state)),
    riemann: slowing === undefined ? undefined : acoustic,
    outside(state, axis, outward) {
      const isLeaving = state[velocities[axis]].times(outward).above(0);
      const entering = mapValues({ ...air, temperature: ambientTemperature }, (value, name) =>
        where(isLeaving, state[name], value),
      );
      return { ...entering, pressure: constant(ambientPressure) };
    },
    reflected: (state, axis) => ({ [velocities[axis]]: state[velocities[axis]].negate() }),
    pores: { share: mixture.porosity, pressure: (state, axis) => ({ [momenta[axis]]: push(state) }) },
  });
}

/** k_r, in W/(m K). */
export function radiativeConductivity({ constants }: Mixture, temperature: Formula): Formula {
  return temperature.pow(3).times(constants.radiationLength.times((16 / 3) * stefanBoltzmann));
}

/** Stage 5: Sutherland's viscosity, a mixing length, and radiation as conduction. Soot does not diffuse. */
export function mixing(mixture: Mixture): Stage {
  const { mixingLength, gasSpecificHeat } = mixture.constants;
  return fieldDiffusion({
    sloped: ({ momentumX, momentumY, density }) => ({
      u: momentumX.over(density),
      v: momentumY.over(density),
    }),
    terms(fields, [x, y]) {
      const { density } = fields;
      const state = mixture.gas(fields);
      const { temperature } = state;
      const strain = formula`sqrt(2 * (${x.u}^2 + ${y.v}^2) + (${y.u} + ${x.v})^2)`;
      const viscosity = formula`1.458e-6 * ${temperature}^1.5 / (${temperature} + 110.4) + ${density} * ${mixingLength}^2 * ${strain}`;
      const diffusive = viscosity.over(prandtl);
      const term = (name: string, conductivity: Formula): DiffusionTerm => ({
        potential: state[name],
        conductivity,
        capacity: density,
      });
      return {
        ...Object.fromEntries(momenta.map((name, axis) => [name, term(velocities[axis], viscosity)])),
        ...Object.fromEntries(
          species.filter((name) => name !== 'soot').map((name) => [massOf(name), term(name, diffusive)]),
        ),
        energy: {
          potential: temperature,
          conductivity: diffusive
            .times(gasSpecificHeat.times(heatRatio))
            .plus(radiativeConductivity(mixture, temperature)),
          capacity: density.times(gasSpecificHeat),
        },
      };
    },
  });
}

/** ω = w/h, in 1/s. */
export function ventRate({ constants }: Mixture, temperature: Formula): Formula {
  const { depth, ambientTemperature } = constants;
  // The root would turn a rounding error of the temperature into a draught.
  return formula`sqrt(${gravity} / (${depth} * ${ambientTemperature}) * max(0, ${temperature} - (${ambientTemperature} + 1e-9)))`;
}
