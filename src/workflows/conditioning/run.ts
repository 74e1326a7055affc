/** Runs a scene through the weather, and keeps what the result holds. */
import { summarised } from '../../core/display.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { readValues } from '../../core/options.js';
import type { Steps } from '../../core/steps.js';
import { secondsPerDay } from '../../models/fuel/diurnal/solids.js';
import type { Timeline } from '../../models/fuel/diurnal/weather.js';
import { calculateInSlices } from '../../numerics/run/calculation.js';
import type { Progress } from '../../numerics/run/loop.js';
import type {
  Conditioned,
  ConditionedSoFar,
  ConditioningOptions,
  FuelCourse,
  FuelState,
} from './conditioning.js';
import {
  Days,
  eachQuantity,
  type FuelMaps,
  type WeatherMoment,
  mostNumbers,
  type SunlitScene,
} from './days.js';
import type { Patches } from './patches.js';
import { stepEnds } from './schedule.js';

/** A terrain or a mesh, and what to keep of it. */
export interface Conditioning<Values> {
  readonly label: string;
  readonly timeline: Timeline;
  readonly scene: SunlitScene;
  /** The patches whose course to keep. */
  readonly probes: readonly number[];
  /** Gives a value for each patch in the result's form. */
  readonly wrap: (values: Float64Array) => Values;
  /** Work that completes the scene, and takes about as long as the days. */
  readonly preparation?: { readonly work: Steps<void>; readonly fraction: () => number };
}

const runOptions = {
  moisture: { default: 0.1, unit: 'kg/kg', minimum: 0, maximum: 4 },
  timeStep: { optional: true, unit: 's', minimum: 1, maximum: 3600 },
} as const;

const quantities = ['moisture', 'temperature', 'surfaceTemperature'] as const;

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

/** In s since the start. */
function savedTimes(
  { label, timeline, scene }: Conditioning<unknown>,
  { saveAt = [] }: ConditioningOptions,
): number[] {
  if (!(saveAt instanceof Array))
    throw invalid(`${label}: saveAt`, "an array of times such as '2017-07-04T14:00'", saveAt);
  const saved = Array.from(saveAt, (time, index) => timeline.secondsAt(`saveAt[${index}]`, time));
  if (quantities.length * scene.area.length * saved.length > mostNumbers)
    throw new WildfireError('too-large', `${label}: the snapshots would take over 4 GiB. Save fewer.`);
  return saved;
}

/** A history, and a function that adds the present to it. */
function recorderOf(
  days: Days,
  { timeline, probes }: Conditioning<unknown>,
): { history: FuelCourse; record: (moment: WeatherMoment) => void } {
  const emptyCourse = (): FuelState<number[]> => eachQuantity(() => []);
  const history = {
    start: timeline.clockAt(0),
    time: [] as number[],
    airTemperature: [] as number[],
    mean: emptyCourse(),
    probes: probes.map(emptyCourse),
  };
  const record = ({ time, sky }: WeatherMoment): void => {
    history.time.push(time);
    history.airTemperature.push(sky.air.temperature);
    const means = days.means();
    for (const quantity of quantities) {
      history.mean[quantity].push(means[quantity]);
      probes.forEach((patch, index) => history.probes[index][quantity].push(days.read(quantity, patch)));
    }
  };
  summarised(history, () => `${history.time.length} points of time, airTemperature, mean, probes`);
  return { history, record };
}

function waterBudget(days: Days, storedBefore: number): Conditioned<unknown>['water'] {
  const { storedWater, area } = days.means(true);
  const flow = (name: keyof Patches['water']): number =>
    days.groups.reduce((total, { water }) => total + water[name], 0) / area;
  return {
    rain: flow('rain'),
    evaporated: flow('evaporated'),
    drained: flow('drained'),
    gained: storedWater - storedBefore,
  };
}

export async function condition<Values>(
  conditioning: Conditioning<Values>,
  options: ConditioningOptions,
): Promise<Conditioned<Values>> {
  const { label, timeline, scene, wrap, preparation } = conditioning;
  const { moisture, timeStep } = readValues(label, options, runOptions);
  const saveAt = savedTimes(conditioning, options);
  const ends = stepEnds(timeline, saveAt, timeStep);
  const days = new Days(label, scene, timeline, ends, moisture);
  const storedBefore = days.means(true).storedWater;
  const { history, record } = recorderOf(days, conditioning);
  const warnings = warningsOf(timeline, options, scene);
  const wrapped = (maps: FuelMaps): FuelState<Values> & { time: string } => ({
    time: timeline.clockAt(maps.time),
    ...eachQuantity((quantity) => wrap(maps[quantity])),
  });
  const progress = (ofLoop: Progress): Progress => {
    const ofDays = days.stepsDone / ends.length;
    return { ...ofLoop, fraction: preparation ? (preparation.fraction() + ofDays) / 2 : ofDays };
  };
  const lastGood = (saved: FuelMaps[]): ConditionedSoFar<Values> => ({
    time: days.time,
    snapshots: saved.map(wrapped),
    history,
    warnings,
  });
  const calculation = {
    label,
    until: timeline.duration,
    solver: days,
    saveAt,
    observers: [{ observe: record }],
    preparation: preparation?.work,
    progress,
    lastGood,
  };
  const saved = await calculateInSlices(calculation, options);
  return {
    ...wrapped(days.snapshot()),
    insolation: wrap(days.insolation),
    skyView: wrap(scene.skyView),
    snapshots: saved.map(wrapped),
    history,
    water: waterBudget(days, storedBefore),
    warnings,
  };
}
