/** The finished members of studies: a folder with a file for each, named by the digest of its job. */
import { isRecord } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import type { JobFailure } from './job.js';

const [format, version] = ['wildfire-pde/study-member', 1];

type Check<Result> = (outcome: unknown) => Result | JobFailure;

export interface Store {
  /** `'damaged'` if there is a file, but not a whole one. */
  read<Result extends object>(key: string, check: Check<Result>): Promise<Result | 'damaged' | undefined>;
  write(key: string, outcome: object): Promise<void>;
}

function parse<Result extends object>(path: string, text: string, check: Check<Result>): Result | 'damaged' {
  let saved: unknown;
  try {
    saved = JSON.parse(text.trim());
    if (isRecord(saved) && saved.format === format && saved.version === version) {
      const outcome = check(saved.outcome);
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
    async read(key, check) {
      const path = `${root}/${key}.json`;
      const text = await files
        .readFile(path, 'utf8')
        .catch((error: NodeJS.ErrnoException) => (error.code === 'ENOENT' ? undefined : refuse(error)));
      return text === undefined ? undefined : parse(path, text, check);
    },
    async write(key, outcome) {
      const draft = `${root}/.${crypto.randomUUID()}.tmp`;
      await files.writeFile(draft, JSON.stringify({ format, version, outcome })).catch(refuse);
      await files.rename(draft, `${root}/${key}.json`).catch(refuse);
    },
  };
}
