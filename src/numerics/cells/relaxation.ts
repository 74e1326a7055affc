/** A state of rest of an ODE, by long implicit steps in one variable at a time. */
import { derivative } from '../../core/algebra.js';
import type { Formula } from '../../core/formula.js';
import { compileFormulas } from '../kernel/pointwise.js';

export interface RelaxedVariable {
  readonly name: string;
  readonly rate: Formula;
  readonly floor: number;
  /** Without one, it at most doubles in a step. */
  readonly ceiling?: number;
}

/** It ends once no variable moves by more than rounding, or after so many rounds. The caller judges the result. */
const leastMove = 1e-13;
const maximumRounds = 300;

/** A function that brings values near their rest, in place. They are in the order of `names`, which has every symbol. */
export function compileRelaxation(
  variables: readonly RelaxedVariable[],
  names: readonly string[],
  longestStep: number,
): (values: Float64Array) => void {
  const compiled = variables.map(({ name, rate, floor, ceiling }) => ({
    at: names.indexOf(name),
    floor,
    ceiling,
    evaluate: compileFormulas([rate, derivative(rate, name)], names, { valueOf: () => NaN }),
  }));
  const rateAndSlope = new Float64Array(2);

  return (values) => {
    const steps = variables.map(() => longestStep);
    const lastMoves = variables.map(() => 0);
    let largest = Infinity;
    for (let round = 0; largest > leastMove && round < maximumRounds; round++) {
      largest = 0;
      compiled.forEach(({ at, floor, ceiling = 2 * values[at], evaluate }, index) => {
        evaluate(values, rateAndSlope);
        const rate = rateAndSlope[0];
        // A rate that rises with its variable would turn the step round.
        const slope = Math.min(0, rateAndSlope[1]);
        const change = (rate * steps[index]) / (1 - slope * steps[index]) || 0;
        const move = Math.min(ceiling, Math.max(floor, values[at] + change)) - values[at];
        // Long steps can leap to and fro across a kink.
        if (move * lastMoves[index] < 0 && Math.abs(move) > Math.abs(lastMoves[index]) / 2) steps[index] /= 4;
        values[at] += move;
        lastMoves[index] = move;
        largest = Math.max(largest, Math.abs(move));
      });
    }
  };
}
