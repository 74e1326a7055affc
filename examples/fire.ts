// The 2D fire of Reisch et al. (2024), section 4.2, in random fuel; or a fire on a real hillside.
import { readFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import { createGrid, disc, type Field, type Progress, randomFuel, reisch2024, simulate } from 'wildfire-pde';
import { readRaster, resample } from 'wildfire-pde/io';
import { plotArrival } from 'wildfire-pde/plot';
import { numbers } from './arguments.js';
import { chooseWindow } from './hillside.js';

const usage = `Usage: npm start -- [options]
  --elevation FILE   a GeoTIFF or ESRI ASCII grid; the fire starts on a slope of it
  --at X,Y           where on it to ignite, in m (default: a steep place near the middle)
  --nodata VALUE     a value in that file that marks missing data
  --wind=EAST,NORTH  in m/s (default: 0.5,0.5; none with --elevation)
  --seed N           of the fuel map (default: 1)
  --until SECONDS    (default: 500)
  --tolerance SHARE  the error in the front's speed to allow (default: 0.03, which is 3%)
  --output FILE      the picture, .png or .svg (default: output/fire.png)`;

let tenthsShown = -1;

/** One bar that grows in a terminal, and elsewhere a line for each tenth of the run. */
function showProgress({ fraction, time }: Progress): void {
  const bar = `[${'#'.repeat(Math.round(30 * fraction)).padEnd(30, '.')}] ${time.toFixed(0)} s`;
  if (process.stderr.isTTY) process.stderr.write(`\r${bar}${fraction === 1 ? '\n' : ''}`);
  else if (Math.floor(10 * fraction) > tenthsShown) console.error(bar);
  tenthsShown = Math.floor(10 * fraction);
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values: options } = parseArgs({
    options: {
      elevation: text,
      at: text,
      nodata: text,
      wind: text,
      seed: text,
      until: text,
      tolerance: text,
      output: text,
      help: { type: 'boolean' },
    },
  });
  if (options.help) return console.log(usage);
  const { seed = '1', until = '500', tolerance = '0.03', output = 'output/fire.png' } = options;

  if (!/\.(png|svg)$/i.test(output)) throw new Error(`--output ${output} must end in .png or .svg.`);

  let grid = createGrid({ size: [500, 500], cells: [500, 500] });
  let center = [50, 50];
  let model = reisch2024({
    conductivity: 3000,
    wind: numbers('wind', options.wind ?? (options.elevation ? '0,0' : '0.5,0.5'), 2),
  });
  let terrain: Field | undefined;
  if (options.elevation) {
    const nodata = options.nodata === undefined ? undefined : numbers('nodata', options.nodata, 1)[0];
    const elevation = await readRaster(await readFile(options.elevation), { nodata });
    for (const { message } of elevation.warnings) console.log(`Warning: ${message}`);
    ({ grid, center } = chooseWindow(elevation, options.at ? numbers('at', options.at, 2) : undefined));
    terrain = resample(elevation, grid, { method: 'cubic', fill: 'smooth' });
    model = model.set({ terrain });
  } else if (options.at || options.nodata) throw new Error('--at and --nodata need --elevation.');

  const biomass = randomFuel(grid, { seed: numbers('seed', seed, 1)[0] });
  const began = performance.now();
  const run = await simulate(model, {
    grid,
    initial: { temperature: disc({ center, radius: 15, inside: 470, outside: 300 }), biomass },
    until: numbers('until', until, 1)[0],
    tolerance: numbers('tolerance', tolerance, 1)[0],
    onProgress: showProgress,
  });
  const seconds = (performance.now() - began) / 1000;

  const burnt = [...run.arrivalTime.data.keys()].filter((cell) => run.arrivalTime.data[cell] < Infinity);
  const hectares = (burnt.length * grid.spacing[0] * grid.spacing[1]) / 1e4;
  console.log(
    `Burnt ${hectares.toFixed(2)} ha and ${(100 * run.burntFraction).toFixed(1)}% of the fuel in ${run.time} s.`,
  );
  console.log(`Peak temperature ${run.peakTemperature.data.reduce((a, b) => Math.max(a, b)).toFixed(0)} K.`);
  if (terrain) {
    const meanHeight = (cells: number[]): string =>
      (cells.reduce((total, cell) => total + terrain.data[cell], 0) / cells.length).toFixed(0);
    const ignited = burnt.filter((cell) => run.arrivalTime.data[cell] === 0);
    console.log(
      `Ignited at ${meanHeight(ignited)} m above sea level; the burnt ground lies at ${meanHeight(burnt)} m on average.`,
    );
  }
  const { finestSpacing, backend } = run.stats;
  console.log(
    `${grid.cells.join(' × ')} cells, with cells of ${finestSpacing} m at the front, took ${seconds.toFixed(1)} s (${backend}).`,
  );
  if (run.accuracy)
    console.log(
      `The front's speed is off by ${Math.abs(100 * run.accuracy.speedError).toFixed(1)}% at most.`,
    );
  for (const { message } of run.warnings) console.log(`Warning: ${message}`);
  await plotArrival(run, { fuel: biomass, terrain, width: 500 }).save(output);
  console.log(`Arrival time over fuel: ${output}`);
}

main().catch((error: Error) => {
  console.error(`${error.message}\nSee npm start -- --help.`);
  process.exitCode = 1;
});
