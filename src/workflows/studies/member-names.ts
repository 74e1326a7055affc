/** Types that check the names which a study varies, and pass them on to its result. */
import type { SpeltKeys } from '../../core/names.js';

/** Adds `Checks` to some options, unless they have a `derive`, which allows names of your own. */
export type UnlessDerived<Checks> = Checks | { readonly derive: object };

/** Adds to some options that the names in `members` are completed, and that a misspelt one does not compile. */
export type SpeltMembers<Key extends string, Known, Owner> = UnlessDerived<{
  readonly members: readonly SpeltKeys<Key, unknown, Known, Owner>[];
}>;

/** Columns of your own, by name. */
export type Measures<Column extends string> = Readonly<Record<string, number>> & {
  readonly [Each in Column]?: unknown;
};
