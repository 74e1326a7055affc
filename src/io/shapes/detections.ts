/** The times of a satellite's detections, in the fields that FIRMS gives them. */
import { describe, errorAbout, type Warning, warningFrom } from '../../core/errors.js';
import { minuteNumber, timeOf } from '../../models/weather/hour.js';
import { badFile } from '../text.js';
import { onlyDate } from '../weather/dates.js';
import { parseOffset } from '../weather/times.js';
import type { MapShape } from './shape.js';

function fieldOf({ attributes }: MapShape, name: string): unknown {
  return Object.entries(attributes?.values ?? {}).find(
    ([key]) => key.toLowerCase().replace(/[ _]/, '') === name,
  )?.[1];
}

export const isDetection = (shape: MapShape): boolean =>
  shape.kind === 'point' && fieldOf(shape, 'acqdate') !== undefined;

/** FIRMS's archive marks volcanoes, factories and the like with a type from 1 to 3. */
export const isOtherSource = (shape: MapShape): boolean =>
  isDetection(shape) && Number(fieldOf(shape, 'type')) > 0;

/** In minutes since 1970, UTC. */
function timeOfDetection(shape: MapShape): number | undefined {
  const date = fieldOf(shape, 'acqdate');
  // A date of a .dbf file comes as the local midnight.
  const day =
    date instanceof Date
      ? timeOf(date.getTime() / 60_000 - date.getTimezoneOffset()).slice(0, 10)
      : onlyDate(String(date));
  const [, hour, minute] =
    /^(\d\d?):?(\d\d)(:00)?$/.exec(String(fieldOf(shape, 'acqtime')).padStart(4, '0')) ?? [];
  return minuteNumber(`${day}T${hour}:${minute}`);
}

/** In minutes since 1970, UTC. */
export function checkStart(label: string, start: unknown): number {
  const [, time, zone] = /^(.{16}(?::00)?) ?(.+)$/.exec(typeof start === 'string' ? start : '') ?? [];
  const minutes = minuteNumber(time);
  const offset = /^\d/.test(zone) ? undefined : parseOffset(zone ?? '');
  if (minutes !== undefined && offset !== undefined) return minutes - offset;
  throw errorAbout(
    'invalid-value',
    label,
    `must be a time with its zone, such as '2024-08-02T12:00-07:00' or '2024-08-02T19:00Z', but got ${describe(start)}.`,
  );
}

/** In s after the start. What was seen before then burns from the start. */
export function delayOf(label: string, shape: MapShape, start: number): number {
  const minutes = timeOfDetection(shape);
  if (minutes !== undefined) return 60 * Math.max(0, minutes - start);
  const given = ['acqdate', 'acqtime'].map((name) => describe(fieldOf(shape, name))).join(' and ');
  throw badFile(
    label,
    `${shape.paths[0].where} has the acq_date and acq_time ${given}. Write them as FIRMS does, as in 2024-08-02 and 2030`,
  );
}

/** In minutes. Satellites that follow each other pass within this time. */
const onePass = 120;

/** For detections that are all lit at once. */
export function spanWarnings(detections: readonly MapShape[]): Warning[] {
  const times = Float64Array.from(detections, (shape) => timeOfDetection(shape) ?? NaN).sort();
  const dates = new Set(detections.map((shape) => String(fieldOf(shape, 'acqdate'))));
  const span = times[times.length - 1] - times[0];
  if (Number.isNaN(span) ? dates.size <= 1 : span <= onePass) return [];
  const when = Number.isNaN(span)
    ? `on ${dates.size} days`
    : `from ${timeOf(times[0])} to ${timeOf(times[0] + span)} UTC`;
  const problem = `The detections were made ${when}, but all burn from the start.`;
  const text = 'Pass the time of the start as the option start, to light each at its own time.';
  return [warningFrom('assumed-value', { problem, remedy: { text, option: 'start' } })];
}
