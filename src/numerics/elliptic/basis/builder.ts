/** A basis that grows by snapshots, with all that the online stage and its bound need to know of each vector. */
import type { Steps } from '../../../core/steps.js';
import type { FitSolution, FullFit } from './full-fit.js';
import {
  type BasisVector,
  boundaryTerm,
  firstObservation,
  imageError,
  type Reduction,
  termCount,
} from './reduced.js';
import { addMultiple, dots, OrthonormalSet } from './span.js';
import type { FitTerms } from './terms.js';

/** A snapshot of which less than this share is new adds nothing: the full fit is no more exact than that. */
const negligible = 1e-9;

/**
 * Sources as orthonormal coordinates of their Riesz representations. A residual's norm is then the length of a sum, which
 * keeps the digits that a sum of precomputed squares would lose.
 */
class Images {
  private readonly span: OrthonormalSet;
  /** Sources at the stations have few shapes, so only each new shape is represented, at the cost of a solve. */
  private readonly shapes = new OrthonormalSet((vector) => vector, imageError / 100);
  private readonly shapeImages: Float64Array[] = [];
  /** The cells in which those sources lie. */
  private readonly support: number[];

  constructor(private readonly norm: FullFit) {
    const differences = norm.taps.flatMap((tap) => tap.differences);
    this.span = new OrthonormalSet(norm.apply, imageError);
    this.support = [...new Set(differences.flatMap(({ behind, ahead }) => [behind, ahead]))];
  }

  of(source: Float64Array): Float64Array {
    if (source.every((value) => value === 0)) return new Float64Array(0);
    return this.span.add(this.norm.invert(source));
  }

  atStations(source: Float64Array): Float64Array {
    const { shapes, shapeImages, support } = this;
    const parts = shapes.add(Float64Array.from(support, (cell) => source[cell]));
    if (parts.length > shapeImages.length) {
      const newShape = shapes.vectors[shapeImages.length];
      const whole = new Float64Array(source.length);
      support.forEach((cell, index) => {
        whole[cell] = newShape[index];
      });
      shapeImages.push(this.of(whole));
    }
    const image = new Float64Array(this.span.vectors.length);
    parts.forEach((part, shape) => addMultiple(image, part, shapeImages[shape]));
    return image;
  }
}

export class BasisBuilder implements Reduction {
  readonly modes: BasisVector[] = [];
  readonly loadImages: Float64Array[] = [];
  private readonly basis: OrthonormalSet;
  private readonly images: Images;
  private readonly loads: Float64Array[];

  private constructor(
    private readonly terms: FitTerms,
    norm: FullFit,
    readonly traceConstant: number,
  ) {
    this.basis = new OrthonormalSet(norm.apply, negligible);
    this.images = new Images(norm);
    this.loads = terms.loads();
  }

  /** An empty basis, which is to be orthonormal in the K of one fit. */
  static *create(terms: FitTerms, norm: FullFit): Steps<BasisBuilder> {
    const builder = new BasisBuilder(terms, norm, yield* norm.traceConstant());
    for (const load of builder.loads) {
      builder.loadImages.push(builder.images.atStations(load));
      yield;
    }
    return builder;
  }

  *add({ potential, adjoint }: FitSolution): Steps<void> {
    this.basis.add(potential);
    this.basis.add(adjoint);
    for (const vector of this.basis.vectors.slice(this.modes.length)) yield* this.adopt(vector);
  }

  private *adopt(vector: Float64Array): Steps<void> {
    const vectors = this.basis.vectors.slice(0, this.modes.length + 1);
    const products: Float64Array[] = [];
    const images: Float64Array[] = [];
    for (let term = 0; term < termCount; term++) {
      const source = this.applyTerm(term, vector);
      products.push(dots(source, vectors));
      images.push(term >= firstObservation ? this.images.atStations(source) : this.images.of(source));
      yield;
    }
    this.modes.push({ vector, loads: dots(vector, this.loads), products, images });
  }

  private applyTerm(term: number, vector: Float64Array): Float64Array {
    if (term < boundaryTerm) return this.terms.stiffness(term, vector);
    if (term === boundaryTerm) return this.terms.boundary(vector);
    return this.terms.observation(term - firstObservation, vector);
  }
}
