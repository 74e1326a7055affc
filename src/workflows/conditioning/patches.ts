import { type SurfaceAir, screenHeight, windAt } from '../../models/fuel/diurnal/air.js';
import { SurfaceBalance } from '../../models/fuel/diurnal/balance.js';
import { dailyWave, secondsPerDay } from '../../models/fuel/diurnal/solids.js';
import type { Cover } from './cover.js';
import {
  FUEL,
  LIQUID,
  LitterSolver,
  MOISTURE,
  PORES,
  UNKNOWNS,
  VAPOUR,
  WATER,
} from '../../models/fuel/diurnal/litter.js';

/** A daily course of temperature, in K. */
export type DailyCourse = readonly [mean: number, cosine: number, sine: number];

/** The state of all the patches that have one cover, and their steps. */
export class Patches {
  readonly balance: SurfaceBalance;
  /** Summed over the patches' steps, each by its weight, in kg/m². */
  readonly water = { rain: 0, evaporated: 0, drained: 0 };
  /** For each patch: the surface's temperature, the litter, the column, the ground's last daily course, and the present one. */
  private readonly state: Float64Array;
  private readonly stride: number;
  private readonly columnAt: number;
  private readonly courseAt: number;
  private readonly layers: number;
  private readonly solver?: LitterSolver;
  /** The daily wave at the back before and after the step, and at the top after it; then the step in days. */
  private readonly waves = new Float64Array(7);

  constructor(
    readonly cover: Cover,
    private readonly count: number,
  ) {
    this.balance = new SurfaceBalance(cover.convection);
    this.balance.emissivity = cover.emissivity;
    this.solver = cover.litter && new LitterSolver(cover.litter);
    this.layers = cover.litter?.layers ?? 0;
    this.columnAt = 1 + UNKNOWNS * this.layers;
    this.courseAt = this.columnAt + cover.column.count;
    this.stride = Patches.sizeOf(cover);
    this.state = new Float64Array(this.stride * count);
  }

  /** How many numbers a patch holds. */
  static sizeOf({ litter, column }: Cover): number {
    return 7 + UNKNOWNS * (litter?.layers ?? 0) + column.count;
  }

  /** The litter starts at the air's temperature, and the ground as if its top had always followed the air. */
  start(patch: number, temperature: number, vapour: number, moisture: number, course: DailyCourse): void {
    const { state, cover } = this;
    const top = patch * this.stride;
    state[top] = temperature;
    for (let at = top + 1; at < top + this.columnAt; at += UNKNOWNS) {
      state[at + FUEL] = state[at + WATER] = state[at + PORES] = temperature;
      state[at + MOISTURE] = moisture;
      state[at + VAPOUR] = vapour;
    }
    for (let cell = 0; cell < cover.column.count; cell++) {
      const [cosine, sine] = dailyWave(0, cover.depths[cell]);
      state[top + this.columnAt + cell] = course[0] + course[1] * cosine + course[2] * sine;
    }
    state.set(course, top + this.courseAt);
  }

  setStep(from: number, to: number, air: SurfaceAir): void {
    const { column, convection, depths } = this.cover;
    column.setStep(to - from);
    convection.setWind(windAt(air, screenHeight));
    this.solver?.setStep(to - from, air);
    const back = depths[column.count];
    this.waves.set([
      ...dailyWave(from, back),
      ...dailyWave(to, back),
      ...dailyWave(to, -depths[0]),
      (to - from) / secondsPerDay,
    ]);
  }

  /** Advances a patch whose exposure has been written to `balance`. The rain is in kg/(m² s). It returns false if that fails. */
  step(patch: number, vapour: number, rain: number, weight: number): boolean {
    const { state, balance, solver, waves, water } = this;
    const { column, held } = this.cover;
    const top = patch * this.stride;
    const course = top + this.courseAt;
    const ground = column.begin(
      state,
      top + this.columnAt,
      held ?? state[course] + state[course + 1] * waves[0] + state[course + 2] * waves[1],
      held ?? state[course] + state[course + 1] * waves[2] + state[course + 2] * waves[3],
    );
    const resistance = column.topResistance + column.response;
    const days = waves[6];
    if (solver) {
      if (!solver.advance(state, top, balance, vapour, rain, ground, resistance)) return false;
      water.rain += weight * rain * days * secondsPerDay;
      water.evaporated += weight * solver.evaporated;
      water.drained += weight * solver.drained;
    } else state[top] = balance.solve(state[top], ground, resistance);
    column.end(state, top + this.columnAt, solver ? solver.groundFlux : (state[top] - ground) / resistance);
    const first = state[top + this.columnAt];
    const swing = 2 * days * (first - state[course]);
    state[course + 3] += days * first;
    state[course + 4] += swing * waves[4];
    state[course + 5] += swing * waves[5];
    return !Number.isNaN(first);
  }

  /** From now on, the deep soil follows the day that has just ended. */
  endDay(): void {
    for (let course = this.courseAt; course < this.stride * this.count; course += this.stride)
      this.state.copyWithin(course, course + 3, course + 6).fill(0, course + 3, course + 6);
  }

  surfaceTemperature(patch: number): number {
    return this.state[patch * this.stride];
  }

  private mean(patch: number, unknown: number): number {
    let total = 0;
    for (let layer = 0; layer < this.layers; layer++)
      total += this.state[patch * this.stride + 1 + UNKNOWNS * layer + unknown];
    return total / this.layers;
  }

  /** The litter's mean, or the surface's if it is bare. */
  temperature(patch: number): number {
    return this.solver ? this.mean(patch, FUEL) : this.surfaceTemperature(patch);
  }

  /** The litter's mean, with the liquid that it can hold; NaN if there is no litter. */
  moisture(patch: number): number {
    const { solver, cover } = this;
    return solver
      ? this.mean(patch, MOISTURE) + Math.min(cover.litter!.storage, this.mean(patch, LIQUID) / solver.mass)
      : NaN;
  }

  /** In the fuel, on it and in the pores, in kg/m². */
  storedWater(patch: number): number {
    const { mass = 0, pores = 0 } = this.solver ?? {};
    return (
      mass &&
      this.layers *
        (mass * this.mean(patch, MOISTURE) + this.mean(patch, LIQUID) + pores * this.mean(patch, VAPOUR))
    );
  }
}
