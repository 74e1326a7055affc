// A TypeDoc plugin that makes the manual part of the site: in the order of docs/README.md, and with its mathematics typeset.
import { cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { katex } from '@mdit/plugin-katex';
import { Converter, JSX, ReflectionKind, Renderer } from 'typedoc';

const read = (path) => readFileSync(path, 'utf8');

/** The pages that each section of the contents links to. */
function contents() {
  const sections = read('docs/README.md').split(/^## /m).slice(1);
  return sections.flatMap((section) =>
    [...section.matchAll(/^- \[.*?\]\(([\w-]+)\.md\)/gm)].map(([, name]) => ({
      name,
      section: section.slice(0, section.indexOf('\n')),
    })),
  );
}

export function load(app) {
  const pages = contents();
  app.on('bootstrapEnd', () => {
    const paths = ['README', ...pages.map(({ name }) => name)].map((name) => `docs/${name}.md`);
    app.options.setValue('projectDocuments', paths);
    app.options.setValue('groupOrder', [...new Set(pages.map(({ section }) => section)), '*']);
    // A formula that KaTeX cannot read fails the build.
    app.options.setValue('markdownItLoader', (parser) => parser.use(katex, { throwOnError: true }));
  });

  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const page of project.getReflectionsByKind(ReflectionKind.Document)) {
      const name = page.name.split('/').at(-1);
      page.name = /^# (.*)/.exec(page.content[0].text)[1];
      page.frontmatter.group = (pages.find((each) => each.name === name) ?? pages[0]).section;
    }
  });

  app.renderer.hooks.on('head.end', (context) =>
    JSX.createElement('link', { rel: 'stylesheet', href: context.relativeURL('assets/katex/katex.min.css') }),
  );
  app.renderer.on(Renderer.EVENT_END, ({ outputDirectory }) => {
    const from = dirname(createRequire(import.meta.url).resolve('katex'));
    for (const name of ['katex.min.css', 'fonts'])
      cpSync(join(from, name), join(outputDirectory, 'assets/katex', name), { recursive: true });
  });
}
