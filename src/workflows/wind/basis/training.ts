/** The readings and slip coefficients for which a basis of the wind is trained. */
import { createRandom } from '../../../core/random.js';
import type { Steps } from '../../../core/steps.js';
import {
  train,
  type TrainedReduction,
  type TrainingProblem,
} from '../../../numerics/elliptic/basis/greedy.js';
import { SiteCoefficients } from './coefficients.js';
import { middleSlip, type WindSite } from './site.js';

/** How far the offline stage of {@link windBasis} has come. */
export interface BasisProgress {
  /** How many full fits the basis holds. */
  readonly snapshots: number;
  /** The largest error bound over the training set, in m/s. */
  readonly errorBound: number;
  /** From 0 to 1: how far that has fallen towards the tolerance, on a logarithmic scale. */
  readonly fraction: number;
}

export interface Training {
  /** In m/s. */
  readonly maximumSpeed: number;
  readonly tolerance: number;
  /** Of each slip coefficient that has a range. */
  readonly levels: number;
}

/** What the offline stage found, and for what. */
export interface Trained extends TrainedReduction, Training {
  readonly site: WindSite;
  readonly trainingPoints: number;
}

/** A calm, and a wind along each axis in each sense. */
const compass = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];
/** The paper's number for four stations. */
const mostPatterns = compass.length ** 4 - 1;

/** The readings of a pattern, whose digits in base five are the stations' points of the compass. */
function readingsOfPattern(pattern: number, stationCount: number, speed: number): Float64Array {
  const readings = new Float64Array(2 * stationCount);
  for (let station = 0; station < stationCount; station++) {
    const [east, north] = compass[Math.floor(pattern / compass.length ** station) % compass.length];
    readings.set([speed * east, speed * north], 2 * station);
  }
  return readings;
}

/** Every pattern but that of a calm everywhere. Beyond four stations, a seeded sample of those. */
function readingSetsOf(stationCount: number, speed: number): Float64Array[] {
  const random = createRandom(1);
  const patterns = compass.length ** stationCount - 1;
  return Array.from({ length: Math.min(patterns, mostPatterns) }, (_, index) => {
    const pattern = 1 + (patterns > mostPatterns ? Math.floor(patterns * random()) : index);
    return readingsOfPattern(pattern, stationCount, speed);
  });
}

/** Every combination of evenly spaced values from each range. */
function slipSetsOf({ slipRanges }: WindSite, levels: number): number[][] {
  let sets: number[][] = [[]];
  for (const [low, high] of slipRanges) {
    const length = low === high ? 1 : levels;
    const values = Array.from({ length }, (_, level) => low + ((high - low) * level) / (levels - 1));
    sets = sets.flatMap((earlier) => values.map((value) => [...earlier, value]));
  }
  return sets;
}

export function* trainForSite(
  site: WindSite,
  training: Training,
  report: (progress: BasisProgress) => void,
): Steps<Trained> {
  const coefficients = new SiteCoefficients(site);
  const terms = coefficients.terms();
  const problem: TrainingProblem = {
    terms,
    parameterSets: slipSetsOf(site, training.levels),
    readingSets: readingSetsOf(site.stations.length, training.maximumSpeed),
    middle: middleSlip(site),
    tolerance: training.tolerance,
    fullFit: (slip) => coefficients.fullFit(terms, slip),
    // The slip length is linear in the coefficients, so if it is nowhere negative for these it is not for any between them.
    extremes: (slip) => coefficients.at('windBasis', slip),
  };
  const { modes, loadImages, traceConstant, snapshots, errorBound } = yield* train(problem, report);
  const trainingPoints = problem.parameterSets.length * problem.readingSets.length;
  return { site, modes, loadImages, traceConstant, ...training, snapshots, errorBound, trainingPoints };
}
