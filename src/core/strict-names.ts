/** A name that an object lacks reads as undefined, which every comparison takes for false. These refuse it instead. */
import { suggest } from './checks.js';
import { WildfireError } from './errors.js';

type UserFunction = (...values: never[]) => unknown;

/** Logging, copying or awaiting an object asks for these. */
const alwaysAsked = ['toJSON', 'then', 'href', 'inspect'];

/** Whether it allows for a name's absence, as `cell.name ?? 0` and `({ name = 0 }) => …` do. */
function hasFallback(reader: UserFunction, name: string): boolean {
  const compared = String.raw`\b${name}\s*(\?\?|[!=]==?\s*(undefined|null|void))`;
  const defaulted = String.raw`[{,]\s*${name}\s*(:\s*\w+\s*)?=[^=>]`;
  return new RegExp(`${compared}|${defaulted}`).test(String(reader));
}

/** Whether it asks if a whole field is there, as `if (fields.name)` and `fields.name?.get(0)` do. */
function isTested(reader: UserFunction, name: string): boolean {
  return new RegExp(String.raw`\b${name}\s*(\)|&&|\|\||\?)`).test(String(reader));
}

function refusing(problem: (name: string) => string, isExpected: (name: string) => boolean): object {
  const harmless = new Set(alwaysAsked);
  const get = (plain: object, name: string | symbol): unknown => {
    if (typeof name === 'symbol' || name in plain || harmless.has(name)) return Reflect.get(plain, name);
    if (/^\w+$/.test(name) && isExpected(name)) return void harmless.add(name);
    throw new WildfireError('unknown-parameter', problem(name));
  };
  return new Proxy({}, { get });
}

/** A prototype for the values that a source function sees. */
export function refusingOtherValues(source: UserFunction, names: readonly string[]): object {
  return refusing(
    (name) =>
      `A source function read '${name}', which is no field or scalar parameter of this model. ${suggest(name, names)}`,
    (name) => hasFallback(source, name),
  );
}

/** A prototype for the fields that an event sees. */
export function refusingOtherFields(run: UserFunction, names: readonly string[]): object {
  return refusing(
    (name) => `An event read '${name}', which is no field of this model. ${suggest(name, names)}`,
    (name) => hasFallback(run, name) || isTested(run, name),
  );
}
