/**
 * Types that complete names and catch misspelt ones. They leave nothing in the built code.
 *
 * A variable may hold one model now and another later, and users add names of their own. So a name that a type does not
 * know may still be right, and it is refused only if it is a near miss of one that the type does know. A list of known
 * names that includes `string` is open: it completes the rest, and refuses nothing.
 */

/** Any name. Unlike `string`, it does not swallow the literals beside it, so an editor still offers them. */
export type OtherName = string & Record<never, never>;

/** Whether two words differ by at most one letter that was added, dropped or changed, or by two that were swapped. */
type OneSlipApart<A, B> = A extends `${infer FirstOfA}${infer RestOfA}`
  ? B extends `${infer FirstOfB}${infer RestOfB}`
    ? FirstOfA extends FirstOfB
      ? OneSlipApart<RestOfA, RestOfB>
      : RestOfA extends B | RestOfB
        ? true
        : RestOfB extends A | (RestOfA extends `${FirstOfB}${infer Rest}` ? `${FirstOfA}${Rest}` : never)
          ? true
          : false
    : RestOfA extends ''
      ? true
      : false
  : B extends `${string}${infer RestOfB}`
    ? RestOfB extends ''
      ? true
      : false
    : true;

/** The names of three letters or more. Any short name is a near miss of another, as `x` is of `y`. */
type LongNames<Known> = Known extends `${infer First}${infer Second}${infer Rest}`
  ? Rest extends ''
    ? never
    : `${First}${Second}${Rest}`
  : never;

/** Those of `Known` that `Name` nearly is. A digit or a capital at the end, as in `cooling2` or `windX`, is no slip. */
type NearMisses<Name extends string, Known> = Known extends string
  ? Name extends `${Known}${Uppercase<string>}`
    ? never
    : OneSlipApart<Lowercase<Name>, Lowercase<Known>> extends true
      ? Known
      : never
  : never;

/** What a misspelt name was meant to be, and `never` for any other. */
type Meant<Name, Known> = string extends Name
  ? never
  : Name extends Listed<Known>
    ? never
    : NearMisses<Name & string, LongNames<Known>>;

/** The literal names of a list that may be open. */
export type Listed<Known> = Known extends string ? (string extends Known ? never : Known) : never;

// The next two are look-ups. A conditional type would refuse the type parameters of a user's generic function, whereas
// a look-up judges them by their constraints.
type IfOpen<Known, Open, Closed> = { open: Open; closed: Closed }[Known extends unknown
  ? string extends Known
    ? 'open'
    : 'closed'
  : never];

type IfMisspelt<Name, Known, Wrong, Right> = { wrong: Wrong; right: Right }[Name extends unknown
  ? [Meant<Name, Known>] extends [never]
    ? 'right'
    : 'wrong'
  : never];

/**
 * It is `Type`, and lets the compiler infer `Given` from the argument. Options are checked as strictly as without it. If
 * `Given` is `any`, so is this. That is how the compiler compares methods, so models of other names stay assignable.
 */
export type Noting<Given, Type> = Type | (unknown extends Given ? Given & Type : never);

/** Names that were given together, with each misspelt one put right. If none is misspelt, any name. */
type Corrected<Name extends string, Known> =
  | { [Each in Name]: IfMisspelt<Each, Known, Meant<Each, Known>, Known | (Each & OtherName)> }[Name]
  | ([Meant<Name, Known>] extends [never] ? OtherName : never);

/**
 * Any name but a near miss of one of `Known`. The compiler's message shows the name that was meant. If the list `Owner`
 * is open, as the parameters of a model with your own operator are, any name will do.
 */
export type Spelt<Name extends string, Known, Owner = Known> = Noting<
  Name,
  IfOpen<Owner, Known | OtherName, IfOpen<Name, Known | OtherName, Corrected<Name, Known>>>
>;

/** An object whose keys are {@link Spelt}. Under those of `Known` it holds a `Value`. */
export type SpeltKeys<Key extends PropertyKey, Value, Known, Owner = Known> = IfOpen<
  Known,
  object,
  { readonly [Each in Listed<Known>]?: Value }
> & {
  readonly [Each in Key]?: IfOpen<
    Owner,
    unknown,
    IfMisspelt<Each, Known, { didYouMean: Meant<Each, Known> }, unknown>
  >;
};

/** Values by name. An editor offers the keys of `Known`, and any record of such values will do. */
export type ByName<Value, Known> = Record<string, Value> | (Record<string, Value> & Known);
