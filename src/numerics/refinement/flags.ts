import { namesIn, nodesOf } from '../../core/algebra.js';
import { type Equations, localFormulas } from '../../core/equations.js';
import { constant, type Formula, isComparison, isZero, sum, where } from '../../core/formula.js';
import type { BlockMaxima, Kernel } from '../kernel/engine.js';
import { isUniform, Load, shift } from '../kernel/stencil.js';
import { departureOf } from '../mesh/disturbance.js';
import { riseFromSources } from '../outcome/sources.js';
import { progress } from '../pde/record.js';
import type { Level } from './level.js';
import type { Patch } from './mesh.js';
import type { PatchPool } from './pool.js';

/**
 * A cell is refined if a second difference is above this many times the tolerance, as a share of the quantity's size.
 * The base paper's 2D fire then burns within 0.15% of what the finest cells give everywhere.
 */
const curvaturePerTolerance = 25;
/** The most that this share may be. A jump between two cells gives about 1. */
const mostCurvature = 0.4;
/** A tile that is refined stays so down to this share of that, or it would come and go. */
const hysteresis = 0.7;
/** A source's own size counts only by this share. With all of it, a short fire lit by a fading torch was 1% too large. */
const sourceShare = 0.1;
/** The flag of a cell that cannot wait: the front is about to reach it, or it does not resolve a source. */
const atFront = 1e30;
/** The cells around a flagged one that are refined with it, for the last level. */
const lastMargin = 2;
/** The same for the other levels. */
const otherMargin = 1;

/** The bit after those of the nine tiles around one. */
const holdsFront = 1 << 9;

/** For each of a tile's cells along an axis, bits for the tile before it, its own and the next, if they are near. */
function nearTiles(index: number, cells: number, margin: number): number {
  return (index < margin ? 1 : 0) | 2 | (index >= cells - margin ? 4 : 0);
}

/** For each comparison of a temperature in the sources and updates, what changes its sign there. */
function thresholdsOf(equations: Equations): Formula[] {
  const updates = equations.fields.flatMap(({ update }) => update ?? []);
  return nodesOf(...localFormulas(equations), ...updates)
    .filter((node) => isComparison(node) && namesIn(node).has('temperature'))
    .map(({ operands: [left, right] }) => left.minus(right));
}

/**
 * Finds the cells that need a finer level: those just ahead of the front, and those in which a quantity or a source of
 * heat bends sharply.
 */
export class Flags {
  /** 1 or more in such a cell. */
  readonly formula: Formula;
  private readonly kernel: Kernel;
  private readonly highest: BlockMaxima;
  /** The quantities that have no size of their own, and are measured against their largest departure or value. */
  private readonly sizes: { readonly name: string; readonly formula: Formula }[] = [];
  private readonly largest: Kernel;

  constructor(
    private readonly pool: PatchPool,
    tolerance: number,
  ) {
    const { storage, mesh } = pool;
    const { cell, arrival, initialBiomass } = storage;
    const { equations, inputs } = cell.space;
    const { ignitionTemperature, ambient, transports, biomass } = equations;
    const neighbours = (value: Formula): Formula[][] =>
      mesh.grid.cells.map((_, axis) => [-1, 1].map((way) => shift(value, axis, way).minus(value)));

    const allowed = Math.min(mostCurvature, curvaturePerTolerance * tolerance);
    const bendOf = (value: Formula, scale: Formula): Formula =>
      sum(neighbours(value).map(([back, ahead]) => back.plus(ahead).abs())).over(scale.times(allowed));

    const sizes = transports.map((transport, index) => {
      if (index === 0 && ignitionTemperature) return cell.at(ignitionTemperature.minus(ambient)).abs();
      const size = inputs.declare(`@size ${index}`, 0);
      const departure = departureOf(cell, transport);
      // A flame is about four times as far above ambient as the temperature at which it takes off.
      const formula = index === 0 ? departure.over(4) : departure.max(cell.at(transport.rest).abs());
      this.sizes.push({ name: size.name, formula });
      return size;
    });
    const bends = transports.map((transport, index) => {
      const excess = cell.quantity(transport).surroundings.minus(cell.at(transport.rest));
      return bendOf(excess, departureOf(cell, transport).plus(sizes[index], 1e-9));
    });
    // By the time that the temperature showed a narrow source, coarse cells would have misplaced its heat.
    const added = cell.at(riseFromSources(equations));
    if (!isUniform(added))
      bends.push(
        where(bendOf(added, added.abs().times(sourceShare).plus(sizes[0], 1e-9)).above(1), atFront, 0),
      );
    this.formula = bends.reduce((a, b) => a.max(b));

    const waits = new Load(arrival).above(Number.MAX_VALUE).times(cell.state.biomass.above(1e-6));
    const isNear = (level: Formula): Formula => {
      const rise = neighbours(level)
        .flat()
        .reduce((a, b) => a.max(b), constant(0));
      return level.plus(rise.times(2)).atLeast(0);
    };
    let nearness = isZero(biomass.source) ? undefined : progress(storage, cell);
    if (nearness && initialBiomass) {
      const whole = new Load(initialBiomass);
      nearness = where(whole.above(0), nearness.over(whole.max(1e-300)), -0.5);
    }
    if (nearness) {
      // The fire may hang on a switch that lies far ahead of where it is said to arrive.
      const lines = ignitionTemperature ? [] : thresholdsOf(equations).map((level) => cell.at(level));
      const near = lines.reduce(
        (any, level) => any.max(isNear(level).times(isNear(level.negate()))),
        isNear(nearness),
      );
      this.formula = where(near, waits.times(atFront), 0).max(this.formula);
    }
    this.kernel = storage.compile(() => ({ stores: [[pool.output, this.formula]] }));
    this.highest = storage.engine.blockMaxima(new Load(pool.output));
    this.largest = storage.compileActive(() => ({ maxima: this.sizes.map(({ formula }) => formula) }));
  }

  private measureSizes(levels: readonly Level[], time: number): void {
    const values = Object.fromEntries(this.sizes.map(({ name }) => [name, 0]));
    for (const level of this.sizes.length > 0 ? levels : []) {
      this.pool.enter(level, time);
      const maxima = this.largest();
      this.sizes.forEach(({ name }, index) => (values[name] = Math.max(values[name], maxima[index])));
    }
    this.pool.storage.space.inputs.refreeze(values);
  }

  /**
   * Adds the keys of the patches that are needed to those of each level. The ghost cells must be filled. It says
   * whether it found a front that one more level will not bring onto the last.
   */
  mark(levels: readonly Level[], wanted: readonly Set<number>[], time: number): boolean {
    const { pool } = this;
    const { probes } = pool.storage.engine;
    let isBehind = false;
    this.measureSizes(levels, time);
    for (const level of levels.slice(0, -1)) {
      pool.enter(level, time);
      this.kernel();
      probes.assign(level.tiles);
      const highest = this.highest(probes);
      let tile = 0;
      for (const patch of level.patches) {
        pool.mesh.eachTile(patch, (west, south, columns, rows) => {
          const isFlagged = highest[tile] >= hysteresis;
          tile++;
          if (isFlagged && this.markAround(patch, [west, south, columns, rows], wanted[level.level + 1]))
            isBehind = true;
        });
      }
    }
    return isBehind;
  }

  /** The same for the flagged cells of one tile, which is given by its first cell in a patch and its size. */
  private markAround(patch: Patch, [west, south, columns, rows]: number[], wanted: Set<number>): boolean {
    const { mesh, workspace } = this.pool;
    const finer = patch.level + 1;
    const column = 2 * (patch.first[0] + west);
    const row = 2 * (patch.first[1] + south);
    const isCovered = mesh.at(finer, column, row) !== undefined;
    const margin = finer === mesh.depth ? lastMargin : otherMargin;
    const near = this.scan(
      workspace.offset(patch, west, south),
      columns,
      rows,
      margin,
      isCovered ? hysteresis : 1,
    );
    // For each row of tiles, the cells of the finer level in the nearest and the farthest one that is needed.
    for (let line = 0; line < 3; line++) {
      const bits = (near >> (3 * line)) & 7;
      if (bits === 0 || (mesh.dimensions === 1 && line !== 1)) continue;
      const at = row + (line === 2 ? 2 * rows : line - 1);
      mesh.cover(wanted, finer, column - (bits & 1), column + (bits & 4 ? 2 * columns : 0), at, at);
    }
    return near >= holdsFront && !isCovered && finer < mesh.depth;
  }

  /** A bit for each of the nine tiles that lie near a tile's flagged cells, and a tenth if it holds a front. */
  private scan(offset: number, columns: number, rows: number, margin: number, threshold: number): number {
    const { heap, steps } = this.pool.workspace;
    let near = 0;
    for (let row = 0; row < rows; row++) {
      const start = this.pool.output.buffer.address + offset + row * steps[1];
      let bits = 0;
      for (let column = 0; column < columns; column++) {
        if (heap[start + column] < threshold) continue;
        bits |= nearTiles(column, columns, margin);
        if (heap[start + column] >= atFront) near |= holdsFront;
      }
      const lines = nearTiles(row, rows, margin);
      near |= (lines & 1 ? bits : 0) | (bits << 3) | (lines & 4 ? bits << 6 : 0);
    }
    return near;
  }
}
