/** What the machine offers. Bundlers see no request for Node's modules here, so the package builds for a browser. */

interface NodeModules {
  child_process: typeof import('node:child_process');
  crypto: typeof import('node:crypto');
  fs: typeof import('node:fs');
  module: typeof import('node:module');
  os: typeof import('node:os');
  path: typeof import('node:path');
  v8: typeof import('node:v8');
  worker_threads: typeof import('node:worker_threads');
}

/** Stands in for `process.getBuiltinModule`, which came with Node 20.16. */
let requireBuiltin: ((name: string) => unknown) | undefined;

/** One of Node's own modules, if there are any. Before Node 20.16, {@link loadNodeModule} must have finished once. */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) ?? requireBuiltin?.(name);
}

/** One of Node's own modules, on any release of Node or Deno. `undefined` in a browser. */
export async function loadNodeModule<Name extends keyof NodeModules>(
  name: Name,
): Promise<NodeModules[Name] | undefined> {
  if (!nodeModule(name) && globalThis.process?.versions?.node) {
    const specifier = ['node', 'module'].join(':');
    const loaded = (await import(
      /* webpackIgnore: true */ /* @vite-ignore */ specifier
    )) as NodeModules['module'];
    requireBuiltin = loaded.createRequire(process.execPath);
  }
  return nodeModule(name);
}

/**
 * How many cores' worth of time Linux's control groups allow this process, or `Infinity`. A limit on any group above
 * the process's own holds too. `read` gives a file's text, or '' if there is none.
 */
export function cpuQuota(read: (path: string) => string): number {
  let quota = Infinity;
  for (const [, controllers, group] of read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    const isVersion2 = controllers === '';
    if (!isVersion2 && !controllers.split(',').includes('cpu')) continue;
    const steps = group.split('/').filter(Boolean);
    for (let depth = 0; depth <= steps.length; depth++) {
      const folder = [isVersion2 ? '/sys/fs/cgroup' : '/sys/fs/cgroup/cpu', ...steps.slice(0, depth)].join(
        '/',
      );
      const [time, period] = isVersion2
        ? read(`${folder}/cpu.max`).split(' ')
        : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
      // No limit is written as 'max' or as -1.
      const cores = Number(time) / Number(period);
      if (cores > 0) quota = Math.min(quota, cores);
    }
  }
  return quota;
}

function readOrEmpty(path: string): string {
  try {
    return nodeModule('fs')?.readFileSync(path, 'utf8') ?? '';
  } catch {
    return '';
  }
}

let quota: number | undefined;

/** How many threads can run at full speed: the cores, or a container's quota if less. 1 without {@link nodeModule}. */
export function coreCount(): number {
  const os = nodeModule('os');
  if (!os) return 1;
  // Deno counts the quota itself, and would ask for permission to read these files.
  quota ??= 'Deno' in globalThis ? Infinity : cpuQuota(readOrEmpty);
  return Math.max(1, Math.min(os.availableParallelism(), Math.floor(quota)));
}

let addressLimit: number | undefined;

/** The bytes of address space that Linux's `ulimit -v` leaves this process, or `Infinity`. */
function spareAddressSpace(): number {
  if (!nodeModule('fs') || 'Deno' in globalThis) return Infinity;
  addressLimit ??= Number(
    /^Max address space +(\d+)/m.exec(readOrEmpty('/proc/self/limits'))?.[1] ?? Infinity,
  );
  if (addressLimit === Infinity) return Infinity;
  return addressLimit - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(readOrEmpty('/proc/self/status'))?.[1] ?? 0);
}

/** Node would set aside 512 MB of address space for each thread's code, of which ours take a few. */
export const threadResources = { codeRangeSizeMb: 64 } as const;
/** With that, an idle thread takes 140 MB. The rest is for its heap and its arrays. */
const addressSpacePerThread = 2 ** 29;

/** How many more threads there is address space for. Starting one too many ends the whole process. */
export function roomForThreads(): number {
  return Math.max(0, Math.floor(spareAddressSpace() / addressSpacePerThread));
}

/** Before Node 20.16, the modules that threads need cannot be had without waiting for {@link prepareThreads}. */
export function canStartThreads(): boolean {
  return nodeModule('os') !== undefined || !globalThis.process;
}

export async function prepareThreads(): Promise<void> {
  await loadNodeModule('os');
}
