import { checkNumbers, checkOptions, isRecord } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { indexAfter } from '../../core/series.js';

/** Where a piece of fuel lies. */
export interface FuelPlace {
  /** In m. */
  readonly elevation: number;
  /** ∇z, along x and y. */
  readonly gradient: readonly number[];
  /** Of the canopy, from 0 to 1. */
  readonly cover: number;
}

/**
 * The moisture of one class of dead fuel through a run, for each kind of place. `conditionLandscape` makes it, and a law
 * interpolates in it by its own terrain and canopy.
 */
export interface MoistureTable {
  /** The rising nodes of its axes: ∂z/∂x, ∂z/∂y, the canopy's cover, the elevation in m, and the time in s. */
  readonly axes: Readonly<Record<'slopeX' | 'slopeY' | 'cover' | 'elevation' | 'time', readonly number[]>>;
  /** As fractions of the dry mass. They run along those axes in that order, the first fastest. */
  readonly moistures: readonly number[];
}

const axisNames = ['slopeX', 'slopeY', 'cover', 'elevation', 'time'] as const;

export function isMoistureTable(value: unknown): value is MoistureTable {
  return isRecord(value) && 'axes' in value;
}

export function createMoistureTable(axes: MoistureTable['axes'], moistures: number[]): MoistureTable {
  const { length } = axes.time;
  return summarised(
    { axes, moistures },
    () => `Moistures of ${moistures.length / length} places at ${length} times`,
  );
}

export function checkMoistureTable(label: string, table: MoistureTable): MoistureTable {
  checkOptions(label, table, ['axes', 'moistures']);
  checkOptions(`${label}.axes`, table.axes, axisNames);
  const axes = axisNames.map((name) => {
    const nodes = checkNumbers(`${label}.axes.${name}`, table.axes[name]);
    if (nodes.length === 0 || nodes.some((node, index) => node <= nodes[index - 1]))
      throw invalid(`${label}.axes.${name}`, 'one or more rising numbers', nodes);
    return [name, nodes] as const;
  });
  const size = axes.reduce((product, [, nodes]) => product * nodes.length, 1);
  const { moistures } = table;
  const isMoisture = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value < Infinity;
  if (!(moistures instanceof Array) || moistures.length !== size || !moistures.every(isMoisture))
    throw invalid(`${label}.moistures`, `${size} fractions, one for each node`, moistures);
  return createMoistureTable(Object.fromEntries(axes) as unknown as MoistureTable['axes'], [...moistures]);
}

/** How far beyond its nodes a table still serves, along each axis. Only cliffs are steeper than the steepest node. */
const slack = [1e-3, 1e-3, 0.01, 10, 1e-3];
export const steepestNode = 1;

/** Interpolates linearly along every axis. */
export function tableReader(
  label: string,
  { axes, moistures }: MoistureTable,
): (place: FuelPlace, time: number) => number {
  const nodes = axisNames.map((name) => axes[name]);
  const strides = nodes.map((_, axis) =>
    nodes.slice(0, axis).reduce((product, { length }) => product * length, 1),
  );
  const shares = new Float64Array(nodes.length);
  /** Sets the share of the upper node, and gives the offset of the lower one. */
  const locate = (axis: number, value: number): number => {
    const along = nodes[axis];
    const last = along.length - 1;
    if (value < along[0] - slack[axis] || value > along[last] + slack[axis]) {
      const range = `the ${axisNames[axis]} from ${brief(along[0], 6)} to ${brief(along[last], 6)}`;
      throw new WildfireError(
        'invalid-value',
        `${label} covers ${range}, but is needed at ${brief(value, 6)}. Give conditionLandscape the terrain, the canopy and the until of this run.`,
      );
    }
    const lower = Math.max(0, indexAfter(along, value) - 1);
    shares[axis] = lower < last ? Math.max(0, (value - along[lower]) / (along[lower + 1] - along[lower])) : 0;
    return lower * strides[axis];
  };
  const blend = (axis: number, at: number): number => {
    if (axis < 0) return moistures[at];
    const lower = blend(axis - 1, at);
    return shares[axis] === 0 ? lower : lower + shares[axis] * (blend(axis - 1, at + strides[axis]) - lower);
  };
  const gentler = (slope: number): number => Math.max(-steepestNode, Math.min(steepestNode, slope));
  return ({ elevation, gradient, cover }, time) => {
    const inSpace = locate(0, gentler(gradient[0])) + locate(1, gentler(gradient[1])) + locate(2, cover);
    return blend(nodes.length - 1, inSpace + locate(3, elevation) + locate(4, time));
  };
}
