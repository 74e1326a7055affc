import { afterEach, describe, expect, test, vi } from 'vitest';
import { createOperator, symbols } from 'wildfire-pde';
import { LinkedKernel } from '../../../src/numerics/kernel/linked-kernel.js';
import { ThreadPool } from '../../../src/numerics/kernel/threads/thread-pool.js';
import { run } from '../../support.js';
import { bitsOf, createEngine, hasCompiler, setEnvironment, smallFire, windy } from './support.js';

/** Counts the blocks that the calling thread leaves to others. It dawdles until they have had time to start. */
function watchHelpers() {
  const count = { helped: 0 };
  const [{ sweep }, { run }] = [ThreadPool.prototype, LinkedKernel.prototype];
  let [own, patience] = [0, 500];
  vi.spyOn(LinkedKernel.prototype, 'run').mockImplementation(function (scratch, blocks, taken) {
    if (count.helped === 0 && patience-- > 0)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    own += taken;
    run.call(this, scratch, blocks, taken);
  });
  vi.spyOn(ThreadPool.prototype, 'sweep').mockImplementation(function (kernel, blocks) {
    own = 0;
    sweep.call(this, kernel, blocks);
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
    for (let round = 0; round < 20 && count.helped === 0; round++) expect(kernel()[0]).toBe(input.at(-1));
    engine.threadPool.shutDown();
    expect(count.helped).toBeGreaterThan(0);
    expect(read()[0].every((value, cell) => value === Math.sqrt(cell))).toBe(true);
  });
});
