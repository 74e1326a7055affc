/** Whether a fire has left its grid through an open edge that was not meant as a mirror, or as the end of a strip. */
import { type Boundary, sideNames } from '../../core/boundary.js';
import { brief, type Warning } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';

/** A fire that has lost less of its area than this share is no more wrong than its grid may make it without a warning. */
const leastLoss = 0.03;
/**
 * Without a switch, the cells of one hot patch take a while to burn, and not all the same. They count as lit together within
 * the first share of that delay, and the second of the time for which the fire spread.
 */
const together = { ofDelay: 0.25, ofSpread: 0.05 };
/** An ignition that spans this share of an edge starts a plane front. */
const wholeEdge = 0.9;
/** Ground that the fire never reached, and that has less of its fuel than this, was burnt or bare from the start. */
const spentFuel = 0.25;

/** A field, such as the arrival times, as one edge sees it. */
interface EdgeView {
  readonly side: string;
  readonly boundary?: Boundary;
  /** How many cells lie along it, and how many behind each. */
  readonly length: number;
  readonly depth: number;
  /** The size of a cell, in m² or on a line in m, and its width across the edge, in m. */
  readonly cellSize: number;
  readonly spacing: number;
  valueAt(along: number, inwards: number): number;
}

const placesAlong = ({ length }: EdgeView): number[] => [...Array(length).keys()];

function edgesOf(grid: Grid, values: Float64Array): EdgeView[] {
  const [columns, rows = 1] = grid.cells;
  return grid.cells.flatMap((depth, axis) =>
    sideNames[axis].map((side, high) => ({
      side,
      boundary: grid.boundary[side],
      length: axis === 0 ? rows : columns,
      depth,
      cellSize: grid.spacing.reduce((size, width) => size * width),
      spacing: grid.spacing[axis],
      valueAt(along: number, inwards: number): number {
        const across = high ? depth - 1 - inwards : inwards;
        return values[axis === 0 ? along * columns + across : across * columns + along];
      },
    })),
  );
}

/** The edge as it would be without the spent ground along it, such as lies behind a wave. */
function beyondSpent(edge: EdgeView, fuel: EdgeView): EdgeView {
  const isSpent = (inwards: number): boolean =>
    placesAlong(edge).every(
      (along) => edge.valueAt(along, inwards) === Infinity && fuel.valueAt(along, inwards) < spentFuel,
    );
  let spent = 0;
  while (spent < edge.depth - 1 && isSpent(spent)) spent++;
  return {
    ...edge,
    depth: edge.depth - spent,
    valueAt: (along, inwards) => edge.valueAt(along, spent + inwards),
  };
}

/** How a fire first came to an edge. */
interface Contact {
  readonly edge: EdgeView;
  /** In s. */
  readonly time: number;
  /** Towards the edge, in m/s. It is infinite if the fire was lit there. */
  readonly speed: number;
  /** Up to this time, in s, cells were lit together with that one. */
  readonly litUntil: number;
}

function contactWith(edge: EdgeView, spreadTime: number): Contact {
  let along = 0;
  for (let other = 1; other < edge.length; other++)
    if (edge.valueAt(other, 0) < edge.valueAt(along, 0)) along = other;
  const time = edge.valueAt(along, 0);
  // Back the way that the fire came.
  let origin = 0;
  for (let inwards = 1; inwards < edge.depth && edge.valueAt(along, inwards) <= time; inwards++)
    if (edge.valueAt(along, inwards) < edge.valueAt(along, origin)) origin = inwards;
  const first = edge.valueAt(along, origin);
  const allowance = Math.min(together.ofDelay * Math.abs(first), together.ofSpread * spreadTime);
  const speed = time - first <= allowance ? Infinity : (origin * edge.spacing) / (time - first);
  return { edge, time, speed, litUntil: time + allowance };
}

/** The places along the edge that were lit with the first, at some depth. */
function litAt({ edge, litUntil }: Contact, inwards: number): number[] {
  return placesAlong(edge).filter((along) => edge.valueAt(along, inwards) <= litUntil);
}

/** Whether the edge cuts the ignition where that is widest, as a mirror would. */
function isMirror(contact: Contact): boolean {
  if (contact.speed < Infinity) return false;
  // A ragged outline may be a little wider elsewhere.
  const widest = 1.1 * litAt(contact, 0).length + 2;
  for (let inwards = 1; inwards < contact.edge.depth; inwards++) {
    const { length } = litAt(contact, inwards);
    if (length === 0) break;
    if (length > widest) return false;
  }
  return true;
}

function startsPlaneFront(contact: Contact, firstArrival: number): boolean {
  const { edge, speed, time } = contact;
  if (typeof edge.boundary !== 'string' && time === firstArrival) return true;
  const lit = litAt(contact, 0);
  return speed === Infinity && lit[lit.length - 1] - lit[0] + 1 >= wholeEdge * edge.length;
}

/** About what the fire would have burnt beyond the edge by a time, had it kept its speed. */
function lostArea({ edge, speed }: Contact, end: number): number {
  let waited = 0;
  for (let along = 0; along < edge.length; along++) waited += Math.max(0, end - edge.valueAt(along, 0));
  // The edge lies half a cell beyond the last centre.
  return waited > 0 ? ((speed * waited) / edge.spacing - 0.5) * edge.cellSize : 0;
}

/** Warns if an open edge has cut a fire's area short. */
export function edgeWarnings(state: {
  grid: Grid;
  time: number;
  arrivalTime: Field;
  biomass?: Field;
}): Warning[] {
  const times = state.arrivalTime.data;
  let count = 0;
  let first = Infinity;
  let last = -Infinity;
  for (const time of times) {
    if (time === Infinity) continue;
    count++;
    first = Math.min(first, time);
    last = Math.max(last, time);
  }
  const contactsWith = (some: readonly EdgeView[]): Contact[] =>
    some.map((edge) => contactWith(edge, last - first)).filter(({ time }) => time < Infinity);
  const edges = edgesOf(state.grid, times);
  const fuels = state.biomass && edgesOf(state.grid, state.biomass.data);
  const starts = fuels ? edges.map((edge, index) => beyondSpent(edge, fuels[index])) : edges;
  if (contactsWith(starts).some((contact) => startsPlaneFront(contact, first))) return [];
  const left = contactsWith(edges).filter(
    (contact) =>
      contact.edge.boundary === 'open' &&
      !isMirror(contact) &&
      // An ignition that lies over the edge loses something only if it spreads.
      (contact.speed < Infinity || last > contact.litUntil),
  );
  const lost = left.reduce((total, contact) => total + lostArea(contact, state.time), 0);
  if (left.length === 0 || lost <= leastLoss * count * left[0].edge.cellSize) return [];
  const { edge, time } = left.reduce((soonest, each) => (each.time < soonest.time ? each : soonest));
  const message =
    `The fire reached the open ${edge.side} edge of the grid at ${brief(time, 3)} s, and stopped there. Its true area may be larger. ` +
    "Use a larger grid or an earlier until, or make that edge 'insulated' if the fuel ends there.";
  return [{ code: 'reached-edge', message }];
}
