import { brief, WildfireError } from '../../core/errors.js';
import { nodeModule } from '../../core/host.js';
import { maximumBytes } from '../kernel/workspace.js';

/** What each snapshot of a run holds. */
export interface SnapshotSize {
  readonly fields: number;
  readonly cells: number;
}

/** What a snapshot takes of the JavaScript heap, in bytes, as measured in Node 20. Its numbers lie outside the heap. */
const heapBytes = { snapshot: 700, field: 550 };
/** The share of the heap that may be filled. Beyond it the collector has no room to work. */
const usableHeap = 0.75;
/** Where the engine does not tell its limit, in bytes. */
const usualHeap = 2 ** 30;

/** So little never fills the heap, however much garbage that holds at present. */
const harmlessBytes = 2 ** 24;

interface HeapStatistics {
  getHeapStatistics(): { heap_size_limit: number; used_heap_size: number };
}

/** How much more the heap can hold, in bytes. */
function freeHeap(): number {
  // Node and Deno have the module; `nodeModule` is typed for others.
  const heap = (nodeModule('v8' as 'os') as HeapStatistics | undefined)?.getHeapStatistics();
  return heap?.heap_size_limit
    ? usableHeap * heap.heap_size_limit - heap.used_heap_size
    : usableHeap * usualHeap;
}

/** How much may be put on the heap, in bytes. */
export function heapRoom(): number {
  return Math.max(harmlessBytes, freeHeap());
}

const remedy = 'Save fewer, or reduce each in an observer.';

/** For snapshots whose size is not known beforehand: takes the bytes of each, and refuses once the heap is full. */
export function createHeapBudget(label: string): (bytes: number) => void {
  let free = heapRoom();
  return (bytes) => {
    if ((free -= bytes) < 0)
      throw new WildfireError(
        'too-large',
        `${label}: the snapshots of saveAt have filled the JavaScript heap. ${remedy}`,
      );
  };
}

/** Refuses a schedule whose snapshots would not fit. */
export function checkSnapshots(label: string, count: number, { fields, cells }: SnapshotSize): void {
  const onHeap = count * (heapBytes.snapshot + fields * heapBytes.field);
  const bytes = onHeap + count * fields * cells * Float64Array.BYTES_PER_ELEMENT;
  const refuse = (need: number, limit: string): WildfireError => {
    const size =
      count === Infinity
        ? 'snapshots without end'
        : `${count} snapshots, which need ${brief(need / 2 ** 30, 3)} GiB`;
    return new WildfireError('too-large', `${label}: saveAt asks for ${size}, above ${limit}. ${remedy}`);
  };
  if (bytes > maximumBytes) throw refuse(bytes, 'the limit of 4 GiB');
  if (onHeap > harmlessBytes && onHeap > freeHeap())
    throw refuse(
      onHeap,
      `the ${brief(Math.max(0, freeHeap()) / 2 ** 30, 3)} GiB that the JavaScript heap has free (see node --max-old-space-size)`,
    );
}
