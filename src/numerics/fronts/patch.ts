import type { BurntPatch } from '../../core/burnt-patch.js';
import type { Outline } from '../../core/coefficient.js';
import { center, type Grid } from '../../core/grid.js';
import { type Loop, segmentLengths } from './polygon.js';
import { ScanlineFill } from './scanline.js';

/** A checked {@link BurntPatch}. */
export interface IgnitionPatch {
  /** In s. */
  readonly time: number;
  readonly perimeter: number;
  /** As plain data, with its time. */
  readonly saved: BurntPatch;
  /** Where it is one of the shapes that coefficients have. */
  readonly outline?: Outline;
  /** The stretches of x that it covers on the line through a y. */
  spansAt(y: number): [from: number, to: number][];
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

export function discPatch(middle: readonly number[], radius: number, time: number): IgnitionPatch {
  const [centerX, centerY = 0] = middle;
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
    saved: { center: middle, radius, time },
    outline: { shape: 'disc', center: middle, radius },
    spansAt(y) {
      const half = Math.sqrt(radius ** 2 - (y - centerY) ** 2);
      return half >= 0 ? [[centerX - half, centerX + half]] : [];
    },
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

/** A ring as a box, if its sides run along the axes. */
function rectangleOf({ x, y }: Loop): Outline | undefined {
  const eastings = [...new Set(x)].sort((a, b) => a - b);
  const northings = [...new Set(y)].sort((a, b) => a - b);
  const isAligned = edgesOf({ x, y }).every(({ alongX, alongY }) => alongX === 0 || alongY === 0);
  if (!isAligned || eastings.length !== 2 || northings.length !== 2) return undefined;
  return { shape: 'box', from: [eastings[0], northings[0]], to: [eastings[1], northings[1]] };
}

/** A line enters and leaves the rings by turns. */
function spansWithin(rings: readonly Loop[], line: number): [number, number][] {
  const crossings: number[] = [];
  for (const { x, y } of rings) {
    for (let to = 0, from = x.length - 1; to < x.length; from = to++) {
      if (y[from] > line === y[to] > line) continue;
      crossings.push(x[from] + ((x[to] - x[from]) * (line - y[from])) / (y[to] - y[from]));
    }
  }
  crossings.sort((a, b) => a - b);
  return Array.from({ length: crossings.length / 2 }, (_, span) => [
    crossings[2 * span],
    crossings[2 * span + 1],
  ]);
}

/** The first ring runs counter-clockwise, and the holes after it clockwise. */
export function polygonPatch(rings: readonly Loop[], time: number): IgnitionPatch {
  const [polygon, ...holes] = rings.map(({ x, y }) => x.map((east, corner) => [east, y[corner]]));
  return {
    time,
    perimeter: rings.reduce((total, ring) => total + lengthOf(ring), 0),
    saved: { polygon, holes, time },
    outline: rings.length === 1 ? rectangleOf(rings[0]) : undefined,
    spansAt: (y) => spansWithin(rings, y),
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
