import {
  type Callback,
  lines,
  type CellLoop,
  type ArrayPlace,
  placesOf,
  type Program,
  type Routine,
  type Statement,
  strideOf,
  type Value,
} from '../program.js';
import { type Expressions, operators, pointer } from './source-text.js';

const expressions: Expressions = {
  ...operators,
  sqrt: (a) => `Math.sqrt(${a})`,
  abs: (a) => `Math.abs(${a})`,
  exp: (a) => `Math.exp(${a})`,
  log: (a) => `Math.log(${a})`,
  min: (a, b) => `${b} < ${a} ? ${b} : ${a}`,
  max: (a, b) => `${a} < ${b} ? ${b} : ${a}`,
  atLeast: (a, b) => `${a} >= ${b} ? 1 : 0`,
  above: (a, b) => `${a} > ${b} ? 1 : 0`,
  select: (condition, yes, no) => `${condition} !== 0 ? ${yes} : ${no}`,
  keep: (condition, yes) => `${condition} !== 0 ? ${yes} : 0`,
  column: () => 'column + i',
  row: () => 'row + j',
};

function name(value: Value): string {
  return typeof value === 'number' ? `r${value}` : `u${value.uniform}`;
}

/** The expression for an array's element, `east` columns and `north` rows from the current cell. */
export type Element = (place: ArrayPlace, east: number, north: number) => string;

function writeStatement(statement: Statement, element: Element): string {
  switch (statement.kind) {
    case 'compute': {
      const [a, b, c] = statement.operands.map(name);
      return `r${statement.target} = ${expressions[statement.instruction]?.(a, b, c)};`;
    }
    case 'call':
      return `r${statement.target} = +callbacks[${statement.callback}](${statement.operands.map(name).join()});`;
    case 'load':
      return `r${statement.target} = ${element(statement.place, statement.east, statement.north)};`;
    case 'guard':
      return `if (r${statement.condition} ${statement.truth ? '!==' : '==='} 0) {\n${writeStatements(statement.body, element)}\n}`;
    case 'store':
      return `${element(statement.place, 0, 0)} ${statement.place.isSum ? '+=' : '='} ${name(statement.value)};`;
    case 'maximum':
      return `if (m${statement.index} < ${name(statement.value)}) m${statement.index} = ${name(statement.value)};`;
  }
}

function writeStatements(body: readonly Statement[], element: Element): string {
  return body.map((statement) => writeStatement(statement, element)).join('\n');
}

/** What a loop does in one cell. It reads the uniform values as `u0`, `u1`, …, and functions from `callbacks`. */
export function writeBody({ registers, body }: CellLoop, element: Element): string {
  return `${lines(registers, (register) => `let r${register} = 0;`)}\n${writeStatements(body, element)}`;
}

function writeLoop(loop: CellLoop, { layout, uniforms }: Program): string {
  const [west, east, south, north] = loop.reach;
  const start = ({ index, scratch, scale, isSum }: ArrayPlace): string => {
    if (scratch)
      return `scratch + ${layout.scratchOrigin + index * layout.scratchSize} + j * ${layout.scratchStride}`;
    if (isSum) return `heap[table + ${2 * uniforms + index}] + source`;
    const row = scale ? `(j * ${scale} | 0)` : '(row + j)';
    const column = scale ? 'source' : 'column';
    return `heap[table + ${2 * uniforms + index}] + ${row} * ${layout.stride} + ${column}`;
  };
  const element: Element = (place, columns, rows) =>
    `heap[${pointer(place)} + i * ${place.scale ?? 1} + ${columns + rows * strideOf(place, layout)} | 0]`;
  return `${loop.when === undefined ? '' : `if (u${loop.when} !== 0)`}
    for (let j = ${-south}; j < height + ${north}; j++) {
      ${placesOf(loop)
        .map((place) => `const ${pointer(place)} = ${start(place)} | 0;`)
        .join('\n')}
      for (let i = ${-west}; i < width + ${east}; i++) {
        ${writeBody(loop, element)}
      }
    }`;
}

/** Compiles a program to a JavaScript function, which can then be bound to any memory. */
export function compileToJavaScript(
  program: Program,
): (heap: Float64Array, callbacks: readonly Callback[]) => Routine {
  const source = `return (table, scratch, column, row, width, height, source) => {
    ${lines(program.uniforms, (index) => `const u${index} = heap[table + ${2 * index}];`)}
    ${lines(program.maxima, (index) => `let m${index} = ${program.perBlock ? 0 : `heap[scratch + ${2 * index}]`};`)}
    ${program.loops.map((loop) => writeLoop(loop, program)).join('\n')}
    ${lines(program.maxima, (index) => `heap[scratch + ${2 * index}] = m${index};`)}
  };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- a program holds numbers only
  return new Function('heap', 'callbacks', source) as ReturnType<typeof compileToJavaScript>;
}
