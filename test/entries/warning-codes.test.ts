import { readdirSync, readFileSync } from 'node:fs';
import typescript from 'typescript';
import { expect, test } from 'vitest';

const read = (file) => readFileSync(`src/${file}`, 'utf8');
const membersOf = (file, type) => new RegExp(`type ${type} =([^;]*);`).exec(read(file))[1].match(/[\w-]+/g);

const listed = membersOf('core/warning-codes.ts', 'WarningCode');
const sources = readdirSync('src', { recursive: true })
  .filter((file) => file.endsWith('.ts') && !/generated|warning-codes/.test(file))
  .map(read);

/** The literals that an expression may come to. */
function literalsOf(node) {
  if (typescript.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(literalsOf);
  if (typescript.isBinaryExpression(node)) return [node.left, node.right].flatMap(literalsOf);
  return typescript.isStringLiteral(node) ? [node.text] : [];
}

/** The literals that are given to something called `code`, or compared with it. */
function codesIn(node) {
  const isCode = (name) => name?.text === 'code' || name?.name?.text === 'code';
  const given = isCode(node.name) ? node.initializer : isCode(node.left) && node.right;
  const codes = given ? literalsOf(given) : [];
  node.forEachChild((child) => void codes.push(...codesIn(child)));
  return codes;
}

test(
  'every code that the source gives or looks for is in the list of warnings, or in that of errors',
  { tags: 'slow' },
  () => {
    const used = sources
      .filter((text) => /\bcode\b/.test(text))
      .flatMap((text) =>
        codesIn(typescript.createSourceFile('file.ts', text, typescript.ScriptTarget.Latest)),
      )
      // Those of Node and of the CSV parser start with a capital.
      .filter((code) => /^[a-z]/.test(code));
    const known = [...listed, ...membersOf('core/errors.ts', 'ErrorCode'), 'crashed'];
    expect(new Set(used).size).toBeGreaterThan(40);
    expect(used.filter((code) => !known.includes(code))).toEqual([]);
  },
);

test('the list of warnings holds no code that the source has given up', () => {
  const text = sources.join('\n');
  expect(listed.filter((code) => !text.includes(`'${code}'`) && !text.includes(` ${code}:`))).toEqual([]);
});
