import type { Reach, Scale } from './stencil.js';

/** A register's number, or a slot in the table of uniform values. */
export type Value = number | { readonly uniform: number };

export type Instruction =
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'negate'
  | 'sqrt'
  | 'abs'
  | 'min'
  | 'max'
  | 'atLeast'
  | 'above'
  /** Condition, yes, no. */
  | 'select'
  /** Condition, yes; 0 otherwise. */
  | 'keep'
  | 'column'
  | 'row'
  /** JavaScript only. */
  | 'exp'
  | 'log'
  /** All but JavaScript. */
  | 'lowBitsToExponent'
  | 'exponentToLowBits';

/** An array over the grid, by its place in the table; or a scratch array, by its number. */
export interface ArrayPlace {
  readonly index: number;
  readonly scratch: boolean;
  /** These two are as its variable has them. */
  readonly scale?: Scale;
  readonly isSum?: boolean;
}

export type Statement =
  | {
      readonly kind: 'compute';
      readonly target: number;
      readonly instruction: Instruction;
      readonly operands: Value[];
    }
  | { readonly kind: 'call'; readonly target: number; readonly callback: number; readonly operands: Value[] }
  | {
      readonly kind: 'load';
      readonly target: number;
      readonly place: ArrayPlace;
      readonly east: number;
      readonly north: number;
    }
  /** Skipped unless the condition has the given truth value in some lane. */
  | {
      readonly kind: 'guard';
      readonly condition: number;
      readonly truth: boolean;
      readonly body: Statement[];
    }
  | { readonly kind: 'store'; readonly place: ArrayPlace; readonly value: Value }
  | { readonly kind: 'maximum'; readonly index: number; readonly value: Value };

/** One sweep over a block of cells and its margin. */
export interface CellLoop {
  readonly reach: Reach;
  /** A uniform slot. The loop is skipped while it holds 0. */
  readonly when?: number;
  readonly registers: number;
  readonly body: Statement[];
}

/** How memory is laid out. All sizes count doubles. */
export interface Layout {
  /** From one row to the next, in arrays over the grid. */
  readonly stride: number;
  readonly scratchStride: number;
  /** From one scratch array to the next. */
  readonly scratchSize: number;
  /** Where a block's first cell lies in the first scratch array. The maxima lie before that array. */
  readonly scratchOrigin: number;
}

/**
 * A kernel as straight-line code. It holds numbers only: no parameter value, so that it serves every model of
 * the same structure, and no name, so that users' text cannot reach generated code.
 *
 * Its table holds each uniform value twice, as one SIMD vector, and then the address of each array.
 */
export interface Program {
  readonly layout: Layout;
  readonly uniforms: number;
  readonly maxima: number;
  /** Whether it writes the one maximum of each block in turn, where the scratch area would be. */
  readonly perBlock: boolean;
  /** Whether its blocks are one cell wide. */
  readonly narrow: boolean;
  /** The number of arguments of each JavaScript function that it calls. */
  readonly arities: readonly number[];
  readonly loops: readonly CellLoop[];
}

/** The integers of a block: column, row, width, height, and its offset in sums and in arrays that have a scale. */
export const blockLength = 5;
/** Native code looks this many blocks ahead in a list, also past its end. */
export const blocksAhead = 4;

/** Runs a program on one block of cells. */
export type Routine = (
  table: number,
  scratch: number,
  column: number,
  row: number,
  width: number,
  height: number,
  source: number,
) => void;

export type Callback = (...values: number[]) => number;

/** From one row of an array to the next. */
export function strideOf({ scratch, isSum }: ArrayPlace, { stride, scratchStride }: Layout): number {
  if (isSum) return 0;
  return scratch ? scratchStride : stride;
}

/** The statements of a body, and those nested in them. */
export function flatten(body: readonly Statement[], statements: Statement[] = []): Statement[] {
  body.forEach((each) => (each.kind === 'guard' ? flatten(each.body, statements) : statements.push(each)));
  return statements;
}

/** How many operations it has. */
export function lengthOf({ loops }: Program): number {
  return loops.reduce((total, { registers }) => total + registers, 0);
}

/** Whether a cell's results depend only on cells in its own row and column. */
export function followsAxes({ loops }: Program): boolean {
  return loops.every(({ reach: [west, east, south, north], body }) =>
    flatten(body).every(
      (each) =>
        each.kind !== 'load' ||
        !((each.east && (each.north || south || north)) || (each.north && (west || east))),
    ),
  );
}

/** The distinct arrays that a loop touches. */
export function placesOf({ body }: CellLoop): ArrayPlace[] {
  const accesses = flatten(body).filter((statement) => 'place' in statement);
  return [...new Set(accesses.map(({ place }) => place))];
}

/** The slots of the uniform values that a body reads. */
export function uniformsIn(body: readonly Statement[]): number[] {
  const slots = new Set<number>();
  const note = (value: Value): unknown => typeof value === 'number' || slots.add(value.uniform);
  flatten(body).forEach((statement) => {
    if ('operands' in statement) statement.operands.forEach(note);
    else if ('value' in statement) note(statement.value);
  });
  return [...slots];
}

/** A line of source code for each index. */
export function lines(count: number, write: (index: number) => string): string {
  let text = '';
  for (let index = 0; index < count; index++) text += `${write(index)}\n`;
  return text;
}
