/** Radiation between the triangles of a mesh: equations (4) to (18) of Saxena et al. */
import type { Obstacles } from '../../models/fuel/diurnal/obstacles.js';
import { dot, type Facet, inFrontOf, middleOf, minus } from '../../models/fuel/diurnal/polygons.js';
import { exchangeArea } from '../../models/fuel/diurnal/view-factor.js';
import { gaussRule } from '../../numerics/solvers/collocation.js';

/** In W/m². Reflections are followed until the next would change no patch by more. */
const lastReflection = 1e-3;
/** In radii of the two. Further apart, three Gauss points are as good as ten. */
const farApart = 2;

export class Enclosure {
  /** For each triangle, those that it sees and its view factor to each. */
  private readonly seen: number[][];
  private readonly factors: number[][];
  private readonly rules = [gaussRule(10), gaussRule(3)];

  constructor(
    private readonly facets: readonly Facet[],
    private readonly obstacles: Obstacles,
  ) {
    this.seen = facets.map(() => []);
    this.factors = facets.map(() => []);
  }

  /** Finds the view factors between a triangle and those before it. A pair is hidden if the line between their middles is. */
  link(first: number): void {
    const { facets, seen, factors } = this;
    for (let second = 0; second < first; second++) {
      const near = inFrontOf(facets[first], facets[second]);
      const far = near.length > 0 ? inFrontOf(facets[second], facets[first]) : near;
      if (far.length === 0) continue;
      const from = middleOf(near);
      const way = minus(middleOf(far), from);
      if (this.obstacles.block(from, way, 1, first, second)) continue;
      const isFar = dot(way, way) > (farApart * (facets[first].radius + facets[second].radius)) ** 2;
      const exchange = exchangeArea(near, far, this.rules[+isFar]);
      seen[first].push(second);
      seen[second].push(first);
      factors[first].push(exchange / facets[first].area);
      factors[second].push(exchange / facets[second].area);
    }
  }

  /** The share of each triangle's view that the others fill. Where half-hidden pairs take it beyond 1, they are scaled back. */
  close(): Float64Array {
    return Float64Array.from(this.factors, (row) => {
      const total = row.reduce((a, b) => a + b, 0);
      if (total > 1) row.forEach((factor, index) => (row[index] = factor / total));
      return total;
    });
  }

  /** Writes what falls on each triangle after all reflections. `falling` also holds the first guess. All are in W/m². */
  settle(
    fromOutside: Float64Array,
    emitted: Float64Array,
    reflectivity: Float64Array,
    falling: Float64Array,
  ): void {
    const leaving = falling.map((flux, patch) => emitted[patch] + reflectivity[patch] * flux);
    for (let change = Infinity; change > lastReflection;) {
      change = 0;
      for (let patch = 0; patch < falling.length; patch++) {
        const seen = this.seen[patch];
        const factors = this.factors[patch];
        let flux = fromOutside[patch];
        for (let index = 0; index < seen.length; index++) flux += factors[index] * leaving[seen[index]];
        change = Math.max(change, Math.abs(flux - falling[patch]));
        falling[patch] = flux;
        leaving[patch] = emitted[patch] + reflectivity[patch] * flux;
      }
    }
  }
}
