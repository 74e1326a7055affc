/** How far a map's metres are from those on the ground, measured where the raster lies. */
import type { Extent } from '../../core/place.js';
import { cartesianOf } from './zones.js';

type ToLonLat = (place: readonly number[]) => readonly number[];

/** What a metre along each axis comes to on the ground, and the cosine of the angle between the two. */
interface Metric {
  readonly lengths: readonly number[];
  readonly cosine: number;
}

/** In m. */
const step = 10;

export function metricAt(toLonLat: ToLonLat, [x, y]: readonly number[]): Metric {
  const here = cartesianOf(toLonLat([x, y]));
  const [east, north] = [
    [x + step, y],
    [x, y + step],
  ].map((place) => cartesianOf(toLonLat(place)).map((value, axis) => (value - here[axis]) / step));
  const lengths = [Math.hypot(...east), Math.hypot(...north)];
  const product = east.reduce((total, value, axis) => total + value * north[axis], 0);
  return { lengths, cosine: product / (lengths[0] * lengths[1]) };
}

/** The greatest relative error of a length in any direction, from the axes of Tissot's ellipse. */
function errorOf({ lengths: [east, north], cosine }: Metric): number {
  const mean = (east ** 2 + north ** 2) / 2;
  const spread = Math.hypot((east ** 2 - north ** 2) / 2, east * north * cosine);
  return Math.max(Math.sqrt(mean + spread) - 1, 1 - Math.sqrt(mean - spread));
}

export const placeIn = ({ origin, spacing, cells }: Extent, shares: readonly number[]): number[] =>
  origin.map((low, axis) => low + shares[axis] * cells[axis] * spacing[axis]);

/** At the centre and the corners, as far as they lie on the Earth. */
export function distortionOver(toLonLat: ToLonLat, extent: Extent): number {
  const shares = [
    [0.5, 0.5],
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ];
  const errors = shares.map((share) => errorOf(metricAt(toLonLat, placeIn(extent, share))));
  return Math.max(0, ...errors.filter(Number.isFinite));
}
