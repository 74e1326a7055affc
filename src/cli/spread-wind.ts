/** The wind of `wildfire-pde spread`: steady, from the weather or from rasters. */
import { finiteRange } from '../core/display.js';
import { brief, invalid, WildfireError } from '../core/errors.js';
import { copyField, type Field } from '../core/field.js';
import type { Vector } from '../core/vector.js';
import { checkLocated, rotationAt } from '../io/coordinates/lon-lat.js';
import { naming } from '../io/files.js';
import { resample } from '../io/resample/resample.js';
import { weatherSeries } from '../io/weather/series.js';
import { units } from '../io/weather/units.js';
import type { RothermelLawOptions } from '../models/spread/landscape.js';
import type { TerrainWind } from '../models/spread/landscape-wind.js';
import { timeOf, twentyFeet, type WeatherHour, windAt20ft } from '../models/weather/hour.js';
import { windFromBearing } from '../models/wind/bearing.js';
import { terrainWind as bendWind } from '../workflows/wind/terrain-wind.js';
import { say } from './messages.js';
import type { LandscapeFiles } from './spread-landscape.js';
import { type Arguments, choiceIn, misuse, numberIn, numbersIn, timedIn } from './spread-options.js';
import { type RunWeather, windHeightIn } from './spread-weather.js';

type Wind = Pick<
  RothermelLawOptions,
  'wind' | 'windHeight' | 'windScale' | 'windTurnDegrees' | 'terrainWind' | 'windLimit'
>;

const speedRange = { minimum: 0, maximum: 410 };
const bearingRange = { minimum: 0, maximum: 360 };

/** A wind on coarser cells may miss this share of the map, at its edges. */
const widestFringe = 0.1;

const withoutGaps = (fuel: LandscapeFiles['fuel'], values: Field): Field =>
  resample({ ...fuel, values, warnings: [] }, fuel.grid, { method: 'linear', fill: 'smooth' });

function windOfRows(
  given: Arguments,
  { fuel, rasters }: LandscapeFiles,
  hours: readonly WeatherHour[],
  until: number,
  start?: string,
): Vector {
  // The copy has no burn periods, which the command chooses itself.
  return weatherSeries([...hours], {
    north: rasters.isLocal ? 'grid' : fuel,
    start,
    until,
    windFromDegrees: numberIn('--wind-from', given['wind-from'], '270', bearingRange),
    // Only the wind is wanted, and the rows may have nothing else.
    moisture: { dead1h: 0, dead10h: 0, dead100h: 0 },
  }).wind;
}

/** One map of the wind at 20 ft along the grid's axes. `toMetres` gives it from a speed in the file. */
async function loadWindMap(
  { fuel, rasters }: LandscapeFiles,
  paths: readonly string[],
  toMetres: (speed: number) => number,
): Promise<Field[]> {
  const [speeds, bearings] = await Promise.all(paths.map((path) => rasters.load(path)));
  const refuse = (path: string, problem: string): WildfireError =>
    new WildfireError('invalid-file', `${path}: ${problem}`);
  if (speeds.grid.cells.join() !== bearings.grid.cells.join())
    throw refuse(paths[1], `its cells are not those of ${paths[0]}.`);
  const [slowest, fastest] = finiteRange(speeds.values.data);
  if (slowest < 0 || 3.6 * toMetres(fastest) > speedRange.maximum / 2)
    throw refuse(
      paths[0],
      `it runs from ${brief(slowest)} to ${brief(fastest)}, which are no speeds of a wind. Give the speed first, and then the bearing.`,
    );
  if (finiteRange(bearings.values.data).some((bearing) => bearing < 0 || bearing > 360))
    throw refuse(paths[1], 'it holds values beyond 0 to 360, which are no bearings.');
  const turn = rasters.isLocal
    ? (wind: number[]) => wind
    : rotationAt(paths[0], checkLocated(paths[0], fuel));
  const parts = [copyField(speeds.values), copyField(speeds.values)];
  speeds.values.data.forEach((speed, cell) => {
    const fromDegrees = bearings.values.data[cell];
    const wind = Number.isNaN(speed + fromDegrees)
      ? [NaN, NaN]
      : turn(windFromBearing({ speed: toMetres(speed), fromDegrees }));
    parts.forEach(({ data }, axis) => (data[cell] = wind[axis]));
  });
  const maps = await Promise.all(
    parts.map((values) =>
      rasters.layOn(fuel, paths[0], { ...speeds, values, warnings: [] }, { method: 'linear', fill: NaN }),
    ),
  );
  const lost = maps[0].data.filter(Number.isNaN).length / maps[0].data.length;
  if (lost === 0) return maps;
  if (lost > widestFringe)
    throw refuse(
      paths[0],
      `it has no wind for ${brief(100 * lost, 2)}% of the fuel map. Use a wind that covers it, or cut out a part of the map.`,
    );
  return maps.map((values) => withoutGaps(fuel, values));
}

async function loadWindMaps(given: Arguments, ground: LandscapeFiles, windHeightM: number): Promise<Vector> {
  const names = Object.keys(units.wind);
  const unit = choiceIn('--wind-grid-unit', given['wind-grid-unit'], names);
  if (!unit)
    throw misuse(
      `A raster does not say in which unit its wind is. Pass --wind-grid-unit with one of ${names.join(', ')}.`,
    );
  const factor = windAt20ft({ time: '', windKmh: units.wind[unit].convert(1), windHeightM });
  const entries = given['wind-grid']!.map((entry) => timedIn('--wind-grid', entry)).sort(
    (a, b) => a[1] - b[1],
  );
  const times = entries.map(([, time]) => time);
  if (new Set(times).size < times.length)
    throw misuse('Each --wind-grid needs a time of its own, as in v.asc,a.asc@2h.');
  const values = [];
  for (const [pair] of entries) {
    const paths = pair.split(',');
    if (paths.length !== 2) throw invalid('--wind-grid', 'two files, such as speed.asc,bearing.asc', pair);
    values.push(await loadWindMap(ground, paths, (speed) => factor * speed));
  }
  return values.length > 1 ? { times, values } : values[0];
}

function bentBy({ fuel, terrain }: LandscapeFiles): Promise<TerrainWind> {
  if (!terrain) throw misuse('--terrain-wind needs the ground of --elevation or --landscape.');
  return naming('--terrain-wind', () => bendWind({ grid: fuel.grid, terrain: withoutGaps(fuel, terrain) }));
}

const describeHeight = (metres: number): string =>
  metres === twentyFeet ? '20 ft' : `${brief(metres, 3)} m`;

export async function loadWind(
  given: Arguments,
  ground: LandscapeFiles,
  until: number,
  weather?: RunWeather,
): Promise<Wind> {
  const { wind: steady, 'wind-grid': maps } = given;
  if (steady === undefined ? !weather && !maps : (weather ?? maps))
    throw misuse('Give either a file with --weather, or a steady wind with --wind.');
  if (maps && given['terrain-wind'])
    throw misuse('The wind of --wind-grid already follows the ground. Leave out --terrain-wind.');
  const chosen = windHeightIn(given);
  let height = { metres: chosen ?? 10, isAssumed: chosen === undefined };
  let wind: Vector;
  let source: string;
  if (maps) {
    wind = await loadWindMaps(given, ground, height.metres);
    source = `from --wind-grid${weather ? ', and not from the weather' : ''}`;
  } else if (weather) {
    wind = await naming(weather.path, () => windOfRows(given, ground, weather.hours, until, weather.start));
    height = weather.hours.windHeight ?? { metres: 10, isAssumed: true };
    source = 'from the weather';
  } else {
    const [windKmh, windFromDegrees] = numbersIn('--wind', steady!, '20,270', [speedRange, bearingRange]);
    const hours = [0, Math.ceil(until / 60)].map((minute) => ({
      time: timeOf(minute),
      windKmh,
      windFromDegrees,
      windHeightM: height.metres,
    }));
    wind = windOfRows(given, ground, hours, until);
    source = `${windKmh} km/h from ${windFromDegrees}°`;
  }
  const windScale = numberIn('--wind-scale', given['wind-scale'], '1.5', { minimum: 0, maximum: 20 });
  const windTurnDegrees = numberIn('--wind-turn', given['wind-turn'], '-30', { minimum: -360, maximum: 360 });
  const terrainWind = given['terrain-wind'] ? await bentBy(ground) : undefined;
  const changes = [
    windScale !== undefined && `times ${windScale}`,
    windTurnDegrees !== undefined && `turned by ${windTurnDegrees}°`,
    terrainWind && 'bent by the ground',
    ground.canopy && 'sheltered by the canopy',
  ];
  const measured = `${height.isAssumed ? 'taken to be' : 'measured'} at ${describeHeight(height.metres)}`;
  say('Wind', `${[source, measured, ...changes].filter(Boolean).join(', ')}.`);
  return {
    wind,
    windHeight: '20ft',
    windScale,
    windTurnDegrees,
    terrainWind,
    windLimit: given['wind-limit'],
  };
}
