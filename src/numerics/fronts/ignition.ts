import { checkNumber, checkOptions, checkPair, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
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

function checkPatch(label: string, patch: unknown, start: number): IgnitionPatch {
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
    return discPatch(checkPair(`${label}.center`, patch.center), radius, time);
  }
  const outline = checkRing(`${label}.polygon`, patch.polygon);
  return polygonPatch([outline, ...checkHoles(`${label}.holes`, patch.holes ?? [], outline)], time);
}

/** `start` is the time at which the run begins or is resumed, in s. */
export function checkIgnition(label: string, ignition: unknown, start = 0): IgnitionPatch[] {
  if (!Array.isArray(ignition) || ignition.length === 0) return [checkPatch(label, ignition, start)];
  return Array.from(ignition, (patch, index) => checkPatch(`${label}[${index}]`, patch, start));
}
