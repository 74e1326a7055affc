import {
  type Callback,
  flatten,
  type Instruction,
  lines,
  type Loop,
  type Place,
  placesOf,
  type Program,
  type Statement,
  type Value,
} from '../../program.js';
import { mathPrelude, nodePrelude, vectorPrelude } from './prelude.js';

/** What a compiled kernel exports: a sweep, given the memory and the length of a row of the grid. */
export type NativeSweep = (
  heap: Float64Array,
  stride: number,
  table: number,
  scratch: number,
  blocks: number,
  count: number,
) => void;

/** Kernels call these in rare cells only. They call any other function in every cell, which WebAssembly does faster. */
const rareFunctions = ['log', 'pow'] as const;

const expressions: Partial<Record<Instruction, (a: string, b: string, c: string) => string>> = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b}`,
  divide: (a, b) => `${a} / ${b}`,
  negate: (a) => `-${a}`,
  sqrt: (a) => `root(${a})`,
  abs: (a) => `absolute(${a})`,
  min: (a, b) => `smaller(${a}, ${b})`,
  max: (a, b) => `larger(${a}, ${b})`,
  atLeast: (a, b) => `atLeast(${a}, ${b})`,
  above: (a, b) => `above(${a}, ${b})`,
  select: (condition, yes, no) => `choose(${condition}, ${yes}, ${no})`,
  keep: (condition, yes) => `keep(${condition}, ${yes})`,
  column: () => 'AT(laneNumbers) + (double)(column + i)',
  row: () => 'splat(row + j)',
  lowBitsToExponent: (a) => `(Vector)((Bits)${a} << 52)`,
  exponentToLowBits: (a, b) => `(Vector)((Bits)${a} >> 52 | (Bits)${b})`,
};

const name = (value: Value): string => (typeof value === 'number' ? `r${value}` : `u${value.uniform}`);
const pointer = ({ index, scratch }: Place): string => `${scratch ? 's' : 'a'}${index}`;
const stride = ({ scratch }: Place): string => (scratch ? 'scratchStride' : 'stride');

/** What leaves the loop: values for arrays over the grid, and maxima. */
function isOutput(statement: Statement): boolean {
  return statement.kind === 'maximum' || (statement.kind === 'store' && !statement.place.scratch);
}

/** With `partial`, only the lanes in the mask `inside` are cells of the block. */
function writeStatement(statement: Statement, partial = false): string {
  switch (statement.kind) {
    case 'compute': {
      const [a, b, c] = statement.operands.map(name);
      return `r${statement.target} = ${expressions[statement.instruction]?.(a, b, c)};`;
    }
    case 'call': {
      const [a, b = a] = statement.operands.map(name);
      return `r${statement.target} = callMath(env, &f${statement.callback}, ${a}, ${b});`;
    }
    case 'load': {
      const { target, place, east, north } = statement;
      return `r${target} = AT(${pointer(place)} + i + ${east} + ${north} * ${stride(place)});`;
    }
    case 'guard':
      return `if (${statement.truth ? 'any' : '!all'}(r${statement.condition})) {\n${writeStatements(statement.body)}\n}`;
    case 'store': {
      const [to, value] = [`${pointer(statement.place)} + i`, name(statement.value)];
      return partial ? `storeSome(${to}, inside, ${value});` : `AT(${to}) = ${value};`;
    }
    case 'maximum': {
      const value = partial ? `keep(inside, ${name(statement.value)})` : name(statement.value);
      return `m${statement.index} = larger(m${statement.index}, ${value});`;
    }
  }
}

function writeStatements(body: readonly Statement[], partial = false): string {
  return body.map((statement) => writeStatement(statement, partial)).join('\n');
}

function declare(statement: Statement): string {
  if (!('target' in statement)) return '';
  const isMask = statement.kind === 'compute' && ['above', 'atLeast'].includes(statement.instruction);
  return `${isMask ? 'Mask' : 'Vector'} r${statement.target} = {0};`;
}

/** The last vector of a row may reach past the block. Scratch arrays have room for that, and outputs are masked. */
function writeLoop(loop: Loop, { layout, uniforms }: Program): string {
  const [west, east, south, north] = loop.reach;
  const start = ({ index, scratch }: Place): string =>
    scratch
      ? `scratch + ${layout.scratchOrigin + index * layout.scratchSize} + j * scratchStride`
      : `heap + (long)table[${2 * uniforms + index}] + (row + j) * stride + column`;
  const outputs = loop.body.filter(isOutput);
  return `${loop.when === undefined ? '' : `if (table[${2 * loop.when}] != 0)`} {
${lines(uniforms, (slot) => `const Vector u${slot} = splat(table[${2 * slot}]);`)}
for (long j = ${-south}; j < height + ${north}; j++) {
${placesOf(loop)
  .map((place) => `double *const ${pointer(place)} = ${start(place)};`)
  .join('\n')}
for (long i = ${-west}; i < width + ${east}; i += LANES) {
${flatten(loop.body).map(declare).join('')}
${writeStatements(loop.body.filter((statement) => !isOutput(statement)))}
if (__builtin_expect(i + LANES <= width, 1)) {
${writeStatements(outputs)}
} else {
const Mask inside = above(splat(width - i), AT(laneNumbers));
${writeStatements(outputs, true)}
}}}}`;
}

/**
 * A program as a Node addon in C, or nothing if it is better left to WebAssembly. The text is made of a program's
 * numbers and fixed words alone. It does not depend on the size of the grid, so one compilation serves them all.
 */
export function writeAddon(program: Program, callbacks: readonly Callback[]): string | undefined {
  const functions = callbacks.map((callback) => rareFunctions.find((each) => Math[each] === callback));
  if (functions.includes(undefined)) return undefined;
  return `${vectorPrelude}${nodePrelude}${functions.length > 0 ? mathPrelude : ''}
static Handle sweep(Env env, void *call) {
Size given = 6;
Handle arguments[6];
void *memory = 0;
int numbers[6];
if (napi_get_cb_info(env, call, &given, arguments, 0, 0)) return 0;
if (napi_get_typedarray_info(env, arguments[0], 0, 0, &memory, 0, 0)) return 0;
for (int index = 1; index < 6; index++) if (napi_get_value_int32(env, arguments[index], &numbers[index])) return 0;
double *const heap = memory, *const table = heap + numbers[2], *const scratch = heap + numbers[3];
const long stride = numbers[1], scratchStride = ${program.layout.scratchStride};
const int *block = (const int *)memory + numbers[4];
${lines(functions.length, (index) => `MathFunction f${index} = {"${functions[index]}"};`)}
${lines(program.maxima, (index) => `Vector m${index} = {0};`)}
for (int left = numbers[5]; left > 0; left--, block += 4) {
const long column = block[0], row = block[1], width = block[2], height = block[3];
${program.loops.map((loop) => writeLoop(loop, program)).join('\n')}
}
${lines(program.maxima, (index) => `scratch[${2 * index}] = largest(scratch[${2 * index}], m${index});`)}
return 0;
}

__attribute__((visibility("default"))) Handle napi_register_module_v1(Env env, Handle exports) {
napi_create_function(env, "sweep", 5, sweep, 0, &exports);
return exports;
}
`;
}
