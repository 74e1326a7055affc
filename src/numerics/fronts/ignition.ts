import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkNumber, checkNumbers, checkOptions, checkPair, isRecord } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { cutIntoCells } from './grid-lines.js';
import { discPatch, type IgnitionPatch, polygonPatch } from './patch.js';
import { type Loop, signedArea, windingNumber } from './polygon.js';
import { chainOf, findCrossings, splitAtCrossings } from './topology.js';

/** The share of its area that an outline may enclose the wrong way round, as a perimeter traced by GPS does. */
const mostTwisted = 0.01;

/** A ring that runs counter-clockwise. */
function checkRing(label: string, ring: unknown): Loop {
  const points = Array.isArray(ring)
    ? Array.from(ring, (point, index) => checkPair(`${label}[${index}]`, point))
    : [];
  const corners = { x: points.map(([x]) => x), y: points.map(([, y]) => y) };
  const area = signedArea(corners);
  const parts = splitAtCrossings([corners]).map(({ loop }) => Math.abs(signedArea(loop)));
  if (parts.reduce((total, part) => total + part, 0) > (1 + 2 * mostTwisted) * Math.abs(area))
    throw invalid(label, 'an outline that does not cross itself', ring, 'Split it into several patches.');
  if (area === 0) throw invalid(label, 'three or more [x, y] corners that enclose an area', ring);
  return area > 0 ? corners : reversed(corners);
}

const reversed = ({ x, y }: Loop): Loop => ({ x: x.reverse(), y: y.reverse() });

function checkHoles(label: string, holes: unknown, outline: Loop): Loop[] {
  if (!Array.isArray(holes))
    throw invalid(label, 'an array of rings, each an array of [x, y] corners', holes);
  const rings = [
    outline,
    ...Array.from(holes, (hole, index) => reversed(checkRing(`${label}[${index}]`, hole))),
  ];
  const owners = rings.flatMap(({ x }, ring) => x.map(() => ring));
  // Rings that only touch are harmless.
  const crossing = (holes.length > 0 ? findCrossings(chainOf(rings)) : []).find(
    ({ segments: [first, second], shares }) =>
      owners[first] !== owners[second] && shares.every((share) => Math.abs(share - 0.5) < 0.5 - 1e-5),
  );
  const stray = crossing
    ? owners[Math.max(...crossing.segments)]
    : rings.findIndex(
        ({ x, y }, ring) => ring > 0 && x.every((east, corner) => !windingNumber(outline, east, y[corner])),
      );
  if (stray > 0)
    throw invalid(`${label}[${stray - 1}]`, 'within the polygon and clear of other holes', holes[stray - 1]);
  return rings.slice(1);
}

function checkPatch(label: string, patch: unknown, start: number, dimensions: number): IgnitionPatch {
  if (!isRecord(patch) || 'shape' in patch)
    throw invalid(label, '{ center, radius }, { polygon }, or an array of these', patch);
  checkOptions(
    label,
    patch,
    'polygon' in patch ? ['polygon', 'holes', 'time'] : ['center', 'radius', 'polygon', 'time'],
  );
  const time = checkNumber(`${label}.time (in s)`, patch.time ?? start, { minimum: start });
  if (!('polygon' in patch)) {
    const radius = checkNumber(`${label}.radius (in m)`, patch.radius, { positive: true });
    const middle = (dimensions === 2 ? checkPair : checkNumbers)(`${label}.center`, patch.center);
    if (middle.length !== dimensions) throw invalid(`${label}.center`, '[x], since the grid is 1D', middle);
    return discPatch(middle, radius, time);
  }
  if (dimensions === 1) throw invalid(label, '{ center: [x], radius }, since the grid is 1D', patch);
  const outline = checkRing(`${label}.polygon`, patch.polygon);
  return polygonPatch([outline, ...checkHoles(`${label}.holes`, patch.holes ?? [], outline)], time);
}

/** `start` is the time at which the run begins or is resumed, in s. */
export function checkIgnition(label: string, ignition: unknown, start = 0, dimensions = 2): IgnitionPatch[] {
  if (!Array.isArray(ignition) || ignition.length === 0)
    return [checkPatch(label, ignition, start, dimensions)];
  return Array.from(ignition, (patch, index) => checkPatch(`${label}[${index}]`, patch, start, dimensions));
}

function checkOnGrid(label: string, patch: IgnitionPatch, grid: Grid): void {
  const corner = grid.origin.map((low, axis) => low + grid.size[axis]);
  let covers: boolean;
  if (grid.cells.length === 1)
    covers = patch.spansAt(0).some(([from, to]) => to > grid.origin[0] && from < corner[0]);
  else {
    covers = patch.rings(Math.min(...grid.spacing)).some((ring) => cutIntoCells(grid, ring).length > 0);
    if (!covers) patch.visitCells(grid, 0, (_, distance) => (covers ||= distance <= 0));
  }
  if (covers) return;
  throw new WildfireError(
    'invalid-value',
    `${label}: an ignition lies outside the grid, which runs from ${describe(grid.origin)} to ${describe(corner)}. Give it in the grid's coordinates, in m.`,
  );
}

/** The patches of a run in order of time: those of its option `ignition`, and those that an earlier run left to come. */
export function patchesOfRun(
  label: string,
  ignition: unknown,
  { grid, start, waiting = [] }: { grid: Grid; start: number; waiting?: readonly BurntPatch[] },
): IgnitionPatch[] {
  const dimensions = grid.cells.length;
  const added =
    ignition === undefined ? [] : checkIgnition(`${label}: ignition`, ignition, start, dimensions);
  for (const patch of added) checkOnGrid(label, patch, grid);
  const earlier = waiting.flatMap((patch) => checkIgnition(`${label}: resume`, patch, start, dimensions));
  return [...earlier, ...added].sort((first, second) => first.time - second.time);
}
