import Papa from 'papaparse';
import type { Observation } from '../../workflows/studies/calibration/observations.js';
import { checkOptions, defined, isRecord } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { moistureRange } from '../../models/operators/moisture.js';
import { badFile, type Bytes, decodeText, parseDecimal, toBytes } from '../text.js';
import { firstRows, isAbsent, type Row, simplify } from '../weather/table.js';
import { type BurnCells, conditionsOf, missingIn } from './bed-conditions.js';
import { nameHeadings, plainUnit, quantities, quantityNamed, splitHeading } from './quantities.js';

/** Options of {@link readBurns}. */
export interface ReadBurnsOptions {
  /** The heading of each column that is not recognised by itself, such as `{ speed: 'R', moisture: 'M' }`. */
  readonly columns?: Readonly<Record<string, string>>;
  /** The headings of columns of numbers that are no conditions, such as a year. */
  readonly ignore?: readonly string[];
  /** The name of the set to which all its burns belong. By default that in the column `set`, if there is one. */
  readonly set?: string;
}

interface BurnColumn {
  readonly index: number;
  readonly heading: string;
  /** `'name'`, `'set'`, `'spread'`, a known quantity, or the heading of any other condition. */
  readonly name: string;
  readonly unit: string;
}

const label = 'readBurns';
/** In bytes: some hundred thousand burns, far more than have ever been measured. */
const longestFile = 1e7;
/** How many rows of titles and notes may stand above the headings. */
const mostTitleRows = 100;
const moistures = ['moisture', 'deadMoisture', 'liveMoisture'];

function refuseCell(row: Row, { index, heading }: BurnColumn, problem: string): WildfireError {
  return badFile(label, `row ${row.number}, column ${index + 1} (${heading}): ${problem}`);
}

function roleOf(title: string): string {
  const simple = simplify(title);
  if (nameHeadings.includes(simple)) return 'name';
  return ['set', 'spread'].includes(simple) ? simple : (quantityNamed(title) ?? title);
}

function columnsIn({ cells }: Row, { columns = {}, ignore = [] }: ReadBurnsOptions): BurnColumn[] {
  return cells.flatMap((heading, index) => {
    const { title, unit } = splitHeading(heading.replace(/^#\s*/, ''));
    const isThis = (given: string): boolean =>
      [heading, title].some((each) => each.toLowerCase() === given.toLowerCase());
    if (heading === '' || /^Unnamed: \d+$/.test(heading) || ignore.some(isThis)) return [];
    const chosen = Object.keys(columns).find((name) => isThis(columns[name]));
    const name = chosen ?? roleOf(title);
    return !chosen && Object.hasOwn(columns, name) ? [] : [{ index, heading, name, unit }];
  });
}

/** The first row with a column of speeds, by the delimiter that gives it the most cells, and the rows below it. */
function findTable(text: string, options: ReadBurnsOptions): { header: Row; rows: Row[] } {
  const candidates = [',', ';', '\t', '|'].flatMap((delimiter) =>
    firstRows(text, delimiter, mostTitleRows)
      .filter((row) => columnsIn(row, options).some(({ name }) => name === 'speed'))
      .map((header) => ({ header, delimiter, width: header.cells.filter(Boolean).length })),
  );
  if (candidates.length === 0) {
    const remedy =
      "Pass the file's contents, not its name, and name any other heading: { columns: { speed: 'R' } }";
    throw badFile(label, `no row has the heading speed, ROS or rate of spread. ${remedy}`);
  }
  const { header, delimiter } = candidates.reduce((best, each) => (each.width > best.width ? each : best));
  const open = Papa.parse<string[]>(text, { delimiter, newline: '\n' }).errors.find(
    ({ row = 0 }) => row >= header.number,
  );
  if (open) throw badFile(label, `row ${(open.row ?? 0) + 1} has a quote that is not closed`);
  const isRemark = ({ cells }: Row): boolean =>
    cells.join() === header.cells.join() ||
    /^(totals?|sum|mean|average|median):?$/i.test(cells.find(Boolean) ?? '') ||
    // A note fills one cell, or has no numbers.
    (width(cells) === 1 && width(header.cells) > 1 && /^[#`]|\s/.test(cells[0])) ||
    (cells[0].startsWith('#') && !cells.some((cell) => parseDecimal(cell) !== undefined));
  const rows = firstRows(text, delimiter, 0).filter((row) => row.number > header.number && !isRemark(row));
  return { header, rows };
}

function width(cells: readonly string[]): number {
  return cells.filter(Boolean).length;
}

/** Reads numbers as the file writes them. A mark before three digits groups thousands only if the other is the decimal one. */
function createNumberReader(rows: readonly Row[]): (text: string) => number | undefined {
  const isDecimal = (mark: string): boolean => {
    const sure = new RegExp(`^[+-]?(0?[${mark}]\\d+|\\d+[${mark}](\\d{1,2}|\\d{4,}))$`);
    return rows.some(({ cells }) => cells.some((cell) => sure.test(cell)));
  };
  const [point, comma] = ['.', ','].map(isDecimal);
  const marks = ` \u00a0\u202f'’${point === comma ? '' : point ? ',' : '.'}`;
  const grouped = new RegExp(`^([+-]?[1-9]\\d{0,2}(?:[${marks}]\\d{3})+)([.,]\\d*)?$`);
  return (text) =>
    parseDecimal(
      text.replace(grouped, (_, whole: string, rest: string = '') => whole.replace(/[^\d+-]/g, '') + rest),
    );
}

/** What turns a column's numbers into SI. */
function factorOf({ name, heading }: BurnColumn, unit: string): number {
  const { units } = Object.hasOwn(quantities, name) ? quantities[name] : { units: undefined };
  if (unit === '' || (!units && /^(kg|[mskjw\d/·*.-])+$/.test(unit) && !/mm|km|kj|kw|mj|mw/.test(unit)))
    return 1;
  if (units && Object.hasOwn(units, unit)) return units[unit];
  const remedy = units
    ? `Use one of ${Object.keys(units).join(', ')}`
    : 'Give it in SI units, or pass ignore';
  throw badFile(
    label,
    `the column ${describe(heading)} has the unit ${describe(unit)}, which is not known. ${remedy}`,
  );
}

/** A column's values in SI, with `NaN` for an empty cell. Nothing, if it is no known quantity and holds mostly text. */
function readColumn(
  column: BurnColumn,
  rows: readonly Row[],
  numberIn: (text: string) => number | undefined,
): number[] | undefined {
  const texts = rows.map(({ cells }) => cells[column.index] ?? '');
  const numbers = texts.map((text) => numberIn(text.normalize('NFKC').replace(/\s?%$/, '')));
  const count = numbers.filter((value) => value !== undefined).length;
  if (!Object.hasOwn(quantities, column.name) && 2 * count <= texts.filter((text) => !isAbsent(text)).length)
    return undefined;
  const factor = factorOf(column, column.unit);
  return numbers.map((number, index) => {
    const text = texts[index];
    const row = rows[index];
    if (isAbsent(text)) return NaN;
    if (number === undefined || !Number.isFinite(number))
      throw refuseCell(row, column, `${describe(text)} is not a number`);
    // Rounded, so that 5.9% is the double that 0.059 is.
    const scale = text.endsWith('%') ? factorOf(column, '%') : factor;
    const value = scale === 1 ? number : Number((number * scale).toPrecision(14));
    if (moistures.includes(column.name) && value > moistureRange.maximum)
      throw refuseCell(
        row,
        column,
        `${text} is too much for kg/kg. If it is in per cent, head the column "${column.name} (%)"`,
      );
    if (value < 0 && Object.hasOwn(quantities, column.name) && !quantities[column.name].isSigned)
      throw refuseCell(row, column, `${text} is below zero`);
    return value;
  });
}

/** Whether each fire spread, where the table says so. Nothing, if the column holds anything else. */
function readSpread({ index }: BurnColumn, rows: readonly Row[]): (boolean | undefined)[] | undefined {
  const texts = rows.map(({ cells }) => cells[index] ?? '');
  const flags = texts.map((text) => {
    if (/^(1([.,]0*)?|true|yes|y)$/i.test(text)) return true;
    return /^(0([.,]0*)?|false|no|n)$/i.test(text) ? false : undefined;
  });
  return flags.every((flag, row) => flag !== undefined || isAbsent(texts[row])) ? flags : undefined;
}

/** A burn from its numbers. An empty speed is that of a fire which went out, or is unknown. */
function burnOf(cells: BurnCells, spread: boolean | undefined): Observation {
  const wentOut = spread === false;
  const { speed, uncertainty, biomass, ...conditions } = cells;
  const missing = missingIn(wentOut ? { biomass, ...conditions } : cells);
  const known = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);
  return {
    speed: wentOut ? 0 : speed,
    spread: wentOut ? false : undefined,
    missing: missing.length > 0 ? missing : undefined,
    uncertainty: known(uncertainty),
    biomass: known(biomass),
    conditions: conditionsOf(conditions),
  };
}

function checkInput(input: unknown, options: ReadBurnsOptions): string {
  checkOptions(label, options, ['columns', 'ignore', 'set']);
  const { columns = {}, ignore = [], set = '' } = options;
  const isText = (each: unknown): boolean => typeof each === 'string';
  if (!isRecord(columns) || !Object.values(columns).every(isText))
    throw invalid(`${label}: columns`, "an object of headings, such as { speed: 'R' }", columns);
  if (!Array.isArray(ignore) || !ignore.every(isText))
    throw invalid(`${label}: ignore`, 'an array of headings', ignore);
  if (!isText(set)) throw invalid(`${label}: set`, 'text', set);
  const contents = typeof input === 'string' ? input : toBytes(label, input);
  if (contents.length > longestFile)
    throw new WildfireError('too-large', `${label}: the file is above the limit of ${longestFile / 1e6} MB.`);
  const text = typeof contents === 'string' ? contents : decodeText(contents);
  if (text.startsWith('PK\u0003\u0004'))
    throw badFile(label, 'this is a workbook or a ZIP archive. Save the sheet as CSV');
  return text.replaceAll('\uFEFF', '').replaceAll('\u001a', '').replace(/\r\n?/g, '\n');
}

/**
 * Reads a CSV table of measured burns, a row for each, for `scoreSpread` and `calibrate`. It needs a column `speed`.
 * Every other column of numbers is a condition. Values are in SI unless the heading has a unit, as in `moisture (%)`.
 * A burn with an empty cell lists it in `missing`. A column `spread` marks with 0 the fires that went out.
 */
export function readBurns(input: string | Bytes, options: ReadBurnsOptions = {}): Observation[] {
  const { header, rows } = findTable(checkInput(input, options), options);
  let columns = columnsIn(header, options);
  const named = (role: string): BurnColumn | undefined => columns.find(({ name }) => name === role);
  const speed = named('speed') as BurnColumn;
  if (Object.hasOwn(quantities.speed.units, plainUnit(rows[0]?.cells[speed.index] ?? ''))) {
    const { cells } = rows.shift() as Row;
    columns = columns.map((column) => ({
      ...column,
      unit: plainUnit(cells[column.index] ?? '') || column.unit,
    }));
  }
  if (rows.length === 0) throw badFile(label, 'there are headings, but no burns below them');
  const absent = Object.entries(options.columns ?? {}).find(
    ([name]) => !columns.some((each) => each.name === name),
  );
  if (absent)
    throw badFile(
      label,
      `there is no column ${describe(absent[1])}. The headings are ${header.cells.join(', ')}`,
    );
  const long = rows.find(({ cells }) => cells.slice(header.cells.length).some(Boolean));
  if (long)
    throw badFile(
      label,
      `row ${long.number} has more cells than there are headings. Is a decimal comma not in quotes?`,
    );

  const numberIn = createNumberReader(rows);
  const numeric = new Map<string, number[]>();
  const flags = named('spread');
  const spreads = flags && readSpread(flags, rows);
  const sets = named('set');
  const labels = ['name', 'set', ...(spreads ? ['spread'] : [])];
  for (const column of columns.filter(({ name }) => !labels.includes(name))) {
    const values = readColumn(column, rows, numberIn);
    if (values && numeric.has(column.name))
      throw badFile(label, `two columns hold ${column.name}. Remove one, or pass ignore`);
    if (values) numeric.set(column.name, values);
  }
  const total = ['load', 'bulkDensity'].find((name) => numeric.has(name));
  if (total && numeric.has('liveLoad') && !numeric.has('deadLoad') && !numeric.has('packingRatio'))
    throw badFile(
      label,
      `${total} may or may not include the liveLoad. Give the dead fuel's load as deadLoad`,
    );
  const [names] = nameHeadings.flatMap((heading) =>
    columns.filter(
      (each) => each.name === 'name' && (options.columns?.name || simplify(each.heading) === heading),
    ),
  );
  return rows.map((row, index) => {
    const cells = Object.fromEntries([...numeric].map(([name, values]) => [name, values[index]]));
    const spread = spreads?.[index];
    if (!spreads && Number.isNaN(cells.speed))
      throw refuseCell(
        row,
        speed,
        'the value is missing. If the fire went out, say so with 0 in a column "spread"',
      );
    if (spread === false && cells.speed > 0)
      throw refuseCell(row, speed, 'the fire has a speed, but is marked as not spreading');
    const set = options.set ?? (sets && (row.cells[sets.index] ?? ''));
    if (sets && set === '')
      throw refuseCell(row, sets, 'the set is missing. Fill it in, or pass the option set');
    const name = (names && row.cells[names.index]) || `row ${row.number}`;
    return defined({ name, set, ...burnOf(cells, spread) });
  });
}
