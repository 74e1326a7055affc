/** What a search for switches found: the first one, or else the time up to which there is none. */
export interface Finding {
  /** In s. */
  readonly time: number;
  readonly isSwitch: boolean;
}

/** Looks for the first switch after a time. It may give up early, but it always gets further. */
export type Search = (after: number) => Finding;

/** Two times that are this close to each other count as one, in s. */
export function marginAt(time: number): number {
  return 2e-11 * Math.max(Math.abs(time), 1e-3);
}

/** Whether a switch between two times has been located well within that margin. */
export function isLocated(from: number, to: number): boolean {
  return to - from <= marginAt(to) / 100;
}

/** The time as a user would have written it, whichever way the search came to it. */
export function tidied(time: number): number {
  return Math.abs(time) < marginAt(0) / 4 ? 0 : Number(time.toPrecision(12));
}
