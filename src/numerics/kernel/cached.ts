/** A run needs 10 to 20 kernels, so this holds those of a dozen structures of model, in a few megabytes. */
const capacity = 256;

/** Remembers a function's most recently used results, by its argument as JSON. */
export function cached<Argument, Result>(
  compute: (argument: Argument) => Result,
): (argument: Argument) => Result {
  const known = new Map<string, Result>();
  return (argument) => {
    const key = typeof argument === 'string' ? argument : JSON.stringify(argument);
    const result = known.get(key) ?? compute(argument);
    // A map keeps the order of insertion, so the first key is the least recently used.
    known.delete(key);
    known.set(key, result);
    if (known.size > capacity) known.delete(known.keys().next().value as string);
    return result;
  };
}
