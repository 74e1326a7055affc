/** How far a cell's cotangents are from rest. */
import { derivative, namesIn, nodesOf, rewriter } from '../../core/algebra.js';
import type { Equations, FieldEquation } from '../../core/equations.js';
import { constant, type Formula, isZero, named, sum, where } from '../../core/formula.js';
import { stateNames } from '../../core/gradients.js';
import { Load } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import type { AdjointArrays } from './arrays.js';
import { flagsOf } from './jumps.js';

export function isMoving({ space }: Storage, variable: string): boolean {
  return space.equations.transports.some((transport) => transport.variable === variable);
}

/** Above zero where the cotangent of a field that stays in its cell changes, or changes anything else. */
function sensitivityOf(
  equations: Equations,
  { name, source, update }: FieldEquation,
  varied: ReadonlySet<string>,
): Formula {
  const switches = nodesOf(source).filter(({ operation }) => operation === 'ignition');
  const cold = rewriter((node) => (node.operation === 'ignition' ? 0 : undefined))(source);
  const changes = update ? [cold, update.minus(named(name))] : [cold];
  const inputs = [...stateNames(equations), ...varied].filter((input) => namesIn(...changes).has(input));
  return sum([
    ...switches.map(({ operands: [temperature, threshold] }) => temperature.atLeast(threshold)),
    ...changes.map((change) => change.abs()),
    ...changes.flatMap((change) => inputs.map((input) => derivative(change, input).abs())),
  ]);
}

/** The size of a variable's cotangent, where that has any effect. Nothing if it never has. */
export function adjointDisturbanceOf(
  storage: Storage,
  arrays: AdjointArrays,
  name: string,
): Formula | undefined {
  const { cell, space } = storage;
  const size = new Load(arrays.cotangents[name]).abs();
  if (isMoving(storage, name)) return size;
  const field = space.equations.fields.find((each) => each.name === name) as FieldEquation;
  // An update such as a running maximum acts within a step, and leaves no sign of that at its ends.
  if (field.update && !flagsOf(space.equations).includes(field)) return size;
  const sensitivity = sensitivityOf(space.equations, field, arrays.varied);
  if (isZero(sensitivity)) return undefined;
  // The kernel that measures it has no room for a gradient. It is written so that NaN counts too.
  return cell.gradientsIn(sensitivity).length > 0
    ? size
    : where(constant(0).atLeast(cell.at(sensitivity)), 0, size);
}
