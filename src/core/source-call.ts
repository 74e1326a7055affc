import { suggest } from './checks.js';
import { WildfireError } from './errors.js';
import { Call, type Formula, named } from './formula.js';
import type { CellValues } from './operator.js';
import { hasFallback } from './signature.js';

type SourceFunction = (cell: CellValues) => number;

/** What stands behind a cell's values. A name that it lacks would be undefined, which every comparison takes for false. */
function refusingOthers(source: SourceFunction, names: readonly string[]): object {
  // Logging or copying a cell asks for these.
  const harmless = new Set(['toJSON', 'then', 'href', 'inspect']);
  const get = (plain: object, name: string | symbol): unknown => {
    if (typeof name === 'symbol' || name in plain || harmless.has(name)) return Reflect.get(plain, name);
    if (hasFallback(source, name)) return void harmless.add(name);
    throw new WildfireError(
      'unknown-parameter',
      `A source function read '${name}', which is no field or scalar parameter of this model. ${suggest(name, names)}`,
    );
  };
  return new Proxy({}, { get });
}

/** A source that is a plain function. It is given every symbol, since nothing says which it reads. */
export class SourceCall extends Call {
  private constructor(
    callback: Call['callback'],
    operands: readonly Formula[],
    readonly source: SourceFunction,
    private readonly names: readonly string[],
    /** How often the function has asked for the time. */
    readonly clock: { readings: number },
  ) {
    super(callback, operands);
  }

  static of(
    source: SourceFunction,
    names: readonly string[],
    objections = new Map<string, Error>(),
  ): SourceCall {
    // One object serves every call, since filling a new one takes many times longer than most sources.
    let current: number[] = [];
    const cell = Object.create(refusingOthers(source, [...names, ...objections.keys()])) as CellValues;
    const clock = { readings: 0 };
    names.forEach((name, index) => {
      const getTime = (): number => {
        clock.readings++;
        return current[index];
      };
      const get = name === 'time' ? getTime : (): number => current[index];
      Object.defineProperty(cell, name, { get, enumerable: true });
    });
    for (const [name, error] of objections) {
      const get = (): never => {
        throw error;
      };
      Object.defineProperty(cell, name, { get });
    }
    const callback = (...values: number[]): number => {
      current = values;
      const result = source(cell);
      return typeof result === 'number' ? result : NaN;
    };
    return new SourceCall(callback, names.map(named), source, names, clock);
  }

  override rebuild(operands: readonly Formula[]): Formula {
    return new SourceCall(this.callback, operands, this.source, this.names, this.clock);
  }

  /** The same call without the symbols for which there is an objection, which is thrown if the function reads them. */
  restricted(objection: (name: string) => Error | undefined): Formula {
    const objections = new Map<string, Error>();
    for (const name of this.names) {
      const error = objection(name);
      if (error) objections.set(name, error);
    }
    const kept = <Item>(items: readonly Item[]): Item[] =>
      items.filter((_, index) => !objections.has(this.names[index]));
    return SourceCall.of(this.source, kept(this.names), objections).rebuild(kept(this.operands));
  }
}
