import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { cases } from './support.js';

test.each(
  cases({
    sample: [
      ['csv', '20 million entries', 3.6e8],
      ['weather', 'nearly 50 MB', 1_485_000],
    ],
    others: [
      ['geoJson', 'nearly 5 million points round ground that is 30% unburnt at random', 1e8],
      ['asciiGrid', 'nearly 500 MB', 4999 * 5000],
      ['hourlyWeather', 'nearly 50 MB', 1_400_000],
    ],
  }),
)('%s with %s fits in a heap of 1 GB', (name, _, least) => {
  const args = ['--max-old-space-size=1024', 'test/validation/file-limits.js', name];
  expect(Number(execFileSync(process.execPath, args, { encoding: 'utf8' }))).toBeGreaterThanOrEqual(least);
});
