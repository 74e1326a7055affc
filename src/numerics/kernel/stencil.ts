import { nodesOf, rewriter } from '../../core/algebra.js';
import { Formula, named } from '../../core/formula.js';

/** Cells beyond each edge of the grid: the reach of the widest stencil, WENO7's. */
export const ghostWidth = 4;

/** Room for one value per cell. Addresses count doubles, and change when the solver swaps buffers. */
export interface Buffer {
  address: number;
}

/** A buffer that a kernel writes or reads. Where it lies may be settled after the kernel is written. */
export interface Variable {
  buffer: Buffer;
  /** Only for one that is read or written from each block's source on, and not where the block lies. */
  readonly scale?: Scale;
  /**
   * Whether it is one row, from each block's source on, to which all rows of the block are added in turn. A sum that is
   * made so does not depend on the threads or on the width of a vector.
   */
  readonly isSum?: boolean;
}

/** How many cells of an array there are to one of the block, along each axis. At ½, blocks start on even cells. */
export type Scale = 0.5 | 1 | 2;

/** An intermediate result, computed once per cell of a block into a small scratch array. */
export class Temporary {
  /** Those that are computed in one loop, so that they share their work. None of them may read another. */
  group: readonly Temporary[] = [this];
  private found?: readonly Load[];

  constructor(
    readonly formula: Formula,
    /** A uniform comparison. While it is false the values are not computed, and must not be used. */
    readonly when?: Formula,
  ) {}

  /** What it reads directly. */
  get loads(): readonly Load[] {
    return (this.found ??= loadsIn([this.formula]));
  }
}

/** Has some temporaries computed in one loop. They must have the same `when`. */
export function groupTogether(temporaries: readonly Temporary[]): void {
  for (const temporary of temporaries) temporary.group = temporaries;
}

/** The value in the cell `east` columns and `north` rows from the current one. */
export class Load extends Formula {
  constructor(
    readonly source: Variable | Temporary,
    readonly east = 0,
    readonly north = 0,
  ) {
    super('symbol', [], NaN, '@load');
  }
}

/** The current cell's index along each axis. */
export const cellIndex = [named('@column'), named('@row')];

/** What a kernel does in each cell. It reads all that it needs before it stores. */
export interface KernelDefinition {
  readonly stores?: readonly (readonly [Variable, Formula])[];
  /** Quantities whose largest value is wanted. The result is never below 0, and ignores NaN. */
  readonly maxima?: readonly Formula[];
  /** Whether its one maximum is wanted for each block. Then it has no temporaries. */
  readonly perBlock?: boolean;
  /** Whether its blocks are one cell wide, which native code can make use of. */
  readonly narrow?: boolean;
  /** Whether the caller fills the ghost cells that it reads. */
  readonly leavesGhosts?: boolean;
  /** Whether all branches on one condition are computed together. That pays where many results share a few conditions. */
  readonly joinsGuards?: boolean;
}

export function isCellLeaf(node: Formula): boolean {
  return node instanceof Load || cellIndex.includes(node);
}

function loadsIn(formulas: readonly Formula[]): Load[] {
  return nodesOf(...formulas).filter((node) => node instanceof Load);
}

export function isUniform(formula: Formula): boolean {
  const seen = new Set<Formula>();
  const varies = (node: Formula): boolean =>
    node.operands.length === 0
      ? isCellLeaf(node)
      : !seen.has(node) && seen.add(node) && node.operands.some(varies);
  return !varies(formula);
}

/** The same formula, `distance` cells further along an axis. */
export function shift(formula: Formula, axis: number, distance: number): Formula {
  if (distance === 0) return formula;
  const [east, north] = axis === 0 ? [distance, 0] : [0, distance];
  return rewriter((node) => {
    if (node instanceof Load) return new Load(node.source, node.east + east, node.north + north);
    return node === cellIndex[axis] ? node.plus(distance) : undefined;
  })(formula);
}

/** The same value, but computed once per cell however many neighbours read it. */
export function shared(formula: Formula, when?: Formula): Formula {
  return formula instanceof Load || isUniform(formula) ? formula : new Load(new Temporary(formula, when));
}

/** How far beyond a block something is read: west, east, south and north, in cells. */
export type Reach = readonly [number, number, number, number];

export const noReach: Reach = [0, 0, 0, 0];

/** The reach that holds all of some. */
function widest(reaches: readonly Reach[]): Reach {
  const along = (side: number): number => Math.max(0, ...reaches.map((reach) => reach[side]));
  return [along(0), along(1), along(2), along(3)];
}

/** Everything that the formulas read, directly or not. Each temporary comes after those that its group needs. */
export function reachOf(formulas: readonly Formula[]): Map<Variable | Temporary, Reach> {
  const reaches = new Map<Variable | Temporary, Reach>();
  const list = ({ source }: Load): void => {
    if (reaches.has(source)) return;
    const group = source instanceof Temporary ? source.group : [source];
    for (const member of group) if (member instanceof Temporary) member.loads.forEach(list);
    for (const member of group) reaches.set(member, noReach);
  };
  const widen = (loads: readonly Load[], from: Reach): void => {
    const [fromWest, fromEast, fromSouth, fromNorth] = from;
    for (const load of loads) {
      const [west, east, south, north] = reaches.get(load.source) ?? noReach;
      reaches.set(load.source, [
        Math.max(west, fromWest - load.east),
        Math.max(east, fromEast + load.east),
        Math.max(south, fromSouth - load.north),
        Math.max(north, fromNorth + load.north),
      ]);
    }
  };
  const direct = loadsIn(formulas);
  direct.forEach(list);
  widen(direct, noReach);
  for (const source of [...reaches.keys()].reverse()) {
    if (!(source instanceof Temporary)) continue;
    const reach = widest(source.group.map((member) => reaches.get(member) ?? noReach));
    reaches.set(source, reach);
    widen(source.loads, reach);
  }
  return reaches;
}

export function formulasIn({
  stores = [],
  maxima = [],
}: {
  readonly stores?: readonly (readonly [unknown, Formula])[];
  readonly maxima?: readonly Formula[];
}): Formula[] {
  return [...stores.map(([, formula]) => formula), ...maxima];
}
