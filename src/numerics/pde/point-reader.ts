import type { Formula } from '../../core/formula.js';
import { pointWeights } from '../../core/point-weights.js';
import { pointReader } from '../kernel/cell-value.js';
import { Load } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';

/** A field of the current state, or one of the two records of what each cell has been through. */
export function formulaOfField({ cell, arrival, peak }: Storage, name: string): Formula {
  if (name === 'temperature') return cell.temperature;
  if (Object.hasOwn(cell.state, name)) return cell.state[name];
  return new Load(name === 'arrivalTime' ? arrival : peak);
}

/** A function that reads a field at a point between steps. */
export function fieldReader(
  storage: Storage,
  name: string,
  point: readonly number[],
): (time: number) => number {
  const { grid, inputs } = storage.space;
  const formula = formulaOfField(storage, name);
  const read = pointReader(storage.engine, formula, pointWeights('A sensor', grid, point));
  return (time) => {
    // With latent heat the temperature depends on parameters, which may change in time.
    if (!(formula instanceof Load)) inputs.setTime(time);
    return read();
  };
}
