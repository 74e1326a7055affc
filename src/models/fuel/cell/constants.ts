import type { Formula } from '../../../core/formula.js';
import { parameter, type ParameterOptions } from '../../../core/parameter.js';
import type { Scalar } from '../../../core/varying.js';

/** The default and the meaning of each constant of a model. */
export type ConstantTable<Constants> = Readonly<Record<keyof Constants, readonly [number, ParameterOptions]>>;

/** Each constant as a parameter of its name, with the value that was given or else its default. */
export function declareAll<Constants>(
  table: ConstantTable<Constants>,
  given: Partial<Record<keyof Constants, Scalar>>,
): Record<keyof Constants, Formula> {
  const names = Object.keys(table) as (keyof Constants & string)[];
  const declared = names.map((name) => [
    name,
    parameter(name, given[name] ?? table[name][0], table[name][1]),
  ]);
  return Object.fromEntries(declared) as Record<keyof Constants, Formula>;
}
