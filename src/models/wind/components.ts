import { checkNumbers } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';

/** One finite number for each name. */
export function checkComponents(
  label: string,
  value: unknown,
  names: readonly string[],
  positive = false,
): number[] {
  if (!Array.isArray(value) || value.length !== names.length)
    throw invalid(label, `[${names.join(', ')}]`, value);
  return checkNumbers(label, value, { positive });
}
