/** Keeps the backward sweep to the ground where the cotangents are not at rest. */
import { derivative, namesIn, nodesOf, rewriter } from '../../core/algebra.js';
import { sideNames } from '../../core/boundary.js';
import type { Equations, FieldEquation } from '../../core/equations.js';
import { constant, type Formula, isZero, named, sum, where } from '../../core/formula.js';
import { stateNames } from '../../core/gradients.js';
import type { BlockList, Blocks } from '../kernel/blocks.js';
import type { BlockMaxima, Kernel } from '../kernel/engine.js';
import { blockLength } from '../kernel/program.js';
import { ghostWidth, Load, type Variable } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import type { AdjointArrays } from './arrays.js';

/** A wider block would push the temporaries of a stencil's adjoint out of the second-level cache. */
const widestBlock = 96;

/** Above zero where the cotangent of a field that stays in its cell changes, or changes anything else. */
function sensitivityOf(
  equations: Equations,
  { name, source, update }: FieldEquation,
  varied: ReadonlySet<string>,
): Formula {
  const switches = nodesOf(source).filter(({ operation }) => operation === 'ignition');
  const cold = rewriter((node) => (node.operation === 'ignition' ? 0 : undefined))(source);
  const changes = update ? [cold, update.minus(named(name))] : [cold];
  const inputs = [...stateNames(equations), ...varied].filter((input) => namesIn(...changes).has(input));
  return sum([
    ...switches.map(({ operands: [temperature, threshold] }) => temperature.atLeast(threshold)),
    ...changes.map((change) => change.abs()),
    ...changes.flatMap((change) => inputs.map((input) => derivative(change, input).abs())),
  ]);
}

/** How far one cotangent is from rest in each tile. */
interface Measure {
  readonly maxima: BlockMaxima;
  readonly levels: Float64Array;
  /** Only if it depends on the state: the levels at the end of the step. */
  readonly later?: Float64Array;
}

/**
 * The cotangent of a quantity that moves rests at zero. That of any other field rests at any value, while the field is
 * not sensitive to anything. A tile that is skipped holds those values in both buffers, and zero in the stages' cotangents.
 */
export class ActiveGround {
  /** Whether any block reads or writes ghost cells. */
  touchesEdge = true;
  private readonly across: number;
  private readonly along: number;
  /** Where each column and row of tiles begins, in cells, and where the last one ends. */
  private readonly columns: Int32Array;
  private readonly rows: Int32Array;
  private readonly active: Uint8Array;
  /** The tiles that are to be measured, and then those that are to be active. */
  private readonly marks: Uint8Array;
  private readonly probed: Int32Array;
  private readonly periodic: readonly boolean[];
  /** None where nothing can be skipped. */
  private readonly measures: readonly Measure[] = [];
  private readonly rest: Kernel;

  constructor(
    private readonly storage: Storage,
    private readonly arrays: AdjointArrays,
    private readonly tolerance: number,
  ) {
    const { workspace, engine, space } = storage;
    const { columns, rows, tileWidth, grid } = workspace;
    this.across = Math.max(1, Math.floor(columns / tileWidth));
    this.along = arrays.bands;
    this.columns = Int32Array.from({ length: this.across + 1 }, (_, index) =>
      index < this.across ? index * tileWidth : columns,
    );
    this.rows = Int32Array.from({ length: this.along + 1 }, (_, band) =>
      Math.ceil((band * rows) / this.along),
    );
    this.active = new Uint8Array(this.across * this.along);
    this.marks = this.active.slice();
    this.probed = new Int32Array(this.active.length);
    this.periodic = sideNames.map(([side]) => grid.boundary[side] === 'periodic');
    this.rest = engine.compile(() => ({ stores: this.restingValues() }), arrays.resting);
    // A convolution joins all cells in one step.
    if (tolerance > 0 && space.convolutions.length === 0)
      this.measures = Object.keys(arrays.cotangents).flatMap((name) => this.measureOf(name));
  }

  private moves(name: string): boolean {
    return this.storage.space.equations.transports.some(({ variable }) => variable === name);
  }

  private measureOf(name: string): Measure[] {
    const { engine, cell, space } = this.storage;
    const size = new Load(this.arrays.cotangents[name]).abs();
    const levels = new Float64Array(this.active.length);
    if (this.moves(name)) return [{ levels, maxima: engine.blockMaxima(size) }];
    const field = space.equations.fields.find((each) => each.name === name) as FieldEquation;
    const sensitivity = sensitivityOf(space.equations, field, this.arrays.varied);
    if (isZero(sensitivity)) return [];
    // Written so that NaN counts too. This kind of kernel has no room for a gradient.
    const isIdle = cell.gradientsIn(sensitivity).length > 0 ? 0 : constant(0).atLeast(cell.at(sensitivity));
    return [{ levels, later: levels.slice(), maxima: engine.blockMaxima(where(isIdle, 0, size)) }];
  }

  private restingValues(): [Variable, Formula][] {
    const { cotangents, spares, stages } = this.arrays;
    const ofState = Object.keys(cotangents).flatMap((name) =>
      [cotangents[name], spares[name]].map((target): [Variable, Formula] => [
        target,
        this.moves(name) ? constant(0) : new Load(cotangents[name]),
      ]),
    );
    return [
      ...ofState,
      ...[...stages.values()].map(({ cotangent }): [Variable, Formula] => [cotangent, constant(0)]),
    ];
  }

  /** Makes all ground active, before the cotangents are changed from outside. */
  wakeAll(): void {
    this.active.fill(1);
    this.list();
  }

  /** The same for some cells and the ground around them. */
  wake(cells: readonly number[]): void {
    this.marks.set(this.active);
    this.markCells(cells);
    this.adoptMarks();
  }

  private markCells(cells: readonly number[]): void {
    const { columns } = this.storage.workspace;
    for (const cell of cells) this.markAround(this.tileOf(cell % columns, Math.floor(cell / columns)));
  }

  /** Measures the state at the end of the run, when all ground is active. */
  begin(): void {
    this.marks.fill(1);
    this.measure();
  }

  /**
   * Chooses the ground for a step, once the state is that of its start. The step changed only some blocks, and
   * some cells will be given seeds in it.
   */
  update({ integers }: BlockList, seeded: readonly number[]): void {
    const { marks, active, across } = this;
    if (this.measures.length === 0) return;
    marks.set(active);
    for (let at = 0; at < integers.length; at += blockLength) {
      const first = this.tileOf(integers[at], integers[at + 1]);
      const last = this.tileOf(integers[at] + integers[at + 2] - 1, integers[at + 1] + integers[at + 3] - 1);
      for (let start = first; start <= last; start += across)
        marks.fill(1, start, start + (last % across) - (first % across) + 1);
    }
    this.measure();
    marks.fill(0);
    for (const { levels, later = levels } of this.measures) {
      let largest = 0;
      for (let tile = 0; tile < levels.length; tile++) largest = Math.max(largest, levels[tile], later[tile]);
      const threshold = Math.min(this.tolerance * largest, Number.MAX_VALUE);
      for (let tile = 0; tile < levels.length; tile++)
        if (levels[tile] > threshold || later[tile] > threshold) this.markAround(tile);
    }
    this.markCells(seeded);
    this.adoptMarks();
  }

  private measure(): void {
    const { marks, probed } = this;
    const { probes } = this.storage.engine;
    probes.clear();
    for (let tile = 0; tile < marks.length; tile++) {
      if (!marks[tile]) continue;
      probed[probes.count] = tile;
      this.addTile(probes, tile);
    }
    for (const { maxima, levels, later } of this.measures) {
      const results = maxima(probes);
      later?.set(levels);
      for (let index = 0; index < probes.count; index++) levels[probed[index]] = results[index];
    }
  }

  private adoptMarks(): void {
    const { marks, active } = this;
    const { resting } = this.arrays;
    let hasChanged = false;
    resting.clear();
    for (let tile = 0; tile < marks.length; tile++) {
      if (marks[tile] === active[tile]) continue;
      hasChanged = true;
      if (active[tile]) this.addTile(resting, tile);
    }
    if (resting.count > 0) this.rest();
    active.set(marks);
    if (hasChanged) this.list();
  }

  private tileOf(column: number, row: number): number {
    const { tileWidth, rows } = this.storage.workspace;
    const east = Math.min(this.across - 1, Math.floor(column / tileWidth));
    return Math.floor((row * this.along) / rows) * this.across + east;
  }

  private addTile(blocks: Blocks, tile: number): void {
    const { columns, rows, across } = this;
    const north = Math.floor(tile / across);
    const east = tile % across;
    blocks.add(columns[east], rows[north], columns[east + 1] - columns[east], rows[north + 1] - rows[north]);
  }

  private markAround(tile: number): void {
    const { across, along, periodic, marks } = this;
    for (let near = 0; near < 9; near++) {
      const east = (tile % across) + (near % 3) - 1;
      const north = Math.floor(tile / across) + Math.floor(near / 3) - 1;
      const isBeyond =
        (!periodic[0] && (east < 0 || east === across)) || (!periodic[1] && (north < 0 || north === along));
      if (!isBeyond) marks[((north + along) % along) * across + ((east + across) % across)] = 1;
    }
  }

  /** Blocks at an edge take in the ghost cells. Their widths are even, so that WebAssembly writes no cell beyond them. */
  private list(): void {
    const { across, along, columns, rows, active } = this;
    const { active: blocks, sumStride } = this.arrays;
    const { workspace } = this.storage;
    const ghostRows = workspace.grid.cells.length > 1 ? ghostWidth : 0;
    const widest = ghostRows > 0 ? widestBlock : workspace.blockWidth;
    blocks.clear();
    this.touchesEdge = false;
    for (let band = 0; band < along; band++) {
      const south = rows[band] - (band === 0 ? ghostRows : 0);
      const north = rows[band + 1] + (band === along - 1 ? ghostRows : 0);
      for (let next = 0; next < across; next++) {
        const first = next;
        while (next < across && active[band * across + next]) next++;
        if (next === first) continue;
        const west = columns[first] - (first === 0 ? ghostWidth : 0);
        const east = columns[next] + (next === across ? ghostWidth + (workspace.columns % 2) : 0);
        this.touchesEdge ||= first === 0 || next === across || south < 0 || north > workspace.rows;
        const width =
          workspace.tileWidth *
          Math.ceil((east - west) / Math.ceil((east - west) / widest) / workspace.tileWidth);
        for (let column = west; column < east; column += width)
          blocks.add(column, south, Math.min(width, east - column), north - south, band * sumStride + column);
      }
    }
  }
}
