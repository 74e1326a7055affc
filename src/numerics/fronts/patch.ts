import { center, type Grid } from '../../core/grid.js';
import { type Loop, segmentLengths } from './polygon.js';
import { ScanlineFill } from './scanline.js';

/** Ground that is lit all at once: a disc, or a polygon of `[x, y]` corners in either order. All in m. */
export type BurntPatch =
  | {
      readonly center: readonly number[];
      readonly radius: number;
      /** When it is lit, in s. At the start by default. */
      readonly time?: number;
    }
  | {
      readonly polygon: readonly (readonly number[])[];
      /** Unburnt islands within it, each a list of corners. */
      readonly holes?: readonly (readonly (readonly number[])[])[];
      /** When it is lit, in s. At the start by default. */
      readonly time?: number;
    };

/** A checked {@link BurntPatch}. */
export interface IgnitionPatch {
  /** In s. */
  readonly time: number;
  readonly perimeter: number;
  /** As plain data, with its time. */
  readonly saved: BurntPatch;
  /** Its edges, with the fire on their left, as polygons that are within `tolerance` of them. */
  rings(tolerance: number): readonly Loop[];
  /** The same moved out by a margin, as nodes no further apart than `spacing`. */
  outlines(spacing: number, margin: number): Loop[];
  /**
   * Visits every cell whose centre lies in it or within `reach` of it, with the distance from its edge. That is
   * negative inside, and need not go below `-reach`.
   */
  visitCells(grid: Grid, reach: number, visit: (cell: number, distance: number) => void): void;
}

/** Visits the cells whose centres lie in the box `[west, south, east, north]`. */
function visitBox(grid: Grid, box: number[], visit: (cell: number, x: number, y: number) => void): void {
  const [west, south, east, north] = box.map((place, side) => {
    const index = (place - grid.origin[side % 2]) / grid.spacing[side % 2] - 0.5;
    return side < 2 ? Math.max(0, Math.floor(index)) : Math.min(grid.cells[side % 2] - 1, Math.ceil(index));
  });
  for (let row = south; row <= north; row++)
    for (let column = west; column <= east; column++)
      visit(row * grid.cells[0] + column, center(grid, 0, column), center(grid, 1, row));
}

/** More corners than this add nothing to a circle but cost. */
const mostCorners = 100_000;

export function discPatch([centerX, centerY]: number[], radius: number, time: number): IgnitionPatch {
  const circle = (corners: number, size: number): Loop[] => {
    const length = 4 * Math.max(4, Math.ceil(corners / 4));
    const angles = Array.from({ length }, (_, node) => (2 * Math.PI * node) / length);
    return [
      {
        x: angles.map((angle) => centerX + size * Math.cos(angle)),
        y: angles.map((angle) => centerY + size * Math.sin(angle)),
      },
    ];
  };
  return {
    time,
    perimeter: 2 * Math.PI * radius,
    saved: { center: [centerX, centerY], radius, time },
    rings: (tolerance) =>
      circle(Math.min(mostCorners, Math.PI * Math.sqrt(radius / (2 * tolerance))), radius),
    outlines: (spacing, margin) => circle((2 * Math.PI * radius) / spacing, radius + margin),
    visitCells(grid, reach, visit) {
      const far = radius + reach;
      visitBox(grid, [centerX - far, centerY - far, centerX + far, centerY + far], (cell, x, y) =>
        visit(cell, Math.sqrt((x - centerX) ** 2 + (y - centerY) ** 2) - radius),
      );
    },
  };
}

function edgesOf({
  x,
  y,
}: Loop): { fromX: number; fromY: number; alongX: number; alongY: number; length: number }[] {
  return x.map((fromX, corner) => {
    const next = (corner + 1) % x.length;
    const fromY = y[corner];
    const alongX = x[next] - fromX;
    const alongY = y[next] - fromY;
    return { fromX, fromY, alongX, alongY, length: Math.hypot(alongX, alongY) };
  });
}

const lengthOf = (ring: Loop): number => segmentLengths(ring).reduce((total, length) => total + length, 0);

function outlineOf(ring: Loop, spacing: number, margin: number): Loop {
  const loop: Loop = { x: [], y: [] };
  const longest = Math.min(spacing, lengthOf(ring) / 16);
  for (const { fromX, fromY, alongX, alongY, length } of edgesOf(ring)) {
    const pieces = Math.ceil(length / longest);
    for (let piece = 0; piece < pieces; piece++) {
      loop.x.push(fromX + (alongX * piece) / pieces + (margin * alongY) / length);
      loop.y.push(fromY + (alongY * piece) / pieces - (margin * alongX) / length);
    }
  }
  return loop;
}

/** The distance to the nearest edge, for the cells near one. */
function distancesNear(rings: readonly Loop[], grid: Grid, reach: number): Map<number, number> {
  const distances = new Map<number, number>();
  for (const { fromX, fromY, alongX, alongY, length } of rings.flatMap(edgesOf)) {
    const west = fromX + Math.min(0, alongX) - reach;
    const south = fromY + Math.min(0, alongY) - reach;
    const box = [west, south, west + Math.abs(alongX) + 2 * reach, south + Math.abs(alongY) + 2 * reach];
    visitBox(grid, box, (cell, x, y) => {
      const foot = ((x - fromX) * alongX + (y - fromY) * alongY) / length ** 2;
      const share = Math.min(1, Math.max(0, foot || 0));
      const distance = Math.sqrt((x - fromX - share * alongX) ** 2 + (y - fromY - share * alongY) ** 2);
      if (distance <= (distances.get(cell) ?? reach)) distances.set(cell, distance);
    });
  }
  return distances;
}

/** The first ring runs counter-clockwise, and the holes after it clockwise. */
export function polygonPatch(rings: readonly Loop[], time: number): IgnitionPatch {
  const [polygon, ...holes] = rings.map(({ x, y }) => x.map((east, corner) => [east, y[corner]]));
  return {
    time,
    perimeter: rings.reduce((total, ring) => total + lengthOf(ring), 0),
    saved: { polygon, holes, time },
    rings: () => rings,
    outlines: (spacing, margin) => rings.map((ring) => outlineOf(ring, spacing, margin)),
    visitCells(grid, reach, visit) {
      const near = distancesNear(rings, grid, reach);
      new ScanlineFill(grid).moveTo(rings, (cell) => {
        visit(cell, -(near.get(cell) ?? reach));
        near.delete(cell);
      });
      near.forEach((distance, cell) => visit(cell, distance));
    },
  };
}
