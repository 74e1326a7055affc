// The command knows the library's errors by their parts, and words their remedies with its own options.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { spreadCommand } from '../../src/cli/spread.js';

const folder = mkdtempSync(join(tmpdir(), 'wildfire-messages-'));
afterAll(() => rmSync(folder, { recursive: true }));

const grid = (corner, size, value) =>
  `ncols 5\nnrows 5\nxllcorner ${corner}\nyllcorner ${corner}\ncellsize ${size}\n${`${value} `.repeat(25)}`;
const hours = (heading, ...rows) => [heading, ...rows].join('\n');
const usual = 'date,hour,temp,rh,ws (km/h),wd';
const files = {
  'fuel.asc': grid(0, 30, 1),
  'heights.asc': grid(0, 30, 400),
  'degrees.asc': grid(40, 0.001, 1),
  'gap.csv': hours(usual, ...[10, 11, 12, 23].map((hour) => `2024-07-29,${hour},25,30,10,270`)),
  'good.csv': hours(usual, '2024-07-29,10,25,30,10,270', '2024-07-29,11,25,30,10,270'),
  'noon.csv': hours('date,temp,rh,ws (km/h),prec (mm)', '2024-07-29,25,30,10,0', '2024-07-30,25,30,10,0'),
  'order.csv': hours(usual, '03/04/2024,10,25,30,10,270', '03/04/2024,11,25,30,10,270'),
  'unit.csv': hours('date,hour,wind,wd', '2024-07-29,10,10,270', '2024-07-29,11,10,270'),
  'french.csv': hours('date,hour,temp,rh,brise', '2024-07-29,10,25,30,10'),
  'wind.csv': hours('date,hour,ws (km/h),wd', '2024-07-29,10,10,270', '2024-07-29,11,10,270'),
  'two.csv': hours(`station,${usual}`, 'A,2024-07-29,10,25,30,10,270', 'B,2024-07-29,10,25,30,10,270'),
  'broken.json': '{\n"type": "Point",\n"coordinates": [1, 2,]\n}',
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

const fire = '--ignition 75,75 --until 10min --quiet';
const local = `--fuel fuel.asc --crs none ${fire}`;

test.each([
  [`--fuel fuel.asc --wind 9,0 ${fire}`, /^fuel.asc has no coordinate system. Pass --crs with/],
  [`--fuel degrees.asc --wind 9,0 ${fire}`, /^degrees.asc: the file .* looks like degrees. Pass --crs with/],
  [`--fuel degrees.asc --crs none --wind 9,0 ${fire}`, /^--ignition: 75,75 is off the map/],
  [
    `--fuel heights.asc --crs none --wind 9,0 ${fire}`,
    /^heights.asc: .* no fuel models: 400.* --legend with/,
  ],
  [`${local} --weather gap.csv`, /^gap.csv: row 5.* Fill the gap, or cut the file there.$/],
  [`${local} --weather order.csv`, /^order.csv: .* Pass --date-order with one of dmy, mdy.$/],
  [`${local} --weather unit.csv`, /^unit.csv: .* Pass --units wind=UNIT, with one of km\/h/],
  [`${local} --weather french.csv`, /^french.csv: .* --column wind=HEADING.$/],
  [
    `${local} --weather good.csv --units wnd=m/s`,
    /^good.csv: units has no option 'wnd'. Did you mean 'wind'/,
  ],
  [`${local} --weather noon.csv`, /^noon.csv: the wind at 2024-07-29T12:00 .* --wind-from DEGREES.$/],
  [`${local} --weather wind.csv`, /^wind.csv: .* has no temperature.* --dead-moisture.$/],
  [`${local} --weather two.csv`, /^two.csv has several stations, such as "A" and "B". .* --station.$/],
  [`${local} --weather good.csv --start noon`, /^good.csv: --start must be a time/],
  [
    `${local} --weather good.csv --start 2024-07-30T10:00`,
    /^good.csv: the run .* Change --start or --until.$/,
  ],
  [`${local} --wind 9,0 --ignition broken.json`, /^broken.json: the file is not valid JSON in line 3/],
  ['--fuel --until 1h', /^--fuel needs a value/],
  ['--until', /^--until needs a value/],
  ['--quiet=yes', /^--quiet takes no value/],
  ['--until 1h 2h', /^"2h" belongs to no option/],
  ['-x', /^There is no option -x/],
  ['--ignition -113,43 --fule 1', /^There is no option --fule. Did you mean '--fuel'/],
])('%s', async (line, expected) => {
  const logs = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  const args = line.split(' ').map((word) => (word in files ? join(folder, word) : word));
  const error = await spreadCommand(args).catch((thrown) => thrown);
  for (const log of logs) log.mockRestore();
  expect(error.message.replaceAll(join(folder, '/'), '')).toMatch(expected);
});
