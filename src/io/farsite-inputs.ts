/** The text files of FARSITE and FlamMap: rows of numbers between spaces, and in an inputs file entries such as `RAWS: 249`. */

/** A line that is not empty, and its number from 1. */
export interface Line {
  readonly number: number;
  readonly cells: readonly string[];
}

export interface FarsiteInputs {
  /** What follows `KEY:`. */
  entry(key: string): string | undefined;
  /** The lines from an entry to the next one. */
  section(key: string): Line[];
}

/** Commas separate the cells only where nothing else does. */
export function cellsOf(line: string): string[] {
  const plain = line.replaceAll('"', '').trim();
  const cells = plain.split(/^\w+,/.test(plain) ? /\s*,\s*/ : /\s*;\s*|\s+/);
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

/** Without comments. */
export function linesOf(text: string, before = 0): Line[] {
  return text
    .split(/\r\n?|\n/)
    .map((line, index) => ({
      number: before + index + 1,
      cells: cellsOf(line.replace(/#.*/, '').replace('\x1a', '')),
    }))
    .filter(({ cells }) => cells.length > 0);
}

/** The text's lines must end in \n. */
export function farsiteInputs(text: string): FarsiteInputs {
  const find = (key: string): RegExpExecArray | null =>
    new RegExp(`^[ \\t"]*${key}[ \\t]*:[ \\t,;"]*(.*)`, 'im').exec(text);
  return {
    entry: (key) =>
      find(key)?.[1]
        .replace(/#.*/, '')
        .replace(/[\s,;"]+$/, ''),
    section(key) {
      const found = find(key);
      if (!found) return [];
      const start = found.index + found[0].length;
      // The units of a section may stand between its count and its rows.
      const rest = text.slice(start).replace(/^\n[ \t"]*\w+_UNITS[ \t]*:.*/i, '\n');
      const end = rest.search(/^[ \t"]*[a-z]\w*[ \t]*:/im);
      return linesOf(end < 0 ? rest : rest.slice(0, end), text.slice(0, start).split('\n').length - 1);
    },
  };
}

/** FARSITE's two systems of units, as a file's first line or an entry names them. */
export function unitSystemNamed(text = ''): 'english' | 'metric' | undefined {
  return (['english', 'metric'] as const).find((name) => name === text.toLowerCase().replace(/_units$/, ''));
}
