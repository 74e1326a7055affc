/** Photosynthesis of a leaf at the top of the canopy: equations 1 to 16 of Clark et al. (2011). */
import { zeroCelsius } from '../../core/constants.js';
import { columnOf, type ConstantSet, type PlantName } from './plants.js';

/** Table 2 of Clark et al. The constants of the stomata are from Table 2 of Cox (2001). */
const jules = {
  quantumEfficiency: [0.08, 0.08, 0.12, 0.06, 0.08],
  scattering: [0.15, 0.15, 0.15, 0.17, 0.15],
  darkRespiration: [0.015, 0.015, 0.015, 0.025, 0.015],
  nitrogen: [0.046, 0.033, 0.073, 0.06, 0.06],
  coldestCelsius: [0, -10, 0, 13, 0],
  warmestCelsius: [36, 26, 36, 45, 36],
  openRatio: [0.875, 0.875, 0.9, 0.8, 0.9],
  closingDeficit: [0.09, 0.06, 0.1, 0.075, 0.1],
};

/** Cox's appendix. */
const cox = {
  ...jules,
  quantumEfficiency: [0.08, 0.08, 0.08, 0.04, 0.08],
  nitrogen: [0.04, 0.03, 0.06, 0.03, 0.03],
  coldestCelsius: [0, -5, 0, 13, 0],
  warmestCelsius: [36, 31, 36, 45, 36],
};

/** What a leaf meets, in the units of `PhotosynthesisOptions`. */
export interface LeafConditions {
  readonly temperature: number;
  readonly light: number;
  readonly pressure: number;
  readonly oxygen: number;
  readonly co2: number;
  readonly humidityDeficit: number;
  readonly internalCo2?: number;
}

/** A leaf without drought. Rates are in mol of CO₂ per second and m² of leaf. */
export interface LeafRates {
  /** Γ, in Pa. */
  readonly compensationPoint: number;
  /** c_i, in Pa. */
  readonly internalCo2: number;
  /** V_cmax. */
  readonly carboxylation: number;
  /** W_c. */
  readonly rubiscoLimit: number;
  /** W_l. */
  readonly lightLimit: number;
  /** W_e. */
  readonly exportLimit: number;
  /** W, the smoothed least of the three limits. */
  readonly photosynthesis: number;
  /** R_d. */
  readonly darkRespiration: number;
}

/** The smaller root of β W² − (a + b) W + a b, in a form that does not cancel. */
function colimited(a: number, b: number, beta: number): number {
  return a * b > 0 ? (2 * a * b) / (a + b + Math.sqrt((a + b) ** 2 - 4 * beta * a * b)) : 0;
}

export function createLeaf(plant: PlantName, set: ConstantSet): (conditions: LeafConditions) => LeafRates {
  const leaf = columnOf({ cox, jules }[set], plant);
  const isC4 = plant === 'c4Grass';
  return ({ temperature, light, pressure, oxygen, co2, humidityDeficit, internalCo2 }) => {
    const celsius = temperature - zeroCelsius;
    const warming = (q10: number): number => q10 ** (0.1 * (celsius - 25));
    const unchecked = (isC4 ? 0.0004 : 0.0008) * leaf.nitrogen * warming(2);
    const carboxylation =
      unchecked /
      ((1 + Math.exp(0.3 * (celsius - leaf.warmestCelsius))) *
        (1 + Math.exp(0.3 * (leaf.coldestCelsius - celsius))));
    const compensationPoint = isC4 ? 0 : oxygen / (2 * 2600 * warming(0.57));
    // Cox's equation 32. Beyond the closing deficit the stomata are shut.
    const opening = leaf.openRatio * Math.max(0, 1 - humidityDeficit / leaf.closingDeficit);
    const inside = internalCo2 ?? compensationPoint + opening * (co2 - compensationPoint);
    const surplus = Math.max(0, inside - compensationPoint);
    const michaelis = 30 * warming(2.1) * (1 + oxygen / (3e4 * warming(1.2)));
    const absorbed = leaf.quantumEfficiency * (1 - leaf.scattering) * light;
    const rubiscoLimit = isC4 ? carboxylation : (carboxylation * surplus) / (inside + michaelis);
    const lightLimit = isC4 ? absorbed : (absorbed * surplus) / (inside + 2 * compensationPoint);
    const exportLimit = isC4 ? (2e4 * carboxylation * inside) / pressure : 0.5 * carboxylation;
    return {
      compensationPoint,
      internalCo2: inside,
      carboxylation,
      rubiscoLimit,
      lightLimit,
      exportLimit,
      photosynthesis: colimited(colimited(rubiscoLimit, lightLimit, 0.83), exportLimit, 0.93),
      darkRespiration: leaf.darkRespiration * (set === 'cox' ? unchecked : carboxylation),
    };
  };
}
