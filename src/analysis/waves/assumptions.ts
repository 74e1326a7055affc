import { nodesOf } from '../../core/algebra.js';
import { localFormulas } from '../../core/equations.js';
import { type Point, switched } from '../uniform.js';
import type { WaveProblem } from './problem.js';

/** Refuses a model whose fields change outside the burning zone, in the given fuel. */
export function checkCold({ uniform, rest, ignition }: WaveProblem, fuel: Point): void {
  for (const share of [0, 0.5, 0.999]) {
    const point: Point = { ...fuel, temperature: rest + share * (ignition - rest) };
    const updated = uniform.updated(point);
    const restless = uniform.equations.fields.find(
      ({ name, source }) =>
        updated[name] !== point[name] || Math.abs(uniform.at(switched(source, false), point)) > 1e-12,
    );
    if (restless) throw uniform.refusal(`${restless.name} changes below the ignition temperature`);
  }
}

/** Refuses a model in which something jumps inside the burning zone, at the given point of it. */
export function checkHot({ uniform, ignition }: WaveProblem, point: Point): void {
  const { equations } = uniform;
  if (equations.maximumTemperature)
    throw uniform.refusal('the temperature is capped. Simulate it, and use frontSpeed');
  const switches = nodesOf(...localFormulas(equations)).filter(({ operation }) => operation === 'ignition');
  if (switches.some(({ operands }) => uniform.at(operands[1], point) !== ignition)) {
    throw uniform.refusal(
      'the model has more than one ignition temperature. Simulate it, and use frontSpeed',
    );
  }
  if (
    equations.latentHeat.some(
      ({ to, heat }) => uniform.at(to, point) > ignition && uniform.at(heat, point) !== 0,
    )
  ) {
    throw uniform.refusal(
      'latent heat is taken up above the ignition temperature. Simulate it, and use frontSpeed',
    );
  }
  const updated = uniform.updated(point);
  const jumping = equations.fields.find(({ name }) => updated[name] !== point[name]);
  if (jumping)
    throw uniform.refusal(
      `an update changes ${jumping.name} while the fuel burns. Simulate it, and use frontSpeed`,
    );
}
