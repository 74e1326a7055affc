/** A type of array in which a comparison with a misspelt code of a warning does not compile. */
import type { Warning } from './errors.js';
import type { WarningCode } from './warning-codes.js';

type LettersOf<Text> = Text extends `${infer First}${infer Rest}` ? First | LettersOf<Rest> : never;
type Letter = LettersOf<'abcdefghijklmnopqrstuvwxyz'>;
type StartOf<Code> = Code extends `${infer First}${infer Second}${string}` ? `${First}${Second}` : never;

/**
 * A comparison infers nothing, so it cannot look for near misses. A code is therefore taken for a user's own if it does
 * not start with the same two letters as one of the library's.
 */
type OwnCode = `${Exclude<`${Letter}${Letter}`, StartOf<WarningCode>>}${string}`;

/** A warning as a search or a loop sees it in a {@link WarningList}. */
export interface LibraryWarning extends Warning {
  readonly code: WarningCode | OwnCode;
}

type WarningTest<Each> = (warning: Each, index: number, all: readonly Warning[]) => unknown;

/** The compiler ignores the type parameters of overloads when it compares them, so an array's own method will do for these. */
interface WarningSearch<Result> {
  <Each extends LibraryWarning>(test: WarningTest<Each>): Result;
  (test: WarningTest<Warning>, self?: unknown): Result;
}

type Iteration<Each> = ReturnType<(readonly Each[])[typeof Symbol.iterator]>;

/**
 * A plain array of warnings that only the library fills. In `some`, `every`, `find`, `filter` and `for … of`, a comparison with a
 * misspelt code does not compile. Any array of warnings can be assigned to it.
 */
export interface WarningList extends ReadonlyArray<Warning> {
  some: WarningSearch<boolean>;
  find: WarningSearch<Warning | undefined> & ReadonlyArray<Warning>['find'];
  filter: WarningSearch<Warning[]> & ReadonlyArray<Warning>['filter'];
  every: WarningSearch<boolean> & ReadonlyArray<Warning>['every'];
  [Symbol.iterator]<Each extends LibraryWarning>(): Iteration<Each>;
  [Symbol.iterator](): Iteration<{ readonly code: string; readonly message: string }>;
}
