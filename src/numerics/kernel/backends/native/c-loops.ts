import {
  blockLength,
  blocksAhead,
  lines,
  type CellLoop,
  type ArrayPlace,
  placesOf,
  type Program,
  type Statement,
  uniformsIn,
} from '../../program.js';
import { pointer } from '../source-text.js';
import { StatementWriter } from './c-statements.js';

/** The processor overlaps the rounds of a loop with fewer operations than this by itself, as timings on Zen 5 show. */
const shortLoop = 22;

const loaders = { 0.5: 'eachTwice', 1: 'AT', 2: 'everyOther' };

function strideOf({ scratch, isSum }: ArrayPlace): string {
  if (isSum) return '0';
  return scratch ? 'scratchStride' : 'stride';
}

/** What leaves the loop: values for arrays over the grid, and maxima. */
function isOutput(statement: Statement): boolean {
  return statement.kind === 'maximum' || (statement.kind === 'store' && !statement.place.scratch);
}

/** Where row `j` of the block begins in an array. */
function rowStart({ index, scratch, scale, isSum }: ArrayPlace, { layout }: Program): string {
  if (scratch) return `scratch + ${layout.scratchOrigin + index * layout.scratchSize} + j * scratchStride`;
  if (isSum) return `array${index} + source`;
  return `array${index} + ${scale ? `source + (j * ${2 * scale} >> 1) * stride` : '(row + j) * stride + column'}`;
}

/** For kernels that work between patches: asks for those of a later block. That saves copies a third of their time. */
function prefetchAhead({ index, scale }: ArrayPlace): string {
  const later = (integer: number): string => `block[${blocksAhead * blockLength + integer}]`;
  const ask = (offset: string): string => `__builtin_prefetch(array${index} + ${offset}, 0, 3);`;
  if (!scale) return ask(`(${later(1)} + j) * stride + ${later(0)} + i`);
  return ask(`${later(4)} + (j * ${2 * scale} >> 1) * stride + (i * ${2 * scale} >> 1)`);
}

function pointers(loop: CellLoop, program: Program): string {
  return placesOf(loop)
    .map((place) => `double *const ${pointer(place)} = ${rowStart(place, program)};`)
    .join('');
}

function vectorsPerRound({ registers, reach }: CellLoop): number {
  if (registers < shortLoop) return 1;
  const [, , south, north] = reach;
  // Most blocks have 8 rows, so a loop over the faces between them has 9. More vectors would not fit AVX2's 16 registers.
  return south + north === 1 ? 3 : 2;
}

/**
 * Writes a loop along the rows, up to the column `end`. It works on several vectors in each round, statement by
 * statement: in 2D on successive rows, and in 1D on neighbours. A cell's arithmetic is one long chain, and the processor
 * does not look far enough ahead to overlap successive rounds. The last round may reach past the block. Memory has room
 * for that, and outputs are masked.
 */
class RowWriter extends StatementWriter {
  protected readonly vectors: number;
  private readonly flat: boolean;

  constructor(
    private readonly program: Program,
    private readonly loop: CellLoop,
  ) {
    super();
    this.flat = program.layout.stride === 0;
    this.vectors = vectorsPerRound(loop);
  }

  write(): string {
    const { loop, flat, vectors } = this;
    const [west, , south, north] = loop.reach;
    const columns = flat ? vectors : 1;
    const rows = flat ? 1 : vectors;
    return `for (long j = ${-south}; j < height + ${north}; j += ${rows}) {
${pointers(loop, this.program)}
for (long i = ${-west}; i < end; i += ${columns} * LANES) {
${this.prefetches()}
${this.declarations(loop.body)}
${this.statements(loop.body.filter((statement) => !isOutput(statement)))}
${this.outputs(`i + ${columns} * LANES <= width && j + ${rows} <= height`)}
}}`;
  }

  /**
   * Asks for the next block's cells while this one's are computed, which saves a fifth of the time on a large grid.
   * The first two temporaries share the arrays out, since their loops are usually long on arithmetic.
   */
  private prefetches(): string {
    const { loop, program } = this;
    // Not what only a guard reads, which may be rare.
    const statements = program.loops.flatMap(({ body }) => body);
    const places = new Set(statements.flatMap((each) => ('place' in each ? [each.place] : [])));
    const arrays = [...places].filter(({ scratch, isSum }) => !scratch && !isSum);
    if (arrays.some(({ scale }) => scale)) return arrays.map(prefetchAhead).join('');
    const sharing = Math.min(2, [...places].filter(({ scratch }) => scratch).length);
    const last = loop.body.at(-1);
    const turn = last?.kind === 'store' && last.place.scratch ? last.place.index : -1;
    const own =
      this.flat || program.perBlock
        ? []
        : arrays.filter((_, index) => sharing === 0 || index % sharing === turn);
    const write = (place: ArrayPlace): string =>
      lines(
        this.vectors,
        (vector) =>
          `__builtin_prefetch(${rowStart(place, program)} + toNext + ${vector} * stride + i, 0, 2);`,
      );
    return own.map(write).join('');
  }

  private outputs(whole: string): string {
    const outputs = this.loop.body.filter(isOutput);
    if (outputs.length === 0) return '';
    const masked = lines(this.vectors, (vector) => {
      const i = `i + ${this.east(vector)}`;
      const j = `j + ${this.north(vector)}`;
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

  private address(place: ArrayPlace, vector: number, east = 0, north = 0): string {
    const { scale = 1 } = place;
    const along = `i + ${this.east(vector)}`;
    const column = scale === 1 ? along : `((${along}) * ${2 * scale} >> 1)`;
    return `${pointer(place)} + ${north + Math.floor(scale * this.north(vector))} * ${strideOf(place)} + ${column} + ${east}`;
  }

  protected load(place: ArrayPlace, vector: number, east: number, north: number): string {
    return `${loaders[place.scale ?? 1]}(${this.address(place, vector, east, north)})`;
  }

  protected store(place: ArrayPlace, vector: number, value: string, masked: boolean): string {
    const to = this.address(place, vector);
    const stored = place.isSum ? `AT(${to}) + ${value}` : value;
    return masked ? `storeSome(${to}, inside, ${stored});` : `AT(${to}) = ${stored};`;
  }

  protected index(axis: 'column' | 'row', vector: number): string {
    return axis === 'column'
      ? `AT(laneNumbers) + (double)(column + i + ${this.east(vector)})`
      : `splat(row + j + ${this.north(vector)})`;
  }
}

/** Writes a loop up the column `end` of a block. In rows, each of its cells would take a vector of its own. */
class ColumnWriter extends StatementWriter {
  protected readonly vectors = 1;

  write(loop: CellLoop, program: Program): string {
    return `for (long j = 0; j < height; j += LANES) {
const long last = height - 1 - j;
${pointers(loop, program)}
${this.declarations(loop.body)}
${this.statements(loop.body)}
}`;
  }

  protected load(place: ArrayPlace, _: number, east: number, north: number): string {
    const stride = strideOf(place);
    return `loadColumn(${pointer(place)} + ${north} * ${stride} + end + ${east}, ${stride}, last)`;
  }

  protected store(place: ArrayPlace, _: number, value: string): string {
    return `storeColumn(${pointer(place)} + end, ${strideOf(place)}, last, ${value});`;
  }

  protected index(axis: 'column' | 'row'): string {
    return axis === 'column' ? 'splat(column + end)' : 'rowNumbers(last) + (double)(row + j)';
  }
}

/** One loop of a program, over the current block. */
export function writeLoop(loop: CellLoop, program: Program): string {
  const [west, east, south, north] = loop.reach;
  // Such are the faces between the cells of a row, of which there is one more than of cells.
  const isOdd = program.narrow || (west + east === 1 && loop.registers >= shortLoop);
  const byColumn = isOdd && south + north === 0 && program.layout.stride > 0;
  const uniforms = uniformsIn(loop.body).map((slot) => `const Vector u${slot} = splat(table[${2 * slot}]);`);
  return `${loop.when === undefined ? '' : `if (table[${2 * loop.when}] != 0)`} {
${uniforms.join('')}
const long rest = ${byColumn ? `(width + ${west + east}) % LANES == 1` : 0}, end = width + ${east} - rest;
if (end > ${-west}) ${new RowWriter(program, loop).write()}
${byColumn ? `if (rest) ${new ColumnWriter().write(loop, program)}` : ''}
}`;
}
