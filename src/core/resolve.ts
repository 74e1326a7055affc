/** What a symbol's name stands for in a model: a parameter, a component of one, or its slope. */
import type { Declaration } from './parameter.js';
import { isSteady } from './varying.js';

interface HasParameters {
  readonly parameters: ReadonlyMap<string, Declaration>;
}

export interface Reference {
  readonly declaration: Declaration;
  /** Of a vector's component, or of a slope. */
  readonly axis: number;
  readonly isSlope: boolean;
}

/** Nothing for a field, a coordinate or the time. */
export function resolve({ parameters }: HasParameters, name: string): Reference | undefined {
  const [owner, part = ''] = name.split('.');
  const declaration = parameters.get(owner);
  return declaration && { declaration, axis: +part.endsWith('y'), isSlope: part.startsWith('d') };
}

/** The value of a symbol, if it is one number everywhere and at all times. */
export function uniformValue(equations: HasParameters, name: string): number | undefined {
  const reference = resolve(equations, name);
  if (!reference) return undefined;
  const { declaration, axis, isSlope } = reference;
  const { value, isVector } = declaration;
  const part: unknown = isVector
    ? ([value].flat()[axis] ?? (Array.isArray(value) || typeof value === 'number' ? 0 : value))
    : value;
  return typeof part !== 'number' ? undefined : isSlope ? 0 : part;
}

/** Whether a symbol's value changes in time. */
export function isUnsteady(equations: HasParameters, name: string): boolean {
  return name === 'time' || !isSteady(resolve(equations, name)?.declaration.value);
}
