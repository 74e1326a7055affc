/** The integers by which threads share a sweep. */
export enum Slot {
  /** Blocks that nobody has claimed. The other slots hold still from a claim until that block is finished. */
  Unclaimed = 0,
  /** Claimed from the front of the list, and from its back. */
  Front,
  Back,
  Unfinished,
  Count,
  Blocks,
  Table,
  /** Where the kernel's module lies, in bytes. */
  Code,
  CodeLength,
  Failed,
  /** Rises with every sweep, and wakes those that sleep. */
  Round = 16,
  Sleeping,
  ShutDown,
  /** From here on, for each thread, 1 while it lives. */
  Alive = 32,
}

/** How often a thread looks before it sleeps: for some tens of microseconds, which bridges the gap between sweeps. */
export const spins = 20_000;
/** A thread that has slept this long, in ms, ends. So an abandoned simulation leaves none behind. */
const idleTimeout = 1000;

/** The functions that a kernel may call from any thread. */
export const mathNames = ['log', 'pow', 'sin', 'cos', 'tanh'] as const;

/** A helper thread's program. It is text, so that it needs no file of its own and survives any bundler. */
export const workerSource = `({ memory, control, scratch, worker }) => {
  const integers = new Int32Array(memory.buffer);
  const slots = integers.subarray(control);
  const routines = new Map();
  const load = (code, length) => {
    const bytes = new Uint8Array(memory.buffer).slice(code, code + length);
    const module = new WebAssembly.Module(bytes);
    const names = ${JSON.stringify(mathNames)};
    const callbacks = new Proxy({}, { get: (_, index) => Math[names[integers[code / 4 - 16 + Number(index)]]] });
    routines.set(code, new WebAssembly.Instance(module, { host: { memory }, callbacks }).exports.run);
  };
  while (!Atomics.load(slots, ${Slot.ShutDown})) {
    const round = Atomics.load(slots, ${Slot.Round});
    while (Atomics.sub(slots, ${Slot.Unclaimed}, 1) > 0) {
      const index = worker % 2 ? slots[${Slot.Count}] - 1 - Atomics.add(slots, ${Slot.Back}, 1) : Atomics.add(slots, ${Slot.Front}, 1);
      const at = slots[${Slot.Blocks}] + 4 * index;
      try {
        if (!routines.has(slots[${Slot.Code}])) load(slots[${Slot.Code}], slots[${Slot.CodeLength}]);
        routines.get(slots[${Slot.Code}])(slots[${Slot.Table}], scratch, integers[at], integers[at + 1], integers[at + 2], integers[at + 3]);
      } catch {
        Atomics.store(slots, ${Slot.Failed}, 1);
      }
      if (Atomics.sub(slots, ${Slot.Unfinished}, 1) === 1) Atomics.notify(slots, ${Slot.Unfinished});
    }
    for (let spin = 0; spin < ${spins} && Atomics.load(slots, ${Slot.Round}) === round; spin++);
    Atomics.add(slots, ${Slot.Sleeping}, 1);
    const woken = Atomics.wait(slots, ${Slot.Round}, round, ${idleTimeout});
    Atomics.sub(slots, ${Slot.Sleeping}, 1);
    if (woken === 'timed-out') break;
  }
  Atomics.store(slots, ${Slot.Alive} + worker, 0);
}`;
