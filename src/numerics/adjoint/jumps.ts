/** The comparisons in a model's formulas. A derivative leaves out their jumps, so each is accounted for or refused. */
import { namesIn, nodesOf, rewriter } from '../../core/algebra.js';
import { localRates, updatedState } from '../../core/enthalpy.js';
import {
  type Equations,
  type FieldEquation,
  formulasOfEquations,
  variesInTime,
} from '../../core/equations.js';
import { type Formula, isComparison, isZero } from '../../core/formula.js';
import { stateNames } from '../../core/gradients.js';
import { symbols } from '../../core/parameter.js';
import { mapValues } from '../../core/records.js';
import { componentsOf } from '../../core/tensor.js';
import { moves } from '../../core/transport.js';
import { Normaliser } from '../kernel/canonical.js';
import type { Values } from '../space/inputs.js';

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
export function isChoice({ name, update }: FieldEquation): boolean {
  const chooses = (node: Formula): boolean => {
    const { operation, operands } = node;
    if (operation === 'where') return operands.slice(1).every(chooses);
    if (['min', 'max', 'multiply'].includes(operation)) return operands.every(chooses);
    return operation === 'constant' || node.name === name || isComparison(node);
  };
  return update !== undefined && chooses(update);
}

/** The fields whose updates compare the state with something, such as `wet`. */
export function flagsOf(equations: Equations): FieldEquation[] {
  return equations.fields.filter(({ update }) => update && comparisonsOfState(equations, update).length > 0);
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

/** Only makes equal formulas one object. */
class Merger extends Normaliser {
  protected isVariable(): boolean {
    return false;
  }
}

/** A comparison that a step may cross. */
export interface Jump {
  /** A flag acts through an update after the step. The others act in the local rates. */
  readonly kind: 'flag' | 'rate' | 'ignition';
  readonly comparison: Formula;
  /** The updates or the rates while it fails, and while it holds. */
  readonly sides: readonly Values[];
}

function sidesOf(
  formulas: Values,
  decide: (node: Formula, outcome: number) => Formula | number | undefined,
): Values[] {
  return [0, 1].map((outcome) =>
    mapValues(
      formulas,
      rewriter((node) => decide(node, outcome)),
    ),
  );
}

export function jumpsOf(equations: Equations): Jump[] {
  const merged = new Merger().of;
  const rates = mapValues(localRates(equations), merged);
  const changing = [
    'temperature',
    ...equations.fields.filter((field) => !isConstantInStep(field)).map(({ name }) => name),
  ];
  const changes = (node: Formula): boolean => changing.some((name) => namesIn(node).has(name));
  // A comparison that holds another flips when that does.
  const jumpsIn = (kind: Jump['kind'], formulas: Values): Jump[] =>
    comparisonsOfState(equations, ...Object.values(formulas))
      .filter((node) => changes(node) && !comparisonsOfState(equations, ...node.operands).some(changes))
      .map((comparison) => ({
        kind,
        comparison,
        sides: sidesOf(formulas, (node, outcome) => (node === comparison ? outcome : undefined)),
      }));
  const switches = nodesOf(...Object.values(rates)).filter(({ operation }) => operation === 'ignition');
  const ofSwitches = [...new Set(switches.map(({ operands }) => operands[1]))].map((threshold): Jump => ({
    kind: 'ignition',
    comparison: symbols.temperature.atLeast(threshold),
    sides: sidesOf(rates, ({ operation, operands }, outcome) =>
      operation === 'ignition' && operands[1] === threshold ? operands[2].times(outcome) : undefined,
    ),
  }));
  return [
    ...jumpsIn('flag', mapValues(updatedState(equations, false), merged)),
    ...jumpsIn('rate', rates),
    ...ofSwitches,
  ];
}
