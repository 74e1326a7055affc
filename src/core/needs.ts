/** What the operators of a model need from each other. */
import { nodesOf } from './algebra.js';
import type { Declarations } from './declarations.js';
import { type Warning, WildfireError } from './errors.js';
import type { Formula } from './formula.js';
import { formulasOf, type Operator } from './operator.js';
import { formulasInValue, Optional, ownerOf } from './parameter.js';

/** The names that an operator changes or reads, also by way of its parameters. One with a fallback is not needed. */
function namesNeededBy(operator: Operator, declarations: Declarations): Set<string> {
  const names = new Set(Object.keys({ ...operator.sources, ...operator.updates, ...operator.transport }));
  const visit = (formulas: Formula[]): void => {
    for (const node of nodesOf(...formulas)) {
      const name = ownerOf(node.name);
      if (node.operation !== 'symbol' || node instanceof Optional || names.has(name)) continue;
      names.add(name);
      visit(formulasInValue(declarations.get(name)?.value));
    }
  };
  visit(formulasOf(operator));
  return names;
}

/** Refuses to remove an operator whose field is needed by one that stays. */
export function checkRemovable(
  removed: readonly Operator[],
  kept: readonly Operator[],
  declarations: Declarations,
): void {
  for (const user of kept) {
    const needed = namesNeededBy(user, declarations);
    for (const { name, fields = {} } of removed) {
      const field = Object.keys(fields).find((each) => needed.has(each));
      if (field === undefined) continue;
      throw new WildfireError(
        'unknown-parameter',
        `${name} cannot be removed alone, because ${user.name} uses its field '${field}'. ` +
          `Remove both with .without('${name}', '${user.name}'), or change its values with .set({ … }).`,
      );
    }
  }
}

/** The kinds in an operator's `needs` that none of some operators has, with their reasons. */
export function unmetNeeds(
  { needs = {} }: Operator,
  operators: readonly Operator[],
): [kind: string, reason: string][] {
  return Object.entries(needs).filter(([kind]) => !operators.some((other) => other.kind === kind));
}

/** They are no errors, since a model may lose one reaction in order to be given another. */
export function needWarnings(operators: readonly Operator[]): Warning[] {
  return operators.flatMap((operator) =>
    unmetNeeds(operator, operators).map(([kind, reason]) => ({
      code: 'missing-operator',
      message: `${operator.name} needs an operator of the kind '${kind}': ${reason}. Add one, or use .without('${operator.name}').`,
    })),
  );
}
