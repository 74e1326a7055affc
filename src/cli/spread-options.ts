/** The options of `wildfire-pde spread`, and how the library's advice reads in their terms. */
import { parseArgs } from 'node:util';
import { checkChoice, checkNumber, type Range, suggest } from '../core/checks.js';
import { invalid, WildfireError } from '../core/errors.js';
import { parseDecimal } from '../io/text.js';

export const usage = `Usage: wildfire-pde spread --fuel FILE --weather FILE --ignition LON,LAT --until DURATION [options]

Spreads a surface fire over a landscape by Rothermel's model. For example:

  wildfire-pde spread --elevation dem.tif --fuel fbfm40.tif --weather station.wxs \\
    --ignition -113.03,43.40 --start 2024-07-29T13:00 --until 8h --output fire

The landscape, as GeoTIFF, ASCII grid (with its .prj) or FARSITE .lcp
  --fuel FILE           Anderson's or Scott and Burgan's fuel models. The fire burns on this raster's cells.
                        Or one model for all of --elevation, such as 1 or GR2.
  --elevation FILE      It is reprojected onto them. Without it, the ground is flat.
  --landscape FILE      Both at once, from the bands of an .lcp or a GeoTIFF.
  --crs SYSTEM          For files that name no known coordinate system: EPSG:32612, a PROJ string or a
                        .prj file. With "none", places are the file's own x,y and north is up.
  --nodata VALUE        A value that marks missing data although the file does not say so, or "none".
  --height-unit UNIT    metre, foot or usSurveyFoot, if the elevation's file does not say.

The weather
  --weather FILE        Hourly CSV, a FARSITE .wxs stream or Cell2Fire's Weather.csv.
  --start TIME          When the fire starts by that file's clock, as 2024-07-29T13:00. Earlier rows
                        dry or wet the fuel. The first row by default.
  --wind KMH,FROM       In place of a file, a steady wind at 10 m and its bearing from true north: 20,270.
  --wind-from DEGREES   The bearing for rows that have none.
  --dead-moisture A,B,C Of the 1, 10 and 100-hour fuels, in %. By default from the weather, or else 6,7,8.
  --live-moisture A,B   Of the herbs and the shrubs, in %. 60,90 by default.
  --station NAME        Which one, if the file has several.
  --units NAME=UNIT     If the file does not say, as in wind=m/s or temperature=F. May be repeated.
  --column NAME=HEADING If a heading is not recognised, as in wind=Vent. May be repeated.
  --date-order ORDER    dmy, mdy or ymd, if the dates leave it open.

The fire
  --ignition PLACE      LON,LAT in WGS 84, or a GeoJSON file of points, lines or perimeters. May be
                        repeated. Add @ and a duration for one that comes later: spot.geojson@2h.
  --radius METRES       Of the fire round a point. One cell by default.
  --until DURATION      How long it burns, as 90min, 8h or 2d.

The results
  --output FOLDER       "output" by default. It gets arrival.tif (s), flame-length.tif (m),
                        intensity.tif (W/m), perimeters.geojson and fire.png.
  --every DURATION      The time between perimeters. By default there are up to twelve.
  --quiet               Shows no progress bar.`;

const [text, texts, flag] = [
  { type: 'string' },
  { type: 'string', multiple: true },
  { type: 'boolean' },
] as const;

const definitions = {
  fuel: text,
  elevation: text,
  landscape: text,
  crs: text,
  nodata: text,
  'height-unit': text,
  weather: text,
  start: text,
  wind: text,
  'wind-from': text,
  'dead-moisture': text,
  'live-moisture': text,
  station: text,
  units: texts,
  column: texts,
  'date-order': text,
  ignition: texts,
  radius: text,
  until: text,
  output: text,
  every: text,
  quiet: flag,
  help: { ...flag, short: 'h' },
} as const;

export type Arguments = ReturnType<typeof parseArgs<{ options: typeof definitions }>>['values'];

export const misuse = (problem: string): WildfireError =>
  new WildfireError('invalid-value', `${problem} See wildfire-pde spread --help.`);

export function parseArguments(args: string[]): Arguments {
  // Node would take a western longitude for an option.
  const isValue = (index: number): boolean =>
    /^-[\d.]/.test(args[index] ?? '') && /^--[^=]+$/.test(args[index - 1] ?? '');
  const joined = args.flatMap((arg, index) =>
    isValue(index) ? [] : isValue(index + 1) ? `${arg}=${args[index + 1]}` : arg,
  );
  const names = Object.keys(definitions).map((name) => `--${name}`);
  const unknown = joined
    .map((arg) => arg.split('=')[0])
    .find((arg) => arg.startsWith('--') && !names.includes(arg));
  if (unknown)
    throw misuse(`There is no option ${unknown}. ${suggest(unknown, names).replace(/Choose.*/, '')}`.trim());
  try {
    return parseArgs({ args: joined, options: definitions }).values;
  } catch (error) {
    throw misuse(`${(error as Error).message.split(/\.\s/)[0]}.`);
  }
}

/** Numbers between commas, one for each range. */
export function numbersIn(
  option: string,
  value: string,
  example: string,
  ranges: readonly Range[],
): number[] {
  const numbers = value.split(',').map((part) => parseDecimal(part.trim()));
  if (numbers.length !== ranges.length || numbers.includes(undefined))
    throw invalid(
      option,
      `${ranges.length > 1 ? `${ranges.length} numbers` : 'a number'} such as ${example}`,
      value,
    );
  return numbers.map((number, index) => checkNumber(option, number, ranges[index]));
}

const secondsIn = { s: 1, m: 60, h: 3600, d: 86400 };

/** In s. A bare number could be in any unit. */
export function durationIn(option: string, value: string | undefined): number {
  const [, count, unit] =
    /^(\d*\.?\d+) ?(s|sec|seconds?|min|minutes?|h|hrs?|hours?|d|days?)$/.exec(value ?? '') ?? [];
  if (!unit) throw invalid(option, 'a duration with its unit, such as 600s, 90min, 8h or 2d', value);
  return Number(count) * secondsIn[unit[0] as keyof typeof secondsIn];
}

/** From `name=value` pairs. */
export function pairsIn(option: string, pairs: readonly string[] = []): Record<string, string> {
  const entries = pairs.map((pair) => /^([^=]+)=(.+)$/.exec(pair)?.slice(1) as [string, string] | undefined);
  if (entries.includes(undefined)) throw invalid(option, 'NAME=VALUE', pairs[entries.indexOf(undefined)]);
  return Object.fromEntries(entries as [string, string][]);
}

export function choiceIn<Choice extends string>(
  option: string,
  value: string | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  return value === undefined ? undefined : checkChoice(option, value, choices);
}

/** The library's options in its messages, and those of the command that stand for them. */
const translations: [RegExp, string][] = [
  [/\{ nodata: null \}/g, '--nodata none'],
  [/\{ nodata: (\S+) \}/g, '--nodata $1'],
  [/Pass \{ crs: 'EPSG:4326' \}.*/g, 'Pass --crs EPSG:4326 or another system.'],
  [
    /Read its file with the option crs:.*/g,
    'Pass --crs with EPSG:32612 or another code, a PROJ string or a .prj file; or --crs none.',
  ],
  [/\{ units: \{ (\w+): ([^}]*) \} \}/g, '--units $1=UNIT, with one of $2'],
  [/\{ columns: \{ (\w+): '…' \} \}/g, '--column $1=HEADING'],
  [/\{ columns: \{ date, .*?\} \}/g, '--column NAME=HEADING'],
  [/\{ dateOrder: ([^}]*) \}/g, '--date-order with one of $1'],
  [/\{ windFromDegrees \}/g, '--wind-from DEGREES'],
  [/, or read an unbroken stretch with \{ from, to \}/g, ', or cut the file there'],
  [/Read one station, with the option station/g, 'Choose one with --station'],
  [/moisture\.dead\w+ must be given/g, '--dead-moisture must be given'],
  [/Change start, or shorten the run/g, 'Change --start or --until'],
  [/: start must/g, ': --start must'],
  [/Read a part with the option region/g, 'Cut out a part, as gdal_translate -projwin does'],
  [/pass heightUnit/g, 'pass --height-unit foot'],
];

export function inCommandTerms(message: string): string {
  return translations.reduce(
    (translated, [pattern, replacement]) => translated.replace(pattern, replacement),
    message,
  );
}
