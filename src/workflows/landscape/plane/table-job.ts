/** Some fronts of one table, as a job for another thread. */
import { modelFromJSON } from '../../../models/from-json.js';
import { TableAxes, type Variation } from './axes.js';
import type { Knot, Knots } from './knots.js';
import type { KnotFront } from './plane-front.js';
import { sharedKnots } from './table.js';
import { tableJobFormat } from '../../studies/job-format.js';

/** What the axes of a law's tables follow from. A table that laws share may have been begun by another model. */
export interface TableSource {
  /** As JSON. Only its formulas matter, since the keys and knots hold all values. */
  readonly model: string;
  readonly variation: Variation;
}

interface TableJob extends TableSource {
  readonly label: string;
  /** These two are packed. */
  readonly keys: string;
  readonly knots: string;
}

/** Unlike plain JSON, it keeps infinities, NaN and the sign of zero. */
function pack(data: unknown): string {
  return JSON.stringify(data, (_, value: unknown) => {
    if (Object.is(value, -0)) return { number: '-0' };
    return typeof value === 'number' && !Number.isFinite(value) ? { number: String(value) } : value;
  });
}

function unpack(text: string): unknown {
  return JSON.parse(text, (_, value: { number?: string } | null) =>
    value?.number === undefined ? value : Number(value.number),
  );
}

export function writeTableJob(source: TableSource, { label, keys }: Knots, knots: readonly Knot[]): string {
  const job: TableJob = { label, ...source, keys: pack(keys), knots: pack(knots) };
  return JSON.stringify({ format: tableJobFormat, ...job });
}

/** Nothing, if the job failed. */
export function readTableOutcome(outcome: string): KnotFront[] | undefined {
  const { fronts } = JSON.parse(outcome) as { fronts?: string };
  return fronts === undefined ? undefined : (unpack(fronts) as KnotFront[]);
}

let last: { text: string; axes: TableAxes } | undefined;

export function runTableJob(job: Record<string, unknown>): { fronts: string } {
  const { label, model, variation, keys, knots } = job as unknown as TableJob;
  const text = JSON.stringify([model, variation]);
  if (last?.text !== text) last = { text, axes: new TableAxes(label, modelFromJSON(model), variation) };
  const table = sharedKnots(label, last.axes, unpack(keys) as number[]);
  return { fronts: pack((unpack(knots) as Knot[]).map((knot) => table.solve(knot, () => undefined).found)) };
}
