// An ESLint rule. The one of eslint-plugin-import-x overlooks imports of types, which tangle files just as well.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import typescript from 'typescript';

const sourceOf = (importer, path) => resolve(dirname(importer), path).replace(/\.js$/, '.ts');
const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = typescript.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    const own = importedFiles.filter(({ fileName }) => fileName.startsWith('.'));
    imports.set(
      file,
      own.map(({ fileName }) => sourceOf(file, fileName)),
    );
  }
  return imports.get(file);
}

/** The shortest chain of imports from one file to another. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, path] of chains) {
    if (file === to) return path;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...path, next]);
  }
  return undefined;
}

export const noCycle = {
  create(context) {
    const check = ({ source }) => {
      if (!source?.value.startsWith('.')) return;
      const cycle = chain(sourceOf(context.filename, source.value), context.filename);
      const names = cycle?.map((file) => relative(context.cwd, file));
      if (names)
        context.report({ node: source, message: `This import closes a cycle: ${names.join(' → ')}.` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
