import { flatten, lines, type ArrayPlace, type Statement, type Value } from '../../program.js';
import { type Expressions, operators } from '../source-text.js';

const expressions: Expressions = {
  ...operators,
  sqrt: (a) => `root(${a})`,
  abs: (a) => `absolute(${a})`,
  min: (a, b) => `smaller(${a}, ${b})`,
  max: (a, b) => `larger(${a}, ${b})`,
  atLeast: (a, b) => `atLeast(${a}, ${b})`,
  above: (a, b) => `above(${a}, ${b})`,
  select: (condition, yes, no) => `choose(${condition}, ${yes}, ${no})`,
  keep: (condition, yes) => `keep(${condition}, ${yes})`,
  lowBitsToExponent: (a) => `(Vector)((Bits)${a} << 52)`,
  exponentToLowBits: (a, b) => `(Vector)((Bits)${a} >> 52 | (Bits)${b})`,
};

/** Writes the statements of a loop in C, for several vectors at once. A subclass says which cells their lanes are. */
export abstract class StatementWriter {
  protected abstract readonly vectors: number;

  protected abstract load(place: ArrayPlace, vector: number, east: number, north: number): string;

  /** If it is `masked`, only the lanes in the mask `inside` are cells of the block. */
  protected abstract store(place: ArrayPlace, vector: number, value: string, masked: boolean): string;

  /** The index of each lane's cell along an axis. */
  protected abstract index(axis: 'column' | 'row', vector: number): string;

  protected declarations(body: readonly Statement[]): string {
    const declare = (statement: Statement): string => {
      if (!('target' in statement)) return '';
      const isMask = statement.kind === 'compute' && ['above', 'atLeast'].includes(statement.instruction);
      return lines(
        this.vectors,
        (vector) => `${isMask ? 'Mask' : 'Vector'} r${statement.target}_${vector} = {0};`,
      );
    };
    return flatten(body).map(declare).join('');
  }

  protected statements(body: readonly Statement[]): string {
    const write = (statement: Statement): string => {
      if (statement.kind !== 'guard')
        return lines(this.vectors, (vector) => this.statement(statement, vector));
      const masks = Array.from({ length: this.vectors }, (_, vector) => `r${statement.condition}_${vector}`);
      const needed = statement.truth ? `any(${masks.join(' | ')})` : `!all(${masks.join(' & ')})`;
      return `if (${needed}) {${this.statements(statement.body)}}`;
    };
    return body.map(write).join('');
  }

  protected statement(statement: Statement, vector: number, masked = false): string {
    const name = (value: Value): string =>
      typeof value === 'number' ? `r${value}_${vector}` : `u${value.uniform}`;
    switch (statement.kind) {
      case 'compute': {
        const { instruction, target } = statement;
        const [a, b, c] = statement.operands.map(name);
        const isIndex = instruction === 'column' || instruction === 'row';
        return `${name(target)} = ${isIndex ? this.index(instruction, vector) : expressions[instruction]?.(a, b, c)};`;
      }
      case 'call': {
        const [a, b = a] = statement.operands.map(name);
        return `${name(statement.target)} = callMath(env, &f${statement.callback}, ${a}, ${b});`;
      }
      case 'load':
        return `${name(statement.target)} = ${this.load(statement.place, vector, statement.east, statement.north)};`;
      case 'store':
        return this.store(statement.place, vector, name(statement.value), masked);
      case 'maximum': {
        const value = masked ? `keep(inside, ${name(statement.value)})` : name(statement.value);
        return `m${statement.index} = larger(m${statement.index}, ${value});`;
      }
      case 'guard':
        return this.statements([statement]);
    }
  }
}
