/** From the water potential of a plant to the moisture of its fuel: section 10.3 of the medfate book. */
import { invalid } from '../../../core/errors.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import { share } from '../inputs.js';

/** The water in a leaf or a stem. Potentials are negative. */
export interface Tissue {
  /** Ψ. */
  readonly waterPotentialMPa: number;
  /** π₀, at full turgor. */
  readonly osmoticPotentialMPa: number;
  /** ε, the modulus of elasticity of the cells. */
  readonly elasticityMPa: number;
  /** The water in the xylem. None by default. */
  readonly xylem?: {
    /** Its share of the tissue's water: about 0.15 in leaves, and 0.8 in stems. */
    readonly share: number;
    /** d and c of the vulnerability curve, exp(−(Ψ/d)^c). */
    readonly scaleMPa: number;
    readonly shape: number;
  };
}

/** Options of {@link liveFuelMoisture}. */
export interface LiveMoistureOptions {
  readonly leaf: Tissue;
  /** With it, the result is that of leaves and twigs together. */
  readonly stem?: Tissue;
  /** At saturation, in kg/kg. */
  readonly maximumMoisture: number;
  /** r_6.35: leaves and twigs over leaves alone. 2 by default. */
  readonly fineFuelRatio?: number;
}

/** No plant lives below −30 MPa, and a potential in Pa or kPa lies there. */
const potential = { unit: 'MPa, and negative', minimum: -30, maximum: 0 };
const strictPotential = { unit: 'MPa, and negative', minimum: -30, maximum: -0.01 };

function relativeWater(label: string, tissue: Tissue): number {
  const {
    waterPotentialMPa: water,
    osmoticPotentialMPa: osmotic,
    elasticityMPa: elasticity,
  } = readOptions(label, tissue, {
    waterPotentialMPa: potential,
    osmoticPotentialMPa: strictPotential,
    elasticityMPa: { positive: true, maximum: 200 },
    xylem: checkedLater,
  });
  if (elasticity <= -osmotic)
    throw invalid(`${label}: elasticityMPa`, `above −osmoticPotentialMPa, ${-osmotic}`, elasticity);
  const turgorLoss = (osmotic * elasticity) / (osmotic + elasticity);
  const sum = water + osmotic + elasticity;
  // The osmotic potential is π₀/R. The book's equation 10.9 has the other sign.
  const cells =
    water <= turgorLoss
      ? osmotic / water
      : (sum + Math.sqrt(sum ** 2 - 4 * elasticity * osmotic)) / (2 * elasticity);
  if (tissue.xylem === undefined) return cells;
  const xylem = readOptions(`${label}.xylem`, tissue.xylem, {
    share,
    scaleMPa: strictPotential,
    shape: { positive: true },
  });
  return xylem.share * Math.exp(-((water / xylem.scaleMPa) ** xylem.shape)) + (1 - xylem.share) * cells;
}

/** The moisture of living fuel, in kg of water for each kg of dry fuel. */
export function liveFuelMoisture(options: LiveMoistureOptions): number {
  const label = 'liveFuelMoisture';
  const { maximumMoisture, fineFuelRatio } = readOptions(label, options, {
    leaf: checkedLater,
    stem: checkedLater,
    maximumMoisture: { unit: 'kg/kg, not per cent', positive: true, maximum: 10 },
    fineFuelRatio: { default: 2, minimum: 1 },
  });
  const { leaf, stem } = options;
  const leaves = relativeWater(`${label}: leaf`, leaf);
  const twigs = stem === undefined ? leaves : relativeWater(`${label}: stem`, stem);
  return maximumMoisture * (twigs + (leaves - twigs) / fineFuelRatio);
}
