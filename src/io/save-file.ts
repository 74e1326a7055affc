import { invalid, WildfireError } from '../core/errors.js';

/** One of Node's own modules. Bundlers do not see the request, so the package still builds for a browser. */
export function nodeModule<Name extends 'fs' | 'module' | 'path'>(
  label: string,
  name: Name,
): NodeModules[Name] {
  const found = globalThis.process?.getBuiltinModule?.(name);
  if (found) return found;
  throw new WildfireError('not-applicable', `${label} needs a file system: Node 20.16 or later, or Deno.`);
}

interface NodeModules {
  fs: typeof import('node:fs');
  module: typeof import('node:module');
  path: typeof import('node:path');
}

/**
 * Writes a file, and any folders on the way to it. The contents go to a new file first, which then takes the place of the
 * old one, so a failure never destroys what was there.
 */
export async function saveFile(path: string, contents: string | Uint8Array): Promise<void> {
  if (typeof path !== 'string' || path === '') throw invalid('saveFile: path', 'the name of a file', path);
  if (typeof contents !== 'string' && !(contents instanceof Uint8Array))
    throw invalid('saveFile: contents', 'text or bytes', contents);
  const files = nodeModule('saveFile', 'fs').promises;
  const paths = nodeModule('saveFile', 'path');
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
