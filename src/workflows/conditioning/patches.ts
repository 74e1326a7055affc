import { type SurfaceAir, screenHeight, windAt } from '../../models/fuel/diurnal/air.js';
import { SurfaceBalance } from '../../models/fuel/diurnal/balance.js';
import { FUEL, LIQUID, MOISTURE, PORES, UNKNOWNS, VAPOUR, WATER } from '../../models/fuel/diurnal/litter.js';
import {
  type DailyCourse,
  type DailyWave,
  dailyWave,
  secondsPerDay,
} from '../../models/fuel/diurnal/solids.js';
import { balanceSurface } from '../../numerics/column/surface.js';
import type { Cover } from './cover.js';
import { LitterStep } from './litter-step.js';

/** A daily course of temperature, as it lies in the state. */
const MEAN = 0;
const COSINE = 1;
const SINE = 2;
const COURSE = 3;

const noWave: DailyWave = { cosine: NaN, sine: NaN };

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
  private readonly litter?: LitterStep;
  /** The daily wave at the back before and after the step, and at the top after it. */
  private backBefore = noWave;
  private backAfter = noWave;
  private topAfter = noWave;
  /** The step, in days. */
  private days = NaN;

  constructor(
    readonly cover: Cover,
    private readonly count: number,
  ) {
    this.balance = new SurfaceBalance(cover.convection);
    this.balance.emissivity = cover.emissivity;
    this.layers = cover.litter?.layers ?? 0;
    this.columnAt = 1 + UNKNOWNS * this.layers;
    this.courseAt = this.columnAt + cover.column.count;
    this.stride = Patches.sizeOf(cover);
    this.state = new Float64Array(this.stride * count);
    this.litter = cover.litter && new LitterStep(cover.litter, this.state, this.balance);
  }

  /** How many numbers a patch holds. */
  static sizeOf({ litter, column }: Cover): number {
    return 1 + UNKNOWNS * (litter?.layers ?? 0) + column.count + 2 * COURSE;
  }

  /** The litter starts at the air's temperature, and the ground as if its top had always followed the air. */
  start(patch: number, temperature: number, vapour: number, moisture: number, course: DailyCourse): void {
    const { state, cover } = this;
    const top = patch * this.stride;
    state[top] = temperature;
    for (let at = top + 1; at < top + this.columnAt; at += UNKNOWNS) {
      state[at + FUEL] = temperature;
      state[at + WATER] = temperature;
      state[at + PORES] = temperature;
      state[at + MOISTURE] = moisture;
      state[at + VAPOUR] = vapour;
    }
    state.set([course.mean, course.cosine, course.sine], top + this.courseAt);
    for (let cell = 0; cell < cover.column.count; cell++)
      state[top + this.columnAt + cell] = this.following(
        top + this.courseAt,
        dailyWave(0, cover.depths[cell]),
      );
  }

  /** The temperature that the course which lies at a place gives where the daily wave is as stated. */
  private following(course: number, { cosine, sine }: DailyWave): number {
    const { state } = this;
    return state[course + MEAN] + state[course + COSINE] * cosine + state[course + SINE] * sine;
  }

  setStep(from: number, to: number, air: SurfaceAir): void {
    const { column, convection, depths } = this.cover;
    column.setStep(to - from);
    convection.setWind(windAt(air, screenHeight));
    this.litter?.bed.setStep(to - from, air);
    this.backBefore = dailyWave(from, depths[column.count]);
    this.backAfter = dailyWave(to, depths[column.count]);
    this.topAfter = dailyWave(to, -depths[0]);
    this.days = (to - from) / secondsPerDay;
  }

  /** Advances a patch whose exposure has been written to `balance`. The rain is in kg/(m² s). It returns false if that fails. */
  step(patch: number, vapour: number, rain: number, weight: number): boolean {
    const { state, litter, water, days, topAfter } = this;
    const { column, held } = this.cover;
    const top = patch * this.stride;
    const cells = top + this.columnAt;
    const yesterday = top + this.courseAt;
    const today = yesterday + COURSE;
    const backBefore = held ?? this.following(yesterday, this.backBefore);
    const backAfter = held ?? this.following(yesterday, this.backAfter);
    const ground = column.begin(state, cells, backBefore, backAfter);
    const resistance = column.topResistance + column.response;
    if (litter) {
      if (!litter.advance(top, vapour, rain, ground, resistance)) return false;
      water.rain += weight * rain * days * secondsPerDay;
      water.evaporated += weight * litter.evaporated;
      water.drained += weight * litter.drained;
    } else state[top] = balanceSurface(this.balance, state[top], ground, resistance);
    column.end(state, cells, litter ? litter.groundFlux : (state[top] - ground) / resistance);
    const first = state[cells];
    const swing = 2 * days * (first - state[yesterday + MEAN]);
    state[today + MEAN] += days * first;
    state[today + COSINE] += swing * topAfter.cosine;
    state[today + SINE] += swing * topAfter.sine;
    return !Number.isNaN(first);
  }

  /** From now on, the deep soil follows the day that has just ended. */
  endDay(): void {
    for (let yesterday = this.courseAt; yesterday < this.stride * this.count; yesterday += this.stride) {
      const today = yesterday + COURSE;
      this.state.copyWithin(yesterday, today, today + COURSE);
      this.state.fill(0, today, today + COURSE);
    }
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
    return this.litter ? this.mean(patch, FUEL) : this.surfaceTemperature(patch);
  }

  /** The litter's mean, with the liquid that it can hold; NaN if there is no litter. */
  moisture(patch: number): number {
    const { litter, cover } = this;
    if (!litter) return NaN;
    const clinging = Math.min(cover.litter!.storage, this.mean(patch, LIQUID) / litter.bed.mass);
    return this.mean(patch, MOISTURE) + clinging;
  }

  /** In the fuel, on it and in the pores, in kg/m². */
  storedWater(patch: number): number {
    if (!this.litter) return 0;
    const { mass, pores } = this.litter.bed;
    const inLayer =
      mass * this.mean(patch, MOISTURE) + this.mean(patch, LIQUID) + pores * this.mean(patch, VAPOUR);
    return this.layers * inLayer;
  }
}
