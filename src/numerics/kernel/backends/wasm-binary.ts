/** The part of the WebAssembly binary format that kernels need. */

/** Bytes, nested freely until the module is put together. */
export type Code = number | readonly Code[];

function unsigned(value: number): Code {
  return value < 128 ? value : [(value % 128) | 0x80, unsigned(Math.floor(value / 128))];
}

function signed(value: number): Code {
  return value >= -64 && value < 64 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

const valueType = { i32: 0x7f, f64: 0x7c, v128: 0x7b };
const noResult = 0x40;
const end = 0x0b;
const alignedToDouble = 3;

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
export const call = (index: number, operands: Code): Code => [operands, 0x10, unsigned(index)];

export function when(condition: Code, yes: Code, no: Code = []): Code {
  return [condition, 0x04, noResult, yes, 0x05, no, end];
}

/** Runs the body at least once. */
export function repeat(body: Code, condition: Code): Code {
  return [0x03, noResult, body, condition, 0x0d, 0, end];
}

export const i32 = {
  constant: (value: number): Code => [0x41, signed(value)],
  add: (first: Code, ...terms: Code[]): Code => [first, terms.map((term) => [term, 0x6a])],
  times: (value: Code, factor: number): Code => [value, i32.constant(factor), 0x6c],
  shiftRight: (value: Code, bits: number): Code => [value, i32.constant(bits), 0x75],
  and: (a: Code, b: Code): Code => [a, b, 0x71],
  below: (a: Code, b: Code): Code => [a, b, 0x48],
  differs: (a: Code, b: Code): Code => [a, b, 0x47],
  fromDouble: (value: Code): Code => [value, 0xab],
};

export const f64 = {
  load: (address: Code, offset: number): Code => [address, 0x2b, alignedToDouble, unsigned(offset)],
  store: (address: Code, value: Code): Code => [address, value, 0x39, alignedToDouble, 0],
  max: (a: Code, b: Code): Code => [a, b, 0xa5],
  fromInteger: (value: Code): Code => [value, 0xb7],
};

function simd(opcode: number): (...operands: Code[]) => Code {
  return (...operands) => [operands, 0xfd, unsigned(opcode)];
}

/** Instructions on two doubles at once. */
export const f64x2 = {
  load: (address: Code, offset: number): Code => [simd(0x00)(address), alignedToDouble, unsigned(offset)],
  store: (address: Code, offset: number, value: Code): Code => [
    simd(0x0b)(address, value),
    alignedToDouble,
    unsigned(offset),
  ],
  lane: (vector: Code, lane: number): Code => [simd(0x21)(vector), lane],
  pair: (first: Code, second: Code): Code => [simd(0x22)(f64x2.splat(first), second), 1],
  splat: simd(0x14),
  above: simd(0x4a),
  atLeast: simd(0x4c),
  and: simd(0x4e),
  or: simd(0x50),
  bitselect: simd(0x52),
  bitmask: simd(0xc4),
  shiftLeft: simd(0xcb),
  shiftRight: simd(0xcd),
  abs: simd(0xec),
  negate: simd(0xed),
  sqrt: simd(0xef),
  add: simd(0xf0),
  subtract: simd(0xf1),
  multiply: simd(0xf2),
  divide: simd(0xf3),
  min: simd(0xf6),
  max: simd(0xf7),
};

function bytesOf(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (let index = 0; index < code.length; index++) bytesOf(code[index], bytes);
  return bytes;
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(bytesOf(code));
const text = (ascii: string): Code => list([...ascii].map((letter) => letter.charCodeAt(0)));
const filled = (count: number, type: number): Code => list(new Array<number>(count).fill(type));

/** A module of one function. */
export interface ModuleDefinition {
  /** How many i32 parameters the function has. */
  readonly parameters: number;
  /** Locals are numbered after the parameters, integers first. */
  readonly integers: number;
  readonly vectors: number;
  readonly body: Code;
  /** The number of arguments of each imported function on doubles. */
  readonly arities: readonly number[];
  readonly sharedMemory: boolean;
}

/** The module imports `host.memory` and the functions `callbacks[0]`, `callbacks[1]`, …, and exports `run`. */
export function encodeModule(definition: ModuleDefinition): Uint8Array<ArrayBuffer> {
  const { parameters, integers, vectors, body, arities, sharedMemory } = definition;
  const signature = 0x60;
  const own = unsigned(arities.length);
  const types = [
    ...arities.map((arity) => [signature, filled(arity, valueType.f64), filled(1, valueType.f64)]),
    [signature, filled(parameters, valueType.i32), list([])],
  ];
  const limits = sharedMemory ? [0x03, 0, unsigned(65536)] : [0x00, 0];
  const imports = [
    [text('host'), text('memory'), 0x02, limits],
    ...arities.map((_, index) => [text('callbacks'), text(String(index)), 0x00, unsigned(index)]),
  ];
  const locals = list([
    [unsigned(integers), valueType.i32],
    [unsigned(vectors), valueType.v128],
  ]);
  const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];
  return new Uint8Array(
    bytesOf([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, types),
      section(2, imports),
      section(3, [own]),
      section(7, [[text('run'), 0x00, own]]),
      section(10, [sized([locals, body, end])]),
    ]),
  );
}
