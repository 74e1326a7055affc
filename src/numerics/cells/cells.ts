/** Values in many cells that exchange nothing. */
import type { Formula } from '../../core/formula.js';
import type { Steps } from '../../core/steps.js';

export type Formulas = Readonly<Record<string, Formula>>;
/** An array over the cells for each name. The arrays are never changed. */
export type Cells = Readonly<Record<string, Float64Array>>;
/** The same, or one number for all cells. */
export type CellInputs = Readonly<Record<string, Float64Array | number>>;

export function valuesIn(values: CellInputs, names: readonly string[], cell: number): Float64Array {
  return Float64Array.from(names, (name) =>
    typeof values[name] === 'number' ? values[name] : values[name][cell],
  );
}

/** How many different cells are remembered. A map has either a few kinds of cell, or no two alike. */
const mostRemembered = 1000;

/** Lets `solve` change the values of each cell, which it gets in the order of `names`. Equal cells are solved once. */
export function* solveEachCell(
  given: CellInputs,
  names: readonly string[],
  cells: number,
  solve: (values: Float64Array) => void,
): Steps<Cells> {
  const results = names.map(() => new Float64Array(cells));
  const known = new Map<string, Float64Array>();
  for (let cell = 0; cell < cells; cell++) {
    const start = valuesIn(given, names, cell);
    const key = start.join();
    if (!known.has(key)) solve(start);
    const solved = known.get(key) ?? start;
    if (known.size < mostRemembered) known.set(key, solved);
    results.forEach((values, index) => (values[cell] = solved[index]));
    yield;
  }
  return Object.fromEntries(names.map((name, index) => [name, results[index]]));
}
