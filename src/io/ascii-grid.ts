import { describe, errorFrom, type Warning, type WildfireError } from '../core/errors.js';
import { inRanges, type Steps } from '../core/steps.js';
import { nodataTest, type RasterSource, type Window } from './raster-source.js';
import { badFile, decodePieces, parseDecimal } from './text.js';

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

/** Its text must fit in a heap of 1 GB. */
const maximumBytes = 500e6;

const refuse = (problem: string): WildfireError => badFile('readRaster', problem);

/** Moves each cut between two pieces of a text back to the end of a word, and out of a CRLF. */
function* cutBetweenWords(pieces: string[]): Steps<void> {
  let carried = '';
  // In place, since there is no room for two copies of a large file.
  for (const [index, piece] of pieces.entries()) {
    const text = carried + piece;
    let end = text.length;
    while (
      index < pieces.length - 1 &&
      end > 0 &&
      !' \t;\n'.includes(text[end - 1]) &&
      end > text.length - 1000
    )
      end--;
    if (end === text.length - 1000) end = text.lastIndexOf('\r', text.length - 2) + 1 || text.length;
    carried = text.slice(end);
    pieces[index] = text.slice(0, end);
    yield;
  }
}

/** The words of a text, one at a time, so that a large file is never split as a whole. */
class Tokenizer {
  private readonly pattern = /[^\s;]+/g;
  private piece = 0;
  private position = 0;
  current?: string;

  constructor(private readonly pieces: readonly string[]) {
    this.advance();
  }

  advance(): void {
    let match = this.pattern.exec(this.pieces[this.piece]);
    while (!match && this.piece < this.pieces.length - 1) {
      this.piece++;
      match = this.pattern.exec(this.pieces[this.piece]);
    }
    // Old DOS programs end a file with Ctrl-Z.
    this.current = match?.[0] === '\x1a' ? undefined : match?.[0];
    this.position = match?.index ?? Infinity;
  }

  private line(): number {
    const read = [...this.pieces.slice(0, this.piece), this.pieces[this.piece].slice(0, this.position)];
    return read.reduce((line, text) => line + (text.match(/\r\n?|\n/g)?.length ?? 0), 1);
  }

  /** Takes a number, or NaN. */
  number(what: string): number {
    const word = this.current ?? '';
    const value = parseDecimal(word) ?? (missing.test(word) ? NaN : undefined);
    if (value === undefined || Math.abs(value) === Infinity)
      throw refuse(`line ${this.line()} has ${describe(word)} where ${what} should be a number`);
    this.advance();
    return value;
  }
}

function readHeader(words: Tokenizer): Map<string, number> {
  const header = new Map<string, number>();
  for (;;) {
    const key = words.current?.toLowerCase() ?? '';
    if (!keys.includes(key)) break;
    if (header.has(key)) throw refuse(`the header gives ${key} twice`);
    words.advance();
    header.set(key, words.number(key));
  }
  if (header.size === 0) {
    const start = words.current === undefined ? 'it is empty' : `it starts with ${describe(words.current)}`;
    throw refuse(`this is neither a GeoTIFF nor an ESRI ASCII grid nor a landscape file: ${start}`);
  }
  return header;
}

/** In '1,234' the comma could separate thousands. It cannot if any number has another count of digits after it. */
function* checkCommas(pieces: readonly string[]): Steps<void> {
  let grouped;
  for (const text of pieces.filter((piece) => piece.includes(','))) {
    if (/,(\d{1,2}|\d{4,})(?!\d)|(\d{4}|(?<!\d)0),/.test(text)) return;
    grouped ??= /(?<![\d,.])[1-9]\d{0,2},\d{3}(?![\d,])/.exec(text);
    yield;
  }
  if (!grouped) return;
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
export function* openAsciiGrid(bytes: Uint8Array): Steps<RasterSource> {
  if (bytes.length > maximumBytes) {
    const problem = `the text is above the limit of ${maximumBytes / 1e6} MB. Convert it to a GeoTIFF with gdal_translate.`;
    throw errorFrom('too-large', { caller: 'readRaster', problem });
  }
  const pieces = yield* decodePieces(bytes);
  yield* cutBetweenWords(pieces);
  const words = new Tokenizer(pieces);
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
  if (columns * rows > bytes.length / 2)
    throw refuse(`${promised}, but the file is far too short for that. It may be truncated`);
  yield* checkCommas(pieces);
  const warnings: Warning[] = [];
  const suspect = (message: string): number => warnings.push({ code: 'suspicious-file', message });
  if (looksTransposed(pieces[0], cells))
    suspect(
      `The lines have ${rows} values, but ncols is ${columns}. Check that ncols and nrows are not swapped.`,
    );

  function* read({ first, cells: [width, height] }: Window, nodata: readonly number[]): Steps<Float64Array> {
    const values = new Float64Array(width * height);
    const isNodata = nodataTest(nodata);
    let last = Infinity;
    let least = Infinity;
    yield* inRanges(columns * rows, (from, to) => {
      for (let index = from; index < to; index++) {
        if (words.current === undefined)
          throw refuse(`${promised}, but there are only ${index}. It may be truncated`);
        const value = words.number('a value');
        if (Math.abs(last) < least) least = Math.abs(last);
        last = value;
        const column = (index % columns) - first[0];
        const row = rows - 1 - Math.floor(index / columns) - first[1];
        if (column >= 0 && column < width && row >= 0 && row < height)
          values[row * width + column] = isNodata(value) ? NaN : value;
      }
    });
    if (words.current !== undefined)
      throw refuse(`${promised}, but more follow, starting with ${describe(words.current)}`);
    if (
      /\d/.test(pieces.findLast(Boolean)!.slice(-1)) &&
      least < Infinity &&
      last !== 0 &&
      Math.abs(last) < least / 5
    )
      suspect(`The file stops at ${last}, which is far smaller than any other value. It may be truncated.`);
    return values;
  }
  return { cells, spacing, origin, geoKeys: {}, nodata: header.get('nodata_value'), warnings, read };
}
