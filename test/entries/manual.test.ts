import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(path, 'utf8');
const filesIn = (folder, extension) =>
  readdirSync(folder, { recursive: true }).flatMap((name) =>
    name.endsWith(extension) ? `${folder}/${name}` : [],
  );

test('the troubleshooting page has every code of a warning or an error', () => {
  const source = filesIn('src', '.ts').map(read).join('');
  const codes = [...source.matchAll(/(?:code: |warn\(|Error\(\s*)'([a-z]+(?:-[a-z]+)+)'/g)].map(
    ([, code]) => code,
  );
  const page = read('docs/troubleshooting.md');
  expect(codes.length).toBeGreaterThan(100);
  expect([...new Set(codes)].filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});

test('the contents list every page, and the pages name only files that exist', () => {
  const pages = filesIn('docs', '.md');
  const contents = read('docs/README.md');
  expect(pages.filter((page) => !contents.includes(`(${page.slice(5)})`))).toEqual(['docs/README.md']);
  const files = ['test', 'examples', 'bench', 'tools'].flatMap((folder) => filesIn(folder, ''));
  const named = [
    ...pages
      .map(read)
      .join('')
      .matchAll(/[` ]((?:test|examples|bench|tools)\/[\w./-]*\w)/g),
  ];
  expect(named.map(([, path]) => path).filter((path) => !files.includes(path))).toEqual([]);
});
