import {
  blockLength,
  type Callback,
  flatten,
  type Instruction,
  lines,
  type Loop,
  type Place,
  placesOf,
  type Program,
  type Statement,
  uniformsIn,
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
  lowBitsToExponent: (a) => `(Vector)((Bits)${a} << 52)`,
  exponentToLowBits: (a, b) => `(Vector)((Bits)${a} >> 52 | (Bits)${b})`,
};

/** The processor overlaps the rounds of a loop with fewer operations than this by itself, as timings on Zen 5 show. */
const shortLoop = 22;

/** GCC takes about a millisecond for each operation, so a longer program would come near its time limit. */
const longestProgram = 5000;

const loaders = { 0.5: 'eachTwice', 1: 'AT', 2: 'everyOther' };

const pointer = ({ index, scratch }: Place): string => `${scratch ? 's' : 'a'}${index}`;

/** What leaves the loop: values for arrays over the grid, and maxima. */
function isOutput(statement: Statement): boolean {
  return statement.kind === 'maximum' || (statement.kind === 'store' && !statement.place.scratch);
}

/**
 * Writes a loop that works on several vectors in each round, statement by statement: in 2D on successive rows, and in
 * 1D on neighbours. A cell's arithmetic is one long chain, and the processor does not look far enough ahead to overlap
 * successive rounds. The last round may reach past the block. Memory has room for that, and outputs are masked.
 */
class LoopWriter {
  private readonly vectors: number;
  private readonly flat: boolean;

  constructor(
    private readonly program: Program,
    private readonly loop: Loop,
  ) {
    this.flat = program.layout.stride === 0;
    // Blocks have 8 rows, so a loop over the faces between them has 9. More vectors would not fit AVX2's 16 registers.
    this.vectors = loop.registers < shortLoop ? 1 : loop.reach[2] + loop.reach[3] === 1 ? 3 : 2;
  }

  write(): string {
    const { loop, flat, vectors } = this;
    const [west, east, south, north] = loop.reach;
    const [columns, rows] = flat ? [vectors, 1] : [1, vectors];
    return `${loop.when === undefined ? '' : `if (table[${2 * loop.when}] != 0)`} {
${uniformsIn(loop.body)
  .map((slot) => `const Vector u${slot} = splat(table[${2 * slot}]);`)
  .join('')}
for (long j = ${-south}; j < height + ${north}; j += ${rows}) {
${placesOf(loop)
  .map((place) => `double *const ${pointer(place)} = ${this.start(place)};`)
  .join('')}
for (long i = ${-west}; i < width + ${east}; i += ${columns} * LANES) {
${this.prefetches()}
${flatten(loop.body)
  .map((statement) => this.declaration(statement))
  .join('')}
${this.statements(loop.body.filter((statement) => !isOutput(statement)))}
${this.outputs(`i + ${columns} * LANES <= width && j + ${rows} <= height`)}
}}}`;
  }

  /**
   * Asks for the next block's cells while this one's are computed, which saves a fifth of the time on 500² cells.
   * The first two temporaries share the arrays out, since their loops are usually long on arithmetic.
   */
  private prefetches(): string {
    const { loop, program } = this;
    // Not what only a guard reads, which may be rare.
    const statements = program.loops.flatMap(({ body }) => body);
    const places = new Set(statements.flatMap((each) => ('place' in each ? [each.place] : [])));
    const arrays = [...places].filter(({ scratch }) => !scratch);
    const sharing = Math.min(2, places.size - arrays.length);
    const last = loop.body.at(-1);
    const turn = last?.kind === 'store' && last.place.scratch ? last.place.index : -1;
    const own =
      this.flat || program.perBlock || arrays.some(({ scale }) => scale)
        ? []
        : arrays.filter((_, index) => sharing === 0 || index % sharing === turn);
    const write = (place: Place): string =>
      lines(
        this.vectors,
        (vector) => `__builtin_prefetch(${this.start(place)} + toNext + ${vector} * stride + i, 0, 2);`,
      );
    return own.map(write).join('');
  }

  private start({ index, scratch, scale }: Place): string {
    const { layout } = this.program;
    if (scratch) return `scratch + ${layout.scratchOrigin + index * layout.scratchSize} + j * scratchStride`;
    const offset = scale ? `source + (j * ${2 * scale} >> 1) * stride` : '(row + j) * stride + column';
    return `array${index} + ${offset}`;
  }

  private declaration(statement: Statement): string {
    if (!('target' in statement)) return '';
    const isMask = statement.kind === 'compute' && ['above', 'atLeast'].includes(statement.instruction);
    return lines(
      this.vectors,
      (vector) => `${isMask ? 'Mask' : 'Vector'} r${statement.target}_${vector} = {0};`,
    );
  }

  private outputs(whole: string): string {
    const outputs = this.loop.body.filter(isOutput);
    if (outputs.length === 0) return '';
    const masked = lines(this.vectors, (vector) => {
      const [i, j] = [`i + ${this.east(vector)}`, `j + ${this.north(vector)}`];
      return `if (${i} < width && ${j} < height) {
const Mask inside = above(splat(width - (${i})), AT(laneNumbers));
${outputs.map((statement) => this.statement(statement, vector, true)).join('')}}`;
    });
    return `if (__builtin_expect(${whole}, 1)) {${this.statements(outputs)}} else {${masked}}`;
  }

  /** How far a vector lies from the first of its round. */
  private east(vector: number): string {
    return this.flat ? `${vector} * LANES` : '0';
  }

  private north(vector: number): number {
    return this.flat ? 0 : vector;
  }

  private address(place: Place, vector: number, east = 0, north = 0): string {
    const stride = place.scratch ? 'scratchStride' : 'stride';
    const { scale = 1 } = place;
    const along = `i + ${this.east(vector)}`;
    const column = scale === 1 ? along : `((${along}) * ${2 * scale} >> 1)`;
    return `${pointer(place)} + ${north + Math.floor(scale * this.north(vector))} * ${stride} + ${column} + ${east}`;
  }

  private statements(body: readonly Statement[]): string {
    const write = (statement: Statement): string => {
      if (statement.kind !== 'guard')
        return lines(this.vectors, (vector) => this.statement(statement, vector));
      const masks = Array.from({ length: this.vectors }, (_, vector) => `r${statement.condition}_${vector}`);
      const needed = statement.truth ? `any(${masks.join(' | ')})` : `!all(${masks.join(' & ')})`;
      return `if (${needed}) {${this.statements(statement.body)}}`;
    };
    return body.map(write).join('');
  }

  /** If it is `masked`, only the lanes in the mask `inside` are cells of the block. */
  private statement(statement: Statement, vector: number, masked = false): string {
    const name = (value: Value): string =>
      typeof value === 'number' ? `r${value}_${vector}` : `u${value.uniform}`;
    switch (statement.kind) {
      case 'compute':
        return `${name(statement.target)} = ${this.expression(statement.instruction, statement.operands.map(name), vector)};`;
      case 'call': {
        const [a, b = a] = statement.operands.map(name);
        return `${name(statement.target)} = callMath(env, &f${statement.callback}, ${a}, ${b});`;
      }
      case 'load':
        return `${name(statement.target)} = ${loaders[statement.place.scale ?? 1]}(${this.address(statement.place, vector, statement.east, statement.north)});`;
      case 'store': {
        const [to, value] = [this.address(statement.place, vector), name(statement.value)];
        return masked ? `storeSome(${to}, inside, ${value});` : `AT(${to}) = ${value};`;
      }
      case 'maximum': {
        const value = masked ? `keep(inside, ${name(statement.value)})` : name(statement.value);
        return `m${statement.index} = larger(m${statement.index}, ${value});`;
      }
      case 'guard':
        return this.statements([statement]);
    }
  }

  private expression(instruction: Instruction, [a, b, c]: string[], vector: number): string | undefined {
    if (instruction === 'column') return `AT(laneNumbers) + (double)(column + i + ${this.east(vector)})`;
    if (instruction === 'row') return `splat(row + j + ${this.north(vector)})`;
    return expressions[instruction]?.(a, b, c);
  }
}

/**
 * A program as a Node addon in C, or nothing if it is better left to WebAssembly. The text is made of a program's
 * numbers and fixed words alone. It does not depend on the size of the grid, so one compilation serves them all.
 */
export function writeAddon(program: Program, callbacks: readonly Callback[]): string | undefined {
  const functions = callbacks.map((callback) => rareFunctions.find((each) => Math[each] === callback));
  const length = program.loops.reduce((total, { registers }) => total + registers, 0);
  if (functions.includes(undefined) || length > longestProgram) return undefined;
  const arrays = [...new Set(program.loops.flatMap(placesOf))].filter(({ scratch }) => !scratch);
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
${arrays.map(({ index }) => `double *const array${index} = heap + (long)table[${2 * program.uniforms + index}];`).join('')}
const int *block = (const int *)memory + numbers[4];
${lines(functions.length, (index) => `MathFunction f${index} = {"${functions[index]}"};`)}
${lines(program.maxima, (index) => `Vector m${index} = {0};`)}
for (int left = numbers[5]; left > 0; left--, block += ${blockLength}) {
const long column = block[0], row = block[1], width = block[2], height = block[3], source = block[4];
const long toNext = (block[${blockLength + 1}] - row) * stride + block[${blockLength}] - column;
${program.loops.map((loop) => new LoopWriter(program, loop).write()).join('\n')}
${program.perBlock ? 'scratch[numbers[5] - left] = largest(0, m0); m0 = splat(0);' : ''}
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
