/** The finished members of studies: a folder with a file for each, named by the digest of its job. */
import { isRecord } from '../core/checks.js';
import { invalid, WildfireError } from '../core/errors.js';
import { loadNodeModule } from '../core/host.js';
import { digest, type JobFailure } from './job.js';

const format = 'wildfire-pde/study-member';
const version = 2;

type OutcomeCheck<Result> = (outcome: unknown) => Result | JobFailure;

export interface StateFolder {
  /** `'damaged'` if there is a file, but not the one that was written. */
  read<Result extends object>(
    key: string,
    check: OutcomeCheck<Result>,
  ): Promise<Result | 'damaged' | undefined>;
  write(key: string, outcome: object): Promise<void>;
}

/** Of the values and not the text, so that a file may be reformatted; with the key, so that it may not be renamed. */
function checksumOf(key: string, outcome: unknown): Promise<string> {
  return digest(key + JSON.stringify(outcome));
}

/** `undefined` if it throws. */
function attempt<Value>(compute: () => Value): Value | undefined {
  try {
    return compute();
  } catch {
    return undefined;
  }
}

async function parse<Result extends object>(
  { path, key }: { path: string; key: string },
  text: string,
  check: OutcomeCheck<Result>,
): Promise<Result | 'damaged'> {
  const saved = attempt((): unknown => JSON.parse(text.trim()));
  if (!isRecord(saved) || saved.format !== format) return 'damaged';
  if (typeof saved.version === 'number' && saved.version > version) {
    throw new WildfireError(
      'invalid-file',
      `${path} has version ${saved.version}, and this release reads versions up to ${version}. ` +
        'Update wildfire-pde, or delete the file to run that member again.',
    );
  }
  const isWhole =
    saved.version === 1
      ? !('checksum' in saved)
      : saved.version === version && saved.checksum === (await checksumOf(key, saved.outcome));
  const outcome = isWhole && attempt(() => check(saved.outcome));
  return !outcome || 'error' in outcome ? 'damaged' : outcome;
}

export async function openStateFolder(label: string, folder: string): Promise<StateFolder> {
  if (typeof folder !== 'string' || folder === '')
    throw invalid(`${label}: stateFolder`, 'the name of a folder', folder);
  const files = (await loadNodeModule('fs'))?.promises;
  if (!files)
    throw new WildfireError('not-applicable', `${label}: stateFolder needs a file system: Node or Deno.`);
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
      return text === undefined ? undefined : parse({ path, key }, text, check);
    },
    async write(key, outcome) {
      const text = JSON.stringify({ format, version, checksum: await checksumOf(key, outcome), outcome });
      const temporary = `${root}/.${crypto.randomUUID()}.tmp`;
      try {
        await files.writeFile(temporary, text);
        await files.rename(temporary, `${root}/${key}.json`);
      } catch (error) {
        await files.rm(temporary, { force: true }).catch(() => undefined);
        refuse(error as Error);
      }
    },
  };
}
