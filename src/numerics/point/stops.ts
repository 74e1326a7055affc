/** Where steps must end, so that none passes over a turn of something that changes in time. */
import type { Course } from './course.js';

/** A law does not say when it turns, so a step ends at least this often in a run. */
const stopsForLaw = 500;
/** How often a law is read between two such stops, in search of a pulse that a step could miss. */
const readingsPerStop = 50;
/** Relative. A smaller change from one reading to the next is rounding. */
const leastChange = 1e-12;

/** The times at which a law changes direction, if it holds a pulse between two stops. A smooth crest is none. */
function pulsesBetween(law: Course['at'], from: number, to: number): number[] {
  const spacing = (to - from) / readingsPerStop;
  const turns: number[] = [];
  let rises = false;
  let falls = false;
  let previous = law(from);
  let previousDirection = 0;
  for (let reading = 1; reading <= readingsPerStop; reading++) {
    const value = law(to - (readingsPerStop - reading) * spacing);
    const change = value - previous;
    const direction = Math.abs(change) > leastChange * Math.abs(value) ? Math.sign(change) : 0;
    if (reading > 1 && direction !== previousDirection) turns.push(from + (reading - 1) * spacing);
    rises ||= direction > 0;
    falls ||= direction < 0;
    previous = value;
    previousDirection = direction;
  }
  return rises && falls && turns.length > 1 ? turns : [];
}

function stopsOfLaw(law: Course['at'], until: number): number[] {
  const regular = Array.from({ length: stopsForLaw }, (_, index) => (until * index) / stopsForLaw);
  return regular.flatMap((from, index) => [from, ...pulsesBetween(law, from, regular[index + 1] ?? until)]);
}

/** In order, and after the start. The last is `until`. */
export function stopsOf(
  courses: readonly Pick<Course, 'at' | 'knots'>[],
  until: number,
  others: readonly number[] = [],
): number[] {
  const times = courses.flatMap(({ at, knots }) => knots ?? stopsOfLaw(at, until)).concat(others);
  const inside = new Set(times.filter((time) => time > 0 && time < until));
  return [...inside].sort((a, b) => a - b).concat(until);
}
