import { brief, WildfireError } from '../../core/errors.js';
import { maximumBytes } from '../kernel/workspace.js';

/** What each snapshot of a run holds. */
export interface SnapshotSize {
  readonly fields: number;
  readonly cells: number;
}

/** What a snapshot takes beyond its numbers, roughly, in bytes. */
const overhead = 1000;

/** Refuses a schedule whose snapshots would not fit. */
export function checkSnapshots(label: string, count: number, { fields, cells }: SnapshotSize): void {
  const bytes = count * (fields * cells * Float64Array.BYTES_PER_ELEMENT + overhead);
  if (bytes <= maximumBytes) return;
  const size =
    count === Infinity
      ? 'snapshots without end'
      : `${count} snapshots, which need ${brief(bytes / 2 ** 30, 3)} GiB`;
  throw new WildfireError(
    'too-large',
    `${label}: saveAt asks for ${size}, above the limit of 4 GiB. Save fewer, or reduce each in an observer.`,
  );
}
