/** From a stage to the passes over the grid that carry it out. */
import { sideNames } from '../../core/boundary.js';
import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { constant, type Formula, named, type Operand, where } from '../../core/formula.js';
import type { Grid } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import { Blocks } from '../kernel/blocks.js';
import {
  cellIndex,
  ghostWidth,
  isUniform,
  type KernelDefinition,
  Load,
  reachOf,
  shift,
  type Variable,
} from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import { fieldOf } from './formulas.js';
import type { FieldFormulas, Stage, StageCell } from './system.js';

export const stepSymbol = '@step';

/** It sweeps the whole grid, or just the tiles along the side `2 * axis + side`. */
export interface StagePass extends KernelDefinition {
  readonly edge?: number;
}

/** `repeated` runs as often as the maximum of the last of `once` asks for, if it has one. */
export interface StagePlan {
  readonly once: StagePass[];
  readonly repeated: StagePass[];
}

/** Fields are changed in place, which is safe since neighbours are read only from the arrays that `spare` hands out. */
export function planStage(
  stage: Stage,
  variables: Readonly<Record<string, Variable>>,
  spare: (index: number) => Variable,
  grid?: Grid,
): StagePlan {
  const fields = mapValues(variables, (variable) => new Load(variable));
  const once: StagePass[] = [];
  const repeated: StagePass[] = [];
  let passes = once;
  let used = 0;
  const keep = (values: Readonly<Record<string, Operand>>): FieldFormulas => {
    const loads = new Map<Formula, Load>();
    const kept = mapValues(values, (operand) => {
      const value = constant(operand);
      if (!isUniform(value) && !loads.has(value)) loads.set(value, new Load(spare(used++)));
      return loads.get(value) ?? value;
    });
    passes.push({ stores: [...loads].map(([value, { source }]) => [source as Variable, value]) });
    return kept;
  };
  const cell: StageCell = {
    fields,
    timeStep: named(stepSymbol),
    spacing: grid?.spacing ?? [],
    keep,
    neighbour(value, axis, offset) {
      const moved = shift(value, axis, offset);
      for (const [source, [west, east, south, north]] of reachOf([moved])) {
        const isStraight = west + east === 0 || south + north === 0;
        const isNear = Math.max(west, east, south, north) <= ghostWidth;
        const isKept = !Object.values(variables).includes(source as Variable);
        if (isStraight && isNear && isKept && axis < cell.spacing.length) continue;
        throw invalid(
          `What the stage '${stage.name}' reads of a neighbour`,
          `kept values, at most ${ghostWidth} cells along one axis of the grid`,
          offset,
        );
      }
      return moved;
    },
    edge: (axis, side) => grid?.boundary[sideNames[axis][side]] as 'open',
    addAtEdge(axis, side, amounts) {
      const isHere = side
        ? cellIndex[axis].above((grid?.cells[axis] ?? 1) - 1.5)
        : constant(0.5).above(cellIndex[axis]);
      const stores = Object.entries(amounts).map(
        ([name, amount]) =>
          [variables[name], fieldOf(stage.name, fields, name).plus(where(isHere, amount, 0))] as const,
      );
      passes.push({ stores, edge: 2 * axis + side });
    },
    subdivide(rate) {
      if (passes === repeated) throw invalid(`How often the stage '${stage.name}' subdivides`, 'once', 2);
      once.push({ maxima: [constant(rate)] });
      passes = repeated;
    },
  };
  const changed = stage.step(cell);
  if (!isRecord(changed))
    throw invalid(`What the stage '${stage.name}' returns`, 'an object { field: formula }', changed);
  const stores = Object.entries(changed).map(([name, value]) => {
    fieldOf(stage.name, fields, name);
    return [variables[name], constant(value)] as const;
  });
  if (stores.length > 0) passes.push({ stores });
  return { once, repeated };
}

/** Room for the tiles along each side. The function that it returns lists them, once the workspace is allocated. */
export function reserveEdges(workspace: Workspace): () => Blocks[] {
  const { columns, rows, tileWidth, blockHeight } = workspace;
  const capacity = Math.ceil(columns / tileWidth) + Math.ceil(rows / blockHeight);
  const west = new Blocks(workspace, capacity);
  const east = new Blocks(workspace, capacity);
  const south = new Blocks(workspace, capacity);
  const north = new Blocks(workspace, capacity);
  return () => {
    for (let row = 0; row < rows; row += blockHeight) {
      west.addStrip(0, Math.min(columns, tileWidth), row);
      east.addStrip(columns - 1 - ((columns - 1) % tileWidth), columns, row);
    }
    south.addStrip(0, columns, 0);
    north.addStrip(0, columns, rows - 1 - ((rows - 1) % blockHeight));
    return [west, east, south, north];
  };
}
