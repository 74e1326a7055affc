/** The offline stage: equation (35) of Cascón et al. */
import { createRandom } from '../../../core/random.js';
import type { Steps } from '../../../core/steps.js';
import { FullFit } from './full-fit.js';
import {
  Coefficients,
  firstObservation,
  imageError,
  type BasisVector,
  ReducedFit,
  type Reduction,
  type BoundTerms,
  termCount,
  windBound,
} from './reduced.js';
import { middleSlip, type WindSite } from './site.js';
import { addMultiple, dot, dots, OrthonormalSet } from './span.js';
import { linearTerms, FitTerms } from './terms.js';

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

/** What the offline stage found. */
export interface Trained extends Reduction, Training {
  /** The slip coefficients and then the readings of each full fit. */
  readonly snapshots: readonly (readonly number[])[];
  readonly trainingPoints: number;
  readonly errorBound: number;
}

const mostSnapshots = 100;
/** The paper's number for four stations. */
const mostPatterns = 5 ** 4 - 1;
const compass = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

/** Each station is calm or blows along an axis, in every combination. Beyond four stations, a seeded sample of those. */
function patternsOf(stations: number, speed: number): Float64Array[] {
  const random = createRandom(1);
  const all = 5 ** stations - 1;
  const codes = Array.from(
    { length: Math.min(all, mostPatterns) },
    (_, index) => 1 + (all > mostPatterns ? Math.floor(all * random()) : index),
  );
  return codes.map((code) =>
    Float64Array.from(
      { length: 2 * stations },
      (_, part) => speed * compass[Math.floor(code / 5 ** (part >> 1)) % 5][part % 2],
    ),
  );
}

function slipsOf({ slipRanges }: WindSite, levels: number): number[][] {
  return slipRanges.reduce<number[][]>(
    (heads, [low, high]) => {
      const values =
        low === high
          ? [low]
          : Array.from({ length: levels }, (_, level) => low + ((high - low) * level) / (levels - 1));
      return heads.flatMap((head) => values.map((value) => [...head, value]));
    },
    [[]],
  );
}

/**
 * Sources as orthonormal coordinates of their Riesz representations. A residual's norm is then the length of a sum, which
 * keeps the digits that a sum of precomputed squares would lose.
 */
class Images {
  private readonly span: OrthonormalSet;
  /** Sources at the stations have few shapes, so only each new shape is represented, at the cost of a solve. */
  private readonly shapes = new OrthonormalSet((vector) => vector, imageError / 100);
  private readonly shapeImages: Float64Array[] = [];
  private readonly support: number[];

  constructor(
    private readonly norm: FullFit,
    { taps }: FitTerms,
  ) {
    this.span = new OrthonormalSet(norm.apply, imageError);
    this.support = [
      ...new Set(taps.flatMap(({ stencils }) => stencils.flatMap((stencil) => stencil.slice(0, 2)))),
    ];
  }

  of(source: Float64Array): Float64Array {
    return source.some((value) => value !== 0)
      ? this.span.add(this.norm.invert(source))
      : new Float64Array(0);
  }

  atStations(source: Float64Array): Float64Array {
    const { shapes, shapeImages, support } = this;
    const parts = shapes.add(Float64Array.from(support, (cell) => source[cell]));
    if (parts.length > shapeImages.length) {
      const whole = new Float64Array(source.length);
      support.forEach((cell, index) => (whole[cell] = shapes.vectors[shapeImages.length][index]));
      shapeImages.push(this.of(whole));
    }
    const image = new Float64Array(this.span.vectors.length);
    parts.forEach((part, shape) => addMultiple(image, part, shapeImages[shape]));
    return image;
  }
}

/** The readings with the largest bound. The residuals are linear in them, so a solve for each component serves all. */
function worstOf(
  fit: ReducedFit,
  stability: BoundTerms,
  patterns: readonly Float64Array[],
): [bound: number, readings: Float64Array] {
  const units = Array.from(
    patterns[0],
    (_, part) => fit.solve(patterns[0].map((_, other) => +(other === part))).residuals,
  );
  const grams = [0, 1].map((equation) => {
    const coordinates = units.map((unit) => unit[equation].coordinates);
    return coordinates.map((each) => dots(each, coordinates));
  });
  const normOf = (readings: Float64Array, equation: number): number => {
    let square = 0;
    let doubt = 0;
    for (let part = 0; part < readings.length; part++) {
      square += readings[part] * dot(grams[equation][part], readings);
      doubt += Math.abs(readings[part]) * units[part][equation].doubt;
    }
    return Math.sqrt(Math.max(0, square)) + doubt;
  };
  const bounds = patterns.map((readings) => windBound(stability, [normOf(readings, 0), normOf(readings, 1)]));
  const worst = Math.max(...bounds);
  return [worst, patterns[bounds.indexOf(worst)]];
}

/** Whether to stop at the worst point of the training set. One that is chosen a second time is at the limit of rounding. */
function isLast(
  { errorBound, slip, readings }: { errorBound: number; slip: number[]; readings: Float64Array },
  snapshots: readonly number[][],
  { tolerance }: Training,
): boolean {
  const point = [...slip, ...readings].join();
  return (
    errorBound <= tolerance ||
    snapshots.length === mostSnapshots ||
    snapshots.some((each) => each.join() === point)
  );
}

export function* train(
  site: WindSite,
  training: Training,
  report: (progress: BasisProgress) => void,
): Steps<Trained> {
  const terms = new FitTerms(site);
  const coefficients = new Coefficients(site);
  const slips = slipsOf(site, training.levels);
  const patterns = patternsOf(site.stations.length, training.maximumSpeed);
  // The slip length is linear in the coefficients, so if it is nowhere negative for these it is not for any between them.
  for (const slip of slips) coefficients.set('windBasis', slip, 0);
  const norm = new FullFit(terms, middleSlip(site));
  const traceConstant = yield* norm.traceConstant();
  const stabilities = slips.map((slip) => coefficients.set('windBasis', slip, traceConstant));
  const images = new Images(norm, terms);
  const basis = new OrthonormalSet(norm.apply, 1e-9);
  const loads = terms.loads();
  const reduction = { site, traceConstant, modes: [] as BasisVector[], loadImages: [] as Float64Array[] };
  for (const load of loads) yield void reduction.loadImages.push(images.atStations(load));

  function* adopt(vector: Float64Array): Steps<void> {
    const mode = {
      vector,
      loads: dots(vector, loads),
      products: [] as Float64Array[],
      images: [] as Float64Array[],
    };
    const earlier = [...reduction.modes.map((each) => each.vector), vector];
    for (let term = 0; term < termCount; term++) {
      const local = term >= firstObservation;
      const source = local
        ? terms.observation(term - firstObservation, vector)
        : term < linearTerms
          ? terms.stiffness(term, vector)
          : terms.boundary(vector);
      mode.products.push(dots(source, earlier));
      yield void mode.images.push(local ? images.atStations(source) : images.of(source));
    }
    reduction.modes.push(mode);
  }

  const snapshots: number[][] = [];
  const lastBounds = slips.map(() => Infinity);
  for (let first: number | undefined, fraction = 0; ;) {
    let worst = { errorBound: -1, slip: slips[0], readings: patterns[0] };
    for (const index of [...slips.keys()].sort((a, b) => lastBounds[b] - lastBounds[a] || 0)) {
      // Bounds mostly fall as the basis grows, so one that was lower is passed over, unless this may be the last round.
      if (lastBounds[index] < worst.errorBound && !isLast(worst, snapshots, training)) break;
      const [errorBound, readings] = worstOf(
        new ReducedFit(reduction, slips[index]),
        stabilities[index],
        patterns,
      );
      if (errorBound > worst.errorBound) worst = { errorBound, slip: slips[index], readings };
      yield void (lastBounds[index] = errorBound);
    }
    const { errorBound, slip, readings } = worst;
    const done = isLast(worst, snapshots, training);
    first ??= errorBound;
    fraction = done
      ? 1
      : Math.max(fraction, Math.log(first / errorBound) / Math.log(first / training.tolerance));
    report({ snapshots: snapshots.length, errorBound, fraction });
    if (done)
      return {
        ...reduction,
        ...training,
        snapshots,
        errorBound,
        trainingPoints: slips.length * patterns.length,
      };
    snapshots.push([...slip, ...readings]);
    for (const solution of new FullFit(terms, slip).solve(
      readings,
      new ReducedFit(reduction, slip).adjointOf,
    ))
      basis.add(solution);
    for (const vector of basis.vectors.slice(reduction.modes.length)) yield* adopt(vector);
  }
}
