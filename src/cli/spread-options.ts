/** The options of `wildfire-pde spread`. */
import { parseArgs } from 'node:util';
import { checkChoice, checkNumber, type Range, suggest } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import { parseDecimal } from '../io/text.js';

const text = { type: 'string' } as const;
const texts = { type: 'string', multiple: true } as const;
const flag = { type: 'boolean' } as const;

const definitions = {
  landscape: text,
  fuel: text,
  elevation: text,
  canopy: texts,
  'canopy-units': texts,
  band: texts,
  'fuel-models': text,
  legend: text,
  crs: text,
  nodata: text,
  'height-unit': text,
  weather: text,
  'daily-weather': text,
  start: text,
  'utc-offset': text,
  station: text,
  'station-elevation': text,
  'lapse-rate': text,
  rain: text,
  units: texts,
  column: texts,
  'date-order': text,
  encoding: text,
  wind: text,
  'wind-grid': texts,
  'wind-grid-unit': text,
  'wind-height': text,
  'wind-from': text,
  'wind-scale': text,
  'wind-turn': text,
  'terrain-wind': flag,
  'wind-limit': flag,
  'dead-moisture': text,
  'live-moisture': text,
  'foliar-moisture': text,
  'fuel-moistures': text,
  ignition: texts,
  radius: text,
  until: text,
  'burn-period': texts,
  barrier: texts,
  law: text,
  gustiness: text,
  'fire-width': text,
  spotting: text,
  seed: text,
  'no-crown-fire': flag,
  output: text,
  every: text,
  observed: text,
  'observed-unit': text,
  'no-picture': flag,
  quiet: flag,
  help: { ...flag, short: 'h' },
} as const;

export type Arguments = ReturnType<typeof parseArgs<{ options: typeof definitions }>>['values'];

export const misuse = (problem: string): WildfireError =>
  new WildfireError('invalid-value', `${problem} See wildfire-pde spread --help.`);

/** Options that serve only beside another. */
const companions = {
  'daily-weather': 'weather',
  'station-elevation': 'weather',
  'lapse-rate': 'weather',
  rain: 'weather',
  'wind-grid-unit': 'wind-grid',
  seed: 'spotting',
  'observed-unit': 'observed',
};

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
  for (const [name, needed] of Object.entries(companions))
    if (name in values && !(needed in values)) throw misuse(`--${name} has no effect without --${needed}.`);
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

/** The number of an option that may be left out. */
export function numberIn(
  option: string,
  value: string | undefined,
  example: string,
  range: Range = {},
): number | undefined {
  return value === undefined ? undefined : numbersIn(option, value, example, [range])[0];
}

export const secondsIn = { s: 1, m: 60, h: 3600, d: 86400 };

/** In s. A bare number could be in any unit. */
export function durationIn(option: string, value: string | undefined): number {
  const [, count, unit] =
    /^(\d*\.?\d+) ?(s|sec|seconds?|min|minutes?|h|hrs?|hours?|d|days?)$/.exec(value ?? '') ?? [];
  if (!unit) throw invalid(option, 'a duration with its unit, such as 600s, 90min, 8h or 2d', value);
  return Number(count) * secondsIn[unit[0] as keyof typeof secondsIn];
}

/** What stands before any `@` and a duration, and that time in s. */
export function timedIn(option: string, entry: string): [what: string, time: number] {
  const [, what, delay] = /^(.*?)(?:@(\d[\d.]* ?[a-z]*))?$/s.exec(entry)!;
  return [what, delay ? durationIn(`${option} ${entry}: the time`, delay) : 0];
}

/** From `name=value` pairs, whose names may have to be among some. */
export function pairsIn(
  option: string,
  pairs: readonly string[] = [],
  names?: readonly string[],
): Record<string, string> {
  const entries = pairs.map((pair) => {
    const [, name, value] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
    if (!name) throw invalid(option, 'NAME=VALUE', pair);
    if (names) checkChoice(`The name in ${option}`, name, names);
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
