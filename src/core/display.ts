/** How results show in a console and in a notebook. */

/** Contents by media type, such as `'text/latex'`. */
export type MediaBundle = Record<string, string>;

export const inspectHook = Symbol.for('nodejs.util.inspect.custom');
/** What the Deno kernel asks a cell's value for. */
export const jupyterHook = Symbol.for('Jupyter.display');

interface Tslab {
  display: { raw(type: string, contents: string): void };
}

/** The tslab kernel has no such hook, and only logs a cell's value. So there, logging it also displays it. */
export function showInTslab(type: string, contents: () => string): void {
  const main = globalThis.process?.mainModule;
  if (main && /[\\/]tslab[\\/]bin[\\/]/.test(main.filename))
    (main.require('..') as Tslab).display.raw(type, contents());
}

/** Makes a value log as a short text. Its properties stay as they are. */
export function summarised<Value extends object>(value: Value, summary: (value: Value) => string): Value {
  return Object.defineProperty(value, inspectHook, { value: () => summary(value) });
}

/** Gives an object a property that logs, copies and JSON leave out. */
export function hide<Value extends object>(owner: Value, name: string, value: unknown): Value {
  return Object.defineProperty(owner, name, { value, enumerable: false });
}

/** The least and the greatest finite value; infinite and crossed if there is none. */
export function finiteRange(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return [low, high];
}
