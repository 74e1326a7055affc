// The pages of the manual, and the check of one.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeArrayBuffer } from 'geotiff';
import { compare } from './compare.js';
import { readPage } from './page.js';
import { runPage } from './run.js';

export const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Writes `elevation.tif`, which stands for the reader's own file: a slope of 40 × 40 cells of 30 m. */
export function writeElevation(folder) {
  const metadata = {
    width: 40,
    height: 40,
    ModelPixelScale: [30, 30, 0],
    ModelTiepoint: [0, 0, 0, 500_000, 4_800_000, 0],
    GTModelTypeGeoKey: 1,
    ProjectedCSTypeGeoKey: 32612,
  };
  const heights = Float32Array.from({ length: 1600 }, (_, cell) => 1500 + 2.5 * (cell % 40));
  writeFileSync(join(folder, 'elevation.tif'), new Uint8Array(writeArrayBuffer(heights, metadata)));
}

/** Runs a page's samples in a folder that can import the library, and describes each thing that the page shows wrongly. */
export function problemsOf(path, folder) {
  const page = readPage(readFileSync(path, 'utf8'));
  writeElevation(folder);
  return compare(page, runPage(page, folder)).map(({ line, problem }) => `${path}:${line}: ${problem}`);
}
