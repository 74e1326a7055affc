import { nodesOf, rewriter } from '../../core/algebra.js';
import { Call, constant, type Formula, isComparison, isZero } from '../../core/formula.js';
import { Canonical, type Normaliser } from './canonical.js';
import { BitOperation } from './elementary.js';
import type {
  Callback,
  Instruction,
  Layout,
  CellLoop,
  ArrayPlace,
  Program,
  Statement,
  Value,
} from './program.js';
import {
  cellIndex,
  formulasIn,
  type KernelDefinition,
  Load,
  noReach,
  type Reach,
  reachOf,
  Temporary,
  type Variable,
} from './stencil.js';

/** A program, and what its table and its imports must hold. */
export interface Lowered {
  readonly program: Program;
  readonly uniforms: readonly Formula[];
  readonly arrays: readonly Variable[];
  readonly callbacks: readonly Callback[];
  readonly temporaries: number;
  /** The arrays that are read beyond the block. */
  readonly stencilled: readonly Variable[];
}

/**
 * A branch with fewer operations than this is computed in every cell, not skipped. The test costs three instructions,
 * and a wrong prediction of it about fifteen cycles. It is an estimate from those two, and changes no result.
 */
const worthSkipping = 7;
/** Each one doubles the code. Advection needs two: whether there is a wind, and which way it blows. */
const mostConditions = 2;
/** Branches that share a part each compute it. Where they nest, that doubles the code at every level. */
const mostCopies = 64;
/** A table written as hundreds of nested choices would otherwise take code of quadratic size. */
const deepestGuard = 24;

class TooManyCopies extends Error {}

/** The registers that hold results inside one guard. A later guard on the same condition finds them again. */
class RegisterScope {
  private readonly registers = new Map<Formula, number>();
  private readonly masks = new Map<Formula, number>();
  private readonly children = new Map<string, RegisterScope>();
  body: Statement[] = [];
  /** Only if guards are joined: the choices that its results need, by their condition. */
  choices?: Map<Formula, Formula[]>;

  constructor(
    private readonly parent?: RegisterScope,
    readonly depth: number = parent ? parent.depth + 1 : 0,
  ) {}

  find(node: Formula, asMask = false): number | undefined {
    return (asMask ? this.masks : this.registers).get(node) ?? this.parent?.find(node, asMask);
  }

  remember(node: Formula, register: number, asMask = false): number {
    (asMask ? this.masks : this.registers).set(node, register);
    return register;
  }

  child(condition: number, truth: boolean): RegisterScope {
    const child = this.children.get(`${condition} ${truth}`) ?? new RegisterScope(this);
    this.children.set(`${condition} ${truth}`, child);
    return child;
  }
}

/** The choices that some formulas make outside all branches, by their condition. */
function outermostChoices(formulas: readonly Formula[]): Map<Formula, Formula[]> {
  const choices = new Map<Formula, Formula[]>();
  const seen = new Set<Formula>();
  const visit = (node: Formula): void => {
    if (seen.has(node)) return;
    seen.add(node);
    if (node.operation !== 'where') return node.operands.forEach(visit);
    const [condition] = node.operands;
    visit(condition);
    choices.set(condition, [...(choices.get(condition) ?? []), node]);
  };
  formulas.forEach(visit);
  return choices;
}

function indexIn<Item>(list: Item[], item: Item): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

type Stores = readonly (readonly [Variable | Temporary, Formula])[];

class Lowering {
  readonly uniforms: Formula[] = [];
  readonly arrays: Variable[] = [];
  readonly temporaries: Temporary[] = [];
  readonly callbacks: Callback[] = [];
  readonly arities: number[] = [];
  private readonly places = new Map<Variable | Temporary, ArrayPlace>();
  private registers = 0;
  /** How often each choice has been emitted in this loop. It is absent while no branch is skipped. */
  private copies?: Map<Formula, number>;

  constructor(
    private readonly canonical: Normaliser,
    private readonly joinsGuards = false,
  ) {}

  /** A loop for each outcome of the first few uniform conditions, since a branch in the loop would slow it down. */
  loops(stores: Stores, maxima: readonly Formula[], reach: Reach, when = constant(1), depth = 0): CellLoop[] {
    const { canonical } = this;
    const condition =
      depth < mostConditions ? this.uniformCondition(formulasIn({ stores, maxima })) : undefined;
    if (!condition) return [this.loop(stores, maxima, reach, when.value === 1 ? undefined : when)];
    return [1, 0].flatMap((truth) => {
      const decide = rewriter((node) => (node === condition ? truth : undefined));
      const decided = (formula: Formula): Formula => decide(canonical.of(formula));
      const flag = when.times(truth ? condition : constant(1).minus(condition));
      return this.loops(
        stores.map(([target, formula]) => [target, decided(formula)]),
        maxima.map(decided),
        reach,
        flag,
        depth + 1,
      );
    });
  }

  private uniformCondition(formulas: readonly Formula[]): Formula | undefined {
    const { canonical } = this;
    return nodesOf(...formulas.map(canonical.of)).findLast(
      (node) => node.operation === 'where' && canonical.varies(node) && !canonical.varies(node.operands[0]),
    )?.operands[0];
  }

  loop(stores: Stores, maxima: readonly Formula[], reach: Reach, when?: Formula): CellLoop {
    try {
      this.copies = new Map();
      return this.emitLoop(stores, maxima, reach, when);
    } catch (error) {
      if (!(error instanceof TooManyCopies)) throw error;
      this.copies = undefined;
      return this.emitLoop(stores, maxima, reach, when);
    }
  }

  private emitLoop(stores: Stores, maxima: readonly Formula[], reach: Reach, when?: Formula): CellLoop {
    const scope = new RegisterScope();
    this.registers = 0;
    if (this.joinsGuards)
      scope.choices = outermostChoices(formulasIn({ stores, maxima }).map(this.canonical.of));
    const lower = (formula: Formula): Value => this.value(this.canonical.of(formula), scope);
    const values = stores.map(([, formula]) => lower(formula));
    maxima.forEach((formula, index) => {
      const value = lower(formula);
      scope.body.push({ kind: 'maximum', index, value });
    });
    stores.forEach(([target], index) => {
      scope.body.push({ kind: 'store', place: this.place(target), value: values[index] });
    });
    const flag = when && indexIn(this.uniforms, this.canonical.of(when));
    return { reach, when: flag, registers: this.registers, body: scope.body };
  }

  private place(source: Variable | Temporary): ArrayPlace {
    const scratch = source instanceof Temporary;
    const index = scratch ? indexIn(this.temporaries, source) : indexIn(this.arrays, source);
    if (!this.places.has(source))
      this.places.set(
        source,
        scratch ? { index, scratch } : { index, scratch, scale: source.scale, isSum: source.isSum },
      );
    return this.places.get(source) as ArrayPlace;
  }

  private value(node: Formula, scope: RegisterScope): Value {
    if (!this.canonical.varies(node)) return { uniform: indexIn(this.uniforms, node) };
    return scope.find(node) ?? scope.remember(node, this.emit(node, scope));
  }

  private compute(instruction: Instruction, operands: Value[], scope: RegisterScope): number {
    scope.body.push({ kind: 'compute', target: this.registers, instruction, operands });
    return this.registers++;
  }

  private emit(node: Formula, scope: RegisterScope): number {
    if (node instanceof Load) {
      const { source, east, north } = node;
      scope.body.push({ kind: 'load', target: this.registers, place: this.place(source), east, north });
      return this.registers++;
    }
    if (node.operation === 'symbol')
      return this.compute(node.name === cellIndex[0].name ? 'column' : 'row', [], scope);
    if (node.operation === 'where') return this.choice(node, scope);
    if (isComparison(node)) {
      return this.compute(
        'keep',
        [this.mask(node, scope), this.value(this.canonical.of(constant(1)), scope)],
        scope,
      );
    }
    const operands = node.operands.map((operand) => this.value(operand, scope));
    if (node instanceof BitOperation) return this.compute(node.instruction, operands, scope);
    if (!(node instanceof Call)) return this.compute(node.operation as Instruction, operands, scope);
    const callback = indexIn(this.callbacks, node.callback);
    this.arities[callback] = operands.length;
    scope.body.push({ kind: 'call', target: this.registers, callback, operands });
    return this.registers++;
  }

  private mask(comparison: Formula, scope: RegisterScope): number {
    const known = scope.find(comparison, true);
    if (known !== undefined) return known;
    const operands = comparison.operands.map((operand) => this.value(operand, scope));
    return scope.remember(
      comparison,
      this.compute(comparison.operation as Instruction, operands, scope),
      true,
    );
  }

  private choice(choice: Formula, scope: RegisterScope): number {
    const [comparison, yes, no] = choice.operands;
    const copies = (this.copies?.get(choice) ?? 0) + 1;
    if (copies > mostCopies) throw new TooManyCopies();
    this.copies?.set(choice, copies);
    const condition = this.mask(comparison, scope);
    const branch = (node: Formula, truth: boolean): Value => {
      const mayGuard = this.copies && scope.depth < deepestGuard;
      if (!mayGuard || this.cost(node, scope, new Set()) < worthSkipping) return this.value(node, scope);
      const inner = scope.child(condition, truth);
      inner.body = [];
      if (scope.choices && !inner.choices)
        this.emitBranches(scope.choices.get(comparison) ?? [], truth, scope, inner);
      const value = this.value(node, inner);
      if (inner.body.length > 0) scope.body.push({ kind: 'guard', condition, truth, body: inner.body });
      return value;
    };
    if (isZero(no)) return this.compute('keep', [condition, branch(yes, true)], scope);
    return this.compute('select', [condition, branch(yes, true), branch(no, false)], scope);
  }

  /** Computes one branch of each of some choices, which then find it done. */
  private emitBranches(
    choices: readonly Formula[],
    truth: boolean,
    scope: RegisterScope,
    inner: RegisterScope,
  ): void {
    const branches = choices
      .filter((choice) => scope.find(choice) === undefined)
      .map(({ operands }) => operands[truth ? 1 : 2])
      .filter((branch) => this.cost(branch, scope, new Set()) >= worthSkipping);
    inner.choices = outermostChoices(branches);
    for (const branch of branches) this.value(branch, inner);
  }

  /** Roughly how many cheap operations it would still take, if that is too few to skip. */
  private cost(node: Formula, scope: RegisterScope, seen: Set<Formula>): number {
    if (!this.canonical.varies(node) || seen.has(node) || scope.find(node) !== undefined) return 0;
    if (
      (node instanceof Call && !(node instanceof BitOperation)) ||
      ['divide', 'sqrt', 'exp', 'log'].includes(node.operation)
    )
      return worthSkipping;
    seen.add(node);
    // Each node seen counts for at least one, so the walk can end there.
    if (seen.size >= worthSkipping) return worthSkipping;
    return node.operands.reduce((total, operand) => total + this.cost(operand, scope, seen), 1);
  }
}

/** Turns formulas that read no temporaries into a single loop. */
export function lowerStores(
  stores: Stores,
  normaliser: Normaliser,
): Pick<Lowered, 'uniforms' | 'arrays' | 'callbacks'> & { loop: CellLoop } {
  const lowering = new Lowering(normaliser);
  const loop = lowering.loop(stores, [], noReach);
  const { uniforms, arrays, callbacks } = lowering;
  return { loop, uniforms, arrays, callbacks };
}

/** Turns a kernel into a loop for each group of temporaries and one for its results. */
export function lower(definition: KernelDefinition, layout: Layout, vectorised: boolean): Lowered {
  const { stores = [], maxima = [], perBlock = false, narrow = false, leavesGhosts = false } = definition;
  const lowering = new Lowering(new Canonical(vectorised), definition.joinsGuards);
  const loops: CellLoop[] = [];
  const stencilled: Variable[] = [];
  for (const [source, reach] of reachOf(formulasIn(definition))) {
    if (!(source instanceof Temporary)) {
      if (!leavesGhosts && reach.some((cells) => cells > 0)) stencilled.push(source);
    } else if (source === source.group[0]) {
      const results = source.group.map((member) => [member, member.formula] as const);
      loops.push(...lowering.loops(results, [], reach, source.when));
    }
  }
  loops.push(...lowering.loops(stores, maxima, noReach));
  const { uniforms, arrays, callbacks, arities, temporaries } = lowering;
  return {
    program: { layout, uniforms: uniforms.length, maxima: maxima.length, perBlock, narrow, arities, loops },
    uniforms,
    arrays,
    callbacks,
    temporaries: temporaries.length,
    stencilled,
  };
}
