import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { checkInteger, checkNumbers, checkOptions } from '../core/checks.js';
import { invalid } from '../core/errors.js';
import { colouredImage, type Colours, roundLevels } from './colours.js';
import { Figure, fontFamily, placed } from './figure.js';

/** What every figure takes. */
export interface FigureOptions {
  readonly title?: string;
  /** Of the area inside the axes, in pixels. */
  readonly width?: number;
  /** The span of each axis, `[from, to]`. By default, that of the data. */
  readonly xRange?: readonly number[];
  readonly yRange?: readonly number[];
}

export interface Axis {
  readonly label: string;
  readonly range: readonly number[];
  readonly logarithmic?: boolean;
}

/** An entry of a legend. */
export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly style?: 'line' | 'dashed' | 'dots';
}

/** What to draw, and what to say about it. */
export interface Scene {
  readonly x: Axis;
  readonly y: Axis;
  /** Whether both axes have one scale, and end where their ranges do. */
  readonly isMap?: boolean;
  readonly marks: Plot.Markish[];
  readonly keys?: readonly Key[];
  readonly bars?: readonly Colours[];
}

export const dashes = { line: undefined, dashed: '5,4', dots: undefined };
const fontSize = 12;
const margin = { left: 68, bottom: 46, right: 20 };
const barWidth = 92;

/** A user's text, without the characters that XML forbids. */
export function plainText(label: string, text: unknown): string {
  if (typeof text !== 'string') throw invalid(label, 'text', text);
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ');
}

export function checkFigureOptions(
  label: string,
  options: FigureOptions,
  more: readonly string[] = [],
): void {
  checkOptions(label, options, [...more, 'title', 'width', 'xRange', 'yRange']);
  plainText(`${label}: title`, options.title ?? '');
  checkInteger(`${label}: width`, options.width ?? 100, 100, 2000);
  for (const name of ['xRange', 'yRange'] as const) checkRange(`${label}: ${name}`, options[name]);
}

export function checkRange(label: string, range?: readonly number[]): void {
  if (range !== undefined && !(checkNumbers(label, range).length === 2 && range[0] < range[1]))
    throw invalid(label, '[low, high]', range);
}

function tick(value: number): string {
  const size = Math.abs(value);
  const text =
    size === 0 || (size >= 1e-3 && size < 1e8)
      ? String(Number(value.toPrecision(10)))
      : Number(value.toPrecision(6)).toExponential();
  return text.replaceAll('-', '−').replace('e+', 'e');
}

/** Always through linkedom, so that a figure is the same text in Node and in a browser. */
function render(options: Plot.PlotOptions): string {
  const { document } = parseHTML('<!doctype html><html></html>');
  const svg = Plot.plot({ ...options, document });
  svg.querySelector('style')?.remove();
  for (const [name, value] of Object.entries({
    'font-family': fontFamily,
    'font-size': fontSize,
    overflow: 'visible',
  }))
    svg.setAttribute(name, String(value));
  // Plot numbers its clip paths afresh in each process, so saved figures would clash in one page.
  return svg.outerHTML
    .replace(
      /(id="|url\(#)plot-clip-\d+/g,
      `$1clip-${options.width}-${options.height}-${options.marginLeft}-${options.marginTop}`,
    )
    .replaceAll('&nbsp;', '\u00a0');
}

function colourBar(colours: Colours, height: number, top: number): string {
  const [low, high] = colours.range;
  const ramp = Float64Array.from({ length: 255 }, (_, index) => low + ((high - low) * (index + 0.5)) / 255);
  return render({
    ...{
      width: barWidth,
      height: top + height + margin.bottom,
      marginTop: top,
      marginBottom: margin.bottom,
      marginLeft: 0,
      marginRight: barWidth - 14,
    },
    x: { domain: [0, 1], axis: null },
    y: {
      domain: [low, high],
      axis: 'right',
      label: colours.label,
      labelAnchor: 'center',
      labelArrow: 'none',
      labelOffset: 28 + 7 * Math.max(...roundLevels(colours.range, 6).map((level) => tick(level).length)),
      tickFormat: tick,
      ticks: 6,
    },
    marks: [colouredImage(ramp, 1, colours, [0, low], [1, high]), Plot.frame()],
  });
}

function legend(keys: readonly Key[], top: number): { svg: string; width: number } {
  const width = 44 + 7.2 * Math.max(...keys.map(({ label }) => label.length));
  const marks = keys.flatMap(({ label, colour, style = 'line' }, row) => [
    style === 'dots'
      ? Plot.dot([[11, row]], { stroke: colour, r: 3 })
      : Plot.line(
          [
            [0, row],
            [22, row],
          ],
          { stroke: colour, strokeWidth: 2, strokeDasharray: dashes[style] },
        ),
    Plot.text([[28, row]], { text: () => label, textAnchor: 'start' }),
  ]);
  const rows = { domain: [keys.length - 0.5, -0.5], axis: null };
  return {
    svg: render({
      width,
      height: top + 20 * keys.length,
      margin: 0,
      marginTop: top,
      x: { domain: [0, width], axis: null },
      y: rows,
      marks,
    }),
    width: Math.ceil(width),
  };
}

/** Draws a scene with its axes, title, colour bars and legend. */
export function draw({ x, y, isMap, marks, keys = [], bars = [] }: Scene, options: FigureOptions): Figure {
  const { title = '', width: side = 400, xRange, yRange } = options;
  const [across, along] = [xRange ?? x.range, yRange ?? y.range];
  const aspect = isMap ? Math.min(8, Math.max(1 / 8, (along[1] - along[0]) / (across[1] - across[0]))) : 0.7;
  const [width, height] = [Math.round(side / Math.max(1, aspect)), Math.round(side * Math.min(1, aspect))];
  const top = title ? 34 : 14;
  const left = margin.left + (tick(Math.round(along[1])).length > 5 ? 18 : 0);
  const scale = (
    { label, logarithmic }: Axis,
    domain: readonly number[],
    ticks: number,
    fixed: boolean,
  ): Plot.ScaleOptions => ({
    ...{
      label: plainText('A label', label),
      labelAnchor: 'center',
      labelArrow: 'none',
      domain,
      ticks,
      nice: !fixed,
      inset: fixed ? 0 : 5,
      grid: false,
    },
    ...(logarithmic ? { type: 'log', ticks: Math.min(ticks, Math.log10(domain[1] / domain[0])) } : {}),
    tickFormat: tick,
  });
  const digits = tick(Math.round(across[1])).length;
  let svg = render({
    ...{ width: left + width + margin.right, height: top + height + margin.bottom },
    ...{ marginLeft: left, marginRight: margin.right, marginTop: top, marginBottom: margin.bottom },
    x: scale(x, across, width / (digits > 4 ? 100 : 70), isMap === true || xRange !== undefined),
    y: scale(y, along, Math.max(2, height / 50), isMap === true || yRange !== undefined),
    marks: [
      ...marks,
      Plot.frame(),
      title
        ? Plot.text([0], { text: () => plainText('title', title), frameAnchor: 'top', dy: -22, fontSize: 13 })
        : null,
    ],
  });
  let total = left + width + margin.right;
  for (const bar of bars)
    [svg, total] = [svg + placed(colourBar(bar, height, top), total, 0), total + barWidth];
  if (keys.length > 0) {
    const key = legend(keys, top);
    [svg, total] = [svg + placed(key.svg, total, 0), total + key.width];
  }
  return new Figure(total, top + Math.max(height + margin.bottom, 20 * keys.length), svg);
}
