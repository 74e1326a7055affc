// The native back end with real compilers and separate processes. It needs gcc and clang.
import { execFile, spawn } from 'node:child_process';
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import {
  createGrid,
  createOperator,
  disc,
  imex,
  localPool,
  moisture,
  montenegro1997,
  runGradient,
  sweep,
  symbols,
} from 'wildfire-pde';
import { readCheckpoint, encodeCheckpoint } from 'wildfire-pde/io';
import {
  compute,
  expectMeaning,
  expressions,
  firstDifference,
  layouts,
} from '../numerics/kernel/random-formulas.js';
import {
  bitsOf,
  fakeCompiler,
  setEnvironment,
  smallFire,
  temporaryFolder,
  windy,
} from '../numerics/kernel/support.js';
import { advanced, refined } from '../numerics/refinement/support.js';
import { expectRefusal, lineFire, run, stiffSpot } from '../support.js';

const narrower = process.arch === 'x64' ? ['gcc -mno-avx512f', 'gcc -mno-avx', 'clang -mno-avx512f'] : [];

test.each(['gcc', 'clang', ...narrower].map((compiler, index) => [compiler, index]))(
  'random formulas give the bits of WebAssembly with %s',
  (CC, seed) => {
    setEnvironment({ CC, WILDFIRE_PDE_CACHE: temporaryFolder() });
    layouts.forEach(([cells, axis], index) => {
      const trees = fc.sample(expressions({ trigonometry: false }), { seed: 10 * seed + index, numRuns: 10 });
      const [native, wasm] = ['native', 'wasm'].map((backend) => compute(backend, trees, cells, axis));
      expect(firstDifference(native, wasm, trees)).toBeUndefined();
    });
  },
);

test.each(['gcc', 'clang', ...narrower.slice(0, 2)])(
  'refined runs give the bits of WebAssembly with %s',
  (CC) => {
    setEnvironment({ CC, WILDFIRE_PDE_CACHE: temporaryFolder() });
    const model = windy.set({ density: disc({ center: [30, 5], radius: 5.3, inside: 55, outside: 40 }) });
    // Odd counts leave patches one cell wide, and WebAssembly writes a cell past those where native code does not.
    for (const [cells, boundary, threads] of [
      [[17, 19], 'periodic', 1],
      [[18, 33], 'insulated', 2],
      [[19, 9], 'open', 3],
    ]) {
      const grid = createGrid({ size: cells.map((count) => 2 * count), cells, boundary });
      const initial = {
        temperature: disc({ center: [31, 3], radius: 3, inside: 900, outside: 300 }),
        biomass: (x, y) => 0.7 + 0.3 * Math.sin(x * y),
      };
      const [native, wasm] = [
        { backend: 'native', threads },
        { backend: 'wasm', threads: 1 },
      ].map((options) => {
        const solver = refined(model, { ...options, grid, initial, depth: 3, until: 12 });
        const bits = bitsOf(advanced(solver, 12));
        solver.finish();
        expect(solver.stats(0).backend).toBe(options.backend);
        return bits;
      });
      expect(native).toEqual(wasm);
    }
  },
);

test.each(['gcc', ...narrower.slice(0, 1)])('a gradient has the bits of WebAssembly with %s', async (CC) => {
  setEnvironment({ CC, WILDFIRE_PDE_CACHE: temporaryFolder() });
  const slopesOn = async (backend, threads) => {
    const {
      parameters,
      initial,
      run: own,
    } = await runGradient(windy, {
      grid: createGrid({ size: [20, 13], cells: [81, 53], boundary: 'periodic' }),
      initial: { temperature: disc({ center: [3, 2], radius: 2, inside: 800, outside: 300 }) },
      until: 3,
      objective: 'burntFraction',
      backend,
      threads,
    });
    expect(own.stats.backend).toBe(backend);
    return [parameters, initial.temperature.data, initial.biomass.data];
  };
  expect(await slopesOn('native', 2)).toEqual(await slopesOn('wasm', 1));
});

test.each(['js', 'wasm'])(
  'a thousand more random formulas mean the same in %s as to an interpreter',
  (backend) => {
    for (let seed = 0; seed < 100; seed++) {
      const [cells, axis] = layouts[seed % layouts.length];
      const trees = fc.sample(expressions({ trigonometry: true }), { seed, numRuns: 10 });
      expectMeaning(compute(backend, trees, cells, axis), trees, cells, axis);
    }
  },
);

test('a compiler that is told to bend arithmetic is refused', () => {
  setEnvironment({ CC: 'gcc -ffast-math' });
  expectRefusal(
    () => run(windy, { ...smallFire, until: 1, backend: 'native' }),
    'not-applicable',
    /change the results/,
  );
});

describe('native runs give the bits of WebAssembly', () => {
  const own = (heating) => windy.with(createOperator({ name: 'own', kind: 'own', heating }));
  test.each([
    [
      'in wet fuel, on three threads',
      windy.with(moisture({ moisture: 0.02 })),
      { ...smallFire, until: 20, threads: 3 },
    ],
    ['with stiff chemistry', montenegro1997({ wind: [0.7, 0.7] }), stiffSpot()],
    [
      'in 1D, with implicit diffusion',
      windy.set({ wind: 0.2 }),
      { ...lineFire(1001, 50), integrator: imex() },
    ],
    ['where a kernel stays on WebAssembly', own(symbols.temperature.sin()), { ...smallFire, until: 5 }],
  ])('%s', (_, model, options) => {
    const [native, wasm] = ['native', 'wasm'].map((backend) => run(model, { ...options, backend }));
    expect(native.stats).toEqual({ ...wasm.stats, backend: 'native' });
    expect(bitsOf(native)).toEqual(bitsOf(wasm));
  });

  test('after resuming from a checkpoint where there is no compiler', () => {
    const file = encodeCheckpoint(run(windy, { ...smallFire, until: 5, backend: 'native' }));
    setEnvironment({ CC: 'no-compiler' });
    const resumed = run(windy, { resume: readCheckpoint(file), until: 10 });
    expect(resumed.stats.backend).toBe('wasm');
    expect(bitsOf(resumed)).toEqual(bitsOf(run(windy, { ...smallFire, until: 10, saveAt: [5] })));
  });

  test('on the pool', async () => {
    const cache = temporaryFolder();
    setEnvironment({ WILDFIRE_PDE_CACHE: cache });
    const grid = createGrid({ size: [30, 20], cells: [60, 40] });
    const initial = { temperature: disc({ center: [8, 8], radius: 3, inside: 700, outside: 300 }) };
    const fractions = async (backend) => {
      const options = { grid, initial, until: 10, backend, executor: localPool({ workers: 2 }) };
      const { table } = await sweep(windy, {
        ...options,
        members: [2000, 3000, 4000].map((cooling) => ({ cooling })),
      });
      return table.map(({ burntFraction }) => burntFraction);
    };
    const wanted = await fractions('wasm');
    expect(new Set(wanted).size).toBe(3);
    expect(await fractions('native')).toEqual(wanted);
    expect(readdirSync(cache).length).toBeGreaterThan(3);
  });
});

describe('in processes of their own', () => {
  const folder = mkdtempSync(join(tmpdir(), 'native-'));
  const program = join(folder, 'program.cjs');
  afterAll(() => rmSync(folder, { recursive: true }));
  beforeAll(() => {
    // Given `cells` and `until`, it prints which back end ran, and the burnt fraction.
    const contents = `import { createGrid, reisch2024, simulate } from 'wildfire-pde';
      const [backend, cells, until] = process.argv.slice(2);
      const grid = createGrid({ size: [+cells, +cells], cells: [+cells, +cells] });
      const initial = { temperature: (x, y) => 700 + 100 * Math.sin(x / 9 + y / 7) };
      simulate(reisch2024({ wind: [0.5, 0.5] }).without('diffusion'), { grid, initial, until: +until, timeStep: 0.01, threads: 1, backend })
        .then((run) => console.log(run.stats.backend, run.burntFraction), (error) => console.log(error.message));`;
    const stdin = { contents, resolveDir: process.cwd() };
    buildSync({ stdin, bundle: true, platform: 'node', outfile: program, logLevel: 'error' });
  });

  const brief = ['16', '0.1'];
  const long = ['300', '10'];
  const start = async (variables, words, flags = []) => {
    const env = { ...process.env, ...variables };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [...flags, program, ...words], {
      env,
    });
    expect(stderr).toBe('');
    return stdout.trim().split(' ');
  };

  test('eight share an empty cache, and a later one repairs it', async () => {
    const cache = join(temporaryFolder(), 'a cache; of $kernels');
    const variables = { WILDFIRE_PDE_CACHE: cache };
    const [, burnt] = await start(variables, ['wasm', ...brief]);
    const answers = await Promise.all(
      Array.from({ length: 8 }, () => start(variables, ['native', ...brief])),
    );
    expect(answers).toEqual(new Array(8).fill(['native', burnt]));

    const files = readdirSync(cache).map((name) => join(cache, name));
    expect(files.filter((file) => !file.endsWith('.node'))).toEqual([]);
    const contents = files.map((file) => readFileSync(file));
    truncateSync(files[0], 5000);
    writeFileSync(files[1], contents[2]);
    const untouched = statSync(files[2]).ino;
    expect(await start(variables, ['native', ...brief])).toEqual(['native', burnt]);
    expect(files.map((file) => readFileSync(file))).toEqual(contents);
    expect(statSync(files[2]).ino).toBe(untouched);
  });

  test("'auto' changes over in a long run, and stays silent where addons are forbidden", async () => {
    const variables = { WILDFIRE_PDE_CACHE: temporaryFolder() };
    const [backend, burnt] = await start(variables, ['auto', ...long]);
    expect(backend).toBe('native');
    expect(await start(variables, ['auto', ...long], ['--no-addons'])).toEqual(['wasm', burnt]);
    expect((await start(variables, ['native', ...brief], ['--no-addons'])).join(' ')).toMatch(
      /may not load addons/,
    );
  });

  describe('a compiler that hangs', () => {
    const hanging = () => {
      const note = join(temporaryFolder(), 'pid');
      const CC = fakeCompiler(
        `trap '' TERM HUP; sleep 600 & echo $! > ${note}.new; mv ${note}.new ${note}; wait`,
      );
      const cache = temporaryFolder();
      const isRunning = () => {
        const status = `/proc/${readFileSync(note, 'utf8').trim()}/status`;
        return existsSync(status) && !readFileSync(status, 'utf8').includes('zombie');
      };
      const expectGone = () =>
        vi.waitFor(() => expect([isRunning(), readdirSync(cache)]).toEqual([false, []]), 10_000);
      return { variables: { CC, WILDFIRE_PDE_CACHE: cache }, isRunning, expectGone };
    };

    test('holds nothing up, and ends with the process', async () => {
      const { variables, expectGone } = hanging();
      expect((await start(variables, ['auto', '300', '3']))[0]).toBe('wasm');
      await expectGone();
    });

    test('ends even if the process is killed', async () => {
      const { variables, isRunning, expectGone } = hanging();
      const child = spawn(process.execPath, [program, 'native', ...brief], {
        env: { ...process.env, ...variables },
      });
      await vi.waitFor(() => expect(isRunning()).toBe(true), 15_000);
      child.kill('SIGKILL');
      await expectGone();
    });

    test("makes 'native' give up", async () => {
      const { variables, expectGone } = hanging();
      expect((await start(variables, ['native', ...brief])).join(' ')).toMatch(/did not finish in 20 s/);
      await expectGone();
    });
  });
});
