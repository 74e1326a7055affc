import { constant, type Formula, named } from '../../core/formula.js';
import { compileSystem, compileValues } from '../../numerics/kernel/pointwise.js';
import { boundaryValueBasis, solveBoundaryValue } from '../../numerics/solvers/boundary-value.js';
import { lastState, Piece, withoutRest } from '../../numerics/solvers/collocation.js';
import { integrate } from '../../numerics/solvers/ode.js';
import { horizon } from '../lumped/trajectory.js';
import { decay, excess } from './problem.js';
import type { Shooter, Shot } from './shooting.js';

/** The part of a wave that is above the ignition temperature. */
export interface BurningZone {
  readonly decay: number;
  /** Of `excess`, `flux` and the changing fields, along s. */
  readonly pieces: readonly Piece[];
  /** Whether it stays above for ever, in which case the pieces end where it has come to rest. */
  readonly endless: boolean;
}

/** By how much the guess's lengths must be multiplied. */
const stretch = named('@stretch');
/** After this many e-folds of growth in its errors, a shot is no longer followed. */
const trustedFolds = 9;

const foldsOf = (state: Float64Array): number => state[state.length - 2];

/** The start of a shot, as far as it can be trusted. */
function trustedPart({ pieces }: Shot): Piece[] {
  const total = foldsOf(lastState(pieces));
  const limit = Math.min(trustedFolds, Math.max(total / 2, total - 3));
  const last = pieces.findIndex((piece) => foldsOf(piece.at(1)) > limit);
  return [
    ...pieces.slice(0, last),
    pieces[last].part(0, pieces[last].firstFall((state) => limit - foldsOf(state)) ?? 1),
  ];
}

/** Goes on from a state with conduction slaved to the heating, as it is far from both ends of a long zone. */
function slowPart(
  shooter: Shooter,
  value: number,
  from: number,
  start: Float64Array,
): Omit<BurningZone, 'decay'> {
  const { problem } = shooter;
  const { hot, burning } = problem;
  const slavedFlux = burning(hot.heating).over(problem.linearisation().growth);
  const fields = Object.entries(problem.fieldRates).map(([name, rate]) => [name, burning(rate)] as const);
  const rates = { [excess.name]: slavedFlux.over(burning(hot.conductivity)), ...Object.fromEntries(fields) };
  const scope = {
    valueOf: problem.uniform.valueOf,
    inputs: { names: [decay.name], values: Float64Array.of(value) },
  };
  const [above, ...others] = Object.keys(rates).map(named);
  const whole = compileValues([above, slavedFlux, ...others], Object.keys(rates), scope);
  const withoutFlux = (_: number, index: number): boolean => index !== 1 && index < 2 + fields.length;
  const options = {
    from,
    to: from + problem.speedAt(value) * horizon,
    tolerance: 1e-6,
    scales: shooter.scales(value).filter(withoutFlux),
  };
  const pieces: Piece[] = [];
  const completed = (all: Piece[]): Piece[] =>
    all.map((piece) =>
      Piece.through(piece.basis, piece.start, piece.width, (share) => whole(piece.at(share))),
    );
  for (const piece of integrate(compileSystem(rates, scope), start.filter(withoutFlux), options)) {
    const out = piece.firstFall(([rise]) => rise - (problem.ignition - problem.rest));
    if (out !== undefined) return { pieces: completed([...pieces, piece.part(0, out)]), endless: false };
    pieces.push(piece);
  }
  return { pieces: completed(withoutRest(pieces, 1e-9)), endless: true };
}

/** Halves pieces towards the end, where the flux turns to meet the tail's within a layer of this thickness. */
function graded(pieces: readonly Piece[], thickness: number): Piece[] {
  const result: Piece[] = [];
  const pending = [...pieces];
  for (let distance = 0, piece; (piece = pending.pop());) {
    if (piece.width > 2 * Math.max(thickness, distance)) pending.push(piece.part(0, 0.5), piece.part(0.5, 1));
    else distance += result[result.push(piece) - 1].width;
  }
  return result.reverse();
}

function guessFrom(shooter: Shooter, shot: Shot): Omit<BurningZone, 'decay'> {
  if (shot.mismatch < 0.1 && foldsOf(lastState(shot.pieces)) < trustedFolds + 3)
    return { pieces: shot.pieces, endless: false };
  const { problem } = shooter;
  const front = trustedPart(shot);
  const { pieces, endless } = slowPart(shooter, shot.decay, front[front.length - 1].end, lastState(front));
  if (endless) return { pieces: [...front, ...pieces], endless };
  const [above, , ...fields] = lastState(pieces);
  const point = { ...problem.pointOf(NaN, fields), [excess.name]: above, [decay.name]: shot.decay };
  return {
    pieces: graded([...front, ...pieces], 1 / problem.uniform.at(problem.linearisation().growth, point)),
    endless,
  };
}

/** Solves for the whole burning zone by collocation, since a shot diverges long before the fire goes out. */
export function solveBurningZone(shooter: Shooter, shot: Shot): BurningZone {
  const { problem, tails } = shooter;
  const { pieces, endless } = guessFrom(shooter, shot);
  const count = 2 + problem.changing.length;
  const rise = problem.ignition - problem.rest;
  const rates: Record<string, Formula> = {
    ...Object.fromEntries(
      Object.entries(problem.burningRates()).map(([name, rate]) => [name, rate.times(stretch)]),
    ),
    [decay.name]: constant(0),
    [stretch.name]: constant(0),
  };
  const solution = solveBoundaryValue(
    {
      system: compileSystem(rates, problem.uniform),
      left: (state) => [
        state[0] - rise,
        state[1] - tails.ahead(state[count]).flux,
        ...problem.changing.map((name, index) => state[2 + index] - problem.ignited[name]),
      ],
      right: (state) =>
        endless
          ? [state[count + 1] - 1, state[1]]
          : [
              state[0] - rise,
              state[1] -
                tails.behind(state[count], problem.pointOf(problem.ignition, state.subarray(2))).flux,
            ],
      scales: [...shooter.scales(shot.decay), 0, 0],
    },
    pieces.map((piece) =>
      Piece.through(boundaryValueBasis(), piece.start, piece.width, (share) => [
        ...piece.at(share).subarray(0, count),
        shot.decay,
        1,
      ]),
    ),
  );
  const [value, factor] = solution[0].values.subarray(count);
  return {
    decay: value,
    pieces: solution.map(
      ({ basis, start, width, values }) => new Piece(basis, start * factor, width * factor, values),
    ),
    endless,
  };
}
