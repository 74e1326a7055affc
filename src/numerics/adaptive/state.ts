/** What the adaptive solver of the heat equation shows of a step. */
import { type Field, toField } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import type { ErrorEstimate, Trial } from './indicators.js';
import { Tree } from './tree.js';

/** One accepted step, and the estimate of its error. */
export interface HeatStep {
  /** At its end. */
  readonly time: number;
  /** k. */
  readonly timeStep: number;
  readonly cellCount: number;
  /** E, the sum of the next three. */
  readonly estimate: number;
  /** E_h, from the size of the cells. */
  readonly spaceError: number;
  /** E_c, from merging cells. */
  readonly mergingError: number;
  /** E_k, from the length of the step. */
  readonly timeError: number;
}

/** A cell of the adapted mesh. */
export interface HeatCell {
  /** Its south-west and north-east corners. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** How often a cell of the grid was halved for it. */
  readonly level: number;
  /** U. */
  readonly value: number;
  /**
   * P along the axis at its west and east sides, and in 2D its south and north ones. It is linear in between, and `NaN`
   * in a run that failed before its first step.
   */
  readonly flux: readonly number[];
  /** Its part of E_h. The parts add in squares. */
  readonly spaceError: number;
}

/** The solution after a step. */
export interface HeatState extends HeatStep {
  readonly cells: readonly HeatCell[];
  readonly grid: Grid;
  /** The mean of U over each cell of the grid. */
  readonly values: Field;
}

/** What is kept of a step once it is accepted. */
export interface AcceptedStep extends Pick<Trial, 'tree' | 'step' | 'values' | 'fluxes'> {
  readonly estimate: Omit<ErrorEstimate, 'mergingByCell'>;
}

/** The initial values, as a step of no length and no error. */
export function beforeFirstStep(tree: Tree, values: Float64Array): AcceptedStep {
  const fluxes = new Float64Array(2 * tree.dimensions * values.length).fill(NaN);
  const estimate = { spaceByCell: new Float64Array(values.length), space: 0, merging: 0, time: 0 };
  return { tree, step: 0, values, fluxes, estimate };
}

export function stepOf(time: number, { step, values, estimate }: AcceptedStep): HeatStep {
  return {
    time,
    timeStep: step,
    cellCount: values.length,
    estimate: estimate.space + estimate.merging + estimate.time,
    spaceError: estimate.space,
    mergingError: estimate.merging,
    timeError: estimate.time,
  };
}

export function stateOf(time: number, accepted: AcceptedStep): HeatState {
  const { tree, values, fluxes, estimate } = accepted;
  const { grid } = tree;
  const sides = 2 * tree.dimensions;
  const cells = tree.leaves.map(({ level }, cell): HeatCell => {
    const from = grid.cells.map((_, axis) => tree.place(cell, axis, 0));
    const to = grid.cells.map((_, axis) => tree.place(cell, axis, 1));
    const flux = Array.from(fluxes.subarray(sides * cell, sides * (cell + 1)));
    return { from, to, level, value: values[cell], flux, spaceError: estimate.spaceByCell[cell] };
  });
  const { means } = Tree.of(grid).project(tree, values);
  return { ...stepOf(time, accepted), cells, grid, values: toField(means, grid.cells) };
}
