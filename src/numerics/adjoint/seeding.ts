/** Adds the seeds of an objective to the cotangents, each when the backward sweep comes to its time. */
import { namesIn } from '../../core/algebra.js';
import type { Formula } from '../../core/formula.js';
import { gradientsIn, gradientValues } from '../../core/gradients.js';
import { indexAfter } from '../../core/series.js';
import { Load } from '../kernel/stencil.js';
import type { JournalEntry, TakenStep } from '../pde/journal.js';
import { formulaOfField } from '../pde/point-reader.js';
import type { Cell } from '../space/cell.js';
import { centralGradient } from '../space/differences.js';
import { adjointKernel, type SweepContext } from './adjoint-kernel.js';
import { flagsOf } from './jumps.js';
import { noGradient } from './refusals.js';
import type { ReadingSeed, Seeds, TotalSeed } from './seeds.js';

/** A formula of the model in a cell. It may hold the gradient of a field, even if the model's own formulas hold none. */
export function objectiveIn(cell: Cell, formula: Formula): Formula {
  const { space } = cell;
  const fields = gradientsIn(space.equations, formula);
  return cell.at(
    formula,
    gradientValues(fields, (name) => centralGradient(space, cell.field(name))),
  );
}

/** A function that adds the slopes of a formula of the model, by the weights in the array of readings. */
export type SeedKernels = (formula: Formula | string) => () => void;

export function createSeedKernels(label: string, context: SweepContext): SeedKernels {
  const { storage, arrays } = context;
  const { cell, current } = storage;
  const cotangents = new Map(Object.keys(current).map((name) => [current[name], arrays.cotangents[name]]));
  const kernels = new Map<Formula | string, () => void>();
  return (key) => {
    if (!kernels.has(key)) {
      const names = typeof key === 'string' ? new Set([key]) : namesIn(key);
      const flag = flagsOf(storage.space.equations).find(({ name }) => names.has(name));
      if (flag)
        throw noGradient(
          label,
          `the objective reads the flag ${flag.name}, which jumps`,
          'Use an arrival time or the biomass',
        );
      const formula = typeof key === 'string' ? formulaOfField(storage, key) : objectiveIn(cell, key);
      kernels.set(
        key,
        adjointKernel(context, [{ formula, cotangent: new Load(arrays.readings) }], cotangents),
      );
    }
    return kernels.get(key) as () => void;
  };
}

/** Applies a kernel with a weight for each cell. */
export function withWeights(
  { arrays }: SweepContext,
  weights: number | Float64Array,
  kernel: () => void,
): void {
  const { workspace, readings } = arrays;
  const { heap, columns, rows } = workspace;
  // Not by `write`, which fills the ghost cells too.
  for (let row = 0; row < rows; row++) {
    const start = workspace.at(readings.buffer, 0, row);
    if (typeof weights === 'number') heap.fill(weights, start, start + columns);
    else heap.set(weights.subarray(row * columns, (row + 1) * columns), start);
  }
  kernel();
  arrays.clear(readings);
}

export class Seeding {
  /** By the index of the entry after which they are read. */
  private readonly readings = new Map<number, ReadingSeed[]>();
  /** The cells whose arrival has a weight, in order of that time. */
  private readonly arriving: number[] = [];
  private readonly arrivalTimes: number[];

  constructor(
    private readonly context: SweepContext,
    private readonly kernels: SeedKernels,
    private readonly entries: readonly JournalEntry[],
    private readonly seeds: Seeds,
  ) {
    const { storage, arrays } = context;
    const times = entries.map(({ time }) => time);
    for (const reading of seeds.readings ?? []) {
      const next = Math.max(1, indexAfter(times, reading.time));
      const share =
        next < times.length ? (reading.time - times[next - 1]) / (times[next] - times[next - 1]) : 0;
      this.schedule(next - 1, reading, 1 - share);
      if (share > 0) this.schedule(next, reading, share);
    }
    const arrivals = storage.read(storage.arrival);
    arrays.clear(arrays.arrivals);
    seeds.arrivalTime?.forEach((weight, cell) => {
      if (weight === 0 || arrivals[cell] === Infinity) return;
      storage.workspace.heap[arrays.addressOf(arrays.arrivals, cell)] = weight;
      this.arriving.push(cell);
    });
    this.arriving.sort((one, other) => arrivals[one] - arrivals[other]);
    this.arrivalTimes = this.arriving.map((cell) => arrivals[cell]);
  }

  private schedule(index: number, reading: ReadingSeed, share: number): void {
    if (!this.readings.has(index)) this.readings.set(index, []);
    this.readings.get(index)?.push({ ...reading, weights: reading.weights.map((weight) => share * weight) });
  }

  /** The seeded cells that the fire may have reached in a step. Rounding can put an arrival just outside its step. */
  arrivalsIn({ start, length }: TakenStep): number[] {
    const [first, last] = [-0.01, 1.01].map((share) => indexAfter(this.arrivalTimes, start + share * length));
    return this.arriving.slice(first, last);
  }

  /** Call while the end of an entry is the current state. */
  add(index: number): void {
    const { totals = [] } = this.seeds;
    const { length } = this.entries;
    for (const total of totals)
      if (index === (total.at === 'start' ? 0 : length - 1)) this.addTotal(total, index);
    const due = this.readings.get(index) ?? [];
    for (const field of new Set(due.map((reading) => reading.field)))
      this.addReadings(
        due.filter((reading) => reading.field === field),
        index,
      );
  }

  private addTotal({ formula, weight, time }: TotalSeed, index: number): void {
    const { storage, ground } = this.context;
    storage.space.inputs.setTime(time ?? this.entries[index].time);
    ground.wakeAll();
    withWeights(this.context, weight, this.kernels(formula));
    ground.noteSeeds();
  }

  private addReadings(readings: readonly ReadingSeed[], index: number): void {
    const { storage, arrays, ground } = this.context;
    const { heap } = storage.workspace;
    const cells = readings.flatMap((reading) => reading.cells);
    const addresses = cells.map((cell) => arrays.addressOf(arrays.readings, cell));
    readings.flatMap(({ weights }) => weights).forEach((weight, place) => (heap[addresses[place]] += weight));
    storage.space.inputs.setTime(this.entries[index].time);
    ground.wake(cells);
    this.kernels(readings[0].field)();
    for (const address of addresses) heap[address] = 0;
    if (readings[0].field !== 'temperature') ground.noteSeeds();
  }
}
