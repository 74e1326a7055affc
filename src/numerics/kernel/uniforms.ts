import { evaluate, namesIn } from '../../core/algebra.js';
import type { Formula } from '../../core/formula.js';

/** A number that is changed in place, which allocates nothing. */
export interface UniformSlot {
  value: number;
}

/** The values of the symbols that are the same in every cell. */
export interface Uniforms {
  /** Those whose values may differ from one call of a kernel to the next. */
  readonly changing: ReadonlyMap<string, UniformSlot>;
  readonly uniform: (symbol: Formula) => number;
}

/** Enough for the spacings and steps of the levels of a refined run, which take turns. */
const remembered = 16;

/** The formulas that read the same changing symbols, and their values for the latest few values of those. */
class Group {
  readonly members: number[] = [];
  isStale = false;
  /** Each entry holds the inputs, and then the results. */
  private entries?: Float64Array;
  private next = 0;

  constructor(private readonly slots: readonly UniformSlot[]) {}

  refresh(valueOf: (index: number) => number, write: (index: number, value: number) => void): void {
    const { slots, members } = this;
    const size = slots.length + members.length;
    const entries = (this.entries ??= new Float64Array(remembered * size).fill(NaN));
    let at = 0;
    for (let input = 0; input < slots.length && at < entries.length; input++) {
      if (entries[at + input] === slots[input].value) continue;
      at += size;
      input = -1;
    }
    if (at === entries.length) {
      at = size * this.next;
      this.next = (this.next + 1) % remembered;
      // A user's function may throw, and must not leave half an entry.
      entries[at] = NaN;
      for (let index = 0; index < members.length; index++)
        entries[at + slots.length + index] = valueOf(members[index]);
      for (let input = 0; input < slots.length; input++) entries[at + input] = slots[input].value;
    }
    for (let index = 0; index < members.length; index++)
      write(members[index], entries[at + slots.length + index]);
    this.isStale = false;
  }
}

/** Writes the value of each formula, and returns a function that writes again those whose inputs have changed. */
export function trackUniforms(
  formulas: readonly Formula[],
  { changing, uniform }: Uniforms,
  write: (index: number, value: number) => void,
): () => void {
  const valueOf = (index: number): number => evaluate(formulas[index], uniform);
  const byInputs = new Map<string, Group>();
  const users = new Map<UniformSlot, Group[]>();
  formulas.forEach((formula, index) => {
    write(index, valueOf(index));
    const names = [...namesIn(formula)].filter((name) => changing.has(name)).sort();
    const slots = names.map((name) => changing.get(name) as UniformSlot);
    const group = byInputs.get(names.join()) ?? new Group(slots);
    byInputs.set(names.join(), group);
    if (group.members.push(index) === 1)
      for (const slot of slots) users.set(slot, [...(users.get(slot) ?? []), group]);
  });
  const inputs = [...users].map(([slot, groups]) => ({ slot, seen: slot.value, groups }));
  const groups = [...byInputs.values()];
  // Counted loops, since iterators would leave garbage in every step.
  return () => {
    for (let index = 0; index < inputs.length; index++) {
      const input = inputs[index];
      if (input.seen === input.slot.value) continue;
      input.seen = input.slot.value;
      for (let at = 0; at < input.groups.length; at++) input.groups[at].isStale = true;
    }
    for (let at = 0; at < groups.length; at++) if (groups[at].isStale) groups[at].refresh(valueOf, write);
  };
}
