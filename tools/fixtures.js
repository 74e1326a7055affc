// node tools/fixtures.js DIST FOLDER
// Has the built release in DIST write FOLDER's cases in test/entries/stored-cases.js, and go on from each.
// What FOLDER holds already is kept, since it stands for what users have stored.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { storedCases } from '../test/entries/stored-cases.js';

const [dist, folder] = process.argv.slice(2);
if (!folder) throw new Error('Usage: node tools/fixtures.js DIST FOLDER');

const load = (entry) => import(pathToFileURL(resolve(dist, `${entry}.js`)));
const library = { fire: await load('index') };
for (const entry of ['fronts', 'fuel', 'gas', 'io', 'vegetation']) library[entry] = await load(entry);

const numbersPath = join(folder, 'numbers.json');
const numbers = existsSync(numbersPath) ? JSON.parse(readFileSync(numbersPath, 'utf8')) : {};
for (const stored of storedCases[basename(folder)](library)) {
  const path = join(folder, stored.path);
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path)) await stored.write(path);
  numbers[stored.path] ??= await stored.goOn(path);
  writeFileSync(numbersPath, `${JSON.stringify(numbers, null, 2)}\n`);
}
