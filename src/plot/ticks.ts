/** Where an axis is marked, and how much room text takes. */
import { roundLevels } from './colours.js';

export const fontSize = 12;

export function tick(value: number): string {
  const size = Math.abs(value);
  const text =
    size === 0 || (size >= 1e-3 && size < 1e9)
      ? String(Number(value.toPrecision(12)))
      : Number(value.toPrecision(10)).toExponential();
  return text.replaceAll('-', '−').replace('e+', 'e');
}

/** An estimate for DejaVu Sans, in pixels: without a DOM nothing can be measured. */
export function textWidth(text: string, size = fontSize): number {
  const ems = [...text].map((letter) => {
    if (/[MWmw%@\u2e80-\u{10ffff}]/u.test(letter)) return 1;
    return /[ .,:;()ijlft]/.test(letter) ? 0.38 : /[A-Z−=+]/.test(letter) ? 0.78 : 0.64;
  });
  return size * ems.reduce((total, each) => total + each, 0);
}

export function widestTick(values: readonly number[]): number {
  return Math.ceil(Math.max(0, ...values.map((value) => textWidth(tick(value)))));
}

/** For a logarithmic axis that spans too little to be read from its powers of ten. */
export function ticksWithinDecades(range: readonly number[]): number[] {
  const first = Math.floor(Math.log10(range[0]));
  const values = [0, 1, 2, 3]
    .flatMap((decade) => [1, 2, 5].map((digit) => Number(`${digit}e${first + decade}`)))
    .filter((value) => value >= range[0] && value <= range[1]);
  return values.length >= 3 ? values : roundLevels(range, 4);
}

export function wrapped(text: string, width: number, size: number): string[] {
  const lines: string[] = [];
  for (const word of text === '' ? [] : text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
