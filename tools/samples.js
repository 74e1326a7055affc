// Runs the manual's samples on the build, and compares what they print with what the manual shows.
//
//   npm run samples                     every page
//   npm run samples -- docs/waves.md    the given ones
import { mkdirSync, rmSync } from 'node:fs';
import { pages, problemsOf } from './samples/manual.js';

// Inside the package, so that the samples can import it by name.
const folder = 'output/samples';
const chosen = process.argv.slice(2);

for (const path of chosen.length > 0 ? chosen : pages) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const problems = problemsOf(path, folder);
  console.log(problems.length > 0 ? `${problems.join('\n\n')}\n` : `${path} is right.`);
  if (problems.length > 0) process.exitCode = 1;
}
