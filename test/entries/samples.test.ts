// The check of the manual's samples must fail for each way in which a page can be wrong.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { compare } from '../../tools/samples/compare.js';
import { readPage } from '../../tools/samples/page.js';
import { runPage } from '../../tools/samples/run.js';

const folder = mkdtempSync(join(tmpdir(), 'wildfire-samples-'));
afterAll(() => rmSync(folder, { recursive: true }));

const block = (language, ...lines) => ['```' + language, ...lines, '```', '', ''].join('\n');
const js = (...lines) => block('js', ...lines);
const text = (...lines) => block('text', ...lines);
const silent = { prints: [], tables: [], warnings: [], otherOutput: '', commandOutputs: [] };
const problemsWith = (markdown, record) => compare(readPage(markdown), { ...silent, ...record });

function problemsOfRun(markdown) {
  const page = readPage(markdown);
  return compare(page, runPage(page, folder));
}

test.each([
  ['0.167…', '0.16759', true],
  ['0.168…', '0.16759', false],
  ['0.167', '0.16759', false],
  ['0.167…', '-0.16759', false],
  ['0.167…', '10.16759', false],
  ['1.2…', '1.25e-7', false],
  ['1.2…e-7', '1.25e-7', true],
  ['52.…', '5206.1', false],
  ['52…', '5206', false],
  ['0.1… []', "0.16 [ 'coarse-grid' ]", false],
  ['0.1… (m/s)', '0.16', true],
  ['0.1… (or 16%)', '0.16', false],
  ['{ a: 1.5…, b: [] }', '{\n  a: 1.55,\n  b: []\n}', true],
  ['It is 7% slow: …', 'It is 7% slow: the cells are wide.', true],
  ['It is 7% slow: …', 'It is 8% slow: the cells are wide.', false],
  ['372 steps (…)', '372 steps (native)', true],
  ['coarse-grid', 'coarse-grids', false],
  ['…', 'NaN', false],
])('the comment %j for the output %j is right: %s', (shown, printed, isRight) => {
  const problems = problemsWith(js(`console.log(x); // ${shown}`), { prints: [{ line: 2, text: printed }] });
  expect(problems).toHaveLength(isRight ? 0 : 1);
});

describe('a page that is run', () => {
  const page = [
    '# A title\n\n',
    js(
      'const third = await Promise.resolve(1 / 3); // A plain comment.',
      'console.log(third); // 0.333…',
      "console.log('https://example.org',",
      '  [1, 2]);',
      '// https://example.org',
      '// [ 1, 2 ]',
    ),
    js('for (const count of [1, 2]) console.log(count * third);', "process.stderr.write('50%\\r');"),
    text('0.33…', '0.66…'),
    js("console.table([{ name: 'a', speed: 2 * third, unlisted: 1 }, { name: 'b' }], ['name', 'speed']);"),
    '| name | speed (m/s) |\n| - | - |\n| a | 0.667 |\n| b | |\n',
  ].join('');
  const record = runPage(readPage(page), folder);

  test('is right as it stands', () => {
    expect(compare(readPage(page), record)).toEqual([]);
  });

  test.each([
    ['a wrong digit in a comment', '0.333…', '0.334…', 5],
    ['a wrong digit under a call', '// [ 1, 2 ]', '// [ 1, 3 ]', 7],
    ['a wrong digit in a block', '0.66…', '0.67…', 12],
    ['a wrong digit in a table', '0.667', '0.666', 22],
    ['a number for an empty cell', '| b | |', '| b | 0 |', 22],
    ['a missing comment', ' // 0.333…', '', 3],
    ['a missing line', '0.66…', '', 12],
    ['a line too many', '0.66…', '0.66… 1', 12],
    ['a missing row', '| b | |\n', '', 22],
    ['a value that nothing prints', 'A plain comment.', '0.333…', 4],
  ])('fails for %s', (_, right, wrong, line) => {
    expect(compare(readPage(page.replace(right, wrong)), record)).toMatchObject([{ line }]);
  });
});

test.each([
  ['a comment on a call that never prints', js('if (false) console.log(1); // 1'), /prints\n\(nothing\)/],
  ['a block after a silent sample', js('const x = 1;') + text('1'), /prints\n\(nothing\)/],
  ['a block after a paragraph', `${js('const x = 1;')}It prints:\n\n${text('1')}`, /directly follow/],
  ['code in a block that is not run', block('javascript', 'console.log(1); // 2'), /only `js`/],
])('%s fails', (_, page, problem) => {
  expect(problemsWith(page, {})).toMatchObject([{ problem: expect.stringMatching(problem) }]);
});

test("a command's output is compared", () => {
  const page = block('sh', 'npx wildfire-pde spread') + text('Burnt 381 ha.');
  expect(problemsWith(page, { commandOutputs: ['Burnt 381 ha.\n'] })).toEqual([]);
  expect(problemsWith(page, { commandOutputs: ['Burnt 382 ha.\n'] })).toHaveLength(1);
});

test('other ways to print are seen, and so is a sample that throws', () => {
  expect(problemsOfRun(js("console.warn('Beware');"))[0].problem).toContain('Beware');
  expect(() => problemsOfRun(js('', 'missing();'))).toThrow(/page\.mjs:3/);
});

test('each warning must be shown, by its code or by the start of its message', () => {
  const page = js(
    "const burn = async (message) => ({ time: 1, warnings: [{ code: 'coarse-grid', message }] });",
    "console.log((await burn('The first is slow.')).warnings[0].code); // coarse-grid",
    "console.log((await burn('The second is too fast.')).warnings[0].message); // The second is too …",
    "console.log((await burn('The third is slow.')).time); // 1",
  );
  expect(problemsOfRun(page)).toEqual([{ line: 5, problem: expect.stringContaining('The third') }]);
});
