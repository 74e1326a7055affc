/** Where a plant's production goes in TRIFFID, and the two smooth switches that the laws of growth share. */
import { constant, type Formula, type Operand } from '../../core/formula.js';
import { formula } from '../../core/parser.js';
import { tissues } from './allometry.js';
import { type Define, type GrowingTerms, inline } from './growth-law.js';

/** 0 up to one value of the leaf area index, and 1 from another. */
export function ramp(leafAreaIndex: Formula, from: Operand, to: Operand): Formula {
  return leafAreaIndex.minus(from).over(constant(to).minus(from)).max(0).min(1);
}

/** How far one of two rivals yields to the other: near 1 if its `own` measure is the smaller. */
export function yielding(own: Formula, other: Formula, sharpness: Operand): Formula {
  return formula`1 / (1 + exp(${sharpness} * (${own} - ${other}) / (${own} + ${other})))`;
}

/** In kg C per year and m² of covered ground. */
export interface CarbonBalance {
  /** λΠ. */
  readonly spreading: Formula;
  /** Λ. */
  readonly litter: Formula;
  /** dC/dt. */
  readonly growth: Formula;
}

/** Equations 1, 4 and 9 of Cox (2001). */
export function carbonBalance(
  { plant, leafAreaIndex, productivity }: Pick<GrowingTerms, 'plant' | 'leafAreaIndex' | 'productivity'>,
  define: Define = inline,
  leafTurnover = constant(plant.leafTurnover),
): CarbonBalance {
  const { leaf, stem } = tissues(plant, leafAreaIndex);
  const share = define('\\lambda', plant, ramp(leafAreaIndex, plant.minimumLeafArea, plant.maximumLeafArea));
  const spreading = share.times(productivity);
  const shed = leaf.times(leafTurnover.plus(plant.rootTurnover)).plus(stem.times(plant.stemTurnover));
  const litter = define('\\Lambda', plant, shed);
  return { spreading, litter, growth: productivity.minus(spreading).minus(litter) };
}
