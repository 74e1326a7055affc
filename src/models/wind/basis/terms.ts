/**
 * The station fit as equations (16) and (17) of Cascón et al., K p + C q = 0 and K q − D p = F, split into terms that
 * do not depend on the parameters: (37) and (38). A face takes the mean of its cells' a, which keeps K affine in d.
 */
import { AirColumn } from '../column.js';
import { surfaceOf } from '../interpolate.js';
import { type EdgeFace, listEdges } from '../layer.js';
import { bump } from '../station-fit.js';
import type { WindSite } from './site.js';

/** Each weight θ of (37) is the product of two of 1, d₀, d₁ and d₂. K and F have only the first four. */
export const pairs = [
  [0, 0],
  [0, 1],
  [0, 2],
  [0, 3],
  [1, 2],
  [1, 3],
  [2, 3],
  [1, 1],
  [2, 2],
  [3, 3],
];
export const linearTerms = 4;

export function weightsOf(slip: readonly number[]): number[] {
  const factors = [1, ...slip];
  return pairs.map(([first, second]) => factors[first] * factors[second]);
}

/** A cell around a station. */
export interface StationCell {
  readonly station: number;
  readonly cell: number;
  /** The bump ρ times the cell's area. It sums to 1 for each station. */
  readonly weight: number;
  /** Of the anemometer. */
  readonly altitude: number;
  /** What 1, d₀, d₁ and d₂ multiply in m. */
  readonly parts: readonly number[];
  /** For each axis, the two cells whose difference gives the gradient, and one over their distance. */
  readonly stencils: readonly (readonly number[])[];
}

/** A quantity that is linear in the slip length: its value without slip, and its gain for each m. */
export function inSlip(
  { lid, ground }: WindSite,
  cell: number,
  value: (column: AirColumn) => number,
): [number, number] {
  const [none, some] = [0, lid].map((slip) => value(new AirColumn(ground[cell], lid, slip)));
  return [none, (some - none) / lid];
}

const withRoughness = ([fixed, gain]: readonly number[], z: number): number[] => [
  fixed,
  gain,
  gain * z,
  gain * z * z,
];

export function tapsOf(site: WindSite): StationCell[] {
  const { grid, ground, roughness, stations, radius } = site;
  return stations.flatMap(({ position, height }, station) => {
    const altitude = surfaceOf(ground, grid)(position[0], position[1]) + height;
    return bump(grid, position, radius).map(({ cell, weight }) => {
      const stencils = [1, grid.cells[0]].map((stride, axis) => {
        const index = Math.floor(cell / stride) % grid.cells[axis];
        const back = +(index > 0);
        const ahead = +(index < grid.cells[axis] - 1);
        return [cell - back * stride, cell + ahead * stride, 1 / ((back + ahead) * grid.spacing[axis])];
      });
      const parts = withRoughness(
        inSlip(site, cell, (column) => column.pressureWind(altitude)),
        roughness[cell],
      );
      return { station, cell, weight, altitude, parts, stencils };
    });
  });
}

export function gradientAt({ stencils }: StationCell, axis: number, values: Float64Array): number {
  const stencil = stencils[axis];
  return (values[stencil[1]] - values[stencil[0]]) * stencil[2];
}

/** The operators of the fit. Each takes a value for each cell, and gives a source for each. */
export class FitTerms {
  readonly taps: readonly StationCell[];
  readonly edges: readonly EdgeFace[];
  /** What 1, d₀, d₁ and d₂ multiply in a. */
  private readonly conductances: Float64Array[];

  constructor(readonly site: WindSite) {
    const { grid, ground, roughness } = site;
    this.taps = tapsOf(site);
    this.edges = listEdges(grid);
    const parts = Array.from(ground, (_, cell) =>
      withRoughness(
        inSlip(site, cell, (column) => column.pressureFlux()),
        roughness[cell],
      ),
    );
    this.conductances = [0, 1, 2, 3].map((term) => ground.map((_, cell) => parts[cell][term]));
  }

  /** Calls `visit` with each inner face's conductance, for an a in each cell. */
  eachFace(
    a: Float64Array,
    visit: (axis: number, before: number, after: number, conductance: number) => void,
  ): void {
    const { cells, spacing } = this.site.grid;
    const columns = cells[0];
    const aspect = spacing[1] / spacing[0];
    for (let cell = 0; cell < a.length; cell++) {
      if (cell % columns > 0) visit(0, cell - 1, cell, ((a[cell - 1] + a[cell]) * aspect) / 2);
      if (cell >= columns) visit(1, cell - columns, cell, (a[cell - columns] + a[cell]) / (2 * aspect));
    }
  }

  /** A term of K. */
  stiffness(term: number, values: Float64Array): Float64Array {
    const source = new Float64Array(values.length);
    this.eachFace(this.conductances[term], (_, before, after, conductance) => {
      const flow = conductance * (values[before] - values[after]);
      source[before] += flow;
      source[after] -= flow;
    });
    return source;
  }

  /** The values along the edges, less their mean. */
  trace(values: Float64Array): Float64Array {
    const [width, height] = this.site.grid.size;
    const mean =
      this.edges.reduce((sum, { cell, length }) => sum + length * values[cell], 0) / (2 * (width + height));
    return Float64Array.from(this.edges, ({ cell }) => values[cell] - mean);
  }

  /** The source of an inflow through each edge. */
  inflow(values: Float64Array): Float64Array {
    const source = new Float64Array(this.site.ground.length);
    this.edges.forEach(({ cell, length }, edge) => (source[cell] += length * values[edge]));
    return source;
  }

  /** C: the edges' mass matrix over α. */
  boundary(values: Float64Array): Float64Array {
    return this.inflow(this.trace(values).map((value) => value / this.site.regularisation));
  }

  /** Σ ρ w·∇ψ, for a vector w at each tap. */
  spread(vector: (tap: StationCell, axis: number, index: number) => number): Float64Array {
    const source = new Float64Array(this.site.ground.length);
    this.taps.forEach((tap, index) =>
      tap.stencils.forEach((stencil, axis) => {
        const value = tap.weight * stencil[2] * vector(tap, axis, index);
        source[stencil[1]] += value;
        source[stencil[0]] -= value;
      }),
    );
    return source;
  }

  /** A term of D. */
  observation(term: number, values: Float64Array): Float64Array {
    const [first, second] = pairs[term];
    return this.spread(
      (tap, axis) =>
        (first === second ? 1 : 2) * tap.parts[first] * tap.parts[second] * gradientAt(tap, axis, values),
    );
  }

  /** The terms of F, four for each component of each station's reading. */
  loads(): Float64Array[] {
    return Array.from({ length: 2 * linearTerms * this.site.stations.length }, (_, index) => {
      const reading = Math.floor(index / linearTerms);
      const term = index % linearTerms;
      return this.spread((tap, axis) => (2 * tap.station + axis === reading ? -tap.parts[term] : 0));
    });
  }
}
