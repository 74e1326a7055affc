/** How the carbon and the height of a plant type follow from its leaf area: Cox's equations 5 to 8 and 23. */
import { constant, type Formula } from '../../core/formula.js';
import type { PlantTerms } from './plants.js';

/** Carbon in kg per m² of covered ground. */
export interface Tissues {
  /** The roots hold as much. */
  readonly leaf: Formula;
  readonly stem: Formula;
  /** The stem's carbon over the leaf area index. */
  readonly stemPerLeaf: Formula;
}

export interface Allometry extends Tissues {
  readonly carbon: Formula;
  /** dC/dL. */
  readonly carbonSlope: Formula;
  readonly fineFuel: Formula;
  /** In m. */
  readonly height: Formula;
}

/** η_sl: respiring stem, in kg C for each m of height and m² of leaf. */
const liveStemwood = 0.01;

export function tissues(plant: PlantTerms, leafAreaIndex: Formula): Tissues {
  const stemPerLeaf = leafAreaIndex.pow(constant(plant.stemExponent).minus(1)).times(plant.stemCoefficient);
  return { leaf: leafAreaIndex.times(plant.leafCarbon), stem: leafAreaIndex.times(stemPerLeaf), stemPerLeaf };
}

export function allometry(plant: PlantTerms, leafAreaIndex: Formula): Allometry {
  const { leaf, stem, stemPerLeaf } = tissues(plant, leafAreaIndex);
  const twigs = plant.form === 'grass' ? stem : stem.min(leaf.times(constant(plant.fineFuelRatio).minus(1)));
  return {
    leaf,
    stem,
    stemPerLeaf,
    carbon: constant(2).times(leaf).plus(stem),
    carbonSlope: stemPerLeaf.times(plant.stemExponent).plus(constant(2).times(plant.leafCarbon)),
    fineFuel: leaf.plus(twigs),
    height: stemPerLeaf.over(constant(liveStemwood).times(plant.stemRatio)),
  };
}
