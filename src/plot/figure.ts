import { checkInteger } from '../core/checks.js';
import { inspectHook, jupyterHook, type MediaBundle, showInTslab } from '../core/display.js';
import { invalid } from '../core/errors.js';
import { readOptions } from '../core/options.js';
import { saveFile } from '../io/files.js';
import { rasterise } from './png.js';

export const fontFamily = 'DejaVu Sans, Verdana, sans-serif';

/** A finished picture. As the last value of a notebook's cell, it shows. In a page, set `innerHTML` to its `svg`. */
export class Figure {
  /** A complete SVG document. */
  readonly svg: string;

  /** @internal */
  constructor(
    /** In pixels. */
    readonly width: number,
    readonly height: number,
    contents: string,
  ) {
    this.svg =
      `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
      `font-family="${fontFamily}" color="black"><rect width="${width}" height="${height}" fill="white"/>${contents}</svg>`;
  }

  /** @param scale Image pixels for each of the figure's. 2 by default. */
  async toPng(scale = 2): Promise<Uint8Array> {
    return rasterise(this, checkInteger('toPng: scale', scale, 1, 8));
  }

  /** Writes an .svg or a .png file. */
  async save(path: string): Promise<void> {
    if (typeof path !== 'string' || !/\.(svg|png)$/i.test(path))
      throw invalid('save: path', 'a name that ends in .svg or .png', path);
    return saveFile(path, /svg$/i.test(path) ? this.svg : await this.toPng());
  }

  /** @internal */
  [jupyterHook](): MediaBundle {
    return { 'image/svg+xml': this.svg };
  }

  /** @internal */
  [inspectHook](): string {
    showInTslab('image/svg+xml', () => this.svg);
    return `Figure of ${this.width} × ${this.height} pixels`;
  }
}

export function placed(svg: string, left: number, top: number): string {
  return `<g transform="translate(${left},${top})">${svg}</g>`;
}

/** Several figures as the panels of one, in rows of `columns`: 2 by default. */
export function combine(figures: readonly Figure[], options: { readonly columns?: number } = {}): Figure {
  if (
    !(figures instanceof Array) ||
    figures.length === 0 ||
    !figures.every((each) => each instanceof Figure)
  ) {
    throw invalid('combine: the first argument', 'an array of figures', figures);
  }
  const given = readOptions('combine', options, { columns: { default: 2, integer: true, minimum: 1 } });
  const columns = Math.min(figures.length, given.columns);
  const width = 8 + Math.max(...figures.map((figure) => figure.width));
  const height = 8 + Math.max(...figures.map((figure) => figure.height));
  const panels = figures.map(({ svg }, index) =>
    placed(svg, width * (index % columns), height * Math.floor(index / columns)),
  );
  return new Figure(width * columns, height * Math.ceil(figures.length / columns), panels.join(''));
}
