/** The parameters that a member names, of which some may be components of a vector. */
import { invalid } from '../../core/errors.js';
import { ownerOf, type ParameterValue } from '../../core/parameter.js';
import type { Member } from './subject.js';

export function withComponents(name: string, isVector?: boolean): string[] {
  return isVector ? [name, `${name}.x`, `${name}.y`] : [name];
}

/** Values for `set`, in which each component among `names` has become its whole vector. */
export function wholeValues(
  present: Readonly<Record<string, ParameterValue>>,
  names: readonly string[],
  values: Member,
): Record<string, ParameterValue> {
  const components = names.filter((name) => name !== ownerOf(name) && name in values);
  const whole = Object.fromEntries(Object.entries(values).filter(([name]) => !components.includes(name)));
  for (const name of components) {
    const vector = whole[ownerOf(name)] ?? present[ownerOf(name)];
    if (typeof vector !== 'number' && !Array.isArray(vector))
      throw invalid(`To set ${name}, ${ownerOf(name)}`, 'a steady [east, north]', vector);
    const [east, north = 0] = [vector].flat() as unknown[];
    whole[ownerOf(name)] = name.endsWith('.x') ? [values[name], north] : [east, values[name]];
  }
  return whole as Record<string, ParameterValue>;
}
