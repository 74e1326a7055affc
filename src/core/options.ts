/** Tables of options. A table says once what each option may be, and the compiler holds it to the options' interface. */
import { checkChoice, checkInteger, checkNumber, checkOptions } from './checks.js';
import type { Formula } from './formula.js';
import { parameter, type ParameterOptions } from './parameter.js';
import { mapValues } from './records.js';
import type { Scalar } from './varying.js';

/** What one option may be. Without `choices` or `check` it is a number within the rule's range. */
export interface OptionRule<Value = unknown> extends ParameterOptions {
  /** Without one, the option must be given, unless it is `optional`. */
  readonly default?: Value;
  readonly optional?: boolean;
  readonly integer?: boolean;
  readonly choices?: readonly (Value & (string | boolean))[];
  /** For a value of any other kind. It gives the value to go on with. */
  readonly check?: (label: string, value: never) => unknown;
}

/** A rule for every option, and for nothing else. */
export type OptionTable<Options> = {
  readonly [Name in keyof Options]-?: OptionRule<Exclude<Options[Name], undefined>>;
};

type CheckedValue<Value, Rule> = Rule extends {
  readonly check: (label: string, value: never) => infer Result;
}
  ? unknown extends Result
    ? Value
    : Result
  : Value;

/** The options once they are checked, with their defaults. */
export type Checked<Options, Table extends OptionTable<Options>> = {
  -readonly [Name in keyof Table & keyof Options]:
    | CheckedValue<Exclude<Options[Name], undefined>, Table[Name]>
    | (Table[Name] extends { readonly optional: true } ? undefined : never);
};

/** The rule of an option that its reader checks later, when it knows more. */
export const checkedLater = { optional: true, check: (_: string, value: unknown): unknown => value } as const;

/** The rule of an option that is true or false. */
export function flag(usual: boolean): { default: boolean; choices: boolean[] } {
  return { default: usual, choices: [true, false] };
}

function checkByRule(label: string, value: unknown, rule: OptionRule): unknown {
  if (rule.check) return rule.check(label, value as never);
  if (rule.choices) return checkChoice(label, value, rule.choices);
  if (rule.integer) return checkInteger(label, value, rule.minimum ?? 0, rule.maximum);
  return checkNumber(label, value, rule);
}

/** Checks the options that a table has, and fills in their defaults. It leaves any others alone. */
export function readValues<Options extends object, const Table extends Partial<OptionTable<Options>>>(
  label: string,
  options: Options,
  table: Table,
): Checked<
  Pick<Options, keyof Table & keyof Options>,
  Table & OptionTable<Pick<Options, keyof Table & keyof Options>>
> {
  return mapValues(table as Record<string, OptionRule>, (rule, name) => {
    const given: unknown = Reflect.get(options, name);
    if (given === undefined && rule.optional) return undefined;
    return checkByRule(
      `${label}: ${name}${rule.unit ? ` (in ${rule.unit})` : ''}`,
      given ?? rule.default ?? given,
      rule,
    );
  }) as never;
}

/** Refuses unknown options, checks the others, and fills in their defaults. */
export function readOptions<Options extends object, const Table extends OptionTable<Options>>(
  label: string,
  options: Options,
  table: Table,
): Checked<Options, Table> {
  checkOptions(label, options, Object.keys(table));
  return readValues(label, options, table);
}

/** What a rule says of the parameter that its option becomes. */
export function meaningOf(rule: OptionRule): ParameterOptions {
  const ofOptions = ['default', 'optional', 'integer', 'choices', 'check'];
  return Object.fromEntries(Object.entries(rule).filter(([key]) => !ofOptions.includes(key)));
}

/** Each option of a table as a parameter of its name, with the value that was given or else its default. */
export function declareOptions<Name extends string>(
  table: Readonly<Record<Name, OptionRule<Scalar>>>,
  given: Partial<Record<NoInfer<Name>, Scalar>>,
): Record<Name, Formula> {
  return mapValues<OptionRule<Scalar>, Formula>(table, (rule, name) =>
    parameter(name, (given[name as Name] ?? rule.default) as Scalar, meaningOf(rule)),
  );
}
