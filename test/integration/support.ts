import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** A function that runs a program in the folder, and gives its output. */
export const shellIn =
  (cwd) =>
  (command, args, options = {}) =>
    execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e8, ...options });

/** The path of an installed program. */
export const located = (name) => shellIn('.')('sh', ['-c', `command -v ${name}`]).trim();

/** Copies the project's own files into a folder. */
export function copySources(folder) {
  const list = ['ls-files', '--cached', '--others', '--exclude-standard'];
  for (const file of execFileSync('git', list, { encoding: 'utf8' }).trim().split('\n'))
    cpSync(file, join(folder, file));
  return folder;
}

/** A copy that can build without disturbing the tests that are using `dist`. */
export function copyInstalled(folder) {
  cpSync('dist', join(copySources(folder), 'dist'), { recursive: true });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  return folder;
}

/** Makes a new project in the folder, and installs the package there from a tarball or a URL. */
export function install(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  shellIn(folder)('npm', ['install', '--no-audit', '--no-fund', source]);
  return folder;
}
