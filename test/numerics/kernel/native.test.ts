import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { KernelCache } from '../../../src/numerics/kernel/backends/native/cache.js';
import { expectRefusal, lineFire, run } from '../../support.js';
import {
  createEngine,
  fakeCompiler,
  hasCompiler,
  setEnvironment,
  temporaryFolder,
  windy,
} from './support.js';

const onUnix = process.platform !== 'win32' && 'getBuiltinModule' in process;

/** Sweeps a small kernel while `goOn` holds, in a run that is said to be a fiftieth done. */
function sweepAutomatically(goOn, cells = [200, 200]) {
  const { engine, loads, targets, read } = createEngine({ backend: 'auto' }, cells, [4]);
  const kernel = engine.compile(() => ({ stores: [[targets[0], loads[0].sqrt()]] }));
  engine.progress.done = 0.02;
  const deadline = performance.now() + 60_000;
  for (let sweeps = 0; goOn(sweeps, engine) && performance.now() < deadline; sweeps++) kernel();
  kernel();
  expect(new Set(read()[0])).toEqual(new Set([2]));
  return engine.backend.name;
}

describe.runIf(onUnix)('without a working compiler', () => {
  test.each([
    ['none on the path', () => ({ CC: '', PATH: temporaryFolder() }), /no C compiler \(cc, gcc or clang\)/],
    ['a wrong name', () => ({ CC: 'absent-cc -g' }), /absent-cc, was not found/],
    [
      'one that fails',
      () => ({ CC: fakeCompiler('echo "error: no disk" >&2; exit 1') }),
      /failed \(error: no disk\)/,
    ],
    ['one that writes rubbish', () => ({ CC: fakeCompiler('echo rubbish > 0.node') }), /could not be loaded/],
    ['one that writes nothing', () => ({ CC: fakeCompiler('') }), /could not be loaded/],
  ])("%s leaves 'auto' on WebAssembly, and 'native' says why", (_, environment, reason) => {
    const cache = temporaryFolder();
    setEnvironment({ WILDFIRE_PDE_CACHE: cache, ...environment() });
    expect(sweepAutomatically((sweeps) => sweeps < 150 || readdirSync(cache).length > 0)).toBe('wasm');
    expectRefusal(
      () => run(windy.set({ wind: 0 }), { ...lineFire(10, 1), backend: 'native' }),
      'not-applicable',
      reason,
    );
    expect(readdirSync(cache)).toEqual([]);
  });
});

describe.runIf(hasCompiler)("'auto'", () => {
  test('changes over without yielding, and finds the kernel again on another grid, unless the run is short', () => {
    const cache = temporaryFolder();
    const log = join(temporaryFolder(), 'log');
    setEnvironment({ WILDFIRE_PDE_CACHE: cache, CC: fakeCompiler(`echo run >> ${log}; exec cc "$@"`) });
    expect(sweepAutomatically((sweeps) => sweeps < 20)).toBe('wasm');
    expect(existsSync(log)).toBe(false);
    expect(sweepAutomatically((_, engine) => engine.backend.name === 'wasm')).toBe('native');
    expect(sweepAutomatically((sweeps) => sweeps < 50, [300, 150])).toBe('native');
    expect(sweepAutomatically((sweeps) => sweeps < 20)).toBe('wasm');
    expect(readFileSync(log, 'utf8')).toBe('run\n');
    expect(readdirSync(cache)).toEqual([expect.stringMatching(/\.node$/)]);
  });

  test('works without a cache if others can write to the folder', () => {
    const cache = temporaryFolder();
    chmodSync(cache, 0o777);
    setEnvironment({ WILDFIRE_PDE_CACHE: cache, CC: 'cc' });
    expect(sweepAutomatically((_, engine) => engine.backend.name === 'wasm')).toBe('native');
    expect(readdirSync(cache)).toEqual([]);
  });
});

describe.runIf(onUnix)('the cache', () => {
  const keyOf = (number) => String(number).padStart(32, '0');
  const open = (folder) => (setEnvironment({ WILDFIRE_PDE_CACHE: folder }), KernelCache.open());
  const add = (cache, number, content = 'a kernel') => {
    writeFileSync(join(cache.folder, 'new'), content);
    return cache.add(keyOf(number), join(cache.folder, 'new'));
  };

  test('lies in the usual place, for its owner alone', () => {
    const home = temporaryFolder();
    setEnvironment({ XDG_CACHE_HOME: home });
    expect(open('').folder).toBe(join(home, 'wildfire-pde'));
    expect(statSync(join(home, 'wildfire-pde')).mode & 0o777).toBe(0o700);
  });

  test('is not used where it cannot be made', () => {
    const file = join(temporaryFolder(), 'file');
    writeFileSync(file, '');
    expect([join(file, 'cache'), file].map(open)).toEqual([undefined, undefined]);
  });

  test('is not used if others could replace it', () => {
    const parent = temporaryFolder();
    expect(open(join(parent, 'cache'))).toBeDefined();
    chmodSync(parent, 0o777);
    expect(open(join(parent, 'cache'))).toBeUndefined();
  });

  test.each([
    ['is cut short', (file) => truncateSync(file, 3)],
    ['has a changed byte', (file) => writeFileSync(file, 'a kernal')],
    ['others can write to', (file) => chmodSync(file, 0o720)],
  ])('throws away a file that %s', (_, damage) => {
    const cache = open(temporaryFolder());
    const file = add(cache, 1);
    expect(cache.find(keyOf(1))).toBe(file);
    damage(file);
    expect(cache.find(keyOf(1))).toBeUndefined();
    expect(existsSync(file)).toBe(false);
  });

  test('drops the least recently used kernels and abandoned work, and nothing else', () => {
    const cache = open(temporaryFolder());
    const files = [0, 1, 2].map((number) => add(cache, number, new Uint8Array(6 * 2 ** 20)));
    const others = ['wildfire-pde-compiling-old', 'notes', 'wildfire-pde-compiling-new'].map((name) =>
      join(cache.folder, name),
    );
    others.forEach((folder) => mkdirSync(folder));
    [...files, ...others.slice(0, 2)].forEach((file, age) => utimesSync(file, age, age));
    cache.find(keyOf(0));
    cache.trim();
    expect([...files, ...others].map((file) => existsSync(file))).toEqual([
      true,
      false,
      true,
      false,
      true,
      true,
    ]);
  });
});
