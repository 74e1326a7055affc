/** How a member of a model or of the gas is lit: by patches, or by a hot start. */
import type { BurntPatch } from '../../core/burnt-patch.js';
import { isRecord } from '../../core/checks.js';
import type { Grid } from '../../core/grid.js';
import type { Coefficient } from '../../core/shapes.js';
import { checkIgnition } from '../../numerics/fronts/ignition.js';
import { hotStart, movedShape } from './initial-fields.js';
import { type BurntPatches, isMoved, middleOf, movedPatches } from './patches.js';
import type { Member, RiskIgnition } from './subject.js';

interface FireStart<Fields> {
  readonly initial: Fields;
  readonly ignition?: BurntPatches;
}

/** As plain data, so that equal patches give equal jobs. They may lie off the grid, since a member may move them. */
export function readPatches(
  label: string,
  ignition: unknown,
  grid: Grid,
  start = 0,
): BurntPatch[] | undefined {
  if (ignition === undefined) return undefined;
  return checkIgnition(label, ignition, start, grid.cells.length).map(({ saved }) => saved);
}

/** The name of what a member's `x` or `y` moves. Any other name moves nothing. */
export function whatMoves(name: string, hasPatches: boolean): string[] {
  if (name !== 'x' && name !== 'y') return [];
  return [hasPatches ? 'ignition' : 'temperature'];
}

/** A member's `x` and `y` move the patches, or else the shape of the initial temperature. */
export function movedStart<Fields extends { readonly temperature?: Coefficient }>(
  { initial, ignition }: FireStart<Fields>,
  member: Member,
): FireStart<Fields> {
  if (ignition) return { initial, ignition: movedPatches(ignition, member) };
  if (!isMoved(member)) return { initial, ignition };
  return { initial: { ...initial, temperature: movedShape(initial.temperature, member) }, ignition };
}

/** No initial temperature is a plain array, or has these keys without being a shape. */
function isPatches(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(isRecord);
  return (
    isRecord(value) && !('shape' in value) && ['center', 'radius', 'polygon'].some((key) => key in value)
  );
}

export function readFireIgnition(label: string, ignition: unknown, grid: Grid, start = 0): RiskIgnition {
  if (!isPatches(ignition)) return hotStart(label, ignition, grid);
  const patches = readPatches(label, ignition, grid, start) as BurntPatch[];
  return { member: { ignition }, place: () => middleOf(patches) };
}
