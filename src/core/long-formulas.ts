import { memoised } from './algebra.js';
import { WildfireError } from './errors.js';
import type { Formula } from './formula.js';

/** The deepest formula that every recursive pass, derivatives included, can take on the default stack of Node. */
export const maximumDepth = 1000;
/** Written out, a formula of this many nodes takes some 20 MB. */
const maximumLength = 1e6;

export function checkDepth(label: string, { depth }: Formula, limit = maximumDepth): void {
  if (depth <= limit) return;
  throw new WildfireError(
    'too-large',
    `${label} is nested ${depth} deep, above the limit of ${maximumDepth}. Sums and products may be longer; simplify the rest.`,
  );
}

/** Refuses to write out a formula that shares its parts so often that the text would have no end. */
export function checkLength(label: string, formula: Formula): void {
  const length = memoised<[number]>((node, recurse) => [
    node.operands.reduce((total, operand) => total + recurse(operand)[0], 1),
  ])(formula)[0];
  if (length <= maximumLength) return;
  throw new WildfireError(
    'too-large',
    `${label} has over a million terms when it is written out. Make each part that it repeats a parameter.`,
  );
}
