import { blockLength } from '../program.js';
import { ghostWidth } from '../stencil.js';

/** The integers by which threads share a sweep. */
export enum Slot {
  /** Blocks that nobody has claimed. The sweep's slots hold still until a claimed one is finished. */
  Unclaimed = 0,
  /** Claimed from the front of the list, and from its back. */
  Front,
  Back,
  Unfinished,
  Failed,
  /** These describe the sweep. They have a cache line of their own, since claims keep changing the one above. */
  Count = 16,
  /** A thread claims this part of what is left. */
  Parts,
  Blocks,
  Table,
  GhostTable,
  Results,
  Module,
  Addon,
  /** Rises with every sweep, and wakes those that sleep. */
  Round = 32,
  Sleeping,
  ShutDown,
  /** From here on, for each thread, 1 while it lives. */
  Alive = 48,
}

/** A waiting thread reads the clock after this many looks, which take a few microseconds. */
export const looks = 1000;
/** A thread that has slept this long, in ms, ends. So an abandoned simulation leaves none behind. */
const idleTimeout = 1000;

/** The functions that a kernel may call from any thread. */
export const mathNames = ['log', 'pow', 'sin', 'cos', 'tanh'] as const;

/** Before shared bytes: their length, and for a module the index in `mathNames` of each function that it imports. */
export const headerBytes = 32;

/** A helper thread's program. It is text, so that it needs no file of its own and survives any bundler. */
export const workerSource = `({ memory, control, scratch, worker, stride, columns, rows, ghosts, patience }) => {
  const heap = new Float64Array(memory.buffer);
  const integers = new Int32Array(memory.buffer);
  const slots = integers.subarray(control);
  const bytesAt = (at) => new Uint8Array(memory.buffer, at + ${headerBytes}, integers[at / 4]).slice();
  const loadModule = (at) => {
    const names = ${JSON.stringify(mathNames)};
    const callbacks = new Proxy({}, { get: (_, index) => Math[names[integers[at / 4 + 1 + Number(index)]]] });
    const { run } = new WebAssembly.Instance(new WebAssembly.Module(bytesAt(at)), { host: { memory }, callbacks }).exports;
    return (heap, stride, table, scratch, blocks, count) => {
      const step = slots[${Slot.Results}] ? 1 : 0;
      for (let at = blocks; at < blocks + ${blockLength} * count; at += ${blockLength}, scratch += step)
        run(table, scratch, integers[at], integers[at + 1], integers[at + 2], integers[at + 3], integers[at + 4]);
    };
  };
  // If the file has left the cache meanwhile, the module gives the same bits.
  const loadAddon = (at) => {
    try {
      const addon = { exports: {} };
      process.dlopen(addon, new TextDecoder().decode(bytesAt(at)));
      return addon.exports;
    } catch {}
  };
  const fillGhosts = (address, at) => {
    const column = integers[at], row = integers[at + 1], width = integers[at + 2], height = integers[at + 3];
    for (let side = 0; side < ghosts.length; side++) {
      const gap = side === 0 ? column : side === 1 ? columns - column - width : side === 2 ? row : rows - row - height;
      if (gap >= ${ghostWidth}) continue;
      for (let pair = 0, lines = ghosts[side]; pair < lines.length; pair += 2) {
        const to = lines[pair], from = lines[pair + 1];
        if (side < 2) {
          for (let line = 0, start = address + row * stride; line < height; line++, start += stride)
            heap[start + to] = heap[start + from];
        } else {
          const start = address + from * stride + column;
          heap.copyWithin(address + to * stride + column, start, start + width);
        }
      }
    }
  };
  const claim = () => {
    const wanted = Math.ceil(Atomics.load(slots, ${Slot.Unclaimed}) / slots[${Slot.Parts}]);
    return wanted > 0 ? Math.min(wanted, Atomics.sub(slots, ${Slot.Unclaimed}, wanted)) : 0;
  };
  const sweeps = new Map();
  while (!Atomics.load(slots, ${Slot.ShutDown})) {
    const round = Atomics.load(slots, ${Slot.Round});
    for (let count = claim(); count > 0; count = claim()) {
      const first = worker % 2
        ? slots[${Slot.Count}] - count - Atomics.add(slots, ${Slot.Back}, count)
        : Atomics.add(slots, ${Slot.Front}, count);
      // These count bytes, of which there may be more than a signed integer holds.
      const module = slots[${Slot.Module}] >>> 0;
      const addon = slots[${Slot.Addon}] >>> 0;
      const blocks = slots[${Slot.Blocks}] + ${blockLength} * first;
      const results = slots[${Slot.Results}];
      const table = slots[${Slot.GhostTable}];
      for (let array = 1; array <= heap[table]; array++)
        for (let block = 0; block < count; block++) fillGhosts(heap[table + array] | 0, blocks + ${blockLength} * block);
      try {
        const code = addon || module;
        if (!sweeps.has(code)) sweeps.set(code, (addon && loadAddon(addon)) || loadModule(module));
        sweeps.get(code)(heap, stride, slots[${Slot.Table}], results ? results + first : scratch, blocks, count);
      } catch {
        Atomics.store(slots, ${Slot.Failed}, 1);
      }
      if (Atomics.sub(slots, ${Slot.Unfinished}, count) === count) Atomics.notify(slots, ${Slot.Unfinished});
    }
    for (let look = 1, end = performance.now() + patience; Atomics.load(slots, ${Slot.Round}) === round; look++)
      if (look % ${looks} === 0 && performance.now() > end) break;
    if (Atomics.load(slots, ${Slot.Round}) !== round) continue;
    Atomics.add(slots, ${Slot.Sleeping}, 1);
    const woken = Atomics.wait(slots, ${Slot.Round}, round, ${idleTimeout});
    Atomics.sub(slots, ${Slot.Sleeping}, 1);
    if (woken === 'timed-out') break;
  }
  Atomics.store(slots, ${Slot.Alive} + worker, 0);
}`;
