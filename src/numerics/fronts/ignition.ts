import { checkNumber, checkOptions, checkPair, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { type Loop, signedArea, windingNumber } from './polygon.js';
import { chainOf, findCrossings } from './topology.js';

/** SpeedField that has burnt at time 0: a disc, or a polygon of `[x, y]` corners in either order. All in m. */
export type BurntPatch =
  | { readonly center: readonly number[]; readonly radius: number }
  | { readonly polygon: readonly (readonly number[])[] };

/** A checked patch. */
export interface Patch {
  readonly perimeter: number;
  /** The distance from its edge, negative inside. */
  distance(x: number, y: number): number;
  /** Its edge, counter-clockwise and moved out by a margin, with no segment longer than `spacing`. */
  outline(spacing: number, margin: number): Loop;
}

function discPatch([centerX, centerY]: number[], radius: number): Patch {
  return {
    perimeter: 2 * Math.PI * radius,
    distance: (x, y) => Math.sqrt((x - centerX) ** 2 + (y - centerY) ** 2) - radius,
    outline(spacing, margin) {
      const length = 4 * Math.max(4, Math.ceil((0.5 * Math.PI * radius) / spacing));
      const angles = Array.from({ length }, (_, node) => (2 * Math.PI * node) / length);
      return {
        x: angles.map((angle) => centerX + (radius + margin) * Math.cos(angle)),
        y: angles.map((angle) => centerY + (radius + margin) * Math.sin(angle)),
      };
    },
  };
}

function polygonPatch(corners: Loop): Patch {
  const edges = corners.x.map((fromX, corner) => {
    const [next, fromY] = [(corner + 1) % corners.x.length, corners.y[corner]];
    const [alongX, alongY] = [corners.x[next] - fromX, corners.y[next] - fromY];
    return { fromX, fromY, alongX, alongY, length: Math.hypot(alongX, alongY) };
  });
  const perimeter = edges.reduce((total, { length }) => total + length, 0);
  return {
    perimeter,
    distance(x, y) {
      let nearest = Infinity;
      for (const { fromX, fromY, alongX, alongY, length } of edges) {
        const foot = ((x - fromX) * alongX + (y - fromY) * alongY) / length ** 2;
        const share = Math.min(1, Math.max(0, foot || 0));
        nearest = Math.min(nearest, (x - fromX - share * alongX) ** 2 + (y - fromY - share * alongY) ** 2);
      }
      return Math.sqrt(nearest) * (windingNumber(corners, x, y) === 0 ? 1 : -1);
    },
    outline(spacing, margin) {
      const loop: Loop = { x: [], y: [] };
      for (const { fromX, fromY, alongX, alongY, length } of edges) {
        const pieces = Math.ceil(length / Math.min(spacing, perimeter / 16));
        for (let piece = 0; piece < pieces; piece++) {
          loop.x.push(fromX + (alongX * piece) / pieces + (margin * alongY) / length);
          loop.y.push(fromY + (alongY * piece) / pieces - (margin * alongX) / length);
        }
      }
      return loop;
    },
  };
}

function checkPatch(label: string, patch: unknown): Patch {
  if (!isRecord(patch) || 'shape' in patch)
    throw invalid(label, '{ center, radius }, { polygon }, or an array of these', patch);
  if (!('polygon' in patch)) {
    checkOptions(label, patch, ['center', 'radius', 'polygon']);
    const radius = checkNumber(`${label}.radius (in m)`, patch.radius, { positive: true });
    return discPatch(checkPair(`${label}.center`, patch.center), radius);
  }
  checkOptions(label, patch, ['polygon']);
  const { polygon } = patch;
  const points = Array.isArray(polygon)
    ? Array.from(polygon, (point, index) => checkPair(`${label}.polygon[${index}]`, point))
    : [];
  const corners = { x: points.map(([x]) => x), y: points.map(([, y]) => y) };
  // Edges that only touch are harmless.
  const crossings = findCrossings(chainOf([corners]));
  if (crossings.some(({ shares }) => shares.every((share) => Math.abs(share - 0.5) < 0.5 - 1e-5)))
    throw invalid(
      `${label}.polygon`,
      'an outline that does not cross itself',
      polygon,
      'Split it into several patches.',
    );
  const area = signedArea(corners);
  if (area === 0)
    throw invalid(`${label}.polygon`, 'three or more [x, y] corners that enclose an area', polygon);
  return polygonPatch(area > 0 ? corners : { x: corners.x.reverse(), y: corners.y.reverse() });
}

export function checkIgnition(label: string, ignition: unknown): Patch[] {
  if (!Array.isArray(ignition) || ignition.length === 0) return [checkPatch(label, ignition)];
  return Array.from(ignition, (patch, index) => checkPatch(`${label}[${index}]`, patch));
}
