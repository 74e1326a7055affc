// From an elevation model, wind stations and a weather record to a map of arrival times.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import Papa from 'papaparse';
import { createField, createGrid, disc, type Grid, navasMontilla2024, simulate } from 'wildfire-pde';
import {
  encodeGeoTiff,
  loadRaster,
  type Raster,
  readRaster,
  readWeather,
  resample,
  saveFile,
  windOnGrid,
} from 'wildfire-pde/io';
import { plotArrival } from 'wildfire-pde/plot';
import { deadFuelMoisture, fireWeatherIndex } from 'wildfire-pde/weather';
import { layerWind, type Station, windFromBearing } from 'wildfire-pde/wind';
import { numbers } from './arguments.js';
import { chooseWindow } from './hillside.js';

const usage = `Usage: npx tsx examples/real-conditions.ts [options]. What is left out is generated.
  --elevation FILE   a GeoTIFF or ESRI ASCII grid
  --nodata VALUE     a value in that file that marks missing data
  --stations FILE    CSV with the columns x, y (the elevation file's coordinates), speed (m/s) and fromDegrees
  --weather FILE     daily or hourly weather as CSV; the fire burns on its last day
  --station NAME     which station of that file, if it has several
  --at X,Y           where to ignite, in the elevation file's coordinates (default: a steep place near the middle)
  --until SECONDS    (default: 900)
  --output FOLDER    (default: output)`;

function generatedHills(): Promise<Uint8Array> {
  const grid = createGrid({ size: [4500, 4500], cells: [150, 150] });
  const hill = (x: number, y: number, width: number): number => Math.exp(-(x * x + y * y) / width ** 2);
  return encodeGeoTiff({
    grid,
    values: createField(
      grid,
      (x, y) => 1200 + 220 * hill(x - 2600, y - 2300, 650) + 120 * hill(x - 1500, y - 3000, 450),
    ),
  });
}

/** A dry spell after rain. */
function generatedWeather(): Uint8Array {
  const days = Array.from(
    { length: 10 },
    (_, day) => `2024,7,${day + 1},${20 + day},${60 - 4 * day},15,${day === 0 ? 8 : 0}`,
  );
  return new TextEncoder().encode(['yr,mon,day,temp,rh,ws,prec', ...days].join('\n'));
}

function generatedStations({ origin, size }: Grid): Station[] {
  return [
    [0.25, 0.3, 2.5, 250],
    [0.75, 0.35, 3, 235],
    [0.5, 0.8, 2.8, 260],
  ].map(([east, north, speed, fromDegrees]) => ({
    position: [origin[0] + east * size[0], origin[1] + north * size[1]],
    wind: windFromBearing({ speed, fromDegrees }),
  }));
}

/** A place in the file's own coordinates, on the raster's grid. */
function onGrid(place: number[], { georeference: { offset, scale } }: Raster): number[] {
  return place.map((value, axis) => (value - offset[axis]) / scale[axis]);
}

/** Only then is it known where true north lies. */
function hasSystem({ georeference: { crs, geoKeys } }: Raster): boolean {
  return crs !== undefined || 'GTModelTypeGeoKey' in geoKeys;
}

async function readStations(path: string, elevation: Raster): Promise<Station[]> {
  const bytes = await readFile(path);
  const text = bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8');
  const { data } = Papa.parse<Record<string, string>>(text, {
    header: true,
    skipEmptyLines: 'greedy',
    transformHeader: (name) => name.trim().toLowerCase(),
  });
  return data.map((row, index) => {
    const [x, y, speed, fromDegrees] = ['x', 'y', 'speed', 'fromDegrees'].map((name) => {
      const value = Number(row[name.toLowerCase()]?.trim().replace(',', '.') || NaN);
      if (Number.isFinite(value)) return value;
      throw new Error(`${path}: station ${index + 1} has no number in the column ${name}.`);
    });
    const position = onGrid([x, y], elevation);
    const bearing = { speed, fromDegrees };
    return {
      position,
      wind: hasSystem(elevation) ? windOnGrid(elevation, bearing, position) : windFromBearing(bearing),
    };
  });
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values: options } = parseArgs({
    options: {
      elevation: text,
      nodata: text,
      stations: text,
      weather: text,
      station: text,
      at: text,
      until: text,
      output: text,
      help: { type: 'boolean' },
    },
  });
  if (options.help) return console.log(usage);
  const { until = '900', output = 'output' } = options;

  const elevation = options.elevation
    ? await loadRaster(options.elevation, {
        nodata: options.nodata === undefined ? undefined : numbers('nodata', options.nodata, 1)[0],
      })
    : await readRaster(await generatedHills());
  const stations = options.stations
    ? await readStations(options.stations, elevation)
    : generatedStations(elevation.grid);
  const days = readWeather(options.weather ? await readFile(options.weather) : generatedWeather(), {
    station: options.station,
  });
  if (days.some(({ station }) => station !== days[0].station))
    throw new Error('The weather file has several stations. Choose one with --station.');

  const { ffmc, fwi } = fireWeatherIndex(days)[days.length - 1];
  const deadMoisture = deadFuelMoisture(ffmc);
  console.log(
    `${days[days.length - 1].date}: FFMC ${ffmc.toFixed(1)} and FWI ${fwi.toFixed(1)}; dead fuel holds ${(100 * deadMoisture).toFixed(1)}% water.`,
  );

  const ground = {
    grid: elevation.grid,
    terrain: resample(elevation, elevation.grid, { method: 'cubic', fill: 'smooth' }),
  };
  const air = layerWind({ ...ground, stations });
  const { grid, center } = chooseWindow(
    elevation,
    options.at ? onGrid(numbers('at', options.at, 2), elevation) : undefined,
    260,
    0.4,
  );
  const speed = Math.hypot(...air.at(center[0], center[1]));
  console.log(
    `The wind fits ${stations.length} stations within ${air.misfit?.toFixed(2)} m/s, and is ${speed.toFixed(1)} m/s at the fire.`,
  );

  const terrain = resample(elevation, grid, { method: 'cubic', fill: 'smooth' });
  const run = await simulate(navasMontilla2024({ deadMoisture, terrain, wind: air.on(grid) }), {
    grid,
    initial: { temperature: disc({ center, radius: 8, inside: 900, outside: 300 }) },
    until: numbers('until', until, 1)[0],
  });
  const hectares =
    (run.arrivalTime.data.filter(Number.isFinite).length * grid.spacing[0] * grid.spacing[1]) / 1e4;
  console.log(`Burnt ${hectares.toFixed(2)} ha in ${run.time} s.`);
  for (const { message } of [
    ...elevation.warnings,
    ...(days.warnings ?? []),
    ...air.warnings,
    ...run.warnings,
  ])
    console.log(`Warning: ${message}`);

  const [map, picture] = ['tif', 'png'].map((extension) => join(output, `arrival-time.${extension}`));
  await saveFile(
    map,
    await encodeGeoTiff({ grid, values: run.arrivalTime, georeference: elevation.georeference }),
  );
  await plotArrival(run, { terrain, width: 500 }).save(picture);
  console.log(`Wrote ${map} and ${picture}`);
}

main().catch((error: Error) => {
  console.error(`${error.message}\nSee --help.`);
  process.exitCode = 1;
});
