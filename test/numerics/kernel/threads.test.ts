import { afterEach, describe, expect, test, vi } from 'vitest';
import { createOperator, symbols } from 'wildfire-pde';
import { BlockList } from '../../../src/numerics/kernel/blocks.js';
import { Load, shift } from '../../../src/numerics/kernel/stencil.js';
import { LinkedKernel } from '../../../src/numerics/kernel/linked-kernel.js';
import { ThreadPool } from '../../../src/numerics/kernel/threads/thread-pool.js';
import { Slot } from '../../../src/numerics/kernel/threads/worker-source.js';
import { run } from '../../support.js';
import { advanced, refined } from '../refinement/support.js';
import { bitsOf, createEngine, hasCompiler, setEnvironment, smallFire, windy } from './support.js';

/**
 * Counts the blocks that the calling thread leaves to others. Until they have helped once, it stops after its first
 * claim until they have taken the rest, however long a busy machine takes to start them.
 */
function watchHelpers() {
  const count = { helped: 0 };
  const { sweep } = ThreadPool.prototype;
  const { run } = LinkedKernel.prototype;
  const deadline = performance.now() + 60_000;
  let own = 0;
  let slots = undefined;
  vi.spyOn(LinkedKernel.prototype, 'run').mockImplementation(function (scratch, blocks, taken) {
    while (count.helped === 0 && Atomics.load(slots, Slot.Unclaimed) > 0 && performance.now() < deadline)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    own += taken;
    run.call(this, scratch, blocks, taken);
  });
  vi.spyOn(ThreadPool.prototype, 'sweep').mockImplementation(function (kernel, blocks, results) {
    own = 0;
    slots = this.slots;
    sweep.call(this, kernel, blocks, results);
    count.helped += blocks.count - own;
  });
  return count;
}

afterEach(() => vi.restoreAllMocks());

describe.runIf('getBuiltinModule' in process)('helper threads', () => {
  const heating = symbols.temperature.sin().plus(symbols.temperature.pow(0.3));
  test.each([
    ['the base model', windy, 2],
    ['functions from Math', windy.with(createOperator({ name: 'own', kind: 'own', heating })), 3],
  ])('take blocks and change no bit, with %s', (_, model, threads) => {
    const options = { ...smallFire, until: 3, quietTolerance: 0 };
    const alone = run(model, options);
    const count = watchHelpers();
    const together = run(model, { ...options, threads });
    expect(count.helped).toBeGreaterThan(0);
    expect(together.stats.threads).toBe(threads);
    expect(bitsOf(together)).toEqual(bitsOf(alone));
  });

  const beyondEdge = {
    periodic: (index, count) => (index + count) % count,
    insulated: (index, count) => (index < 0 ? -1 - index : Math.min(index, 2 * count - 1 - index)),
    open: (index, count) => Math.max(0, Math.min(count - 1, index)),
  };
  test.each(Object.keys(beyondEdge))('fill the ghost cells of their blocks at %s edges', (boundary) => {
    // The last blocks are two cells wide and one high, so those before them read ghost cells too.
    const columns = 258;
    const rows = 33;
    const input = Float64Array.from({ length: columns * rows }, (_, cell) => cell);
    const { engine, loads, targets, read } = createEngine(
      { backend: 'wasm', threads: 2, boundary },
      [columns, rows],
      [input],
      2,
    );
    const offsets = [
      [-4, 0],
      [4, 0],
      [0, -4],
      [0, 4],
    ];
    const around = offsets.map(([east, north]) => shift(shift(new Load(targets[0]), 0, east), 1, north));
    // Those come first in the list, where the calling thread takes them.
    const list = new BlockList();
    for (const [width, height] of [
      [2, 8],
      [128, 1],
      [2, 1],
      [128, 8],
    ]) {
      for (const column of width === 2 ? [256] : [0, 128])
        for (const row of height === 1 ? [32] : [0, 8, 16, 24]) list.add(column, row, width, height);
    }
    engine.probes.assign(list);
    const weighted = around.reduce((total, each) => total.times(2).plus(each));
    const stencil = engine.compile(() => ({ stores: [[targets[1], weighted]] }), engine.probes);
    // Each round has new values, so ghost cells that were left from the last one would show.
    const raise = engine.compile(() => ({ stores: [[targets[0], new Load(targets[0]).plus(loads[0])]] }));
    const expected = input.map((_, cell) =>
      offsets.reduce((total, [east, north]) => {
        const column = beyondEdge[boundary]((cell % columns) + east, columns);
        return 2 * total + beyondEdge[boundary](Math.floor(cell / columns) + north, rows) * columns + column;
      }, 0),
    );
    for (let round = 1; round <= 3; round++) {
      raise();
      const count = watchHelpers();
      stencil();
      expect(count.helped).toBeGreaterThan(0);
      vi.restoreAllMocks();
      expect(read()[1].findIndex((value, cell) => value !== round * expected[cell])).toBe(-1);
    }
    engine.threadPool.shutDown();
  });

  test('find their kernels behind more than 2 GiB of patches', () => {
    const options = { grid: smallFire.grid, initial: {}, depth: 6, until: 1, backend: 'wasm', threads: 2 };
    const solver = refined(windy, { ...options, maxMemory: 3 * 2 ** 30, quietTolerance: 0 });
    const count = watchHelpers();
    advanced(solver, 1);
    solver.finish();
    expect(solver.storage.workspace.heap.byteLength).toBeGreaterThan(2 ** 31);
    expect(count.helped).toBeGreaterThan(0);
  });

  test('find the maximum of each block', () => {
    const input = Float64Array.from({ length: 40 * 40 }, (_, cell) => cell);
    const { engine, loads } = createEngine({ backend: 'wasm', threads: 2 }, [40, 40], [input]);
    const list = new BlockList();
    for (let block = 0; block < 20; block++) list.add(block, block, 2, 3);
    engine.probes.assign(list);
    const count = watchHelpers();
    const maxima = [...engine.blockMaxima(loads[0])(engine.probes).subarray(0, 20)];
    engine.threadPool.shutDown();
    expect(count.helped).toBeGreaterThan(0);
    expect(maxima).toEqual(maxima.map((_, block) => 40 * (block + 2) + block + 1));
  });

  test.runIf(hasCompiler)('run native code', () => {
    setEnvironment({ CC: 'cc' });
    // A helper that fell back on the module would fail.
    const { shareModule } = ThreadPool.prototype;
    vi.spyOn(ThreadPool.prototype, 'shareModule').mockImplementation(function (bytes, callbacks) {
      return shareModule.call(this, new Uint8Array(bytes.length), callbacks);
    });
    const input = Float64Array.from({ length: 50 * 4000 }, (_, cell) => cell);
    const { engine, loads, targets, read } = createEngine(
      { backend: 'native', threads: 2 },
      [50, 4000],
      [input],
    );
    const kernel = engine.compile(() => ({ stores: [[targets[0], loads[0].sqrt()]], maxima: loads }));
    const count = watchHelpers();
    expect(kernel()[0]).toBe(input.at(-1));
    engine.threadPool.shutDown();
    expect(count.helped).toBeGreaterThan(0);
    expect(read()[0].every((value, cell) => value === Math.sqrt(cell))).toBe(true);
  });
});
