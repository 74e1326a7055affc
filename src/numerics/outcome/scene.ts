/** A question that a fire's outcome hangs on, and the search for cells that answer it. */
import type { Steps } from '../../core/steps.js';
import { Budget } from '../accuracy/plane-front.js';
import type { FireSetting } from './fire.js';

export interface Outcome {
  /** The share of the scene's fuel that burnt. */
  readonly burnt: number;
  /** The share that the fire reached, if that is known. It does not wait for the fuel to burn. */
  readonly reached?: number;
  /** How far the fire got towards leaving the scene, which it has from 1 on. */
  readonly advance: number;
}

export interface TrialScene {
  readonly kind: 'whole' | 'ignition' | 'break';
  /** Of the ignition or the break, in m. */
  readonly place: readonly number[];
  /** Equal for scenes of one fire that have the same outcomes. */
  readonly key: string;
  /** A burnt share below this is as good as none. */
  readonly negligible: number;
  /** On the grid's cells halved so often, with all lengths stretched by a factor. Nothing, if the budget runs out. */
  tryOn(level: number, stretch: number, budget: Budget): Steps<Outcome | undefined>;
}

/** The outcomes on one level, with all lengths a little shorter and a little longer. */
export type Pair = readonly [Outcome, Outcome];

/** Burnt shares that differ by less than this are the same outcome. A front that draws no warning may be 3% off. */
export const sameBurn = 0.07;
/**
 * Cells misjudge a critical width, of a break or of an ignition, by at most this share for each thickness of the front
 * that they are wide. The largest of four models, at three places on the cells, was 18% for one thickness and 5% for a half.
 */
const stretchPerThickness = 0.18;
const leastStretch = 0.004;
/** For the trials of one scene, in cell steps: about four seconds. Only a close call takes much of it. */
const trialBudget = 2.5e8;
/** Trials begin on cells no wider than the front is thick, and halve them at most so often. */
export const mostHalvings = 4;

/** By how much two outcomes differ, as a share of the larger burn. */
export function differenceOf(scene: TrialScene, a: Outcome, b: Outcome): number {
  if (Math.max(a.advance, b.advance) >= 1) return Math.min(a.advance, b.advance) >= 0.5 ? 0 : Infinity;
  return Math.abs(a.burnt - b.burnt) / Math.max(a.burnt, b.burnt, scene.negligible) || 0;
}

/** The outcome between those of a pair, unless so small a change of the widths has made another fire of it. */
export function commonOutcome(scene: TrialScene, [a, b]: Pair): Outcome | undefined {
  // More time lets a young fire use more of the fuel that it has reached, and that is no other outcome.
  const [first, second] = [a, b].map(({ advance, burnt, reached = burnt }) => ({ advance, burnt: reached }));
  if (Math.min(differenceOf(scene, a, b), differenceOf(scene, first, second)) > sameBurn / 2)
    return undefined;
  return { burnt: (a.burnt + b.burnt) / 2, advance: Math.max(a.advance, b.advance) };
}

/** The share by which cells may misjudge a critical width, if they hold the means of what varies. */
export function stretchOn({ grid, thickness }: FireSetting, level: number): number {
  return Math.max(leastStretch, (stretchPerThickness * Math.max(...grid.spacing)) / 2 ** level / thickness);
}

/** The first level whose cells are no wider than the front is thick. It is negative on a grid that is finer. */
export function firstLevel({ grid, thickness }: FireSetting): number {
  return Math.ceil(Math.log2(Math.max(...grid.spacing) / thickness));
}

/** The trials of one run. Those that chose its levels serve again to judge it. */
export class Trials {
  private readonly budget = new Budget(trialBudget);

  constructor(
    /** By the key of their scene and their level, with what they cost. */
    private readonly pairs = new Map<string, { readonly pair: Pair; readonly cost: number }>(),
  ) {}

  /** The same with a new budget. */
  renewed(): Trials {
    return new Trials(this.pairs);
  }

  /** Nothing if it cannot be afforded. */
  *pairOn(fire: FireSetting, scene: TrialScene, level: number): Steps<Pair | undefined> {
    const key = `${scene.key} ${level}`;
    const known = this.pairs.get(key);
    if (known) return known.pair;
    const { budget } = this;
    // Halving the cells takes four times the steps, and at least twice the cells.
    const growth = scene.kind === 'break' ? 6 : 6 * fire.grid.cells.length;
    if (budget.spent + growth * (this.pairs.get(`${scene.key} ${level - 1}`)?.cost ?? 0) > budget.limit)
      return undefined;
    const before = budget.spent;
    const stretch = 1 + stretchOn(fire, level);
    const shorter = yield* scene.tryOn(level, 1 / stretch, budget);
    const longer = shorter && (yield* scene.tryOn(level, stretch, budget));
    if (!shorter || !longer) return undefined;
    this.pairs.set(key, { pair: [shorter, longer], cost: budget.spent - before });
    return [shorter, longer];
  }
}
