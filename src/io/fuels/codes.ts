import { errorAbout } from '../../core/errors.js';
import type { Field } from '../../core/field.js';

/** With more, the values are no categories. */
const mostCodes = 10_000;

/** The first cell of each code in a map. */
export function codesOf(label: string, { data }: Field): Map<number, number> {
  const first = new Map<number, number>();
  for (let cell = 0; cell < data.length; cell++) {
    const code = data[cell];
    if (code === data[cell - 1] || Number.isNaN(code) || first.has(code)) continue;
    if (first.set(code, cell).size > mostCodes)
      throw errorAbout(
        'invalid-value',
        `${label}: the fuel map`,
        `has over ${mostCodes} different values. Give a map of codes.`,
      );
  }
  return first;
}
