/**
 * The adjoint of a kernel, as a kernel. Where the one reads a neighbour, the other gathers from the opposite neighbour,
 * so that each cell is still written by one thread. It runs over the ghost cells too, which are then folded back.
 */
import { derivative, memoised, namesIn, nodesOf } from '../../core/algebra.js';
import { constant, type Formula, isComparison, isZero, sum, where } from '../../core/formula.js';
import type { Grid } from '../../core/grid.js';
import {
  cellIndex,
  groupTogether,
  isCellLeaf,
  Load,
  noReach,
  type Reach,
  reachOf,
  shift,
  Temporary,
  type Variable,
} from '../kernel/stencil.js';
import { Differentiable, type Output, pullBack } from './pull-back.js';
import type { Specialiser } from './specialise.js';

/** Where the cotangents of a kernel's inputs go. */
export interface Targets {
  readonly grid: Grid;
  /** Nothing for an array whose slope is not wanted. */
  readonly cotangentOf: (array: Variable) => Variable | undefined;
  /** Those of the uniform symbols, by name. */
  readonly sums: ReadonlyMap<string, Variable>;
  /** The cotangents that start from zero. The others are added to. */
  readonly cleared?: readonly Variable[];
  readonly specialiser: Specialiser;
}

type AdjointStores = readonly (readonly [Variable, Formula])[];

/** A formula with more nodes is stored once, and not computed again by each neighbour. It changes no result. */
const mostRepeated = 24;

/** What one loop gives to the cotangent of one of its leaves. */
interface Contribution {
  readonly leaf: Formula;
  readonly value: Formula;
}

function sourceOf(leaf: Formula): Variable | Temporary | undefined {
  return leaf instanceof Load ? leaf.source : undefined;
}

function isOfNeighbour({ leaf }: Contribution): boolean {
  return leaf instanceof Load && (leaf.east !== 0 || leaf.north !== 0);
}

/** The comparison that holds on the grid, and within a reach of it. */
export function onGrid({ cells }: Grid, reach: Reach = noReach): Formula {
  const margins = cells.map((count, axis) =>
    cellIndex[axis]
      .plus(reach[2 * axis])
      .min(constant(count - 1 + reach[2 * axis + 1]).minus(cellIndex[axis])),
  );
  return margins.reduce((least, margin) => least.min(margin)).atLeast(0);
}

class Transposition {
  private readonly normal = new Differentiable();
  /** By array or temporary, and by uniform part, the terms of its cotangent in the current cell. */
  private readonly gathered = new Map<Variable | Temporary | Formula, Formula[]>();
  /** Arrays that are zero wherever the kernel does not compute what they belong to. */
  private readonly zeroBeyond = new Set<Variable | Temporary>();
  /** For some temporaries, the loop that differentiates them. */
  private readonly loops = new Map<Temporary, readonly Temporary[]>();

  constructor(private readonly targets: Targets) {}

  private readonly isActive: (node: Formula) => boolean = memoised<boolean>((node, recurse) => {
    const source = sourceOf(node);
    if (source instanceof Temporary) return recurse(source.formula);
    if (source) return this.targets.cotangentOf(source) !== undefined;
    if (node.operation === 'symbol') return this.targets.sums.has(node.name);
    return !isComparison(node) && node.operands.some(recurse);
  });

  /** Whether a value is a short sum of cotangents, and so is zero beyond the grid by itself. */
  private isPlain(value: Formula): boolean {
    const { normal } = this;
    const varying = nodesOf(normal.of(value)).filter((node) => normal.varies(node));
    const sources = varying.filter(isCellLeaf).map(sourceOf);
    return (
      varying.length <= mostRepeated &&
      sources.length > 0 &&
      sources.every((source) => source && this.zeroBeyond.has(source))
    );
  }

  /** The sum of some terms, in which the plain ones have each load only once. */
  private sumOf(terms: readonly Formula[]): Formula {
    const { normal } = this;
    const plain = terms.filter((term) => this.isPlain(term));
    const linear = normal.of(sum(plain));
    const loads = nodesOf(linear).filter((node) => node instanceof Load);
    return sum([
      ...loads.map((load) => load.times(derivative(linear, load))),
      ...terms.filter((term) => !plain.includes(term)),
    ]);
  }

  private gather({ leaf, value }: Contribution): void {
    const key = sourceOf(leaf) ?? leaf;
    const here = leaf instanceof Load ? shift(shift(value, 0, -leaf.east), 1, -leaf.north) : value;
    this.gathered.set(key, [...(this.gathered.get(key) ?? []), here]);
  }

  /** Stores some contributions in one loop, for the neighbours to read. */
  private store(contributions: readonly Contribution[], when?: Formula): Temporary[] {
    const group = contributions.map(({ value }) => this.targets.specialiser.create(value, when));
    groupTogether(group);
    group.forEach((member, index) => {
      this.zeroBeyond.add(member);
      const value = member.when ? where(member.when, new Load(member), 0) : new Load(member);
      this.gather({ leaf: contributions[index].leaf, value });
    });
    return group;
  }

  /** Gathers what is plain, and returns the rest, which is cut off where the loop does not run. */
  private differentiate(outputs: readonly Output[], reach: Reach): Contribution[] {
    const inside = onGrid(this.targets.grid, reach);
    const costly: Contribution[] = [];
    const { specialiser } = this.targets;
    const outcomeOf = (comparison: Formula): number => specialiser.of(comparison).value;
    for (const [leaf, cotangent] of pullBack(outputs, this.normal, this.isActive, outcomeOf)) {
      const value = specialiser.of(cotangent);
      if (isZero(value)) continue;
      if (this.isPlain(value)) this.gather({ leaf, value });
      else costly.push({ leaf, value: where(inside, value, 0) });
    }
    return costly;
  }

  private ofResults(outputs: readonly Output[]): void {
    const costly = this.differentiate(outputs, noReach);
    // A temporary's cotangent is read as far as its own stencil goes, so each has a loop of its own.
    const owner = ({ leaf }: Contribution): unknown => sourceOf(leaf) instanceof Temporary && sourceOf(leaf);
    const stored = new Set<Contribution>();
    for (const key of new Set(costly.filter(isOfNeighbour).map(owner))) {
      const group = costly.filter((each) => owner(each) === key && (key || isOfNeighbour(each)));
      this.store(group);
      for (const each of group) stored.add(each);
    }
    for (const each of costly) if (!stored.has(each)) this.gather(each);
  }

  private ofTemporary(temporary: Temporary, reach: Reach): void {
    const { formula, when } = temporary;
    const { specialiser } = this.targets;
    const cotangent = this.sumOf(this.gathered.get(temporary) ?? []);
    const costly = this.differentiate([{ formula, cotangent, when }], reach);
    if (costly.some(isOfNeighbour))
      this.loops.set(specialiser.copyOf(temporary), this.store(costly, when && specialiser.of(when)));
    else for (const each of costly) this.gather(each);
  }

  private stores(): AdjointStores {
    const { cotangentOf, sums, cleared = [], specialiser } = this.targets;
    const totals = new Map<Variable, Formula[]>(cleared.map((target) => [target, []]));
    const add = (target: Variable, term: Formula): void => {
      if (!isZero(term))
        totals.set(target, [...(totals.get(target) ?? (target.isSum ? [] : [new Load(target)])), term]);
    };
    for (const [key, terms] of this.gathered) {
      if (key instanceof Temporary) continue;
      const cotangent = this.sumOf(terms);
      if ('buffer' in key) add(cotangentOf(key) as Variable, cotangent);
      else
        for (const name of namesIn(key)) {
          const target = sums.get(name);
          if (target) add(target, cotangent.times(specialiser.of(derivative(key, name))));
        }
    }
    return [...totals].map(([target, terms]) => [target, sum(terms)]);
  }

  /** The loop that differentiates a temporary computes most of it anyway, so it gives the value too where that is read. */
  private shareLoops(stores: AdjointStores): void {
    const read = reachOf(stores.map(([, formula]) => formula));
    for (const [temporary, group] of this.loops) {
      if (read.has(temporary) && !reachOf(group.map(({ formula }) => formula)).has(temporary))
        groupTogether([temporary, ...group]);
    }
  }

  of(outputs: readonly Output[]): AdjointStores {
    for (const { cotangent } of outputs) if (cotangent instanceof Load) this.zeroBeyond.add(cotangent.source);
    this.ofResults(outputs);
    for (const [source, reach] of [...reachOf(outputs.map(({ formula }) => formula))].reverse())
      if (source instanceof Temporary) this.ofTemporary(source, reach);
    const stores = this.stores();
    this.shareLoops(stores);
    return stores;
  }
}

/**
 * The stores that add, to the cotangent of each input of some formulas, what their own cotangents give it. A cotangent
 * that is an array must be zero in its ghost cells.
 */
export function transposed(outputs: readonly Output[], targets: Targets): AdjointStores {
  return new Transposition(targets).of(outputs);
}
