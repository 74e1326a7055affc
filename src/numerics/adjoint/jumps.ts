/** The comparisons in a model's formulas. A derivative leaves out their jumps, so each is accounted for or refused. */
import { namesIn, nodesOf } from '../../core/algebra.js';
import {
  type Equations,
  type FieldEquation,
  formulasOfEquations,
  variesInTime,
} from '../../core/equations.js';
import { type Formula, isComparison, isZero } from '../../core/formula.js';
import { stateNames } from '../../core/gradients.js';
import { componentsOf } from '../../core/tensor.js';
import { moves } from '../../core/transport.js';

/** The comparisons in some formulas that read the state. */
export function comparisonsOfState(equations: Equations, ...formulas: Formula[]): Formula[] {
  const state = [...stateNames(equations), ...equations.convolutions.map(({ name }) => name)];
  return nodesOf(...formulas).filter(
    (node) => isComparison(node) && state.some((name) => namesIn(node).has(name)),
  );
}

/** Whether a field stays as it is within a step. */
export function isConstantInStep(field: FieldEquation): boolean {
  return isZero(field.source) && !moves(field);
}

/** Whether an update only ever chooses between numbers and the field's own value. */
export function isFlag({ name, update }: FieldEquation): boolean {
  const isChoice = (node: Formula): boolean =>
    node.operation === 'where'
      ? node.operands.slice(1).every(isChoice)
      : node.operation === 'constant' || node.name === name || isComparison(node);
  return update !== undefined && isChoice(update);
}

/** The formulas of the transport and of the heat that a cell holds. */
export function coefficientsOf(equations: Equations): Formula[] {
  const { capacity, latentHeat, transports, ambient, density, ignitionTemperature = ambient } = equations;
  return [
    capacity,
    ambient,
    density,
    ignitionTemperature,
    ...latentHeat.flatMap(({ from, to, heat }) => [from, to, heat]),
    ...transports.flatMap(({ velocity, conductivity }) => [...velocity, ...componentsOf(conductivity)]),
  ];
}

/** The symbols that say where or when something jumps. A run sees that only from cell to cell, or from step to step. */
export function symbolsPlacingJumps(equations: Equations): Set<string> {
  const placing = nodesOf(...formulasOfEquations(equations)).filter(
    (node) =>
      isComparison(node) &&
      comparisonsOfState(equations, node).length === 0 &&
      (variesInTime(equations, node) || ['x', 'y'].some((name) => namesIn(node).has(name))),
  );
  return namesIn(...placing);
}
