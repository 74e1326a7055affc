import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { workingPrefix } from './cache.js';
import type { Compiler } from './compiler.js';
import { attempt, node } from './node.js';

/**
 * Waits for the word to start, compiles 0.c, 1.c, …, and marks each as done or failed. Meanwhile it waits for the end
 * of its input, which comes however our process or thread ends, and then clears up and kills its own process group.
 */
const script = `folder=$1 count=$2
shift 2
read -r _ && {
  n=0
  while [ $n -lt "$count" ]; do
    if "$@" -o $n.node $n.c >$n.log 2>&1; then : >$n.done; else : >$n.failed; fi
    n=$((n + 1))
  done &
  read -r _
}
command -p rm -rf "$folder"
kill -s KILL 0`;

/** In ms, for each source. The largest kernels of the presets take under a second. */
const timeLimit = 20_000;

function lowerPriority(pid: number): void {
  attempt(() => node('os').setPriority(pid, 19));
  // Linux may give each session an equal share, whatever the priority of the processes in it.
  attempt(() => node('fs').writeFileSync(`/proc/${pid}/autogroup`, '19'));
}

/** The compiled file, or why there is none. */
export type CompilerOutcome = { readonly file: string } | { readonly failure: string };

/** A compiler at work on some sources, in another process. It is watched through files, as a run may never yield. */
export class Compilation {
  private readonly folder: string;
  private readonly shell: ChildProcess;
  private finished = 0;
  private deadline = performance.now() + timeLimit;

  constructor(
    compiler: Compiler,
    sources: readonly string[],
    /** Where to make the working folder. */
    parent: string,
    /** Whether to use only processor time that nothing else wants. */
    readonly idle: boolean,
  ) {
    const fs = node('fs');
    const path = node('path');
    const folder = fs.mkdtempSync(path.join(parent, workingPrefix));
    this.folder = folder;
    try {
      sources.forEach((source, index) => fs.writeFileSync(path.join(folder, `${index}.c`), source));
      const words = ['-c', script, 'sh', folder, String(sources.length), ...compiler.command];
      this.shell = node('child_process').spawn('/bin/sh', words, {
        cwd: folder,
        env: { ...process.env, TMPDIR: folder },
        // A process group of its own, for the script to kill.
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      });
      const { pid, stdin } = this.shell.on('error', () => undefined);
      if (pid === undefined || !stdin) throw new Error('no process could be started');
      if (idle) lowerPriority(pid);
      stdin.on('error', () => undefined).write('\n');
      (stdin as Socket).unref();
      this.shell.unref();
    } catch (error) {
      this.removeFolder();
      throw error;
    }
  }

  /** The outcome for the next source, if there is one yet. */
  next(): CompilerOutcome | undefined {
    const fs = node('fs');
    const stem = node('path').join(this.folder, String(this.finished));
    if (fs.existsSync(`${stem}.done`)) {
      this.finished++;
      this.deadline = performance.now() + timeLimit;
      return { file: `${stem}.node` };
    }
    if (fs.existsSync(`${stem}.failed`)) {
      const log = attempt(() => fs.readFileSync(`${stem}.log`, 'utf8')) ?? '';
      const line = (/^.*error.*$/im.exec(log) ?? /\S.*/.exec(log))?.[0].slice(0, 300);
      return { failure: `the C compiler failed${line ? ` (${line})` : ''}` };
    }
    const late = performance.now() > this.deadline;
    return late ? { failure: `the C compiler did not finish in ${timeLimit / 1000} s` } : undefined;
  }

  /** Ends the compiler, if it still runs, and removes its files. */
  close(): void {
    const { pid, exitCode, signalCode, stdin } = this.shell;
    // At idle priority the script might be slow to do it. Until Node has seen it end, the number is still its own.
    if (pid && exitCode === null && signalCode === null) attempt(() => process.kill(-pid, 'SIGKILL'));
    stdin?.destroy();
    this.removeFolder();
  }

  private removeFolder(): void {
    attempt(() => node('fs').rmSync(this.folder, { recursive: true, force: true }));
  }
}
