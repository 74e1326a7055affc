/** The options of `wildfire-pde spread`. */
import { parseArgs } from 'node:util';
import { checkChoice, checkNumber, type Range, suggest } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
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

const text = { type: 'string' } as const;
const texts = { type: 'string', multiple: true } as const;
const flag = { type: 'boolean' } as const;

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

const optionNames = Object.keys(definitions).map((name) => `--${name}`);

/** A word that begins with a dash is the next option, unless it is a negative number such as a western longitude. */
const isOption = (word: string): boolean => /^-[^\d.]/.test(word);

export function parseArguments(args: string[]): Arguments {
  const { values, tokens } = parseArgs({ args, options: definitions, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind === 'positional') throw misuse(`${describe(token.value)} belongs to no option.`);
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(definitions, name)) {
      const guess = suggest(rawName, optionNames).replace(/Choose.*/, '');
      throw misuse(`There is no option ${rawName}. ${guess}`.trim());
    }
    const isFlag = definitions[name as keyof typeof definitions].type === 'boolean';
    if (isFlag && value !== undefined) throw misuse(`${rawName} takes no value.`);
    if (!isFlag && (value === undefined || (!inlineValue && isOption(value))))
      throw misuse(`${rawName} needs a value.`);
  }
  return values as Arguments;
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
  const entries = pairs.map((pair) => {
    const [, name, value] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
    if (!name) throw invalid(option, 'NAME=VALUE', pair);
    return [name, value] as const;
  });
  return Object.fromEntries(entries);
}

export function choiceIn<Choice extends string>(
  option: string,
  value: string | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  return value === undefined ? undefined : checkChoice(option, value, choices);
}
