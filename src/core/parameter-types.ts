/** How the names of parameters pass from options to operators and systems, in types alone. */
import type { ByName, Listed, Noting, SpeltKeys } from './names.js';
import type { ParameterValue } from './parameter.js';

/** Those options that are parameters, which is to say that they may vary in time. */
export type ParametersOf<Options> = {
  [Name in keyof Options & string]: { atTime: () => number } extends Options[Name] ? Name : never;
}[keyof Options & string];

/** The names of those values that may be something other than a number. */
export type NotNumbers<Given> = {
  [Name in keyof Given & string]: Given[Name] extends number | undefined ? never : Name;
}[keyof Given & string];

/**
 * Every parameter's value, by name. One that is known, and not known to be `Varying`, can be used in arithmetic. Its type
 * is `any` and not `number`, since a variable that held one model may now hold another, in which it is a map.
 */
export type ParameterValues<Parameter, Varying = never, Value = ParameterValue> = Readonly<
  ByName<
    Value,
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- no other type allows both arithmetic and narrowing
    { [Name in Listed<Parameter>]: Name extends Varying ? Value : any }
  >
>;

/** New values for some parameters, by name. A misspelt name does not compile. */
export type ParameterChanges<Given, Parameter, Value = ParameterValue> = Noting<
  Given,
  Readonly<Record<string, Value>> & SpeltKeys<keyof Given, Value, Parameter>
>;
