import { isRecord } from '../core/checks.js';
import type { Warning } from '../core/errors.js';
import { systemName } from './coordinates/locate.js';
import { checkSystem } from './coordinates/system.js';
import { loadBeside, loadFile, loadIfThere, naming, stemOf } from './files.js';
import type { Raster } from './raster.js';
import { readRaster, type ReadRasterOptions } from './read-raster.js';
import { decodeText } from './text.js';
import { isTiff } from './tiff/directory.js';

/** GDAL lets the files beside a raster overrule it. */
function sidecarWarnings(path: string, mask?: Uint8Array, auxiliary?: Uint8Array): Warning[] {
  const overruled = auxiliary && /<(NoDataValue|Scale|Offset|GeoTransform)>/.exec(decodeText(auxiliary))?.[1];
  const ignored = [
    mask && `the mask in ${path}.msk`,
    overruled && `the ${overruled} in ${path}.aux.xml`,
  ].filter(Boolean);
  const message = `GDAL would apply ${ignored.join(' and ')}, which is not read here. Copy the raster with gdal_translate -of COG to have all in one file.`;
  return ignored.length > 0 ? [{ code: 'suspicious-file', message }] : [];
}

/** Reads a file of rasters with what stands beside it. */
export async function loadWithSidecars<
  Options extends ReadRasterOptions,
  Result extends Pick<Raster, 'georeference' | 'warnings'>,
>(
  label: string,
  path: string,
  options: Options,
  reader: (bytes: Uint8Array, options: Options) => Promise<Result>,
): Promise<Result> {
  const bytes = await loadFile(label, path, isRecord(options) ? options.signal : undefined);
  const [prj, mask, auxiliary] = await Promise.all([
    loadBeside(path, 'prj'),
    loadIfThere(`${path}.msk`),
    loadIfThere(`${path}.aux.xml`),
  ]);
  const crs = options?.crs === undefined && prj ? decodeText(prj).trim() : '';
  const warnings = sidecarWarnings(path, mask, isTiff(bytes) ? auxiliary : undefined);
  const read = (more?: ReadRasterOptions): Promise<Result> =>
    naming(path, () => reader(bytes, more ? { ...options, ...more } : options));
  const own = isTiff(bytes) || !crs ? await read() : undefined;
  const needsPrj = !own || (crs !== '' && !systemName(own.georeference));
  if (needsPrj) checkSystem(`${stemOf(path)}.prj`, crs);
  const raster = needsPrj ? await read({ crs }) : own;
  return { ...raster, warnings: [...raster.warnings, ...warnings] };
}

/**
 * {@link readRaster} from a path, in Node and Deno. A file that names no coordinate system takes that of the .prj file
 * beside it. Errors name the file.
 */
export async function loadRaster(path: string, options: ReadRasterOptions = {}): Promise<Raster> {
  return loadWithSidecars('loadRaster', path, options, readRaster);
}
