/** Judges what came of a run, by trials on other cells: whether its fire lit, crossed its breaks and stopped where it should. */
import type { Steps } from '../../core/steps.js';
import { surelyCatches } from './catching.js';
import type { FireSetting } from './fire.js';
import {
  commonOutcome,
  differenceOf,
  firstLevel,
  mostHalvings,
  type Outcome,
  type Pair,
  sameBurn,
  type TrialScene,
  stretchOn,
  type Trials,
} from './scene.js';
import { type FireCourse, scenesOf } from './scenes.js';
import { SectionScene } from './section.js';
import type { BurnRecord, WindowScene } from './window.js';

export interface FinishedRun extends FireCourse, BurnRecord {
  readonly arrivals: Float64Array;
  /** How often the grid's cells were halved around the front. */
  readonly depth: number;
  /** Whether its cells held the means of shapes, and not their values at the centres. */
  readonly hasMeans: boolean;
}

/** What the trials of a scene say against a run. */
export interface Objection {
  readonly scene: TrialScene;
  /** Whether they agree among themselves, so that the run is wrong and not merely in doubt. */
  readonly isSure: boolean;
  readonly own: Outcome;
  /** The last that was run, if any could be afforded, and its level. */
  readonly pair?: Pair;
  readonly level: number;
}

/** A run whose cells place a barrier's critical width to within this share knows its own fire better than a plane front does. */
const trustedShare = 0.04;

/** Nothing if the trials bear the run out. */
function* objectionTo(
  fire: FireSetting,
  scene: TrialScene,
  own: Outcome,
  depth: number,
  trials: Trials,
): Steps<Objection | undefined> {
  const first = firstLevel(fire);
  const last = Math.max(first, depth) + mostHalvings;
  let objection: Objection = { scene, own, isSure: false, level: first };
  for (let level = first; level <= last; level++) {
    const pair = yield* trials.pairOn(fire, scene, level);
    if (!pair) break;
    const common = commonOutcome(scene, pair);
    if ((common ? [common] : pair).every((outcome) => differenceOf(scene, own, outcome) <= sameBurn))
      return undefined;
    const isSure = common !== undefined;
    // It takes two levels to be sure, of which one has finer cells than the run or is far finer than the front.
    const isConfirmed = isSure && objection.isSure && (level > depth || level >= first + 2);
    objection = { scene, own, isSure, pair, level };
    if (isConfirmed) break;
  }
  return objection;
}

function* objectionToPart(
  fire: FireSetting,
  scene: WindowScene | SectionScene,
  run: FinishedRun,
  trials: Trials,
): Steps<Objection | undefined> {
  if (!(scene instanceof SectionScene)) {
    const own = scene.outcomeOf(run);
    if (own && own.advance >= 1 && scene.core && (yield* surelyCatches(fire, scene.core))) return undefined;
    return own && (yield* objectionTo(fire, scene, own, run.depth, trials));
  }
  const { width, isCrossed } = scene.barrier;
  const misplaced = run.hasMeans ? 0 : Math.max(...fire.grid.spacing) / width;
  if (stretchOn(fire, run.depth) + misplaced < trustedShare) return undefined;
  return yield* objectionTo(fire, scene, { burnt: 0, advance: +isCrossed }, run.depth, trials);
}

/** The first objection to a run's outcome, if there is any. */
export function* judgeOutcome(
  fire: FireSetting,
  run: FinishedRun,
  trials: Trials,
): Steps<Objection | undefined> {
  const { whole, parts, untried } = scenesOf(fire, run);
  const own = whole?.outcomeOf(run);
  if (whole && own) {
    const objection = yield* objectionTo(fire, whole, own, run.depth, trials);
    // The first level alone is too rough to overrule a run. Its parts may then go finer.
    if (!objection || objection.level > firstLevel(fire)) return objection;
  }
  for (const scene of parts()) {
    const objection = yield* objectionToPart(fire, scene, run, trials.renewed());
    if (objection) return objection;
  }
  const cell = Math.max(...fire.grid.spacing) / 2 ** run.depth;
  const [scene] = untried.filter(({ width }) => width < 4 * cell);
  return scene && { scene, own: { burnt: NaN, advance: NaN }, isSure: false, level: run.depth };
}

/** Each further halving costs a 2D fire four to eight times as much, so it gets fewer. */
const mostExtraLevels = [4, 2];

/** The first level whose trials agree with each other and with those of the next, or the last that could be tried. */
function* levelFor(
  fire: FireSetting,
  scene: TrialScene,
  depth: number,
  trials: Trials,
): Steps<number | undefined> {
  const first = firstLevel(fire);
  const most = Math.max(first, depth) + mostExtraLevels[fire.grid.cells.length - 1];
  let reached: number | undefined;
  // Cells of up to twice the front's thickness may do, where nothing is close.
  for (let level = depth < first ? first - 1 : first; level <= most; level++) {
    const pair = yield* trials.pairOn(fire, scene, level);
    if (!pair) break;
    reached = level;
    const common = commonOutcome(scene, pair);
    if (!common || level === most) continue;
    const next = yield* trials.pairOn(fire, scene, level + 1);
    const finer = next && commonOutcome(scene, next);
    if (!next || (finer && differenceOf(scene, common, finer) <= sameBurn / 2)) break;
  }
  return reached;
}

/** How often the cells must be halved for the outcome of a fire that has yet to run, if its front needs `depth`. */
export function* depthForOutcome(
  fire: FireSetting,
  course: FireCourse,
  depth: number,
  trials: Trials,
): Steps<number> {
  const { whole, parts } = scenesOf(fire, course);
  const level = whole && (yield* levelFor(fire, whole, depth, trials));
  if (level !== undefined && fire.grid.cells.length === 1) return Math.max(depth, level);
  let deepest = Math.max(depth, level ?? depth);
  for (const scene of parts()) {
    const own = yield* levelFor(fire, scene, depth, trials.renewed());
    deepest = Math.max(deepest, own ?? depth);
  }
  return deepest;
}
