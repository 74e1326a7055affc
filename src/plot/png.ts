import { WildfireError } from '../core/errors.js';
import { nodeModule } from '../io/files.js';

interface Drawing {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

type Renderer = (svg: string, scale: number) => Uint8Array;

let renderer: Promise<Renderer> | undefined;

/** resvg with a font of its own, so that a figure looks the same on a machine that has none. */
async function loadRenderer(): Promise<Renderer> {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm');
  const modules = await nodeModule('toPng', 'module');
  const files = await nodeModule('toPng', 'fs');
  const read = (name: string): Uint8Array<ArrayBuffer> => {
    try {
      // A CommonJS bundle of our modules has no import.meta.
      const from = import.meta.url ?? __filename;
      return files.readFileSync(modules.createRequire(from).resolve(name));
    } catch (cause) {
      const message = `toPng cannot find ${name}, which a bundle does not hold. Leave wildfire-pde out of the bundle, or save the figure as SVG.`;
      throw new WildfireError('not-applicable', message, { cause });
    }
  };
  const isReady = (): boolean => {
    try {
      new Resvg('<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>').free();
      return true;
    } catch {
      return false;
    }
  };
  await initWasm(read('@resvg/resvg-wasm/index_bg.wasm')).catch((error: unknown) => {
    // It refuses to start twice, and the user's program may have started it.
    if (!isReady()) throw error;
  });
  const font = {
    fontBuffers: [read('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')],
    defaultFontFamily: 'DejaVu Sans',
  };
  return (svg, scale) => {
    const drawing = new Resvg(svg, { font, fitTo: { mode: 'zoom', value: scale } });
    const image = drawing.render();
    const png = image.asPng();
    image.free();
    drawing.free();
    return png;
  };
}

async function onCanvas({ svg, width, height }: Drawing, scale: number): Promise<Uint8Array> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(scale * width, scale * height);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}

export async function rasterise(drawing: Drawing, scale: number): Promise<Uint8Array> {
  if (typeof Image === 'function' && typeof OffscreenCanvas === 'function') return onCanvas(drawing, scale);
  renderer ??= loadRenderer();
  return (await renderer)(drawing.svg, scale);
}
