import type { Piscina } from 'piscina';
import { checkInteger, checkOptions } from '../core/checks.js';
import { WildfireError } from '../core/errors.js';
import type { Executor, Session } from './executor.js';
import { failureOf } from './job.js';

/** Options of {@link localPool}. */
export interface LocalPoolOptions {
  /** How many threads. One for each core by default. */
  readonly workers?: number;
}

/** 1 where Node's threads do not exist. Bundlers do not see these requests, so the package builds for a browser. */
export function coreCount(): number {
  return globalThis.process?.getBuiltinModule?.('os').availableParallelism() ?? 1;
}

function createPool(threads: number): Piscina {
  const here = import.meta.url;
  const require = process.getBuiltinModule('module').createRequire(here);
  const Pool = require('piscina') as typeof Piscina;
  const extension = here.slice(here.lastIndexOf('.'));
  // The project's own tests and examples run the sources, unbuilt.
  const isSource = extension === '.ts';
  return new Pool({
    filename: require.resolve(isSource ? '../entries/study-worker.ts' : `./study-worker${extension}`),
    name: 'serve',
    // Not inherited, since flags such as --input-type stop a thread from starting.
    execArgv: isSource ? ['--require', require.resolve('tsx/cjs')] : [],
    minThreads: threads,
    maxThreads: threads,
    // A thread that blocks between jobs puts off freeing the last one's memory.
    atomics: 'disabled',
    recordTiming: false,
  });
}

export async function openPool(threads: number): Promise<Session> {
  let pool: Piscina | undefined;
  try {
    const started = (pool = createPool(threads));
    // A thread's failure also rejects its job, which is where it is reported.
    started.on('error', () => undefined);
    await started.run(undefined, { name: 'greet' });
    return {
      run: (job) => (started.run(job) as Promise<string>).catch((error) => JSON.stringify(failureOf(error))),
      close: () => started.destroy(),
    };
  } catch (cause) {
    await pool?.destroy();
    throw new WildfireError(
      'not-applicable',
      'Worker threads could not be started. They need Node 20.16 or later, and the package unbundled. ' +
        'Pass executor: inProcess().',
      { cause },
    );
  }
}

/** Runs members on this machine's cores. It is the default. Its threads live only as long as a study. */
export function localPool(options: LocalPoolOptions = {}): Executor {
  checkOptions('localPool', options, ['workers']);
  const workers = checkInteger('localPool: workers', options.workers ?? coreCount(), 1, 1024);
  return Object.freeze({
    kind: 'local-pool',
    // One more, so that a job is waiting when a thread comes free.
    lanes: workers + 1,
    open: (members: number) => openPool(Math.min(workers, members)),
  });
}
