import { Call, type Formula, named } from './formula.js';
import type { CellValues } from './operator.js';
import { refusingOtherValues } from './strict-names.js';

type SourceFunction = (cell: CellValues) => number;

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
    const cell = Object.create(refusingOtherValues(source, [...names, ...objections.keys()])) as CellValues;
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
