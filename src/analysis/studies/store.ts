/** The finished members of studies: a folder with a file for each, named by the digest of its job. */
import { isRecord } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { checkOutcome, type Success, type Task } from './task.js';

const [format, version] = ['wildfire-pde/study-member', 1];

export interface Store {
  /** `'damaged'` if there is a file, but not a whole one. */
  read(key: string, task: Task): Promise<Success | 'damaged' | undefined>;
  write(key: string, outcome: Success): Promise<void>;
}

function parse(path: string, text: string, task: Task): Success | 'damaged' {
  let saved: unknown;
  try {
    saved = JSON.parse(text.trim());
    if (isRecord(saved) && saved.format === format && saved.version === version) {
      const outcome = checkOutcome(saved.outcome, task);
      return 'error' in outcome ? 'damaged' : outcome;
    }
  } catch {
    return 'damaged';
  }
  if (!isRecord(saved) || saved.format !== format || typeof saved.version !== 'number') return 'damaged';
  throw new WildfireError(
    'invalid-file',
    `${path} has version ${describe(saved.version)}, and this release reads version ${version}. Update wildfire-pde.`,
  );
}

export async function openStore(label: string, folder: string): Promise<Store> {
  if (typeof folder !== 'string' || folder === '')
    throw invalid(`${label}: stateFolder`, 'the name of a folder', folder);
  const files = globalThis.process?.getBuiltinModule?.('fs').promises;
  if (!files) {
    const message = `${label}: stateFolder needs a file system: Node 20.16 or later, or Deno.`;
    throw new WildfireError('not-applicable', message);
  }
  const refuse = (cause: Error): never => {
    const message = `${label}: cannot keep the study's state in ${folder}: ${cause.message}.`;
    throw new WildfireError('invalid-file', message, { cause });
  };
  await files.mkdir(folder, { recursive: true }).catch(refuse);
  // Resolved now, in case the program changes its working directory.
  const root = await files.realpath(folder);
  return {
    async read(key, task) {
      const path = `${root}/${key}.json`;
      const text = await files
        .readFile(path, 'utf8')
        .catch((error: NodeJS.ErrnoException) => (error.code === 'ENOENT' ? undefined : refuse(error)));
      return text === undefined ? undefined : parse(path, text, task);
    },
    async write(key, outcome) {
      const draft = `${root}/.${crypto.randomUUID()}.tmp`;
      await files.writeFile(draft, JSON.stringify({ format, version, outcome })).catch(refuse);
      await files.rename(draft, `${root}/${key}.json`).catch(refuse);
    },
  };
}
