import { constant, type Formula, sum } from '../../core/formula.js';

/** How the temperature at a cell face is reconstructed from the upwind side: to first, third, fifth or seventh order. */
export type Scheme = 'upwind' | 'weno3' | 'weno5' | 'weno7';

/**
 * One candidate stencil, as weights on the differences of neighbouring cells, from upwind to downwind.
 * On differences a uniform field is reconstructed exactly, and most sums are shorter.
 */
interface Candidate {
  readonly idealWeight: number;
  /** The face value minus the cell's. */
  readonly correction: readonly number[];
  /** The derivatives at the cell's centre, times powers of Δx. */
  readonly derivatives: readonly (readonly number[])[];
}

/** The smoothness indicator of Jiang and Shu (1996) is the sum of the squared derivatives with these weights. */
const roughnessWeights = [1, 13 / 12, 781 / 720];
const epsilon = 1e-6;

const candidates: Record<Scheme, readonly Candidate[]> = {
  upwind: [],
  weno3: [
    { idealWeight: 1, correction: [1 / 2], derivatives: [[1]] },
    { idealWeight: 2, correction: [1 / 2], derivatives: [[1]] },
  ],
  weno5: [
    {
      idealWeight: 1,
      correction: [-2 / 6, 5 / 6],
      derivatives: [
        [-1 / 2, 3 / 2],
        [-1, 1],
      ],
    },
    {
      idealWeight: 6,
      correction: [1 / 6, 2 / 6],
      derivatives: [
        [1 / 2, 1 / 2],
        [-1, 1],
      ],
    },
    {
      idealWeight: 3,
      correction: [4 / 6, -1 / 6],
      derivatives: [
        [3 / 2, -1 / 2],
        [-1, 1],
      ],
    },
  ],
  // After Balsara and Shu (2000).
  weno7: [
    {
      idealWeight: 1,
      correction: [3 / 12, -10 / 12, 13 / 12],
      derivatives: [
        [2 / 6, -7 / 6, 11 / 6],
        [1, -3, 2],
        [1, -2, 1],
      ],
    },
    {
      idealWeight: 12,
      correction: [-1 / 12, 4 / 12, 3 / 12],
      derivatives: [
        [-1 / 6, 5 / 6, 2 / 6],
        [0, -1, 1],
        [1, -2, 1],
      ],
    },
    {
      idealWeight: 18,
      correction: [1 / 12, 6 / 12, -1 / 12],
      derivatives: [
        [2 / 6, 5 / 6, -1 / 6],
        [-1, 1, 0],
        [1, -2, 1],
      ],
    },
    {
      idealWeight: 4,
      correction: [9 / 12, -4 / 12, 1 / 12],
      derivatives: [
        [11 / 6, -7 / 6, 2 / 6],
        [-2, 3, -1],
        [1, -2, 1],
      ],
    },
  ],
};

export const schemes = Object.keys(candidates) as Scheme[];

function dot(weights: readonly number[], values: readonly Formula[]): Formula {
  return sum(
    weights.map((weight, index) => (weight === -1 ? values[index].negate() : values[index].times(weight))),
  );
}

/** The value at the downwind face of a cell. `cell(n)` is the value n cells downwind of it. */
export function reconstruct(scheme: Scheme, cell: (offset: number) => Formula): Formula {
  const stencils = candidates[scheme];
  if (stencils.length === 0) return cell(0);
  const reach = stencils.length - 1;
  const differences = Array.from({ length: 2 * reach }, (_, index) =>
    cell(index - reach + 1).minus(cell(index - reach)),
  );
  const penalties = stencils.map(({ derivatives }, first) => {
    const squares = derivatives.map((weights, order) =>
      dot(weights, differences.slice(first)).pow(2).times(roughnessWeights[order]),
    );
    return sum(squares).plus(epsilon).pow(2);
  });
  // Each weight is ideal / penalty. Multiplying all by the product of the penalties leaves one division.
  const weights = stencils.map(({ idealWeight }, index) =>
    constant(idealWeight).times(...penalties.filter((_, other) => other !== index)),
  );
  const corrections = stencils.map(({ correction }, first) => dot(correction, differences.slice(first)));
  return cell(0).plus(
    sum(weights.map((weight, index) => weight.times(corrections[index]))).over(sum(weights)),
  );
}
