/** What the source text of a user's function says about its arguments. Its `length` misses defaults and rests. */

type AnyFunction = (...values: never[]) => unknown;

/** A name in any script. Unicode's own classes of letters take ten milliseconds to compile. */
const word = '[\\w$\\u00a1-\\uffff]+';
/** A named parameter, with at most a simple default value. */
const plain = `(${word})\\s*(?:=\\s*[-\\w.]+\\s*)?`;
const head = `(?:function\\b\\s*)?(?:${word}\\s*)?`;
let atMostTwo: RegExp | undefined;

/** The names of the parameters, if the function can be seen to read no more than two arguments. */
function shortParameters(callback: AnyFunction): string[] | undefined {
  const source = Function.prototype.toString.call(callback);
  // A built-in such as Math.hypot has a name here. A bound function or a proxy has none, and hides what it calls.
  if (/\{\s*\[native code\]\s*\}$/.test(source))
    return /^function \w/.test(source) && !callback.name.startsWith('bound ') ? [] : undefined;
  if (/\barguments\b/.test(source)) return undefined;
  atMostTwo ??= new RegExp(`^(?:(${word})\\s*=>|${head}\\(\\s*(?:${plain}(?:,\\s*${plain})?,?\\s*)?\\))`);
  return atMostTwo
    .exec(source.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, ' '))
    ?.slice(1)
    .filter(Boolean);
}

const known = new WeakMap<AnyFunction, boolean>();

/** Whether a function of (x, y) may read a third argument, the time. In doubt it does, which costs only speed. */
export function readsTime(callback: AnyFunction): boolean {
  if (!known.has(callback)) known.set(callback, callback.length > 2 || !shortParameters(callback));
  return known.get(callback) as boolean;
}

/** Whether it takes at most one argument, which could be meant as a place or as the time. */
export function isAmbiguous(callback: AnyFunction): boolean {
  return (shortParameters(callback)?.length ?? 2) < 2;
}

/** Whether its first argument, which is x, is named as if it were the time. */
export function startsWithTime(callback: AnyFunction): boolean {
  return ['t', 'time'].includes(shortParameters(callback)?.join() ?? '');
}
