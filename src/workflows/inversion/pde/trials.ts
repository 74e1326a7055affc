/** Runs a model at points of the search, and differentiates its residuals there. */
import type { Misfit } from '../../../analysis/gradients/misfit.js';
import { type Warning, WildfireError } from '../../../core/errors.js';
import { type Field, toField } from '../../../core/field.js';
import type { Grid } from '../../../core/grid.js';
import type { Model } from '../../../core/model.js';
import type { Steps } from '../../../core/steps.js';
import { recordRun } from '../../../numerics/adjoint/recorded-run.js';
import type { Initial } from '../../../numerics/pde/initial.js';
import { reasonOf } from '../../../numerics/run/error.js';
import type { SimulationOptions } from '../../../numerics/run/options.js';
import { uniformPlan } from '../../../numerics/run/refined-run.js';
import type { Run } from '../../../numerics/run/result.js';
import { PdeRun, problemOf } from '../../../numerics/run/simulation.js';
import type { SearchSpace, UnknownPart } from './coordinates.js';

export const label = 'invert';

/** The slopes of a weighted sum of the residuals. */
export interface ResidualSlopes {
  /** By the coordinates. */
  readonly gradient: Float64Array;
  /** The same if the maps were not cut off at their bounds. */
  readonly uncut: Float64Array;
  /** By the cells of each map, in spreads. */
  readonly byCell: readonly Float64Array[];
}

/** A run that can be differentiated until it is closed. */
export interface ModelTrial {
  readonly point: Float64Array;
  readonly run: Run;
  readonly residuals: Float64Array;
  slopes(weights: Float64Array): Steps<ResidualSlopes>;
  close(): void;
}

/** What a run is given for an unknown. */
export type UnknownValue = number | Field | (number | Field)[];

/** Collects what belongs to the numbers and to the maps by the unknowns' names, with an array for a vector. */
export function byUnknown(
  { numbers, maps }: SearchSpace,
  grid: Grid,
  ofNumbers: readonly number[],
  ofMaps: readonly Float64Array[],
): Record<string, UnknownValue> {
  const values: Record<string, UnknownValue> = {};
  const put = ({ name, axis }: UnknownPart, value: number | Field): void => {
    values[name] = axis === undefined ? value : [...((values[name] ?? []) as (number | Field)[]), value];
  };
  ofNumbers.forEach((value, index) => put(numbers[index].part, value));
  ofMaps.forEach((map, index) => put(maps[index].part, toField(map, grid.cells)));
  return values;
}

/** Runs to the end, without a record. */
export function* plainRun(model: Model, options: SimulationOptions): Steps<PdeRun> {
  const problem = problemOf(label, model, options);
  const simulation = new PdeRun(problem, uniformPlan(problem), options);
  yield* simulation.loop.run();
  return simulation;
}

export class TrialRunner {
  /** How many fires have been run. */
  count = 0;
  /** Why the last trial that failed did so. */
  lastFailure?: string;
  /** What the backward sweeps have last warned of, by code. */
  readonly warnings = new Map<string, Warning>();
  private readonly parts: readonly UnknownPart[];
  private readonly open = new Set<{ close(): void }>();

  /** `options` are those of every trial. */
  constructor(
    private readonly model: Model,
    private readonly options: SimulationOptions,
    private readonly grid: Grid,
    readonly misfit: Misfit,
    readonly space: SearchSpace,
  ) {
    this.parts = [...space.numbers, ...space.maps].map(({ part }) => part);
  }

  valuesAt(point: Float64Array): Record<string, UnknownValue> {
    const { space } = this;
    const numbers = space.numbers.map((number, index) => number.valueAt(point[index]));
    const maps = space.heightsIn(point).map((heights, index) => space.maps[index].valuesAt(heights));
    return byUnknown(space, this.grid, numbers, maps);
  }

  /** The model and the initial fields with some values of the unknowns. */
  inputsOf(values: Record<string, UnknownValue>): { model: Model; initial: Initial | undefined } {
    const [fields, parameters] = [true, false].map((isInitial) =>
      this.parts
        .filter((part) => part.isInitial === isInitial)
        .map(({ name }) => [name, values[name]] as const),
    );
    const { initial } = this.options;
    return {
      model: this.model.set(Object.fromEntries(parameters)),
      initial: fields.length === 0 ? initial : { ...initial, ...(Object.fromEntries(fields) as Initial) },
    };
  }

  *trialAt(point: Float64Array): Steps<ModelTrial> {
    const { model, initial } = this.inputsOf(this.valuesAt(point));
    const names = new Set(this.parts.filter(({ isInitial }) => !isInitial).map(({ name }) => name));
    this.count++;
    const recorded = yield* recordRun(label, model, { ...this.options, initial } as SimulationOptions, [
      ...names,
    ]);
    this.open.add(recorded);
    const residuals = this.misfit.residuals(recorded.run);
    const { space, warnings } = this;
    return {
      point,
      run: recorded.run,
      residuals: residuals.values,
      *slopes(weights) {
        const found = yield* recorded.slopes(residuals.seeds(weights));
        for (const warning of found.warnings) warnings.set(warning.code, warning);
        return inCoordinates(space, point, ({ name, isInitial, axis = 0 }) => {
          const slope = (isInitial ? found.initial : found.parameters)[name] as UnknownValue;
          return Array.isArray(slope) ? slope[axis] : slope;
        });
      },
      close: () => this.open.delete(recorded) && recorded.close(),
    };
  }

  /**
   * The residuals after a step of at most `reach` standard deviations of the prior. For that step the maps are not cut
   * off: they start just far enough within their bounds.
   */
  *residualsNear(point: Float64Array, step: Float64Array, reach: number): Steps<Float64Array> {
    const { space } = this;
    const numbers = space.numbers.map((number, index) => number.valueAt(point[index] + step[index]));
    const changes = space.mapsAlong(step);
    const maps = space.heightsIn(point).map((heights, index) => {
      const map = space.maps[index];
      const values = map.valuesAt(heights, 2 * reach * Math.sqrt(map.variance));
      return values.map((value, cell) => value + map.spread * changes[index][cell]);
    });
    const { model, initial } = this.inputsOf(byUnknown(space, this.grid, numbers, maps));
    this.count++;
    const simulation = yield* plainRun(model, { ...this.options, initial } as SimulationOptions);
    return this.misfit.residuals(simulation.result()).values;
  }

  /** Gives nothing if the model refuses its values or its run fails. The first trial has shown that the options are sound. */
  *unlessItFails<Result>(work: Steps<Result>): Steps<Result | undefined> {
    try {
      return yield* work;
    } catch (error) {
      if (!(error instanceof WildfireError)) throw error;
      this.lastFailure = reasonOf(error);
      return undefined;
    }
  }

  /** Closes the trials that are still open. */
  close(): void {
    for (const recorded of this.open) recorded.close();
    this.open.clear();
  }
}

function inCoordinates(
  space: SearchSpace,
  point: Float64Array,
  slopeOf: (part: UnknownPart) => number | Field,
): ResidualSlopes {
  const byCell = space.maps.map(({ part, spread }) =>
    (slopeOf(part) as Field).data.map((slope) => slope * spread),
  );
  const byFreeCell = space.heightsIn(point).map((heights, index) => {
    const [low, high] = space.maps[index].part.bounds;
    return space.maps[index]
      .uncutAt(heights)
      .map((value, cell) => (value < low || value > high ? 0 : byCell[index][cell]));
  });
  const byNumber = space.numbers.map((number, index) => {
    const slope = slopeOf(number.part);
    const total = typeof slope === 'number' ? slope : slope.data.reduce((sum, each) => sum + each, 0);
    return total * number.slopeAt(point[index]);
  });
  const [gradient, uncut] = [byFreeCell, byCell].map((maps) => space.directionOf(maps));
  gradient.set(byNumber);
  uncut.set(byNumber);
  return { gradient, uncut, byCell };
}
