import {
  flatten,
  type Instruction,
  type CellLoop,
  type ArrayPlace,
  placesOf,
  type Program,
  type Statement,
  strideOf,
  uniformsIn,
  type Value,
} from '../program.js';
import { ghostWidth } from '../stencil.js';
import { call, type Code, encodeModule, f64, f64x2, get, i32, repeat, set, when } from './wasm-binary.js';

const bytes = Float64Array.BYTES_PER_ELEMENT;

/** The parameters of a routine, and then the counters. `along` and `last` are byte offsets within a row. */
const [table, scratch, column, row, width, height, source, line, along, last, firstPointer] =
  Array(11).keys();

const plus = (value: Code, amount: number): Code => i32.add(value, i32.constant(amount));

/** Writes one loop, two cells at a time. An odd cell at the end takes its neighbour along, and stores it too. */
class LoopWriter {
  private readonly places: ArrayPlace[];
  /** No load lies further west or south, in cells. */
  private readonly farthest: number;

  constructor(
    private readonly program: Program,
    private readonly loop: CellLoop,
    /** The first vector local. The maxima, the uniform values and the registers follow one another from here. */
    private readonly firstVector: number,
  ) {
    this.places = placesOf(loop);
    this.farthest = flatten(loop.body).reduce(
      (most, each) => (each.kind === 'load' ? Math.max(most, -each.east, -each.north) : most),
      ghostWidth,
    );
  }

  write(): Code {
    const { reach, body, when: flag } = this.loop;
    const [west, east, south, north] = reach;
    const round = [
      body.map((statement) => this.statement(statement)),
      set(along, plus(get(along), 2 * bytes)),
    ];
    const sweep = [
      // Read inside the loop, V8 would gather them all at its top and spill them in every round.
      uniformsIn(body).map((slot) => set(this.uniform(slot), f64x2.load(get(table), 2 * slot * bytes))),
      this.places.map((place, index) => set(firstPointer + index, this.start(place, -south))),
      set(line, i32.constant(-south)),
      set(last, i32.times(plus(get(width), east), bytes)),
      repeat(
        [
          set(along, i32.constant(-west * bytes)),
          repeat(round, i32.below(get(along), get(last))),
          this.places.map((place, index) =>
            set(firstPointer + index, i32.add(get(firstPointer + index), this.toNextLine(place))),
          ),
          set(line, plus(get(line), 1)),
        ],
        i32.below(get(line), plus(get(height), north)),
      ),
    ];
    return flag === undefined ? sweep : when(i32.fromDouble(f64.load(get(table), 2 * flag * bytes)), sweep);
  }

  private stride(place: ArrayPlace): number {
    return strideOf(place, this.program.layout);
  }

  private toNextLine(place: ArrayPlace): Code {
    const { scale = 1 } = place;
    const step = this.stride(place) * bytes;
    return scale < 1 ? i32.times(i32.and(get(line), i32.constant(1)), step) : i32.constant(scale * step);
  }

  /** Offsets in instructions cannot be negative, so pointers are held this far back. */
  private bias(place: ArrayPlace): number {
    return this.farthest * (1 + this.stride(place));
  }

  private start(place: ArrayPlace, firstLine: number): Code {
    const { layout, uniforms } = this.program;
    const corner = place.scratch
      ? plus(get(scratch), layout.scratchOrigin + place.index * layout.scratchSize)
      : i32.add(
          i32.fromDouble(f64.load(get(table), (2 * uniforms + place.index) * bytes)),
          place.scale || place.isSum ? get(source) : i32.add(i32.times(get(row), layout.stride), get(column)),
        );
    return i32.times(plus(corner, firstLine * this.stride(place) - this.bias(place)), bytes);
  }

  private address(place: ArrayPlace, offset: number): [Code, number] {
    const pointer = get(firstPointer + this.places.indexOf(place));
    const { scale = 1 } = place;
    const within =
      scale < 1 ? i32.shiftRight(get(along), 1) : scale > 1 ? i32.times(get(along), scale) : get(along);
    return [i32.add(pointer, within), (offset + this.bias(place)) * bytes];
  }

  private load(place: ArrayPlace, offset: number): Code {
    const one = (east: number): Code => f64.load(...this.address(place, offset + east));
    if (place.scale === 0.5) return f64x2.splat(one(0));
    return place.scale === 2 ? f64x2.pair(one(0), one(2)) : f64x2.load(...this.address(place, offset));
  }

  private uniform(slot: number): number {
    return this.firstVector + this.program.maxima + slot;
  }

  private register(index: number): number {
    return this.uniform(this.program.uniforms) + index;
  }

  private read(value: Value): Code {
    return get(typeof value === 'number' ? this.register(value) : this.uniform(value.uniform));
  }

  private statement(statement: Statement): Code {
    switch (statement.kind) {
      case 'compute': {
        const operands = statement.operands.map((operand) => this.read(operand));
        return set(this.register(statement.target), this.instruction(statement.instruction, operands));
      }
      case 'call': {
        const target = this.register(statement.target);
        const onLane = (lane: number): Code =>
          call(
            statement.callback,
            statement.operands.map((operand) => f64x2.lane(this.read(operand), lane)),
          );
        // A user's function must not see the made-up cell after an odd one.
        const both = i32.below(plus(get(along), bytes), get(last));
        return when(both, set(target, f64x2.pair(onLane(0), onLane(1))), set(target, f64x2.splat(onLane(0))));
      }
      case 'load':
        return set(
          this.register(statement.target),
          this.load(statement.place, statement.east + statement.north * this.stride(statement.place)),
        );
      case 'guard': {
        const mask = this.read(statement.condition);
        const needed = i32.differs(f64x2.bitmask(mask), i32.constant(statement.truth ? 0b00 : 0b11));
        // Any value will do for a skipped result. Its previous one would have to be kept all round the loop.
        const forget = flatten(statement.body).map((inner) =>
          'target' in inner ? set(this.register(inner.target), mask) : [],
        );
        return when(
          needed,
          statement.body.map((inner) => this.statement(inner)),
          forget,
        );
      }
      case 'store': {
        const { place } = statement;
        const value = this.read(statement.value);
        return f64x2.store(
          ...this.address(place, 0),
          place.isSum ? f64x2.add(this.load(place, 0), value) : value,
        );
      }
      case 'maximum': {
        const largest = this.firstVector + statement.index;
        return set(largest, f64x2.max(get(largest), this.read(statement.value)));
      }
    }
  }

  private instruction(instruction: Instruction, operands: Code[]): Code {
    const [a, b, c] = operands;
    switch (instruction) {
      case 'select':
        return f64x2.bitselect(b, c, a);
      case 'keep':
        return f64x2.and(a, b);
      case 'column': {
        const first = i32.add(get(column), i32.shiftRight(get(along), Math.log2(bytes)));
        return f64x2.pair(f64.fromInteger(first), f64.fromInteger(plus(first, 1)));
      }
      case 'row':
        return f64x2.splat(f64.fromInteger(i32.add(get(row), get(line))));
      case 'lowBitsToExponent':
        return f64x2.shiftLeft(a, i32.constant(52));
      case 'exponentToLowBits':
        return f64x2.or(f64x2.shiftRight(a, i32.constant(52)), b);
      default:
        return f64x2[instruction as Exclude<typeof instruction, 'exp' | 'log'>](...operands);
    }
  }
}

/** Assembles a program into a WebAssembly module whose `run` is its routine. */
export function assembleModule(program: Program, sharedMemory: boolean): Uint8Array<ArrayBuffer> {
  const { loops, maxima, uniforms, arities, perBlock } = program;
  const firstVector = firstPointer + Math.max(...loops.map((loop) => placesOf(loop).length));
  const eachMaximum = (write: (local: number, address: Code, offset: number) => Code): Code =>
    Array.from({ length: maxima }, (_, index) =>
      write(firstVector + index, i32.times(get(scratch), bytes), 2 * index * bytes),
    );
  return encodeModule({
    parameters: line,
    integers: firstVector - line,
    vectors: maxima + uniforms + Math.max(...loops.map((loop) => loop.registers)),
    arities,
    sharedMemory,
    body: [
      set(table, i32.times(get(table), bytes)),
      perBlock ? [] : eachMaximum((local, address, offset) => set(local, f64x2.load(address, offset))),
      loops.map((loop) => new LoopWriter(program, loop, firstVector).write()),
      eachMaximum((local, address, offset) =>
        perBlock
          ? f64.store(address, f64.max(f64x2.lane(get(local), 0), f64x2.lane(get(local), 1)))
          : f64x2.store(address, offset, get(local)),
      ),
    ],
  });
}

/** Whether this runtime can compile WebAssembly with SIMD. A page's security policy may forbid it. */
export function supportsWasm(): boolean {
  const probe = { parameters: 0, integers: 0, vectors: 1, arities: [], sharedMemory: false };
  try {
    new WebAssembly.Module(encodeModule({ ...probe, body: set(0, f64x2.max(get(0), get(0))) }));
    return true;
  } catch {
    return false;
  }
}
