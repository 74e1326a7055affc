import { cached } from '../../cached.js';
import { blockLength, type Callback, lengthOf, lines, placesOf, type Program } from '../../program.js';
import { writeLoop } from './c-loops.js';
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

/** GCC takes about a millisecond for each operation, so a longer program would come near its time limit. */
const longestProgram = 5000;

/**
 * A program as a Node addon in C, or nothing if it is better left to WebAssembly. The text is made of a program's
 * numbers and fixed words alone. It does not depend on the size of the grid, so one compilation serves them all.
 */
export function writeAddon(program: Program, callbacks: readonly Callback[]): string | undefined {
  const functions = callbacks.map((callback) => rareFunctions.find((each) => Math[each] === callback));
  return functions.includes(undefined) || lengthOf(program) > longestProgram
    ? undefined
    : sourceFor({ program, functions });
}

const sourceFor = cached(write);

function write({ program, functions }: { program: Program; functions: (string | undefined)[] }): string {
  const arrays = [...new Set(program.loops.flatMap(placesOf))].filter(({ scratch }) => !scratch);
  return `${vectorPrelude}${nodePrelude}${functions.length > 0 ? mathPrelude : ''}
static Handle sweep(Env env, void *call) {
enum { HEAP, STRIDE, TABLE, SCRATCH, BLOCKS, COUNT, ARGUMENTS };
Size given = ARGUMENTS;
Handle arguments[ARGUMENTS];
void *memory = 0;
int numbers[ARGUMENTS];
if (napi_get_cb_info(env, call, &given, arguments, 0, 0)) return 0;
if (napi_get_typedarray_info(env, arguments[HEAP], 0, 0, &memory, 0, 0)) return 0;
for (int index = STRIDE; index < ARGUMENTS; index++) if (napi_get_value_int32(env, arguments[index], &numbers[index])) return 0;
double *const heap = memory, *const table = heap + numbers[TABLE], *const scratch = heap + numbers[SCRATCH];
const long stride = numbers[STRIDE], scratchStride = ${program.layout.scratchStride};
${arrays.map(({ index }) => `double *const array${index} = heap + (long)table[${2 * program.uniforms + index}];`).join('')}
const int *block = (const int *)memory + numbers[BLOCKS];
${lines(functions.length, (index) => `MathFunction f${index} = {"${functions[index]}"};`)}
${lines(program.maxima, (index) => `Vector m${index} = {0};`)}
for (int left = numbers[COUNT]; left > 0; left--, block += ${blockLength}) {
const long column = block[0], row = block[1], width = block[2], height = block[3], source = block[4];
const long toNext = (block[${blockLength + 1}] - row) * stride + block[${blockLength}] - column;
${program.loops.map((loop) => writeLoop(loop, program)).join('\n')}
${program.perBlock ? 'scratch[numbers[COUNT] - left] = largest(0, m0); m0 = splat(0);' : ''}
}
${lines(program.perBlock ? 0 : program.maxima, (index) => `scratch[${2 * index}] = largest(scratch[${2 * index}], m${index});`)}
return 0;
}

__attribute__((visibility("default"))) Handle napi_register_module_v1(Env env, Handle exports) {
napi_create_function(env, "sweep", 5, sweep, 0, &exports);
return exports;
}
`;
}
