/** Takes the patches of a scene through the weather. It knows nothing of their geometry. */
import { checkNumber } from '../../core/checks.js';
import { buck1981, saturationPressure } from '../../core/constants.js';
import { summarised } from '../../core/display.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { symbols } from '../../core/parameter.js';
import type { Progress } from '../../numerics/run/loop.js';
import { compileLaws } from '../../models/fuel/diurnal/air.js';
import { secondsPerDay } from '../../models/fuel/diurnal/solids.js';
import type { Conditioned, ConditioningOptions, FuelCourse, FuelState } from './conditioning.js';
import type { Cover } from './cover.js';
import { type DailyCourse, Patches } from './patches.js';
import { firstCourse, stepEnds } from './schedule.js';
import { towardsSun } from '../../models/fuel/diurnal/sun.js';
import type { Sky, Timeline } from '../../models/fuel/diurnal/weather.js';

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
const mostNumbers = 2 ** 29;
/** In K. Buck's formula is for liquid water, which boils above this. */
const fuelRange = { minimum: 233, maximum: 373 };

class Days {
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
    [this.surfaces, this.sunshine, this.thermal] = [0, 1, 2].map(() => new Float64Array(coverOf.length));
    this.insolation = Float64Array.from(coverOf, (cover) => (cover < 0 ? NaN : 0));
  }

  /** Air that is lifted keeps its vapour, until it is saturated. */
  private vapourAt({ air }: Sky, warming: number): number {
    if (warming >= 0) return air.vapour;
    this.scratch[0] = air.temperature + warming;
    this.saturation(this.scratch, this.scratch);
    return Math.min(air.vapour, this.scratch[0] * air.vapourPerPascal);
  }

  start(sky: Sky, moisture: number, [mean, cosine, sine]: DailyCourse): void {
    this.scene.coverOf.forEach((cover, patch) => {
      const warming = this.scene.warming?.[patch] ?? 0;
      this.surfaces[patch] = sky.air.temperature + warming;
      this.groups[cover]?.start(
        this.slots[patch],
        this.surfaces[patch],
        this.vapourAt(sky, warming),
        moisture,
        [mean + warming, cosine, sine],
      );
    });
  }

  begin(from: number, to: number, sky: Sky): void {
    for (const group of this.groups) group.setStep(from, to, sky.air);
    this.scene.irradiate(sky, this.surfaces, this.sunshine, this.thermal);
  }

  advance(first: number, last: number, width: number, sky: Sky, clock: string): void {
    const { scene, slots, sunshine, thermal, surfaces, insolation } = this;
    const { coverOf, warming, rainShare, area } = scene;
    const [east, north, up] = scene.normal;
    const bearing = sky.windFromDegrees;
    const upwind =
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
      balance.inLee = Math.abs(up[patch]) < 0.98 && east[patch] * upwind[0] + north[patch] * upwind[1] < 0;
      insolation[patch] += width * sunshine[patch];
      const solved = group.step(
        slots[patch],
        this.vapourAt(sky, warmer),
        sky.rain * rainShare[patch],
        area[patch],
      );
      const surface = (surfaces[patch] = group.surfaceTemperature(slots[patch]));
      if (!solved)
        throw new WildfireError(
          'no-convergence',
          `${this.label}: the balance of ${scene.describe(patch)} has no solution at ${clock}. Shorten timeStep.`,
        );
      if (cover.litter && (surface < fuelRange.minimum || surface > fuelRange.maximum)) {
        const place = `${this.label}: at ${clock} the litter of ${scene.describe(patch)} is at ${brief(surface)} K`;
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
    const sums = new Float64Array(6);
    for (let patch = 0; patch < area.length; patch++) {
      if (coverOf[patch] < 0) continue;
      const group = groups[coverOf[patch]];
      sums[0] += area[patch];
      sums[1] += area[patch] * group.temperature(slots[patch]);
      sums[2] += area[patch] * surfaces[patch];
      if (!group.cover.litter) continue;
      sums[3] += area[patch];
      sums[4] += area[patch] * group.moisture(slots[patch]);
      if (withWater) sums[5] += area[patch] * group.storedWater(slots[patch]);
    }
    const [whole, temperature, surface, litter, moisture, water] = sums;
    return {
      moisture: moisture / litter,
      temperature: temperature / whole,
      surfaceTemperature: surface / whole,
      storedWater: water / whole,
      area: whole,
    };
  }
}

const quantities = ['moisture', 'temperature', 'surfaceTemperature'] as const;

function eachQuantity<Value>(make: (quantity: (typeof quantities)[number]) => Value): FuelState<Value> {
  return {
    moisture: make('moisture'),
    temperature: make('temperature'),
    surfaceTemperature: make('surfaceTemperature'),
  };
}

function warningsOf(
  { duration, hours }: Timeline,
  { moisture }: ConditioningOptions,
  { covers }: SunlitScene,
): Warning[] {
  if (!covers.some(({ litter }) => litter)) return [];
  const warnings: Warning[] = [];
  if (moisture === undefined && duration < secondsPerDay) {
    const message = `The fuel had only ${brief(duration / 3600, 3)} hours to forget its guessed start. Begin three days earlier, or give its moisture.`;
    warnings.push({ code: 'short-spin-up', message });
  }
  const rain = hours.findIndex(({ rainMm = 0 }) => rainMm > 0);
  const frost = rain < 0 ? undefined : hours.slice(rain).find(({ temperatureC }) => temperatureC < 0);
  if (frost)
    warnings.push({
      code: 'outside-range',
      message: `It freezes at ${frost.time}, in or after rain, and the model has neither snow nor ice.`,
    });
  return warnings;
}

export function* condition<Values>(
  label: string,
  timeline: Timeline,
  scene: SunlitScene,
  options: ConditioningOptions,
  probes: readonly number[],
  wrap: (values: Float64Array) => Values,
): Generator<Progress, Conditioned<Values>> {
  const { saveAt = [], moisture = 0.1, timeStep } = options;
  checkNumber(`${label}: moisture (in kg/kg)`, moisture, { minimum: 0, maximum: 4 });
  if (timeStep !== undefined)
    checkNumber(`${label}: timeStep (in s)`, timeStep, { minimum: 1, maximum: 3600 });
  if (!(saveAt instanceof Array))
    throw invalid(`${label}: saveAt`, "an array of times such as '2017-07-04T14:00'", saveAt);
  const saved = Array.from(saveAt, (time, index) => timeline.secondsAt(`saveAt[${index}]`, time));
  const count = scene.area.length;
  const ends = stepEnds(timeline, saved, timeStep);
  if (3 * count * saved.length > mostNumbers)
    throw new WildfireError('too-large', `${label}: the snapshots would take over 4 GiB. Save fewer.`);
  const days = new Days(label, scene);
  days.start(timeline.at(0), moisture, firstCourse(timeline));
  const storedBefore = days.means(true).storedWater;

  const maps = (time: number): FuelState<Values> & { time: string } => ({
    time: timeline.clockAt(time),
    ...eachQuantity((quantity) => wrap(scene.area.map((_, patch) => days.read(quantity, patch)))),
  });
  const snapshots: ReturnType<typeof maps>[] = [];
  const [mean, ...courses] = [-1, ...probes].map(() => eachQuantity((): number[] => []));
  const history = {
    start: timeline.clockAt(0),
    time: [0, ...ends],
    airTemperature: [] as number[],
    mean,
    probes: courses,
  };
  const record = (time: number, sky: Sky): void => {
    if (saved.includes(time)) snapshots.push(maps(time));
    history.airTemperature.push(sky.air.temperature);
    const means = days.means();
    for (const quantity of quantities) {
      mean[quantity].push(means[quantity]);
      probes.forEach((patch, index) => courses[index][quantity].push(days.read(quantity, patch)));
    }
  };
  record(0, timeline.at(0));
  for (const [steps, to] of ends.entries()) {
    const from = history.time[steps];
    const sky = timeline.at(to);
    days.begin(from, to, sky);
    for (let first = 0; first < count; first += batch) {
      yield { time: from, fraction: (steps + first / count) / ends.length, steps };
      days.advance(first, Math.min(count, first + batch), to - from, sky, timeline.clockAt(to));
    }
    if (to % secondsPerDay === 0) for (const group of days.groups) group.endDay();
    record(to, sky);
  }
  yield { time: timeline.duration, fraction: 1, steps: ends.length };
  const { storedWater, area } = days.means(true);
  const flow = (name: keyof Patches['water']): number =>
    days.groups.reduce((total, { water }) => total + water[name], 0) / area;
  return {
    ...maps(timeline.duration),
    insolation: wrap(days.insolation),
    skyView: wrap(scene.skyView),
    snapshots,
    history: summarised<FuelCourse>(
      history,
      () => `${history.time.length} points of time, airTemperature, mean, probes`,
    ),
    water: {
      rain: flow('rain'),
      evaporated: flow('evaporated'),
      drained: flow('drained'),
      gained: storedWater - storedBefore,
    },
    warnings: warningsOf(timeline, options, scene),
  };
}
