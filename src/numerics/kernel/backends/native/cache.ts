import type { Stats } from 'node:fs';
import { attempt, digestOf, node } from './node.js';

/** A kernel takes about 16 kB, so this is room for a thousand. */
const maximumBytes = 16 * 2 ** 20;
/** A working folder this old, in ms, was left by a machine that crashed. */
const abandonedAfter = 3_600_000;
/** The name of a working folder begins with this. */
export const workingPrefix = 'wildfire-pde-compiling-';
/** A kernel's key, and the digest of the file itself. */
const entryName = /^[0-9a-f]{32}-[0-9a-f]{32}\.node$/;

const othersMayWrite = 0o022;
const sticky = 0o1000;

function isPrivate({ uid, mode }: Stats): boolean {
  return uid === process.geteuid?.() && (mode & othersMayWrite) === 0;
}

/** Whether nobody else can put another folder in the place of this one. */
function hasSafeParents(folder: string): boolean {
  const parent = node('path').dirname(folder);
  if (parent === folder) return true;
  const { uid, mode } = node('fs').statSync(parent);
  const safe =
    (uid === 0 || uid === process.geteuid?.()) && ((mode & othersMayWrite) === 0 || (mode & sticky) !== 0);
  return safe && hasSafeParents(parent);
}

/** Node's own recursive mkdir never returns where a file system refuses as /proc does. */
function makeFolder(folder: string): void {
  const parent = node('path').dirname(folder);
  if (parent === folder || node('fs').existsSync(folder)) return;
  makeFolder(parent);
  attempt(() => node('fs').mkdirSync(folder, 0o700));
}

function cachePath(): string {
  const path = node('path');
  const { WILDFIRE_PDE_CACHE: own, XDG_CACHE_HOME: usual } = process.env;
  if (own) return path.resolve(own);
  if (usual && path.isAbsolute(usual)) return path.join(usual, 'wildfire-pde');
  return path.join(
    node('os').homedir(),
    process.platform === 'darwin' ? 'Library/Caches' : '.cache',
    'wildfire-pde',
  );
}

/** Compiled kernels on disk. Files appear by renaming and never change, so any number of processes may share it. */
export class KernelCache {
  private constructor(readonly folder: string) {}

  /** The user's cache, unless it cannot be made or others could write to it. */
  static open(): KernelCache | undefined {
    return attempt(() => {
      const fs = node('fs');
      makeFolder(cachePath());
      const folder = fs.realpathSync(cachePath());
      const stats = fs.statSync(folder);
      return stats.isDirectory() && isPrivate(stats) && hasSafeParents(folder)
        ? new KernelCache(folder)
        : undefined;
    });
  }

  /** The path of a sound file for the key. Unsound ones are removed. */
  find(key: string): string | undefined {
    const fs = node('fs');
    for (const name of this.names().filter((each) => each.startsWith(key) && entryName.test(each))) {
      const file = this.pathOf(name);
      const stats = attempt(() => fs.lstatSync(file));
      if (stats?.isFile() && isPrivate(stats) && attempt(() => this.nameFor(key, file)) === name) {
        attempt(() => fs.utimesSync(file, new Date(), new Date()));
        return file;
      }
      this.remove(file);
    }
    return undefined;
  }

  /** Moves a file in from a working folder inside the cache, and returns its new path. */
  add(key: string, file: string): string {
    const entry = this.pathOf(this.nameFor(key, file));
    node('fs').chmodSync(file, 0o700);
    node('fs').renameSync(file, entry);
    return entry;
  }

  remove(path: string): void {
    attempt(() => node('fs').rmSync(path, { recursive: true, force: true }));
  }

  /** Removes the least recently used kernels that do not fit. It touches nothing that the cache did not make. */
  trim(): void {
    const found = this.names().flatMap((name) => {
      const stats = attempt(() => node('fs').lstatSync(this.pathOf(name)));
      return stats ? [{ name, stats }] : [];
    });
    let bytes = 0;
    for (const { name, stats } of found.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      const isKernel = entryName.test(name);
      if (isKernel) bytes += stats.size;
      const unwanted = isKernel
        ? bytes > maximumBytes
        : name.startsWith(workingPrefix) && Date.now() - stats.mtimeMs > abandonedAfter;
      if (unwanted) this.remove(this.pathOf(name));
    }
  }

  private names(): string[] {
    return attempt(() => node('fs').readdirSync(this.folder)) ?? [];
  }

  private nameFor(key: string, file: string): string {
    return `${key}-${digestOf(node('fs').readFileSync(file))}.node`;
  }

  private pathOf(name: string): string {
    return node('path').join(this.folder, name);
  }
}
