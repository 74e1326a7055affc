import { namesIn, substitute } from '../../core/algebra.js';
import { sideNames } from '../../core/boundary.js';
import type { Range } from '../../core/checks.js';
import { type Equations, formulasOfEquations } from '../../core/equations.js';
import { type Formula, named } from '../../core/formula.js';
import { isUnsteady, resolve } from '../../core/resolve.js';
import { type Component, isSteady, type Sampler } from '../../core/varying.js';
import { type Buffer, Load } from '../kernel/stencil.js';
import type { Uniforms, UniformSlot } from '../kernel/uniforms.js';
import type { Workspace } from '../kernel/workspace.js';
import { edgeSampler, edgeSymbol } from './edges.js';
import { symbolSamplers } from './symbols.js';

/** Δt, in kernels. */
export const timeStep = named('@timeStep');

/** The time that a model's formulas see while they are frozen. */
export const frozenTime = named('@frozenTime');

/** One number for each symbol, by name, which makes a model uniform and steady. */
export type Frozen = Readonly<Record<string, number>>;

/** Formulas by the name of the symbol that they stand for. */
export type Values = Readonly<Record<string, Formula>>;

/** A model's parameters and coordinates on a grid: each is a uniform value, or an array in the workspace. */
export class Inputs implements Uniforms {
  /** Rises whenever values that are otherwise steady are replaced. */
  revision = 0;
  /** The stages of the present step see no time outside these, in s. */
  stretch = { earliest: -Infinity, latest: Infinity };
  private readonly time: UniformSlot = { value: 0 };
  private readonly step: UniformSlot = { value: 0 };
  readonly changing = new Map([
    ['time', this.time],
    [timeStep.name, this.step],
  ]);
  private readonly uniforms = new Map(this.changing);
  /** Of the symbols that differ from cell to cell. */
  readonly buffers = new Map<string, Buffer>();
  private readonly loads: Record<string, Formula> = {};
  /** These set the values at a time. */
  private readonly steady: ((time: number) => void)[] = [];
  readonly unsteady: ((time: number) => void)[] = [];

  constructor(
    equations: Equations,
    private readonly workspace: Workspace,
    start: number,
    /** Of a temperature. */
    range: Range,
    /** A value for every symbol, in place of the model's. */
    readonly frozen?: Frozen,
    /** Whether the workspace holds only patches of the grid, whose owner fills the buffers. */
    private readonly sparse = false,
  ) {
    if (frozen) {
      for (const name of Object.keys(frozen)) this.changing.set(name, { value: frozen[name] });
      for (const [name, slot] of this.changing) this.uniforms.set(name, slot);
      this.loads.time = frozenTime;
      return;
    }
    const { grid } = workspace;
    const used = namesIn(...formulasOfEquations(equations));
    // A vector that does not suit the grid is refused even if nothing reads it.
    for (const { name, isVector } of equations.parameters.values()) if (isVector) used.add(`${name}.x`);
    this.include(equations, used, start);
    grid.cells.forEach((_, axis) =>
      sideNames[axis].forEach((side, high) => {
        const boundary = grid.boundary[side];
        if (typeof boundary !== 'string' && typeof boundary !== 'number')
          this.add(edgeSymbol(side).name, edgeSampler(grid, axis, high, range, start), isSteady(boundary));
      }),
    );
  }

  /** Adds the coordinates and parameters among some symbols, before the workspace is allocated. */
  include(equations: Equations, names: Iterable<string>, start: number): void {
    const samplerOf = symbolSamplers(equations, this.workspace.grid, start);
    for (const name of names) {
      if (this.buffers.has(name) || this.uniforms.has(name)) continue;
      if (name === 'x' || name === 'y' || resolve(equations, name))
        this.add(name, samplerOf(name), !isUnsteady(equations, name));
    }
  }

  private add(name: string, { perCell, at }: Sampler, steady: boolean): void {
    if (perCell) {
      const buffer = this.workspace.reserve();
      this.buffers.set(name, buffer);
      this.loads[name] = new Load({ buffer });
      if (this.sparse) return;
    } else {
      const slot = { value: NaN };
      this.uniforms.set(name, slot);
      if (!steady) this.changing.set(name, slot);
    }
    (steady ? this.steady : this.unsteady).push((time) => this.set(name, at(time)));
  }

  set(name: string, value: Component): void {
    const buffer = this.buffers.get(name);
    if (buffer) this.workspace.write(buffer, value);
    else (this.uniforms.get(name) as UniformSlot).value = value as number;
  }

  /** Samples and checks everything, once the workspace is allocated. */
  load(time: number): void {
    for (const set of [...this.steady.splice(0), ...this.unsteady]) set(time);
    this.time.value = time;
  }

  setTime(time: number): void {
    if (time === this.time.value) return;
    for (const set of this.unsteady) set(time);
    this.time.value = time;
  }

  /** Sets the time for a stage. One that lies on a switch sees the side on which its step lies. */
  setStageTime(time: number): void {
    this.setTime(Math.min(Math.max(time, this.stretch.earliest), this.stretch.latest));
  }

  /** Does something with the values of another time. */
  during<Result>(time: number, work: () => Result): Result {
    const now = this.time.value;
    this.setTime(time);
    const result = work();
    this.setTime(now);
    return result;
  }

  /** Adds a symbol whose value is set later: by {@link refreeze}, if the model's rates depend on it. */
  declare(name: string, value: number): Formula {
    const slot = { value };
    this.uniforms.set(name, slot);
    this.changing.set(name, slot);
    return named(name);
  }

  /** Adds symbols whose arrays are filled by others. */
  supply(loads: Values): void {
    Object.assign(this.loads, loads);
  }

  get now(): number {
    return this.time.value;
  }

  /** Gives frozen symbols other values, which needs no new kernel. */
  refreeze(frozen: Frozen): void {
    for (const name of Object.keys(frozen)) this.set(name, frozen[name]);
    this.revision++;
  }

  setTimeStep(step: number): void {
    this.step.value = step;
  }

  readonly uniform = (symbol: Formula): number => this.uniforms.get(symbol.name)?.value ?? NaN;

  /** A model's formula as a kernel sees it, with the given values for the fields. */
  place(formula: Formula, values: Values): Formula {
    return substitute(formula, { ...this.loads, ...values });
  }
}
