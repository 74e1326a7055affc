import type { Piscina } from 'piscina';
import { WildfireError } from '../core/errors.js';
import { coreCount, loadNodeModule, roomForThreads, threadResources } from '../core/host.js';
import { readOptions } from '../core/options.js';
import type { Executor, Session } from './executor.js';
import { failureOf } from './job.js';

/** Options of {@link localPool}. */
export interface LocalPoolOptions {
  /** How many threads. One for each core by default, or fewer if a container's CPU quota is less. */
  readonly workers?: number;
}

/** A module that lets a thread import TypeScript, also on demand. `--import tsx` does so for the main thread alone. */
function typeScriptLoader(here: string): string {
  const api = new URL('../../node_modules/tsx/dist/esm/api/index.mjs', here).href;
  return `data:text/javascript,import { register } from ${encodeURIComponent(JSON.stringify(api))}; register();`;
}

async function createPool(wanted: number): Promise<Piscina> {
  const here = import.meta.url;
  const modules = await loadNodeModule('module');
  if (!modules) throw new Error('This is neither Node nor Deno.');
  const threads = Math.min(wanted, roomForThreads());
  if (threads === 0) throw new Error('The limit on address space leaves no room for a thread.');
  // Bundlers do not see these requests, so the package builds for a browser.
  const require = modules.createRequire(here);
  const Pool = require('piscina') as typeof Piscina;
  const extension = here.slice(here.lastIndexOf('.'));
  // The project's own tests and examples run the sources, unbuilt.
  const isSource = extension === '.ts';
  return new Pool({
    filename: require.resolve(isSource ? '../entries/study-worker.ts' : `./study-worker${extension}`),
    name: 'serve',
    // Not inherited, since flags such as --input-type stop a thread from starting.
    execArgv: isSource ? ['--import', typeScriptLoader(here)] : [],
    resourceLimits: threadResources,
    minThreads: threads,
    maxThreads: threads,
    // A thread that blocks between jobs puts off freeing the last one's memory.
    atomics: 'disabled',
    recordTiming: false,
  });
}

export async function openPool(threads: number, signal?: AbortSignal): Promise<Session> {
  let pool: Piscina | undefined;
  try {
    const started = await createPool(threads);
    pool = started;
    // A thread's failure also rejects its job, which is where it is reported.
    started.on('error', () => undefined);
    await started.run(undefined, { name: 'greet', signal });
    return {
      run: (job) => (started.run(job) as Promise<string>).catch((error) => JSON.stringify(failureOf(error))),
      close: () => started.destroy(),
    };
  } catch (cause) {
    await pool?.destroy();
    throw new WildfireError(
      'not-applicable',
      'Worker threads could not be started. They need Node or Deno, and the package unbundled. ' +
        'Pass executor: inProcess().',
      { cause },
    );
  }
}

/** Runs members on this machine's cores. It is the default. Its threads live only as long as a study. */
export function localPool(options: LocalPoolOptions = {}): Executor {
  const { workers } = readOptions('localPool', options, {
    workers: { optional: true, integer: true, minimum: 1, maximum: 1024 },
  });
  const threads = (): number => workers ?? coreCount();
  return Object.freeze({
    kind: 'local-pool',
    // One more, so that a job is waiting when a thread comes free.
    concurrency: () => threads() + 1,
    open: (jobs: number, signal: AbortSignal) => openPool(Math.min(threads(), jobs), signal),
  });
}
