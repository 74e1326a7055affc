/** Stage 6: pyrolysis, and the burning of char, CO and soot. The paper only names them, so their forms are ours. */
import { constant, type Formula } from '../../core/formula.js';
import { formula } from '../../core/parser.js';
import { type Reaction, reactionNetwork } from '../../numerics/hyperbolic/reactions.js';
import type { Stage } from '../../numerics/hyperbolic/system.js';
import { type Mixture, solids } from './mixture.js';

/** Of burning CO, in J/kg. */
const coHeat = 10.1e6;
/** Of burning carbon, in J/kg. */
const carbonHeat = 32.8e6;
/** What a kg of fuel pyrolyses to, and the activation temperatures in K, from Morvan and Dupuy (2001). */
const yields = { char: 0.338, ash: 0.033, sootDensity: 0.05, coDensity: 0.4632, co2Density: 0.1158 };
/** In K, from Morvan and Dupuy (2001). */
const pyrolysisActivation = 7250;
/** In K, from the same. */
const charActivation = 9000;
/** Ours, in K. */
const coActivation = 15_100;
/** Ours, in m²/kg: spheres of 1 µm and 1800 kg/m³. */
const sootSurface = 6e6 / 1800;

/** With `carriesHeat`, mass takes its heat along when it changes phase. As printed, it does not. */
export function chemistry(mixture: Mixture, carriesHeat: boolean): Stage {
  const { constants } = mixture;
  const { ambientTemperature, gasSpecificHeat, massTransfer } = constants;
  return reactionNetwork({
    reactions(fields) {
      const { temperature, pressure, co } = mixture.gas(fields);
      const { fuel, char, oxygenDensity, sootDensity } = fields;
      const solidTemperature = mixture.solidTemperature(fields);
      const arrhenius = (factor: Formula, activation: number, at: Formula): Formula =>
        constant(-activation).over(at).exp().times(factor);

      /** Adds what a change of the solids does to the mass of the gas, and to the heat of both phases. */
      const ofSolid = (
        rate: Formula,
        takes: Reaction['takes'],
        gives: Record<string, number>,
        heat: number,
      ): Reaction => {
        const change = Object.fromEntries(
          solids.map((name) => [name, (gives[name] ?? 0) - (takes[name] ?? 0)]),
        );
        const released = -(change.fuel + change.char + change.ash);
        const work = pressure.times(mixture.solidVolume(change));
        const capacity = mixture.solidCapacity(change);
        const sensible = solidTemperature.minus(ambientTemperature).times(capacity.negate());
        const toGas = carriesHeat ? sensible.plus(gasSpecificHeat.times(released, ambientTemperature)) : 0;
        const fromSolid = carriesHeat ? sensible : capacity.times(ambientTemperature);
        const solidHeat = constant(heat).minus(work).minus(fromSolid);
        return { rate, takes, gives: { ...gives, density: released, energy: work.plus(toGas), solidHeat } };
      };
      const surfaceRate = arrhenius(constants.charFactor, charActivation, solidTemperature);
      const charRate = formula`${mixture.surface({ char })} * ${oxygenDensity} * ${massTransfer} * ${surfaceRate} / (${massTransfer} + ${surfaceRate})`;
      return [
        ofSolid(
          fuel.times(arrhenius(constants.pyrolysisFactor, pyrolysisActivation, solidTemperature)),
          { fuel: 1 },
          yields,
          0,
        ),
        ofSolid(charRate, { char: 1, oxygenDensity: 8 / 3 }, { co2Density: 11 / 3 }, carbonHeat),
        {
          rate: co.times(oxygenDensity, arrhenius(constants.coFactor, coActivation, temperature)),
          takes: { coDensity: 1, oxygenDensity: 4 / 7 },
          gives: { co2Density: 11 / 7, energy: coHeat },
        },
        {
          rate: sootDensity.times(
            oxygenDensity,
            sootSurface,
            arrhenius(constants.charFactor, charActivation, temperature),
          ),
          takes: { sootDensity: 1, oxygenDensity: 8 / 3 },
          gives: { co2Density: 11 / 3, energy: carbonHeat },
        },
      ];
    },
  });
}
