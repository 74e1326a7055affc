/** The file system, which only Node and Deno have. */
import { invalid, reworded, WildfireError } from '../core/errors.js';
import { loadNodeModule, type nodeModule as loadedModule } from '../core/host.js';
import { type Bytes, toBytes } from './text.js';

type ModuleName = 'fs' | 'module' | 'path';

export async function nodeModule<Name extends ModuleName>(
  label: string,
  name: Name,
): Promise<NonNullable<ReturnType<typeof loadedModule<Name>>>> {
  const found = await loadNodeModule(name);
  if (found) return found;
  throw new WildfireError('not-applicable', `${label} needs a file system, as Node and Deno have.`);
}

export async function loadFile(label: string, path: string, signal?: AbortSignal): Promise<Uint8Array> {
  if (typeof path !== 'string' || path === '') throw invalid(`${label}: path`, 'the name of a file', path);
  const { promises: files } = await nodeModule(label, 'fs');
  try {
    return await files.readFile(path, { signal });
  } catch (cause) {
    if (signal?.aborted)
      throw new WildfireError('aborted', `${label} was cancelled.`, { cause: signal.reason });
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' }[code ?? ''] ?? message;
    throw new WildfireError('invalid-file', `Cannot read ${path}: ${reason}.`, { cause });
  }
}

export async function loadIfThere(path: string): Promise<Uint8Array | undefined> {
  const { promises: files } = await nodeModule(path, 'fs');
  return files.readFile(path).catch(() => undefined);
}

export const stemOf = (path: string): string => path.replace(/\.[^./\\]*$/, '');

/** The file of the same name with another extension, in small letters or in capitals. */
export async function loadBeside(path: string, extension: string): Promise<Uint8Array | undefined> {
  const stem = stemOf(path);
  return (await loadIfThere(`${stem}.${extension}`)) ?? loadIfThere(`${stem}.${extension.toUpperCase()}`);
}

/** Puts a file's name in the errors of some work on it, in place of the name of the function that read it. */
export async function naming<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof WildfireError)) throw error;
    throw reworded(error, { caller: path });
  }
}

/** Does some work on a file that is given by its path or as bytes. Errors name the file, or else the caller. */
export async function withContents<Result>(
  label: string,
  source: string | Bytes,
  work: (bytes: Uint8Array, path?: string) => Result | Promise<Result>,
): Promise<Result> {
  const path = typeof source === 'string' ? source : undefined;
  const bytes =
    path === undefined ? toBytes(label, source, 'Or pass its path.') : await loadFile(label, path);
  return naming(path ?? label, () => work(bytes, path));
}

/**
 * Writes a file, and any folders on the way to it. The contents go to a new file first, which then takes the place of the
 * old one, so a failure never destroys what was there.
 */
export async function saveFile(path: string, contents: string | Uint8Array): Promise<void> {
  if (typeof path !== 'string' || path === '') throw invalid('saveFile: path', 'the name of a file', path);
  if (typeof contents !== 'string' && !(contents instanceof Uint8Array))
    throw invalid('saveFile: contents', 'text or bytes', contents);
  const { promises: files } = await nodeModule('saveFile', 'fs');
  const paths = await nodeModule('saveFile', 'path');
  // A link stays a link, also while its target does not exist.
  const target = await files
    .realpath(path)
    .catch(async () => paths.resolve(paths.dirname(path), await files.readlink(path)))
    .catch(() => paths.resolve(path));
  const temporary = paths.join(paths.dirname(target), `.${crypto.randomUUID()}.tmp`);
  try {
    const old = await files.stat(target).catch(() => undefined);
    if (old && !old.isFile()) throw new Error('it is not a regular file');
    if (old) await files.access(target, files.constants.W_OK);
    await files.mkdir(paths.dirname(target), { recursive: true });
    await files.writeFile(temporary, contents, { flag: 'wx', flush: true });
    if (old) await files.chmod(temporary, old.mode);
    await files.rename(temporary, target);
  } catch (cause) {
    await files.rm(temporary, { force: true }).catch(() => undefined);
    throw new WildfireError(
      'invalid-file',
      `Cannot write ${path}: ${(cause as Error).message}. Whatever was there is unchanged.`,
      { cause },
    );
  }
}
