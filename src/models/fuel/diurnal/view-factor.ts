/** Sparrow's contour integral, equation (38) of Saxena et al. */
import { checkNumbers } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { gaussRule } from '../../../numerics/solvers/collocation.js';
import { dot, type Facet, facetOf, inFrontOf, minus, type Vertex, type Polygon } from './polygons.js';

type Rule = ReturnType<typeof gaussRule>;

/** ∫ ln √(s² + h²) ds. */
function logIntegral(s: number, h: number): number {
  const square = s * s + h * h;
  return square > 0 ? (s * Math.log(square)) / 2 - s + h * Math.atan2(s, h) : 0;
}

/** ∫∫ ln(distance) dp·dq. It is exact along q, so edges that touch or coincide need no formula of their own. */
function edgeIntegral(offset: Vertex, p: Vertex, q: Vertex, rule: Rule): number {
  const pp = dot(p, p);
  const pq = dot(p, q);
  const qq = dot(q, q);
  if (pq === 0) return 0;
  if (pp > qq) return edgeIntegral(minus([0, 0, 0], offset), q, p, rule);
  const length = Math.sqrt(qq);
  const oo = dot(offset, offset);
  const op = dot(offset, p);
  const oq = dot(offset, q);
  let total = 0;
  for (const [place, weight] of rule) {
    const foot = (oq + place * pq) / length;
    const height = Math.sqrt(Math.max(0, oo + place * (2 * op + place * pp) - foot * foot));
    total += weight * (logIntegral(length - foot, height) - logIntegral(-foot, height));
  }
  return (total * pq) / length;
}

/** A F, in m², of two polygons that are wholly in front of each other. */
export function exchangeArea(first: Polygon, second: Polygon, rule: Rule): number {
  const edgesOf = (corners: Polygon): Vertex[] =>
    corners.map((corner, index) => minus(corners[(index + 1) % corners.length], corner));
  const these = edgesOf(first);
  const those = edgesOf(second);
  let total = 0;
  these.forEach((p, i) =>
    those.forEach((q, j) => (total += edgeIntegral(minus(first[i], second[j]), p, q, rule))),
  );
  return Math.max(0, total / (2 * Math.PI));
}

export function checkPoint(label: string, point: unknown): Vertex {
  const numbers = checkNumbers(label, point);
  if (numbers.length !== 3) throw invalid(label, '[x, y, z]', point);
  return numbers;
}

export function checkFacet(label: string, corners: Polygon): Facet {
  const facet = facetOf(corners);
  if (!(facet.area > 1e-9 * facet.radius ** 2)) throw invalid(label, 'a polygon with an area', corners);
  if (
    corners.some((corner) => Math.abs(dot(minus(corner, facet.middle), facet.normal)) > 1e-6 * facet.radius)
  )
    throw invalid(label, 'flat', corners, 'Divide it into triangles.');
  return facet;
}

/**
 * The share of the diffuse radiation from one flat polygon that reaches another, with nothing between them. Each is a list
 * of corners `[x, y, z]`, which run counter-clockwise as seen from the side that radiates.
 */
export function viewFactor(from: readonly (readonly number[])[], to: readonly (readonly number[])[]): number {
  const [first, second] = Object.entries({ from, to }).map(([name, corners]) => {
    const label = `viewFactor: ${name}`;
    if (!(corners instanceof Array) || corners.length < 3)
      throw invalid(label, 'at least three corners [x, y, z]', corners);
    return checkFacet(
      label,
      Array.from(corners, (corner, index) => checkPoint(`${label}[${index}]`, corner)),
    );
  });
  return exchangeArea(inFrontOf(first, second), inFrontOf(second, first), gaussRule(10)) / first.area;
}
