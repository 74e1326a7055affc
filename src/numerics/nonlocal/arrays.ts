/** One convolution of a run: the array that a kernel fills with its source, and those that get its result. */
import { evaluate, nodesOf } from '../../core/algebra.js';
import { sideNames } from '../../core/boundary.js';
import { type ConvolutionEquation, distance } from '../../core/convolution.js';
import type { Formula } from '../../core/formula.js';
import type { Variable } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import { additionFrom, type Beyond } from './beyond.js';
import { Convolver } from './convolver.js';
import type { ArrayRectangle } from './cyclic.js';
import { kernelOf } from './kernel.js';
import type { CellRow } from './weights.js';

/** The ground that a run's arrays stand for. */
export interface ConvolvedGround {
  readonly workspace: Workspace;
  /** The directions in which its cells have neighbours: each one's spacing in m, and the axis of the arrays that it runs along. */
  readonly axes: readonly { readonly spacing: Formula; readonly along?: number }[];
  /** The values of uniform symbols, and a number that rises when they are replaced. */
  readonly inputs: { readonly uniform: (symbol: Formula) => number; readonly revision: number };
  readonly backend: 'wasm' | 'js';
  /** By default there is no source outside the grid. */
  readonly beyond?: Beyond;
  /** How many cells of a line are in use, if not all are. */
  columns?: number;
}

/** An array of results, and the source that it was last made from. */
interface ResultArray extends Variable {
  source?: Float64Array;
  map?: ConvolutionMap;
  columns?: number;
}

interface ConvolutionMap {
  readonly key: string;
  readonly convolver: Convolver;
  readonly addBeyond?: (source: ArrayRectangle, result: ArrayRectangle) => void;
}

/** One term of a central difference of the linear map. */
export interface WeightedConvolver {
  readonly convolver: Convolver;
  readonly weight: number;
}

/** The relative change of a kernel's parameter. The weights are good to about 1e-10, so both errors are near 1e-7. */
const differenceStep = 5e-4;

/** A strip, whose axes all lie along its line or across it, has one row of cells. */
function rowsOf({ workspace: { grid }, axes, inputs }: ConvolvedGround): CellRow[] {
  return grid.cells.flatMap((count, axis) => {
    const sides = axes
      .filter(({ along }) => along === axis)
      .map(({ spacing }) => evaluate(spacing, inputs.uniform));
    const isPeriodic = grid.boundary[sideNames[axis][0]] === 'periodic';
    if (sides.length < 2) return sides.map((spacing) => ({ count, spacing, isPeriodic }));
    return {
      count,
      isPeriodic,
      spacing: 1 / Math.hypot(...sides.map((side) => 1 / side)),
      diagonalsOf: sides,
    };
  });
}

/** Copies a rectangle, and says whether the copy was the same already. */
function keep({ values, start, stride, columns, rows }: ArrayRectangle, copy: Float64Array): boolean {
  let isSame = true;
  for (let row = 0; row < rows; row++) {
    const from = start + row * stride;
    const to = row * columns;
    for (let column = 0; isSame && column < columns; column++)
      isSame = values[from + column] === copy[to + column];
    if (!isSame) copy.set(values.subarray(from, from + columns), to);
  }
  return isSame;
}

export class ConvolutionArrays {
  readonly source: Variable;
  /** No value of the latest result in the first array is larger. */
  bound = 0;
  private readonly results: ResultArray[] = [];
  private readonly parameters: readonly Formula[];
  private current?: ConvolutionMap;
  private revision = NaN;
  private readonly differences = new Map<string, WeightedConvolver[]>();

  constructor(
    readonly equation: ConvolutionEquation,
    private readonly ground: ConvolvedGround,
  ) {
    this.source = { buffer: ground.workspace.reserve() };
    this.parameters = nodesOf(equation.kernel).filter(
      (node) => node.operation === 'symbol' && node.name !== distance.name,
    );
  }

  /** A step may need several results at once. Each must be asked for before the workspace is allocated. */
  result(index: number): Variable {
    return (this.results[index] ??= { buffer: this.ground.workspace.reserve() });
  }

  private get map(): ConvolutionMap {
    const { equation, ground } = this;
    const { inputs, axes, backend, beyond } = ground;
    if (this.current && this.revision === inputs.revision) return this.current;
    const rows = rowsOf(ground);
    const key = JSON.stringify([rows, this.parameters.map(inputs.uniform)]);
    if (this.current?.key !== key) {
      const convolver = new Convolver(kernelOf(equation, inputs.uniform, axes.length), rows, backend);
      this.current = { key, convolver, addBeyond: beyond && additionFrom(beyond, convolver) };
    }
    this.revision = inputs.revision;
    return this.current;
  }

  /** The linear map from the source to a result. It refuses a kernel with no finite integral. */
  get convolver(): Convolver {
    return this.map.convolver;
  }

  /** The slope of the map by a steady parameter. The kernel's own derivative would miss a cut-off that moves. */
  differenceBy(name: string): WeightedConvolver[] {
    const { equation, ground, differences } = this;
    const { inputs, axes, backend } = ground;
    const parameter = this.parameters.find((each) => each.name === name);
    if (!parameter) return [];
    const step = differenceStep * (Math.abs(inputs.uniform(parameter)) || differenceStep);
    const term = (change: number): WeightedConvolver => {
      const moved = (symbol: Formula): number => inputs.uniform(symbol) + (symbol.name === name ? change : 0);
      const convolver = new Convolver(kernelOf(equation, moved, axes.length), rowsOf(ground), backend);
      return { convolver, weight: 0.5 / change };
    };
    if (!differences.has(name)) differences.set(name, [term(step), term(-step)]);
    return differences.get(name) as WeightedConvolver[];
  }

  /** Applies a map to any array of the workspace. */
  apply(convolver: Convolver, source: Variable, result: Variable): void {
    convolver.apply(this.rectangleOf(source), this.rectangleOf(result));
  }

  private rectangleOf({ buffer }: Variable): ArrayRectangle {
    const { workspace, columns = workspace.columns } = this.ground;
    const { heap, layout, rows } = workspace;
    return { values: heap, start: buffer.address, stride: layout.stride, columns, rows };
  }

  /** Makes a result from the source, unless it was made from the very same, as that of a step's first stage is. */
  convolve(index: number): void {
    const { map } = this;
    const { workspace } = this.ground;
    const result = this.results[index];
    const source = this.rectangleOf(this.source);
    result.source ??= new Float64Array(workspace.columns * workspace.rows);
    if (keep(source, result.source) && result.map === map && result.columns === source.columns) return;
    result.map = map;
    result.columns = source.columns;
    const bound = map.convolver.apply(source, this.rectangleOf(result));
    map.addBeyond?.(source, this.rectangleOf(result));
    if (index === 0) this.bound = bound;
  }
}
