import { namesIn, substitute } from '../../core/algebra.js';
import { type Equations, formulasOfEquations } from '../../core/equations.js';
import { type Formula, named } from '../../core/formula.js';
import type { Grid } from '../../core/grid.js';
import { type Declaration, labelOf } from '../../core/parameter.js';
import { type Component, createSampler, isSteady, type Vector } from '../../core/vector.js';
import { type Buffer, Load } from '../kernel/stencil.js';
import type { Uniforms, UniformSlot } from '../kernel/uniforms.js';
import type { Workspace } from '../kernel/workspace.js';
import { symbolValues } from './cell-values.js';

/** Δt, in kernels. */
export const timeStep = named('@timeStep');

/** Formulas by the name of the symbol that they stand for. */
export type Values = Readonly<Record<string, Formula>>;

/** A model's parameters and coordinates on a grid: each is a uniform value, or an array in the workspace. */
export class Inputs implements Uniforms {
  private readonly time: UniformSlot = { value: 0 };
  private readonly step: UniformSlot = { value: 0 };
  readonly changing = new Map([
    ['time', this.time],
    [timeStep.name, this.step],
  ]);
  private readonly uniforms = new Map(this.changing);
  private readonly buffers = new Map<string, Buffer>();
  private readonly loads: Record<string, Formula> = {};
  /** These set the values at a time. */
  private readonly steady: ((time: number) => void)[] = [];
  private readonly unsteady: ((time: number) => void)[] = [];

  constructor(
    equations: Equations,
    private readonly workspace: Workspace,
    start: number,
  ) {
    const { grid } = workspace;
    const used = namesIn(...formulasOfEquations(equations));
    const add = (name: string, perCell: boolean): void => {
      this.add(name, perCell);
      this.steady.push(() => this.set(name, symbolValues(equations, name, grid, start)));
    };
    for (const name of ['x', 'y']) if (used.has(name)) add(name, true);
    for (const declaration of equations.parameters.values()) {
      const { name, value, isVector } = declaration;
      const perCell = typeof value !== 'number';
      if (isVector) this.addVector(declaration, grid, start);
      else if (used.has(name)) add(name, perCell);
      if (used.has(`${name}.dx`)) add(`${name}.dx`, perCell);
      if (used.has(`${name}.dy`)) add(`${name}.dy`, perCell && grid.cells.length > 1);
    }
  }

  private add(name: string, perCell: boolean): void {
    if (!perCell) return void this.uniforms.set(name, { value: NaN });
    const buffer = this.workspace.reserve();
    this.buffers.set(name, buffer);
    this.loads[name] = new Load({ buffer });
  }

  private addVector(declaration: Declaration, grid: Grid, start: number): void {
    const vector = declaration.value as Vector;
    const sampler = createSampler(labelOf(declaration), vector, grid, start);
    const names = [`${declaration.name}.x`, `${declaration.name}.y`];
    names.forEach((name, axis) => this.add(name, sampler.perCell && axis < grid.cells.length));
    const set = (time: number): void => sampler.at(time).forEach((part, axis) => this.set(names[axis], part));
    for (const name of isSteady(vector) ? [] : names) {
      const slot = this.uniforms.get(name);
      if (slot) this.changing.set(name, slot);
    }
    (isSteady(vector) ? this.steady : this.unsteady).push(set);
  }

  private set(name: string, value: Component): void {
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

  setTimeStep(step: number): void {
    this.step.value = step;
  }

  readonly uniform = (symbol: Formula): number => this.uniforms.get(symbol.name)?.value ?? NaN;

  /** A model's formula as a kernel sees it, with the given values for the fields. */
  place(formula: Formula, values: Values): Formula {
    return substitute(formula, { ...this.loads, ...values });
  }
}
