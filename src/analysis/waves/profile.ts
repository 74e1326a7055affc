import { checkNumber } from '../../core/checks.js';
import type { Initial } from '../../numerics/pde/initial.js';
import { lastState, type Piece } from '../../numerics/solvers/collocation.js';
import { type Series, toSeries } from '../lumped/burn.js';
import type { Point } from '../uniform.js';
import type { BurningZone } from './burning-zone.js';
import type { Shooter } from './shooting.js';
import type { Tail } from './tails.js';

/** The shape of a wave, at points close enough for straight lines between them. */
export interface WaveProfile extends Series {
  /** The distance ahead of the point of ignition, in m, in rising order. */
  readonly position: readonly number[];
}

function shares(count: number): number[] {
  return Array.from({ length: count }, (_, index) => (index + 1) / count);
}

/** From rest up to the burning zone, which it meets at `position`. That point is left out. */
function tailPoints({ pieces, rest }: Tail, fuel: Point, position: number): Point[] {
  if (pieces.length === 0) return [];
  const end = lastState(pieces)[2];
  const states = pieces.flatMap((piece: Piece) =>
    shares(Math.ceil(16 * piece.width)).map((share) => piece.at(share)),
  );
  return states.slice(0, -1).map(([logExcess, , distance]) => ({
    ...fuel,
    temperature: rest + Math.exp(logExcess),
    '@position': position + end - distance,
  }));
}

export function profileOf({ problem, tails }: Shooter, { decay, pieces, endless }: BurningZone): WaveProfile {
  const pointAt = (piece: Piece, share: number): Point => {
    const [above, , ...fields] = piece.at(share);
    return {
      ...problem.pointOf(problem.rest + above, fields),
      '@position': 0 - (piece.start + share * piece.width),
    };
  };
  const burning = [
    pointAt(pieces[0], 0),
    ...pieces.flatMap((piece) => shares(12).map((share) => pointAt(piece, share))),
  ].reverse();
  const points = [
    ...(endless ? [] : tailPoints(tails.behind(decay, burning[0]), burning[0], burning[0]['@position'])),
    ...burning,
    ...tailPoints(tails.ahead(decay), problem.ahead, 0).reverse(),
  ];
  const fields = problem.uniform.equations.fields.map(
    ({ name, minimum = -Infinity, maximum = Infinity }) =>
      [name, points.map((point) => Math.min(maximum, Math.max(minimum, point[name])))] as const,
  );
  return toSeries(
    { position: points.map((point) => point['@position']) },
    { temperature: points.map(({ temperature }) => temperature), ...Object.fromEntries(fields) },
  );
}

/** Initial fields that follow a profile. Fields that do not change smoothly, such as flags, are not interpolated. */
export function initialFrom({ problem }: Shooter, { position, fields }: WaveProfile, front: number): Initial {
  checkNumber('initialAt: the position (in m)', front);
  const [east, north] = problem.direction;
  const follow =
    (name: string, values: readonly number[]) =>
    (x: number, y: number): number => {
      const place = x * east + y * north - front;
      let [low, high] = [0, position.length - 1];
      if (place > position[high]) return problem.ahead[name];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (position[middle] < place) low = middle;
        else high = middle;
      }
      if (name !== 'temperature' && !problem.changing.includes(name)) return values[high];
      const share = Math.max(0, (place - position[low]) / (position[high] - position[low]) || 0);
      return values[low] + share * (values[high] - values[low]);
    };
  return Object.fromEntries(Object.entries(fields).map(([name, values]) => [name, follow(name, values)]));
}
