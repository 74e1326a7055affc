import { basisOf, type Piece } from '../solvers/collocation.js';
import { degreeOf, type Front, piecesOf, type Zone } from './front.js';
import type { WaveMedium } from './medium.js';
import { Scales } from './scales.js';
import { Tail, type TailEnd } from './tails.js';
import { type ZoneEnd, findBorders, withAnchor } from './zones.js';

/** How finely a front is resolved. */
export interface MeshFineness {
  /** Of the polynomials. */
  readonly degree: number;
  /** The relative jump between elements that is allowed. The error in the speed goes about as its square. */
  readonly jump: number;
  /** How near to rest the ends must have come, ahead and behind. `Infinity` leaves an end where it is. */
  readonly tails: { readonly ahead: number; readonly behind: number };
}

/** A mesh is made for this share of the jump that is allowed, so that it serves while the front changes a little. */
const safety = 0.25;
/** The most by which an element may be wider than its neighbour. */
const grading = 4;
/** The most by which it may be wider than it was. */
const mostGrowth = 3;
/** The most by which it may be narrower than it was. */
const mostRefinement = 6;
const mostElements = 600;

/** Whether the mesh is fine enough, and long enough. */
export function resolves(medium: WaveMedium, front: Front, { degree, jump, tails }: MeshFineness): boolean {
  const scales = new Scales(medium, front);
  const pieces = piecesOf(front);
  return (
    degreeOf(front) === degree &&
    scales.errors(pieces).every((error) => error <= jump) &&
    new Tail(medium, front, scales, 'ahead').isAtRest(pieces, tails.ahead) &&
    new Tail(medium, front, scales, 'behind').isAtRest(pieces, tails.behind)
  );
}

/** The pieces of a front between its new ends, and the width that the elements in each should have. */
function outline(
  medium: WaveMedium,
  front: Front,
  { degree, jump, tails }: MeshFineness,
): { pieces: Piece[]; wanted: number[] } {
  const scales = new Scales(medium, front);
  const old = piecesOf(front);
  const changeAt = (end: TailEnd): { added: Piece[]; dropped: number } => {
    const tail = new Tail(medium, front, scales, end);
    return {
      added: tail.extension(old, tails[end] * safety),
      dropped: tail.surplus(old, tails[end] * safety ** 3),
    };
  };
  const ahead = changeAt('ahead');
  const behind = changeAt('behind');
  const present = degreeOf(front);
  const errors = scales.errors(old);
  const wanted = old.map((piece, element) => {
    // For a smooth profile the jump is about (width/length)^degree, with a length that grows slowly with the degree.
    const found = errors[element];
    const factor = ((safety * jump) ** (1 / degree) / found ** (1 / present)) * Math.sqrt(degree / present);
    // Over a thin layer it hardly falls until the layer is resolved, so what failed is at least halved.
    const most = present === degree && found > jump ? 0.45 : mostGrowth;
    return piece.width * Math.min(most, Math.max(1 / mostRefinement, factor));
  });
  const between = <Item>(items: Item[], of: (added: Piece) => Item): Item[] => [
    ...ahead.added.toReversed().map(of),
    ...items.slice(ahead.dropped, items.length - behind.dropped),
    ...behind.added.map(of),
  ];
  return { pieces: between(old, (piece) => piece), wanted: between(wanted, ({ width }) => width) };
}

/** A part of an old piece. */
interface PiecePart {
  readonly piece: Piece;
  readonly from: number;
  readonly to: number;
  readonly wanted: number;
}

const lengthOf = ({ piece, from, to }: PiecePart): number => piece.width * (to - from);

/** Lets the wanted width grow only gradually along the spans, or against them, and cuts them where it must. */
function graded(spans: readonly PiecePart[], direction: 1 | -1): PiecePart[] {
  const result: PiecePart[] = [];
  let limit = Infinity;
  for (let rest of direction > 0 ? spans : spans.toReversed()) {
    for (; limit < rest.wanted && lengthOf(rest) > 1.5 * limit; limit *= grading) {
      const cut = (direction > 0 ? rest.from : rest.to) + (direction * limit) / rest.piece.width;
      result.push(
        direction > 0 ? { ...rest, to: cut, wanted: limit } : { ...rest, from: cut, wanted: limit },
      );
      rest = direction > 0 ? { ...rest, from: cut } : { ...rest, to: cut };
    }
    result.push({ ...rest, wanted: Math.min(limit, rest.wanted) });
    limit = Math.min(limit, rest.wanted) + (grading - 1) * lengthOf(rest);
  }
  return direction > 0 ? result : result.reverse();
}

/** Divides a zone into elements of about the wanted widths. */
function divide(parts: readonly PiecePart[]): number[] {
  const spans = graded(graded(parts, 1), -1);
  const total = spans.reduce((count, span) => count + lengthOf(span) / span.wanted, 0);
  const count = Math.min(mostElements + 1, Math.ceil(total));
  const widths: number[] = [];
  let width = 0;
  let room = total / count;
  for (const span of spans) {
    let left = lengthOf(span) / span.wanted;
    while (left > room && widths.length < count - 1) {
      widths.push(width + room * span.wanted);
      left -= room;
      width = 0;
      room = total / count;
    }
    width += left * span.wanted;
    room -= left;
  }
  return [...widths, width];
}

function spansBetween(
  pieces: readonly Piece[],
  wanted: readonly number[],
  start: ZoneEnd | undefined,
  end: ZoneEnd,
): PiecePart[] {
  const spans: PiecePart[] = [];
  for (let index = start?.piece ?? 0; index <= end.piece; index++) {
    const from = index === start?.piece ? start.share : 0;
    const to = index === end.piece ? end.share : 1;
    if (to > from) spans.push({ piece: pieces[index], from, to, wanted: wanted[index] });
  }
  return spans;
}

/** The same front on a mesh that suits it, with zones as its profile has them. Nothing, if it is no front any more. */
export function remesh(medium: WaveMedium, front: Front, resolution: MeshFineness): Front | undefined {
  const { size } = medium;
  const { pieces, wanted } = outline(medium, front, resolution);
  const switches = findBorders(medium, pieces);
  const found = switches && withAnchor(medium, pieces, switches);
  if (!found) return undefined;

  const basis = basisOf('radau', resolution.degree);
  const spans = found.borders.map((end, index) =>
    spansBetween(pieces, wanted, found.borders[index - 1], end),
  );
  if (spans.some((each) => each.length === 0)) return undefined;
  const divided = spans.map(divide);
  const widths = Float64Array.from(divided.flat());
  if (!(widths.length <= mostElements)) return undefined;

  const values = new Float64Array((widths.length * resolution.degree + 1) * size);
  values.set(pieces[0].values.subarray(0, size));
  const zones: Zone[] = [];
  let at = size;
  found.borders.forEach(({ mode, trigger }, zone) => {
    const first = zones.at(-1)?.end ?? 0;
    zones.push({ mode, trigger, first, end: first + divided[zone].length });
    // Measured from the start of the span at hand, so that small elements far from the origin keep their digits.
    let index = 0;
    let offset = 0;
    for (const width of divided[zone]) {
      for (let node = 1; node < basis.nodes.length; node++, at += size) {
        while (
          index < spans[zone].length - 1 &&
          offset + basis.nodes[node] * width > lengthOf(spans[zone][index])
        ) {
          offset -= lengthOf(spans[zone][index]);
          index++;
        }
        const { piece, from, to } = spans[zone][index];
        piece.write(Math.min(to, from + (offset + basis.nodes[node] * width) / piece.width), values, at);
      }
      offset += width;
    }
    const { piece, to } = spans[zone][spans[zone].length - 1];
    piece.write(to, values, at - size);
  });
  return { ...front, basis, widths, zones, values, anchor: found.anchor };
}
