/** How a run through the weather starts, and where its steps end. */
import {
  type DailyCourse,
  type DailyWave,
  dailyWave,
  secondsPerDay,
} from '../../models/fuel/diurnal/solids.js';
import type { Timeline } from '../../models/fuel/diurnal/weather.js';
import { evenSteps } from '../../numerics/column/heated.js';

/** In s, shortly before a time that is wanted. */
const shortStep = 900;
/** In s, at other times. */
const longStep = 1800;
/** In s. Litter forgets the error of a step within hours, so steps are short only for this long. */
const memory = 12 * 3600;

/** The air's over the first day, or its mean over a shorter run. */
export function firstCourse(timeline: Timeline): DailyCourse {
  const span = Math.min(secondsPerDay, timeline.duration);
  const times = Array.from({ length: 48 }, (_, index) => (span * (index + 0.5)) / 48);
  const weighted = (weight: (time: number) => number): number =>
    times.reduce(
      (total, time) => total + (weight(time) * timeline.at(time).air.temperature) / times.length,
      0,
    );
  const wave = (part: keyof DailyWave): number =>
    span < secondsPerDay ? 0 : 2 * weighted((time) => dailyWave(time, 0)[part]);
  return { mean: weighted(() => 1), cosine: wave('cosine'), sine: wave('sine') };
}

/** Steps end on the weather's rows, on the times to save and on whole days, and are even in between. */
export function stepEnds(
  { times, duration }: Timeline,
  saved: readonly number[],
  timeStep?: number,
): number[] {
  const days = Array.from({ length: Math.ceil(duration / secondsPerDay) }, (_, day) => day * secondsPerDay);
  const stops = [...new Set([...times, ...saved, ...days, duration])]
    .filter((time) => time > 0 && time <= duration)
    .sort((a, b) => a - b);
  return evenSteps(stops, (from, to) => {
    const isNear = [...saved, duration].some((time) => time >= to && time - to < memory);
    const longest = timeStep ?? (isNear ? shortStep : longStep);
    return Math.ceil((to - from) / longest);
  });
}
