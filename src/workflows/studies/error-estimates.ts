/** Chooses the members of a study whose error is measured, and interpolates between them for the rest. */
import { isRecord } from '../../core/checks.js';
import { finiteRange } from '../../core/display.js';
import { brief } from '../../core/errors.js';
import { centerOf, isShape } from '../../core/shapes.js';
import { warningLevel } from '../../numerics/accuracy/warnings.js';
import { distanceBetween, interpolate } from '../../numerics/solvers/interpolation.js';
import type { MemberError } from './outcome.js';
import type { Member } from './subject.js';

/** Beyond this many measured members of one kind, an interpolant costs more than it saves. */
const mostMeasured = 128;

/** What a measured error may miss by when it is left out. Between measured members the miss is far smaller. */
const allowedMisfit = (error: number): number => Math.max(0.007, Math.abs(error) / 7);

const codesOf = ({ warnings }: MemberError): string => warnings.map(({ code }) => code).join();

/** Whether it is a plain number, which changes smoothly from one member to the next. */
function isSmooth(error: MemberError | undefined): error is MemberError {
  return Math.abs(error?.speedError ?? NaN) < 1 && /^(coarse-\w+)?$/.test(codesOf(error as MemberError));
}

/** The centre of a hot shape, or of one disc that is lit at the start. */
function middleOfLight(name: string, value: unknown): readonly unknown[] | undefined {
  if (name === 'temperature' && isShape(value)) return centerOf(value);
  const isDisc = name === 'ignition' && isRecord(value) && Array.isArray(value.center) && !value.time;
  return isDisc ? (value.center as unknown[]) : undefined;
}

/** Members that differ only in numbers, each with those numbers as a point of the unit cube. */
function familiesOf(members: readonly Member[], hasMaps: boolean): Map<number, number[]>[] {
  const serials = new Map<unknown, number>();
  const serialOf = (value: unknown): number => {
    if (!serials.has(value)) serials.set(value, serials.size);
    return serials.get(value) as number;
  };
  const families = new Map<string, Map<number, number[]>>();
  members.forEach((member, index) => {
    const parts = Object.entries(member).map(([name, value]) => {
      const middle = middleOfLight(name, value);
      const isPlace = middle !== undefined || ['temperature', 'x', 'y'].includes(name);
      const numbers = middle ?? [value].flat();
      return numbers.every(Number.isFinite) && !(isPlace && hasMaps)
        ? { kind: [name, 'numbers', numbers.length], numbers: numbers as number[] }
        : { kind: [name, serialOf(value)], numbers: [] };
    });
    const key = JSON.stringify(parts.map(({ kind }) => kind));
    const family = families.get(key) ?? new Map<number, number[]>();
    const point = parts.flatMap(({ numbers }) => numbers);
    family.set(index, point);
    families.set(key, family);
  });
  return [...families.values()].map((family) => {
    const points = [...family.values()];
    const scales = points[0].flatMap((_, axis) => {
      const [low, high] = finiteRange(Float64Array.from(points, (point) => point[axis]));
      const scale = low > 0 ? Math.log : (value: number) => value;
      return low < high
        ? (point: number[]) => (scale(point[axis]) - scale(low)) / (scale(high) - scale(low))
        : [];
    });
    return new Map([...family].map(([index, point]) => [index, scales.map((scale) => scale(point))]));
  });
}

class MemberFamily {
  /** Members with neither a measurement nor an estimate that can be trusted. */
  private open: number[];
  private readonly measured: number[] = [];
  /** How many measured members surround a point. */
  private readonly neighbours: number;

  constructor(private readonly points: ReadonlyMap<number, readonly number[]>) {
    this.open = [...points.keys()];
    this.neighbours = 2 * this.at(this.open[0]).length + 1;
  }

  private at(member: number): readonly number[] {
    return this.points.get(member) as number[];
  }

  /** The next members to measure: each time the one that is farthest from all before it. */
  choose(): number[] {
    const { open, measured } = this;
    const count = measured.length === 0 ? this.neighbours + 4 : Math.ceil(measured.length / 3);
    if (open.length <= 2 * count || measured.length + count > mostMeasured) return open.splice(0);
    const gaps = open.map(() => Infinity);
    const passBy = (member: number): void =>
      open.forEach((other, index) => {
        const gap = other === member ? -1 : distanceBetween(this.at(member), this.at(other));
        gaps[index] = Math.min(gaps[index], gap);
      });
    measured.forEach(passBy);
    const chosen = Array.from({ length: count }, () => {
      const member = open[gaps.reduce((best, gap, index) => (gap > gaps[best] ? index : best), 0)];
      passBy(member);
      return member;
    });
    this.open = open.filter((_, index) => gaps[index] >= 0);
    measured.push(...chosen);
    return chosen;
  }

  /** Estimates the members around which the measured errors bear each other out. */
  *estimate(errors: ReadonlyMap<number, MemberError>): Generator<[number, MemberError]> {
    if (this.open.length === 0) return;
    const errorOf = (member: number): MemberError => errors.get(member) as MemberError;
    const smooth = this.measured.filter((member) => isSmooth(errors.get(member)));
    const values = smooth.map((member) => errorOf(member).speedError);
    const curve =
      smooth.length > this.neighbours &&
      interpolate(
        smooth.map((member) => this.at(member)),
        values,
      );
    const trusted = new Set(
      smooth.filter((_, index) => curve && Math.abs(curve.misfits[index]) <= allowedMisfit(values[index])),
    );
    for (const member of this.open.splice(0)) {
      const nearest = this.measured
        .map((other) => ({ other, distance: distanceBetween(this.at(member), this.at(other)) }))
        .sort((a, b) => a.distance - b.distance)
        .map(({ other }) => other);
      const around = nearest.slice(0, this.neighbours);
      const first = errors.get(around[0]);
      const isAsFirst = (other: number): boolean =>
        errors.has(other) &&
        Object.is(errorOf(other).speedError, first?.speedError) &&
        codesOf(errorOf(other)) === codesOf(first as MemberError);
      if (first && first.warnings.length > 0 && around.every(isAsFirst)) yield [member, first];
      else if (curve && around.every((other) => trusted.has(other)))
        yield [member, estimated(curve.at(this.at(member)), around.map(errorOf))];
      else this.open.push(member);
    }
  }
}

function estimated(speedError: number, around: readonly MemberError[]): MemberError {
  if (Math.abs(speedError) <= warningLevel) return { speedError, warnings: [] };
  const code = around.flatMap(({ warnings }) => warnings)[0]?.code ?? 'coarse-grid';
  const message =
    `The front is about ${brief(100 * Math.abs(speedError), 2)}% too ${speedError > 0 ? 'fast' : 'slow'}, to judge ` +
    'by the members around it. Simulate it alone to learn which settings cure that.';
  return { speedError, warnings: [{ code, message }] };
}

export class ErrorEstimates {
  /** Of the members that have been measured, which the caller fills in. */
  readonly measured = new Map<number, MemberError>();
  readonly estimated = new Map<number, MemberError>();
  private readonly families: MemberFamily[];

  constructor(members: readonly Member[], hasMaps: boolean) {
    this.families = familiesOf(members, hasMaps).map((points) => new MemberFamily(points));
  }

  /** Groups of members to measure, and at last those with an estimate. The choice depends on the members alone. */
  *stages(): Generator<number[]> {
    const inOrder = (members: number[]): number[] => members.sort((a, b) => a - b);
    for (;;) {
      const chosen = this.families.flatMap((family) => family.choose());
      if (chosen.length === 0) break;
      yield inOrder(chosen);
      for (const family of this.families)
        for (const [member, error] of family.estimate(this.measured)) this.estimated.set(member, error);
    }
    yield inOrder([...this.estimated.keys()]);
  }
}
