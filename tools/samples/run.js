// Runs the samples of a page as one program, and records what they print and warn of.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { descendants, isPrint, lineAt, parse } from './page.js';

/** The samples, each on the lines that it has in the page, so that a stack trace points into the page. */
function joined(samples) {
  const lines = [];
  for (const { line, code } of samples) {
    while (lines.length < line) lines.push('');
    lines.push(...code.split('\n'));
  }
  return lines.join('\n');
}

/** Calls inside functions are left alone: those may be coefficients, which are sent to other threads as text. */
function mayWarn(node) {
  if (ts.isAwaitExpression(node)) return true;
  return ts.isCallExpression(node) && !ts.isOptionalChain(node) && !ts.findAncestor(node, ts.isFunctionLike);
}

/** The program, with its prints and its results passed through recorder.js. */
function instrumented(code) {
  const tree = parse(code);
  const edits = descendants(tree).flatMap((node) => {
    const line = lineAt(tree, node.end);
    const start = node.getStart();
    if (isPrint(node))
      return [{ at: start, remove: 'console'.length, insert: `sampleRecorder.consoleAt(${line})` }];
    if (!mayWarn(node)) return [];
    return [
      { at: start, insert: `sampleRecorder.noteWarnings(${line}, ` },
      { at: node.end, insert: ')' },
    ];
  });
  let program = '';
  let position = 0;
  for (const { at, remove = 0, insert } of edits.sort((a, b) => a.at - b.at)) {
    program += code.slice(position, at) + insert;
    position = at + remove;
  }
  return program + code.slice(position);
}

/** All that a program writes, but for lines of progress, which a carriage return lets it write over. */
function outputOf(command, args, cwd) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw error ?? new Error(`A sample failed:\n${stderr}`);
  return stdout + stderr.replace(/.*\r(?!\n)/g, '');
}

/** The bar of progress is left out, since how often it is drawn depends on the machine. */
function runCommand(code, folder) {
  const manifest = createRequire(resolve(folder, 'page.mjs')).resolve('wildfire-pde/package.json');
  const program = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin['wildfire-pde']);
  const script = code.replaceAll('npx wildfire-pde', '"$0" "$1"');
  return outputOf('sh', ['-ec', script, process.execPath, program], folder).replace(/^Burning .*$/gm, '');
}

/** Runs a page in a folder that can import the library. Its commands come last, as its samples may make their files. */
export function runPage({ samples, commands }, folder) {
  writeFileSync(join(folder, 'page.mjs'), instrumented(joined(samples)));
  const recorder = new URL('recorder.js', import.meta.url).href;
  const otherOutput = outputOf(process.execPath, ['--import', recorder, 'page.mjs'], folder);
  return {
    ...JSON.parse(readFileSync(join(folder, 'record.json'), 'utf8')),
    otherOutput,
    commandOutputs: commands.map(({ code }) => runCommand(code, folder)),
  };
}
