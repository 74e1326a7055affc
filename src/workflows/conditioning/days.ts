/** Takes the patches of a scene through the weather. It knows nothing of their geometry. */
import { buck1981, saturationPressure } from '../../core/constants.js';
import { brief, WildfireError } from '../../core/errors.js';
import { symbols } from '../../core/parameter.js';
import type { Steps } from '../../core/steps.js';
import { type DailyCourse, secondsPerDay } from '../../models/fuel/diurnal/solids.js';
import { towardsSun } from '../../models/fuel/diurnal/sun.js';
import type { Sky, Timeline } from '../../models/fuel/diurnal/weather.js';
import type { Solver } from '../../numerics/time/solver.js';
import type { FuelState } from './conditioning.js';
import type { Cover } from './cover.js';
import { compileLaws } from './litter-step.js';
import { Patches } from './patches.js';
import { firstCourse } from './schedule.js';

/** Patches under one sky. Each array has a value for each patch. */
export interface SunlitScene {
  readonly covers: readonly Cover[];
  /** Its place in `covers`, or −1 for a hole. */
  readonly coverOf: Int16Array;
  /** Of the unit normal, along x, y and up. */
  readonly normal: readonly Float64Array[];
  /** In m², or in any one unit. */
  readonly area: Float64Array;
  /** The rain on it over that on level ground. */
  readonly rainShare: Float64Array;
  /** How much warmer its air is than the station's, in K. */
  readonly warming?: Float64Array;
  /** What a cloud on the ground leaves on it, in kg/(m² s). `irradiate` writes it. */
  readonly fogDrip?: Float64Array;
  readonly skyView: Float64Array;
  /** Of the y axis, clockwise from true north. */
  readonly bearingDegrees: number;
  /** Writes the sunshine and the thermal radiation that fall on each patch, in W/m². */
  irradiate(sky: Sky, surfaces: Float64Array, sunshine: Float64Array, thermal: Float64Array): void;
  describe(patch: number): string;
}

/** Between two looks at the clock. */
const batch = 4096;
/** Of the state: 4 GiB. */
export const mostNumbers = 2 ** 29;
/** In K. Buck's formula is for liquid water, which boils above this. */
const fuelRange = { minimum: 233, maximum: 373 };

/** The weather at the end of a step. */
export interface WeatherMoment {
  /** In s since the start. */
  readonly time: number;
  readonly sky: Sky;
}

/** A value for every patch, at a time in s. */
export interface FuelMaps extends FuelState<Float64Array> {
  readonly time: number;
}

export function eachQuantity<Value>(make: (quantity: keyof FuelState<Value>) => Value): FuelState<Value> {
  return {
    moisture: make('moisture'),
    temperature: make('temperature'),
    surfaceTemperature: make('surfaceTemperature'),
  };
}

/** A step that fails or is cancelled leaves some patches ahead of the others, so only what was recorded is good then. */
export class Days implements Solver<WeatherMoment, FuelMaps> {
  time = 0;
  /** The number of steps taken, with the share of the patches that have taken the next. */
  stepsDone = 0;
  private sky: Sky;
  readonly groups: Patches[];
  /** Each patch's place in its group. */
  private readonly slots: Int32Array;
  private readonly surfaces: Float64Array;
  private readonly sunshine: Float64Array;
  private readonly thermal: Float64Array;
  /** The sunshine that has fallen, in J/m². */
  readonly insolation: Float64Array;
  private readonly saturation = compileLaws([saturationPressure(symbols.temperature, buck1981)]);
  private readonly scratch = new Float64Array(2);

  constructor(
    private readonly label: string,
    private readonly scene: SunlitScene,
    private readonly timeline: Timeline,
    /** Of the steps, in s. */
    private readonly ends: readonly number[],
    /** The litter's at the start, in kg/kg. */
    moisture: number,
  ) {
    const { covers, coverOf } = scene;
    const counts = covers.map(() => 0);
    this.slots = Int32Array.from(coverOf, (cover) => (cover < 0 ? -1 : counts[cover]++));
    if (
      covers.reduce((total, cover, index) => total + Patches.sizeOf(cover) * counts[index], 0) > mostNumbers
    )
      throw new WildfireError(
        'too-large',
        `${label}: the fuel's state would take over 4 GiB. Use fewer cells or layers.`,
      );
    this.groups = covers.map((cover, index) => new Patches(cover, counts[index]));
    this.surfaces = new Float64Array(coverOf.length);
    this.sunshine = new Float64Array(coverOf.length);
    this.thermal = new Float64Array(coverOf.length);
    this.insolation = Float64Array.from(coverOf, (cover) => (cover < 0 ? NaN : 0));
    this.sky = timeline.at(0);
    this.start(this.sky, moisture, firstCourse(timeline));
  }

  /** Air that is lifted keeps its vapour, until it is saturated. */
  private vapourAt({ air }: Sky, warming: number): number {
    if (warming >= 0) return air.vapour;
    this.scratch[0] = air.temperature + warming;
    this.saturation(this.scratch, this.scratch);
    return Math.min(air.vapour, this.scratch[0] * air.vapourPerPascal);
  }

  private start(sky: Sky, moisture: number, course: DailyCourse): void {
    this.scene.coverOf.forEach((cover, patch) => {
      const warming = this.scene.warming?.[patch] ?? 0;
      this.surfaces[patch] = sky.air.temperature + warming;
      this.groups[cover]?.start(
        this.slots[patch],
        this.surfaces[patch],
        this.vapourAt(sky, warming),
        moisture,
        { ...course, mean: course.mean + warming },
      );
    });
  }

  *step(stop: number): Steps<void> {
    const { scene, groups, time: from } = this;
    const count = scene.area.length;
    const whole = Math.floor(this.stepsDone);
    const to = Math.min(stop, this.ends[whole]);
    const sky = this.timeline.at(to);
    for (const group of groups) group.setStep(from, to, sky.air);
    scene.irradiate(sky, this.surfaces, this.sunshine, this.thermal);
    for (let first = 0; first < count; first += batch) {
      this.stepsDone = whole + first / count;
      if (first > 0) yield;
      this.advance(first, Math.min(count, first + batch), to, sky);
    }
    if (to % secondsPerDay === 0) for (const group of groups) group.endDay();
    this.stepsDone = to === this.ends[whole] ? whole + 1 : whole;
    this.time = to;
    this.sky = sky;
  }

  state(): WeatherMoment {
    return { time: this.time, sky: this.sky };
  }

  snapshot(): FuelMaps {
    const maps = eachQuantity((quantity) => this.scene.area.map((_, patch) => this.read(quantity, patch)));
    return { time: this.time, ...maps };
  }

  private advance(first: number, last: number, to: number, sky: Sky): void {
    const width = to - this.time;
    const { scene, slots, sunshine, thermal, surfaces, insolation } = this;
    const { coverOf, warming, rainShare, fogDrip, area } = scene;
    const [east, north, up] = scene.normal;
    const bearing = sky.windFromDegrees;
    const [upwindEast, upwindNorth] =
      bearing === undefined
        ? [0, 0]
        : towardsSun({ zenithDegrees: 90, azimuthDegrees: bearing }, scene.bearingDegrees);
    for (let patch = first; patch < last; patch++) {
      if (coverOf[patch] < 0) continue;
      const group = this.groups[coverOf[patch]];
      const { balance, cover } = group;
      const warmer = warming ? warming[patch] : 0;
      balance.absorbed = (1 - cover.albedo) * sunshine[patch] + cover.emissivity * thermal[patch];
      balance.airTemperature = sky.air.temperature + warmer;
      balance.up = up[patch];
      // As in EnergyPlus, a surface within 11° of level has no lee.
      balance.inLee = Math.abs(up[patch]) < 0.98 && east[patch] * upwindEast + north[patch] * upwindNorth < 0;
      insolation[patch] += width * sunshine[patch];
      const solved = group.step(
        slots[patch],
        this.vapourAt(sky, warmer),
        sky.rain * rainShare[patch] + (fogDrip ? fogDrip[patch] : 0),
        area[patch],
      );
      const surface = group.surfaceTemperature(slots[patch]);
      surfaces[patch] = surface;
      if (!solved)
        throw new WildfireError(
          'no-convergence',
          `${this.label}: the balance of ${scene.describe(patch)} has no solution at ${this.timeline.clockAt(to)}. Shorten timeStep.`,
        );
      if (cover.litter && (surface < fuelRange.minimum || surface > fuelRange.maximum)) {
        const place = `${this.label}: at ${this.timeline.clockAt(to)} the litter of ${scene.describe(patch)} is at ${brief(surface)} K`;
        throw new WildfireError(
          'invalid-value',
          `${place}, and its law of vapour holds from 233 to 373 K. Check the sunshine, the wind and the convection.`,
        );
      }
    }
  }

  read(quantity: keyof FuelState<number>, patch: number): number {
    return this.groups[this.scene.coverOf[patch]]?.[quantity](this.slots[patch]) ?? NaN;
  }

  /** The means by area of the state and of the litter's water. The moisture's is over the litter alone. */
  means(withWater = false): FuelState<number> & { storedWater: number; area: number } {
    const { area, coverOf } = this.scene;
    const { groups, slots, surfaces } = this;
    let wholeArea = 0;
    let temperatureTimesArea = 0;
    let surfaceTimesArea = 0;
    let litterArea = 0;
    let moistureTimesArea = 0;
    let water = 0;
    for (let patch = 0; patch < area.length; patch++) {
      if (coverOf[patch] < 0) continue;
      const group = groups[coverOf[patch]];
      wholeArea += area[patch];
      temperatureTimesArea += area[patch] * group.temperature(slots[patch]);
      surfaceTimesArea += area[patch] * surfaces[patch];
      if (!group.cover.litter) continue;
      litterArea += area[patch];
      moistureTimesArea += area[patch] * group.moisture(slots[patch]);
      if (withWater) water += area[patch] * group.storedWater(slots[patch]);
    }
    return {
      moisture: moistureTimesArea / litterArea,
      temperature: temperatureTimesArea / wholeArea,
      surfaceTemperature: surfaceTimesArea / wholeArea,
      storedWater: water / wholeArea,
      area: wholeArea,
    };
  }
}
