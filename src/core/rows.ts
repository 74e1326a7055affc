import type { Listed } from './names.js';

/** The keys that a type declares by name, beside its index signature. */
export type DeclaredKeys<Row> = keyof { [Key in keyof Row as Listed<Key>]: unknown };

/**
 * A plain array of rows, whose type knows the columns that a study added: an editor completes them, and they can be
 * used in arithmetic. Any array of such rows can be assigned to it.
 *
 * @typeParam Given - The columns that the members gave.
 * @typeParam Measured - The others.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an interface keeps its arguments for `plotTable` to infer
export interface TableRows<Row, Given = string, Measured = never> extends ReadonlyArray<
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as for the parameters of a model
  Row | (Row & Readonly<Record<Exclude<Listed<Given | Measured>, DeclaredKeys<Row>>, any>>)
> {}
