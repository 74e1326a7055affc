import { hide } from '../../core/display.js';
import { variesInTime } from '../../core/equations.js';
import { WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import type { Formula } from '../../core/formula.js';
import type { Grid } from '../../core/grid.js';
import { symbols } from '../../core/parameter.js';
import { isUniform } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import type { FireState } from './state.js';

/** For each field, a function that copies it out of the workspace. */
export type FieldReaders = Readonly<Record<string, () => Float64Array>>;

export function createReaders(storage: Storage): FieldReaders {
  const { cell } = storage;
  const fields = cell.space.equations.fields.map(
    ({ name }) => [name, storage.reader(cell.state[name])] as const,
  );
  return { temperature: storage.reader(cell.temperature), ...Object.fromEntries(fields) };
}

/** The fuel in a cell, weighted by the density where that varies. */
export function fuelOf({ cell }: Storage): Formula {
  const { density } = cell.space.equations;
  return isUniform(cell.at(density)) ? symbols.biomass : density.times(symbols.biomass);
}

/** A function that sums the fuel over the cells. */
export function createFuelTotal(storage: Storage): () => number {
  const { cell } = storage;
  const { equations, inputs } = cell.space;
  const total = storage.adder(cell.at(fuelOf(storage)));
  // A density that changes in time must not count as burning.
  return variesInTime(equations, equations.density) ? () => inputs.during(0, total) : total;
}

/** An object whose fields are read, into `cache`, when they are first asked for. */
export function lazyFields(
  names: readonly string[],
  cache: Map<string, Field>,
  read: (name: string) => Field,
): Record<string, Field> {
  const fields = {};
  for (const name of names) {
    const get = (): Field => cache.get(name) ?? (cache.set(name, read(name)).get(name) as Field);
    Object.defineProperty(fields, name, { get, enumerable: true });
  }
  return fields;
}

/** Where a view gets its values. */
export interface ViewSource {
  readonly grid: Grid;
  readonly readers: FieldReaders;
  arrival(): Float64Array;
  peak(): Float64Array;
  burntFraction(): number;
  /** The simulation's present time. */
  now(): number;
}

/** A view's source, and what has been copied from it so far. */
interface Held {
  readonly source: ViewSource;
  fields?: Record<string, Field>;
  arrival?: Field;
  peak?: Field;
  burnt?: number;
}

/** The current state. It copies a field only when that is read, which must be before the next step. */
export class View implements FireState {
  readonly time: number;
  readonly grid: Grid;
  declare private readonly held: Held;

  constructor(source: ViewSource) {
    hide(this, 'held', { source });
    this.time = source.now();
    this.grid = source.grid;
  }

  private get current(): ViewSource {
    if (this.held.source.now() === this.time) return this.held.source;
    throw new WildfireError(
      'not-applicable',
      `The state at ${this.time} s was read after the run had moved on. Read its fields at once, or use saveAt.`,
    );
  }

  get fields(): Record<string, Field> {
    const read = (name: string): Field => toField(this.current.readers[name](), this.grid.cells);
    return (this.held.fields ??= lazyFields(Object.keys(this.held.source.readers), new Map(), read));
  }
  get temperature(): Field {
    return this.fields.temperature;
  }
  get biomass(): Field {
    return this.fields.biomass;
  }
  get burntFraction(): number {
    return (this.held.burnt ??= this.current.burntFraction());
  }
  get arrivalTime(): Field {
    return (this.held.arrival ??= toField(this.current.arrival(), this.grid.cells));
  }
  get peakTemperature(): Field {
    return (this.held.peak ??= toField(this.current.peak(), this.grid.cells));
  }
}
