import { checkNumber, checkOptions, checkPair } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import type { GridFront } from '../../numerics/fronts/grid-front.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import type { IgnitionPatch } from '../../numerics/fronts/patch.js';
import {
  ArrivalRecord,
  checkStepCount,
  type FrontMethod,
  type FrontProblem,
} from '../../numerics/fronts/problem.js';
import type { TapeReader, TapeWriter } from '../../numerics/fronts/tape.js';
import type { Resumed } from '../../numerics/run/front-options.js';
import type { FrontRun, FrontState } from '../../numerics/run/front-result.js';
import { runFront } from '../../numerics/run/front-run.js';
import { createGridFront, type LevelSetOptions } from '../../numerics/run/level-set-front.js';
import type { Landing } from '../../models/flames/spotting/landing.js';
import { blur, type ScatterWeights, landingKernel, scatter } from './scatter.js';

/** Firebrands, which fly a lognormal distance from all burnt ground. */
export interface Firebrands extends Landing {
  /** Where they fly, as a vector `[east, north]` of any length. */
  readonly direction: readonly number[];
  /** τ where they fall, in s. 60 by default. */
  readonly ignitionDelay?: number;
}

/** What reaches the ground beyond a randomised front. */
export interface Exposure {
  /** P, from 0 to 1: the chance that the front, moved by turbulence and firebrands, covers each cell. */
  readonly probability: Field;
  /** ∫ P/τ dt. A cell ignites when it reaches 1. */
  readonly dose: Field;
}

/** Options of {@link randomisedFront}. */
export interface RandomisedOptions extends LevelSetOptions<FrontState & Exposure> {
  /** D, the turbulent diffusivity, in m²/s. */
  readonly diffusivity: number;
  /** τ for turbulent heat, in s: how long a cell takes to ignite where P is 1. 600 by default. */
  readonly ignitionDelay?: number;
  /** None by default. */
  readonly firebrands?: Firebrands;
}

const label = 'randomisedFront';
/** How often P is worked out, in each ignition delay. The dose is then within 0.1% of its integral beside a straight front. */
const updatesPerDelay = 4;

function checkFirebrands(
  firebrands: Firebrands,
  { speedField }: FrontProblem,
): { kernel: ScatterWeights; delay: number } {
  const name = `${label}: firebrands`;
  checkOptions(name, firebrands, ['median', 'sigma', 'direction', 'ignitionDelay']);
  checkNumber(`${name}.median (in m)`, firebrands.median, { positive: true });
  checkNumber(`${name}.sigma`, firebrands.sigma, { positive: true });
  const direction = checkPair(`${name}.direction`, firebrands.direction);
  if (Math.hypot(...direction) === 0)
    throw invalid(`${name}.direction`, 'a vector that is not zero', direction);
  return {
    kernel: landingKernel(firebrands, direction, speedField.grid),
    delay: checkNumber(`${name}.ignitionDelay (in s)`, firebrands.ignitionDelay ?? 60, { positive: true }),
  };
}

/** P and P/τ in each cell. */
interface ExposureMaps {
  readonly probability: Float64Array;
  readonly doseRate: Float64Array;
}

class RandomisedFront implements FrontMethod<Exposure> {
  private readonly problem: FrontProblem;
  /** Ω, which the front on the grid moves. The run's own arrivals also count the cells where P exceeds ½. */
  private readonly region: ArrivalRecord;
  private readonly front: GridFront;
  private readonly diffusivity: number;
  private readonly delay: number;
  private readonly firebrands?: { kernel: ScatterWeights; delay: number };
  private readonly interval: number;
  private readonly dose: Float64Array;
  private reach: ExposureMaps;

  readonly extras = {
    probability: (): Field => toField(this.reach.probability.slice(), this.problem.speedField.grid.cells),
    dose: (): Field => toField(this.dose.slice(), this.problem.speedField.grid.cells),
  };

  constructor(
    problem: FrontProblem,
    { diffusivity, ignitionDelay = 600, firebrands, maximumStep }: Partial<RandomisedOptions>,
  ) {
    this.problem = problem;
    this.diffusivity = checkNumber(`${label}: diffusivity (in m²/s)`, diffusivity, { minimum: 0 });
    this.delay = checkNumber(`${label}: ignitionDelay (in s)`, ignitionDelay, { positive: true });
    if (firebrands !== undefined) this.firebrands = checkFirebrands(firebrands, problem);
    this.interval = Math.min(this.delay, this.firebrands?.delay ?? Infinity) / updatesPerDelay;
    checkStepCount(problem.speedField, this.interval);
    this.region = new ArrivalRecord(problem.speedField.grid);
    this.front = createGridFront({ ...problem, arrivals: this.region }, maximumStep);
    this.dose = new Float64Array(this.region.times.length);
    this.reach = this.reachAt(0);
  }

  ignite(patches: readonly IgnitionPatch[], time: number): void {
    this.front.ignite(patches, time);
    this.reach = this.reachAt(time);
    this.publish();
  }

  save(tape: TapeWriter, time: number): void {
    for (const values of [this.region.times, this.dose, this.reach.probability, this.reach.doseRate])
      tape.writeAll(values);
    this.front.save(tape, time);
  }

  restore(tape: TapeReader, time: number): void {
    const { length } = this.dose;
    tape.readAll(length).forEach((arrival, cell) => this.region.record(cell, arrival));
    this.dose.set(tape.readAll(length));
    this.reach = { probability: tape.readAll(length), doseRate: tape.readAll(length) };
    this.front.restore(tape, time);
    this.publish();
  }

  private reachAt(time: number): ExposureMaps {
    const { grid } = this.problem.speedField;
    const deviation = Math.sqrt(2 * this.diffusivity * time);
    const burnt = this.region.times.map((arrival) => (arrival <= time ? 1 : 0));
    const probability = blur(burnt, deviation, grid).map((chance) => Math.min(1, chance));
    const doseRate = probability.map((chance) => chance / this.delay);
    if (this.firebrands) {
      const { kernel, delay } = this.firebrands;
      // The lee side is where the firebrands reach further than turbulence alone.
      blur(scatter(burnt, kernel, grid), deviation, grid).forEach((chance, cell) => {
        if (chance <= probability[cell]) return;
        probability[cell] = Math.min(1, chance);
        doseRate[cell] = chance / delay;
      });
    }
    return { probability, doseRate };
  }

  private publish(): void {
    const { times, normals } = this.region;
    times.forEach((time, cell) => this.problem.arrivals.record(cell, time, normals[cell]));
    // A blurred front has no edge within a cell.
    if (this.diffusivity === 0 && !this.firebrands) this.problem.arrivals.partial = this.region.partial;
  }

  step(from: number, stop: number): number {
    const { speedField, arrivals } = this.problem;
    const end = Math.min(stop, (Math.floor(from / this.interval + 1e-9) + 1) * this.interval);
    for (let time = from; time < end;) time = this.front.step(time, end);
    const before = this.reach;
    const after = this.reachAt(end);
    this.reach = after;
    const when = (earlier: number, later: number, level: number): number =>
      from + ((end - from) * (level - earlier)) / (later - earlier);
    const lit: number[] = [];
    this.dose.forEach((earlier, cell) => {
      const dose = earlier + 0.5 * (end - from) * (before.doseRate[cell] + after.doseRate[cell]);
      this.dose[cell] = dose;
      if (this.region.times[cell] < Infinity) return;
      const likely = after.probability[cell] > 0.5;
      if (!(likely || dose >= 1) || !speedField.burns(cell)) return;
      if (likely)
        arrivals.record(
          cell,
          Math.max(from, when(Math.min(0.5, before.probability[cell]), after.probability[cell], 0.5)),
        );
      if (dose < 1) return;
      this.region.record(cell, when(earlier, dose, 1));
      lit.push(cell);
    });
    this.front.igniteCenters(lit, end);
    this.publish();
    return end;
  }
}

/**
 * A level-set front whose position is blurred by turbulence and carried downwind by firebrands, after Egorova, Trucchia
 * and Pagnini (2021). A cell counts as burnt once P exceeds ½, and starts a fire of its own once its dose reaches 1, so
 * the fire can leap a firebreak. It follows probabilities and draws no random numbers.
 */
export function randomisedFront(
  law: SpreadLaw,
  options: RandomisedOptions | Resumed<RandomisedOptions>,
): Promise<FrontRun<Exposure> & Exposure> {
  return runFront<Exposure>(law, options, {
    name: label,
    settingNames: ['maximumStep', 'diffusivity', 'ignitionDelay', 'firebrands'],
    snapshotFields: 3,
    create: (problem, settings) => new RandomisedFront(problem, settings),
  });
}
