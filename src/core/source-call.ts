import { Call, type Formula, named } from './formula.js';
import type { CellValues } from './operator.js';

/** A source that is a plain function. It is given every symbol, since nothing says which it reads. */
export class SourceCall extends Call {
  private constructor(
    callback: Call['callback'],
    operands: readonly Formula[],
    private readonly source: (cell: CellValues) => number,
    private readonly names: readonly string[],
  ) {
    super(callback, operands);
  }

  static of(
    source: (cell: CellValues) => number,
    names: readonly string[],
    inherited: object = {},
  ): SourceCall {
    const callback = (...values: number[]): number => {
      const cell = Object.create(inherited) as Record<string, number>;
      for (let index = 0; index < names.length; index++) cell[names[index]] = values[index];
      const result = source(cell);
      return typeof result === 'number' ? result : NaN;
    };
    return new SourceCall(callback, names.map(named), source, names);
  }

  override rebuild(operands: readonly Formula[]): Formula {
    return new SourceCall(this.callback, operands, this.source, this.names);
  }

  /** The same call without the symbols for which there is an objection, which is thrown if the function reads them. */
  restricted(objection: (name: string) => Error | undefined): Formula {
    const inherited = {};
    const allowed = this.names.map((name) => {
      const error = objection(name);
      const get = (): never => {
        throw error as Error;
      };
      if (error) Object.defineProperty(inherited, name, { get });
      return !error;
    });
    const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, index) => allowed[index]);
    return SourceCall.of(this.source, kept(this.names), inherited).rebuild(kept(this.operands));
  }
}
