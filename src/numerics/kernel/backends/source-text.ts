/** What kernels in JavaScript and in C spell alike. */
import type { Instruction, ArrayPlace } from '../program.js';

export type Expressions = Partial<Record<Instruction, (a: string, b: string, c: string) => string>>;

export const operators: Expressions = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b}`,
  divide: (a, b) => `${a} / ${b}`,
  negate: (a) => `-${a}`,
};

export function pointer({ index, scratch }: ArrayPlace): string {
  return `${scratch ? 's' : 'a'}${index}`;
}
