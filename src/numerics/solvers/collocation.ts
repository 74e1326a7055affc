import { findRoot, type Sample, sampleOf } from './roots.js';

/** The Legendre polynomial of a degree, on [0, 1]. */
function legendre(degree: number, x: number): number {
  let previous = 0;
  let current = 1;
  for (let order = 1; order <= degree; order++) {
    const next = ((2 * order - 1) * (2 * x - 1) * current - (order - 1) * previous) / order;
    previous = current;
    current = next;
  }
  return current;
}

function interiorRoots(f: (x: number) => number): number[] {
  const samples = Array.from({ length: 102 }, (_, index) => sampleOf(f, index / 101.001));
  return samples.flatMap((sample, index) =>
    index > 0 && sample[1] * samples[index - 1][1] < 0 ? [findRoot(f, samples[index - 1], sample)] : [],
  );
}

/** Polynomials on [0, 1], given by their values at 0 and at some stages. */
export class Basis {
  /** 0, and then the stages. */
  readonly nodes: readonly number[];
  /** The leading coefficient of each node's Lagrange polynomial. */
  readonly leading: readonly number[];
  /** `slopes[i][j]` is the slope at node i of the Lagrange polynomial of node j. */
  readonly slopes: readonly Float64Array[];

  constructor(stages: readonly number[]) {
    const nodes = [0, ...stages];
    const leading = nodes.map((node) =>
      nodes.reduce((product, other) => (other === node ? product : product / (node - other)), 1),
    );
    this.nodes = nodes;
    this.leading = leading;
    this.slopes = nodes.map((node, i) => {
      const row = Float64Array.from(nodes, (other, j) =>
        i === j ? 0 : leading[j] / leading[i] / (node - other),
      );
      row[i] = -row.reduce((total, slope) => total + slope);
      return row;
    });
  }

  /** The value of one node's Lagrange polynomial. */
  weight(node: number, share: number): number {
    let product = this.leading[node];
    for (let other = 0; other < this.nodes.length; other++)
      if (other !== node) product *= share - this.nodes[other];
    return product;
  }
}

const bases = new Map<string, Basis>();

/** The stages of Gauss's rule, which is symmetric, or of Radau's, whose last is 1. */
export function basisOf(rule: 'gauss' | 'radau', stages: number): Basis {
  const key = `${rule} ${stages}`;
  if (!bases.has(key)) {
    const roots = interiorRoots(
      (x) => legendre(stages, x) - (rule === 'radau' ? legendre(stages - 1, x) : 0),
    );
    bases.set(key, new Basis(rule === 'radau' ? [...roots, 1] : roots));
  }
  return bases.get(key) as Basis;
}

/** The places and weights of Gauss's rule on [0, 1]. */
export function gaussRule(count: number): [place: number, weight: number][] {
  return basisOf('gauss', count)
    .nodes.slice(1)
    .map((place) => [place, (4 * place * (1 - place)) / (count * legendre(count - 1, place)) ** 2]);
}

/** A stretch of a solution, as a polynomial. Places within it are shares of its width. */
export class Piece {
  readonly size: number;

  constructor(
    readonly basis: Basis,
    readonly start: number,
    readonly width: number,
    /** All variables at the first node, then at the second, and so on. */
    readonly values: Float64Array,
  ) {
    this.size = values.length / basis.nodes.length;
  }

  /** The piece that has the given state at each of its nodes. */
  static through(
    basis: Basis,
    start: number,
    width: number,
    at: (share: number) => ArrayLike<number>,
  ): Piece {
    const states = basis.nodes.map(at);
    const values = new Float64Array(states.length * states[0].length);
    states.forEach((state, node) => values.set(state, node * state.length));
    return new Piece(basis, start, width, values);
  }

  get end(): number {
    return this.start + this.width;
  }

  at(share: number): Float64Array {
    const state = new Float64Array(this.size);
    this.write(share, state, 0);
    return state;
  }

  /** Writes the state at a share into an array, from an offset on. */
  write(share: number, results: Float64Array, offset: number): void {
    const { basis, values, size } = this;
    for (let index = 0; index < size; index++) results[offset + index] = values[index];
    for (let node = 1; node < basis.nodes.length; node++) {
      const weight = basis.weight(node, share);
      for (let index = 0; index < size; index++)
        results[offset + index] += weight * (values[node * size + index] - values[index]);
    }
  }

  /** The part between two shares. */
  part(from: number, to: number): Piece {
    const { basis, start, width } = this;
    return Piece.through(basis, start + from * width, (to - from) * width, (share) =>
      this.at(from + share * (to - from)),
    );
  }

  /** The first share at which a function of the state falls from zero or above to below zero. */
  firstFall(level: (state: Float64Array) => number): number | undefined {
    const { basis, values, size } = this;
    const levelAt = (share: number): number => level(this.at(share));
    let before: Sample | undefined;
    for (let node = 0; node <= basis.nodes.length; node++) {
      if (node === basis.nodes.length && basis.nodes[node - 1] === 1) break;
      const here: Sample =
        node < basis.nodes.length
          ? [basis.nodes[node], level(values.subarray(node * size, (node + 1) * size))]
          : sampleOf(levelAt, 1);
      if (before && before[1] >= 0 && here[1] < 0) return findRoot(levelAt, before, here, 1e-15);
      before = here;
    }
    return undefined;
  }
}

/** The state at a place among consecutive pieces, or at their nearer end. */
export function stateAt(pieces: readonly Piece[], place: number): Float64Array {
  let low = 0;
  let high = pieces.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (pieces[middle].end < place) low = middle + 1;
    else high = middle;
  }
  const { start, width } = pieces[low];
  return pieces[low].at(Math.min(1, Math.max(0, (place - start) / width || 0)));
}

export function lastState(pieces: readonly Piece[]): Float64Array {
  return pieces[pieces.length - 1].at(1);
}

/** Drops the pieces at the end over which nothing changes by more than a share of its whole range. */
export function withoutRest(pieces: readonly Piece[], share: number): Piece[] {
  const final = lastState(pieces);
  const gaps = pieces.map(({ values }) => final.map((value, index) => Math.abs(value - values[index])));
  const ranges = gaps.reduce((most, gap) => most.map((range, index) => Math.max(range, gap[index])));
  const last = gaps.findLastIndex((gap) => gap.some((size, index) => size > share * ranges[index]));
  return pieces.slice(0, Math.max(0, last) + 1);
}
