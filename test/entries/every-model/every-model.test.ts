// Every model through every tool. A new preset, operator or tool belongs here.
import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { describe, expect, test } from 'vitest';
import { tools } from './checks.js';
import { refusalOf, refusals } from './refusals.js';
import { subjects } from './subjects.js';

/** These run fine grids, or solve many waves. */
const slowTools = ['Filter', 'Wave', 'Hierarchy', 'Critical size', 'Tolerance', 'Landscape', 'Study'];

/** The quick tests take one subject of each kind. */
const isFirstOfKind = (subject) => subjects.find(({ kind }) => kind === subject.kind) === subject;

describe.each(subjects)('$name', (subject) => {
  for (const [tool, check] of Object.entries(tools)) {
    const refusal = refusalOf(subject, tool);
    const tags = isFirstOfKind(subject) && !slowTools.includes(tool) ? [] : 'slow';
    test(`${tool}${refusal ? ' is refused' : ''}`, { tags }, async () => {
      if (!refusal) return void (await check(subject));
      const checking = (async () => check(subject))();
      await expect(checking).rejects.toThrow(refusal.message);
      expect((await checking.catch((error) => error)).code).toBe(refusal.code);
    });
  }
});

test('every preset, operator, system and law that is exported has a subject', () => {
  const reports = ['index', 'fuel', 'gas', 'vegetation', 'fronts'].map((name) =>
    readFileSync(`api/current/${name}.api.md`, 'utf8'),
  );
  const builders = /^export function (\w+).*\): (?:\w*Model|Operator|Gas|GrowthSystem|ParametricLaw)\b/gm;
  const exported = [...reports.join('').matchAll(builders)].map(([, name]) => name);
  const covered = subjects.flatMap(({ name, system }) => [
    name.replaceAll('`', ''),
    ...(system.operators ?? []).map((operator) => operator.name),
  ]);
  const general = /^create|FromJSON$|^modelLaw$|^simulate/;
  expect(exported.length).toBeGreaterThan(30);
  expect(exported.filter((name) => !general.test(name) && !covered.includes(name))).toEqual([]);
});

function tableOf(columns) {
  const cellOf = (subject, tool) => {
    const refusal = refusalOf(subject, tool);
    return refusal ? `no (${refusals.indexOf(refusal) + 1})` : 'yes';
  };
  const rows = subjects.map((subject) => [subject.name, ...columns.map((tool) => cellOf(subject, tool))]);
  const heading = ['Model', ...columns];
  return [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

test("the manual's table says the same (vitest --update writes it)", async () => {
  const path = 'docs/which-tool.md';
  const page = readFileSync(path, 'utf8');
  const columns = Object.keys(tools).filter((tool) => subjects.some((subject) => refusalOf(subject, tool)));
  const others = Object.keys(tools).filter((tool) => !columns.includes(tool));
  const text = [
    `${page.slice(0, page.indexOf('## The table'))}## The table`,
    `Every model takes the tools under ${new Intl.ListFormat('en-GB').format(others)}. These are the others.`,
    tableOf(columns),
    refusals.map(({ reason }, index) => `${index + 1}. ${reason}`).join('\n'),
  ].join('\n\n');
  const formatted = await format(text, { ...(await resolveConfig(path)), filepath: path });
  await expect(formatted).toMatchFileSnapshot(`../../../${path}`);
});
