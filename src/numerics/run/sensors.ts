/** Sensors, which record a run's fields at points. */
import { checkOptions, isRecord, suggest } from '../../core/checks.js';
import { hide } from '../../core/display.js';
import { brief, describe, invalid, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { checkPoint } from '../../core/point-weights.js';
import { mapValues } from '../../core/records.js';
import { createCursor, type Schedule, type ScheduleCursor } from '../time/schedule.js';
import type { Solver } from '../time/solver.js';
import { heapRoom } from './snapshots.js';

/** A sensor with more to say than its position. */
export interface SensorOptions {
  /** `[x, y]`, or `[x]` in 1D, in m. */
  readonly position: readonly number[];
  /** Its position, as text, by default. */
  readonly name?: string;
  /** The names of the fields to record. All of the run's by default. */
  readonly fields?: readonly string[];
  /** When. By default at the start and after every step, which leaves the steps as they are. */
  readonly at?: Schedule;
}

/** What records a run at a point: its position alone, or an object. */
export type Sensor = readonly number[] | SensorOptions;

/** What a sensor has recorded. The values are interpolated linearly between the centres of cells. */
export interface SensorRecord {
  readonly name: string;
  /** In m. */
  readonly position: readonly number[];
  /** In s, in order. */
  readonly times: number[];
  /** By the name of each field, its value at each of the times. */
  readonly fields: Readonly<Record<string, number[]>>;
}

/** A record with its sensor's schedule, by which a resumed run goes on. Copies and logs leave that out. */
export interface ScheduledRecord extends SensorRecord {
  readonly at?: Schedule;
}

/** What the sensors of a kind of run can read. */
export interface Sensing {
  readonly grid: Grid;
  readonly fields: readonly string[];
  /** Those that are recorded only if they are named. */
  readonly extras?: readonly string[];
}

/** The records have taken all the memory that they may. */
export class SensorsFull extends WildfireError {}

/** A number in a growing array, which has room to spare and is copied into the result. */
const bytesPerNumber = 24;
/** JavaScript's arrays hold little more than this. */
const mostNumbers = 1e8;
const remedy = 'Use fewer sensors or fields, or record less often, as with at: { every: 1 }.';

/** A copy of a record, with a schedule. */
export function scheduledRecord(record: SensorRecord, at: Schedule | undefined): ScheduledRecord {
  const { name, position, times, fields } = record;
  const copy = {
    name,
    position: [...position],
    times: times.slice(),
    fields: mapValues(fields, (values) => values.slice()),
  };
  return hide(copy, 'at', at);
}

function checkFields(label: string, given: unknown, { fields, extras = [] }: Sensing): readonly string[] {
  if (given === undefined) return fields;
  if (!Array.isArray(given) || given.length === 0 || given.some((name) => typeof name !== 'string'))
    throw invalid(label, `an array of names, such as ['${fields[0]}']`, given);
  const known = [...fields, ...extras];
  const names = given as string[];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return names;
  throw new WildfireError(
    'invalid-value',
    `${label} names ${describe(unknown)}, which is no field of this run. ${suggest(unknown, known)}`,
  );
}

/** A sensor's record before its first value. */
function emptyRecord(label: string, sensor: unknown, sensing: Sensing): ScheduledRecord {
  if (!isRecord(sensor) && !Array.isArray(sensor))
    throw invalid(label, 'a point, such as [10, 5], or { position, name, fields, at }', sensor);
  const options: Record<string, unknown> = Array.isArray(sensor) ? { position: sensor } : sensor;
  checkOptions(label, options, ['position', 'name', 'fields', 'at']);
  const { name, at } = options;
  if (name !== undefined && typeof name !== 'string') throw invalid(`${label}.name`, 'a string', name);
  const where = Array.isArray(sensor) ? label : `${label}.position`;
  const position = checkPoint(
    name ? `${where}, of ${describe(name)},` : where,
    sensing.grid,
    options.position,
  );
  const fields = checkFields(`${label}.fields`, options.fields, sensing);
  return {
    name: name ?? `(${position.map((coordinate) => brief(coordinate, 10)).join(', ')})`,
    position,
    times: [],
    fields: Object.fromEntries(fields.map((field) => [field, []])),
    at: at as Schedule | undefined,
  };
}

/** What makes a sensor of a resumed run the same as an earlier one. */
function identityOf({ name, position, fields }: SensorRecord): string {
  return JSON.stringify([name, position, Object.keys(fields).sort()]);
}

function isList(at: Schedule | undefined): at is readonly number[] {
  return Array.isArray(at) || at instanceof Float64Array;
}

/** One sensor at work. */
export class SensorRecorder {
  readonly cursor?: ScheduleCursor;
  private readonly record: ScheduledRecord;
  private readonly series: number[][];
  private readers?: ((time: number) => number)[];

  constructor(
    label: string,
    record: SensorRecord,
    at: Schedule | undefined,
    { start, until }: { readonly start: number; readonly until: number },
    /** Whether listed times before the start, and after the end, belong to other parts of a resumed run. */
    { skipsEarlier = false, skipsLater = false } = {},
  ) {
    const isSkipped = (time: number): boolean =>
      (skipsEarlier && time < start) || (skipsLater && time > until);
    const present = isList(at) ? at.filter((time) => !isSkipped(time)) : at;
    if (present !== undefined) this.cursor = createCursor(`${label}.at`, present, start, until);
    this.record = scheduledRecord(record, isList(at) ? [...at] : at && { ...at });
    this.series = Object.values(this.record.fields);
  }

  /** How many numbers each time adds. */
  get width(): number {
    return 1 + this.series.length;
  }

  read(solver: Solver<unknown, unknown>): void {
    const { times, fields, position } = this.record;
    const { time } = solver;
    // A resumed run starts where the record ends.
    if (times[times.length - 1] === time) return;
    const readers = (this.readers ??= Object.keys(fields).map((name) => solver.readerAt!(name, position)));
    times.push(time);
    for (let index = 0; index < readers.length; index++) this.series[index].push(readers[index](time));
  }

  result(): ScheduledRecord {
    return scheduledRecord(this.record, this.record.at);
  }
}

/** All the sensors of a run. */
export class Sensors {
  readonly recorders: SensorRecorder[];
  /** How many more numbers may be recorded. */
  private room = Infinity;

  constructor(
    private readonly label: string,
    given: unknown,
    sensing: Sensing,
    span: { readonly start: number; readonly until: number },
    earlier: readonly ScheduledRecord[] = [],
  ) {
    if (given !== undefined && (!Array.isArray(given) || typeof given[0] === 'number'))
      throw invalid(`${label}: sensors`, 'an array of points or objects, such as [[10, 5]]', given);
    const left = [...earlier];
    const identities = left.map(identityOf);
    const listed = Array.from((given ?? []) as unknown[], (sensor, index) => {
      const name = `${label}: sensors[${index}]`;
      const fresh = emptyRecord(name, sensor, sensing);
      const match = identities.indexOf(identityOf(fresh));
      if (match < 0) return new SensorRecorder(name, fresh, fresh.at, span);
      identities.splice(match, 1);
      return new SensorRecorder(name, left.splice(match, 1)[0], fresh.at, span, { skipsEarlier: true });
    });
    // Those of an earlier run go on, unless others are listed. Their records are kept in any case.
    const inherited = left.map((record, index) => {
      const name = `${label}: resume.sensors[${index}]`;
      if (given !== undefined) return new SensorRecorder(name, record, [], span);
      checkFields(`${name}.fields`, Object.keys(record.fields), sensing);
      return new SensorRecorder(name, record, record.at, span, { skipsEarlier: true, skipsLater: true });
    });
    this.recorders = [...listed, ...inherited];
    if (this.recorders.length > 0) this.checkRoom();
  }

  private checkRoom(): void {
    this.room = Math.min(mostNumbers, Math.floor(heapRoom() / bytesPerNumber));
    const numbers = this.recorders.reduce((total, { cursor, width }) => {
      const times = cursor && cursor.count < Infinity ? cursor.count : 1;
      return total + times * width;
    }, 0);
    if (numbers <= this.room) return;
    throw new WildfireError(
      'too-large',
      `${this.label}: sensors ask for ${numbers} numbers, and there is room for ${this.room}. ${remedy}`,
    );
  }

  read(recorder: SensorRecorder, solver: Solver<unknown, unknown>): void {
    this.room -= recorder.width;
    if (this.room < 0) {
      const when = `at time ${brief(solver.time, 7)} s`;
      throw new SensorsFull(
        'too-large',
        `${this.label}: ${when}, the sensors have filled the memory. ${remedy}`,
      );
    }
    recorder.read(solver);
  }

  /** Copies of what has been recorded so far. */
  results(): SensorRecord[] {
    return this.recorders.map((recorder) => recorder.result());
  }
}
