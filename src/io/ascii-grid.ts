import { describe, type Warning, type WildfireError } from '../core/errors.js';
import type { Window } from './raster.js';
import type { RasterSource } from './raster-source.js';
import { badFile, parseDecimal } from './text.js';

const keys = [
  'ncols',
  'nrows',
  'xllcorner',
  'yllcorner',
  'xllcenter',
  'yllcenter',
  'cellsize',
  'dx',
  'dy',
  'nodata_value',
];
/** How programs print a missing number. */
const missing = /^[+-]?(nan|na|null)$/i;

const refuse = (problem: string): WildfireError => badFile('readRaster', problem);

/** The words of a text, one at a time, so that a large file is never split as a whole. */
class Tokenizer {
  private readonly pattern = /[^\s;]+/g;
  current?: string;

  constructor(private readonly text: string) {
    this.advance();
  }

  private position = 0;

  advance(): void {
    const match = this.pattern.exec(this.text);
    // Old DOS programs end a file with Ctrl-Z.
    this.current = match?.[0] === '\x1a' ? undefined : match?.[0];
    this.position = match?.index ?? this.text.length;
  }

  /** Takes a number, or NaN. */
  number(what: string): number {
    const word = this.current ?? '';
    const value = missing.test(word) ? NaN : parseDecimal(word);
    if (value === undefined || Math.abs(value) === Infinity) {
      const line = this.text.slice(0, this.position).split(/\r\n?|\n/).length;
      throw refuse(`line ${line} has ${describe(word)} where ${what} should be a number`);
    }
    this.advance();
    return value;
  }
}

function readHeader(words: Tokenizer): Map<string, number> {
  const header = new Map<string, number>();
  for (let key; keys.includes((key = words.current?.toLowerCase() ?? ''));) {
    if (header.has(key)) throw refuse(`the header gives ${key} twice`);
    words.advance();
    header.set(key, words.number(key));
  }
  if (header.size === 0) {
    const start = words.current === undefined ? 'it is empty' : `it starts with ${describe(words.current)}`;
    throw refuse(`this is neither a GeoTIFF nor an ESRI ASCII grid: ${start}`);
  }
  return header;
}

/** In '1,234' the comma could separate thousands. It cannot if any number has another count of digits after it. */
function checkCommas(text: string): void {
  const grouped = /(?<![\d,.])[1-9]\d{0,2},\d{3}(?![\d,])/.exec(text);
  if (!grouped || /,(\d{1,2}|\d{4,})(?!\d)|(\d{4}|(?<!\d)0),/.test(text)) return;
  throw refuse(
    `the comma in "${grouped[0]}" could mark decimals or thousands. Save the file with decimal points and no separators`,
  );
}

/** Rows may be wrapped in any way, so this is only a sign. */
function looksTransposed(text: string, [columns, rows]: number[]): boolean {
  const lines = text.split(/[\r\n]+/, 40).filter((line) => /^\s*[-+.\d]/.test(line));
  // Ten values to a line, and the like, is wrapping.
  return (
    columns % rows !== 0 && lines.length > 1 && lines.every((line) => line.match(/[^\s;]+/g)?.length === rows)
  );
}

/** Reads the header of an ESRI ASCII grid. */
export function openAsciiGrid(text: string): RasterSource {
  const words = new Tokenizer(text);
  const header = readHeader(words);
  const entry = (isValid: (value: number) => boolean, expected: string, ...names: string[]): number => {
    const name = names.find((candidate) => header.has(candidate));
    if (!name)
      throw refuse(
        `the header lacks ${names[0]}; after its last entry comes ${describe(words.current ?? 'nothing')}`,
      );
    const value = header.get(name) as number;
    if (!isValid(value)) throw refuse(`${name} is ${value}, but must be ${expected}`);
    return value;
  };
  const cells = ['ncols', 'nrows'].map((name) =>
    entry((count) => Number.isInteger(count) && count > 0, 'a whole number above 0', name),
  );
  const spacing = ['dx', 'dy'].map((name) => entry((size) => size > 0, 'above 0', 'cellsize', name));
  const origin = ['x', 'y'].map((axis, index) => {
    const corner = entry(Number.isFinite, 'a number', `${axis}llcorner`, `${axis}llcenter`);
    return header.has(`${axis}llcorner`) ? corner : corner - spacing[index] / 2;
  });
  const [columns, rows] = cells;
  const promised = `the header promises ${columns} × ${rows} values`;
  if (columns * rows > text.length / 2)
    throw refuse(`${promised}, but the file is far too short for that. It may be truncated`);
  if (text.includes(',')) checkCommas(text);
  const warnings: Warning[] = [];
  const suspect = (message: string): number => warnings.push({ code: 'suspicious-file', message });
  if (looksTransposed(text, cells))
    suspect(
      `The lines have ${rows} values, but ncols is ${columns}. Check that ncols and nrows are not swapped.`,
    );

  const read = (
    { first, cells: [width, height] }: Window,
    nodata: readonly number[],
  ): Promise<Float64Array> => {
    const values = new Float64Array(width * height);
    // Writers print the nodata value of a Float32 grid with different numbers of digits.
    const isNodata = (value: number): boolean =>
      nodata.some(
        (marker) => value === marker || (Math.abs(marker) > 1e30 && Math.abs(value / marker - 1) < 1e-5),
      );
    let [last, least] = [Infinity, Infinity];
    for (let index = 0; index < columns * rows; index++) {
      if (words.current === undefined)
        throw refuse(`${promised}, but there are only ${index}. It may be truncated`);
      const value = words.number('a value');
      if (Math.abs(last) < least) least = Math.abs(last);
      last = value;
      const [column, row] = [(index % columns) - first[0], rows - 1 - Math.floor(index / columns) - first[1]];
      if (column >= 0 && column < width && row >= 0 && row < height)
        values[row * width + column] = isNodata(value) ? NaN : value;
    }
    if (words.current !== undefined)
      throw refuse(`${promised}, but more follow, starting with ${describe(words.current)}`);
    if (/\d/.test(text.slice(-1)) && least < Infinity && last !== 0 && Math.abs(last) < least / 5)
      suspect(`The file stops at ${last}, which is far smaller than any other value. It may be truncated.`);
    return Promise.resolve(values);
  };
  return { cells, spacing, origin, geoKeys: {}, nodata: header.get('nodata_value'), warnings, read };
}
