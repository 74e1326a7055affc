// Runs each script of examples/gallery, saves its figure in docs/pictures, and writes docs/gallery.md.
//
//   npm run gallery                  all of them
//   npm run gallery -- --into DIR    elsewhere, which leaves the manual as it is
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const { into } = parseArgs({ options: { into: { type: 'string', default: 'docs' } } }).values;
const sections = JSON.parse(readFileSync('examples/gallery/sections.json', 'utf8'));
const listed = Object.values(sections).flat();
const stray = readdirSync('examples/gallery').find(
  (file) => file.endsWith('.ts') && !listed.includes(file.slice(0, -3)),
);
if (stray) throw new Error(`examples/gallery/sections.json does not list ${stray}.`);

async function entry(name) {
  const path = `examples/gallery/${name}.ts`;
  const [, title, caption] = /^\/\*\* (.+?)\. (.+) \*\//.exec(readFileSync(path, 'utf8'));
  const { default: figure, warnings = [] } = await import(`../${path}`);
  writeFileSync(join(into, 'pictures', `${name}.png`), await (await figure).toPng(1));
  console.log(name);
  return [
    `### ${title}`,
    `${caption} [The script](../${path}).`,
    `![${title}](pictures/${name}.png)`,
    ...warnings.map(({ message }) => `> This run warns: ${message}`),
  ];
}

mkdirSync(join(into, 'pictures'), { recursive: true });
const page = [
  '# Gallery',
  'Each picture is made by a short script, which you can copy and change. `npm run gallery` runs them all and writes this page.',
];
for (const [heading, names] of Object.entries(sections)) {
  page.push(`## ${heading}`);
  for (const name of names) page.push(...(await entry(name)));
}
writeFileSync(join(into, 'gallery.md'), `${page.join('\n\n')}\n`);
