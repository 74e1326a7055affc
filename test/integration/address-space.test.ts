import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';

const entry = new URL('../../dist/index.js', import.meta.url);
const program = `
  const { box, createGrid, localPool, reisch2024, simulate, sweep } = await import('${entry}');
  const initial = { temperature: box({ from: [0], to: [6], inside: 900, outside: 300 }) };
  const fire = { grid: createGrid({ size: [64], cells: [256] }), initial, until: 10 };
  const runs = [];
  for (const options of [{}, { threads: 24 }, { tolerance: 0.01 }, {}, {}])
    runs.push(await simulate(reisch2024(), { ...fire, ...options }));
  const members = Array.from({ length: 24 }, (_, index) => ({ cooling: 4000 - 10 * index }));
  const study = await sweep(reisch2024(), { ...fire, members, executor: localPool({ workers: 24 }) });
  console.log(JSON.stringify({
    shares: [...runs, study.table[0]].map(({ burntFraction }) => burntFraction),
    warnings: [...runs, study].flatMap(({ warnings }) => warnings),
    backend: runs[0].stats.backend,
  }));`;

/** The limit is in kB. */
function runWithin(limit, ...flags) {
  const command = ['-c', `ulimit -v ${limit}; exec "$@"`, 'sh', process.execPath, ...flags];
  return JSON.parse(
    execFileSync('sh', [...command, '--input-type=module', '-e', program], { encoding: 'utf8' }),
  );
}

describe.runIf(process.platform === 'linux')('runs and studies under ulimit -v', () => {
  test('give the same fires with no room for WebAssembly, or with room for one memory', () => {
    const free = runWithin(2 ** 32);
    for (const limit of [8e6, 16e6]) {
      const { shares, warnings } = runWithin(limit);
      shares.forEach((share, index) => expect(share).toBeCloseTo(free.shares[index], 10));
      expect(warnings).toEqual([]);
    }
  });

  const flag = '--disable-wasm-trap-handler';
  test.runIf(process.allowedNodeEnvironmentFlags.has(flag))("keep WebAssembly with the manual's flag", () => {
    expect(runWithin(8e6, flag).backend).toBe('wasm');
  });
});
