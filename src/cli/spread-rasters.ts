/** How `wildfire-pde spread` reads any of its rasters. */
import { existsSync } from 'node:fs';
import type { Field } from '../core/field.js';
import { describeExtent } from '../core/place.js';
import { requireSystem, systemOf } from '../io/coordinates/locate.js';
import { checkSystem } from '../io/coordinates/system.js';
import { loadFile, naming } from '../io/files.js';
import { loadRaster } from '../io/load-raster.js';
import type { Raster } from '../io/raster.js';
import type { ReadRasterOptions } from '../io/read-raster.js';
import { resample, type ResampleOptions } from '../io/resample/resample.js';
import { decodeText } from '../io/text.js';
import { asksFor } from './messages.js';
import { type Arguments, numberIn } from './spread-options.js';

export const label = 'wildfire-pde spread';

/** The rasters of a run, under its options `--crs` and `--nodata`. */
export class Rasters {
  /** Whether they have no place on the Earth. */
  readonly isLocal: boolean;

  private constructor(
    private readonly crs: string | undefined,
    readonly nodata: number | null | undefined,
  ) {
    this.isLocal = crs === 'none';
  }

  static async of({ crs: given, nodata }: Arguments): Promise<Rasters> {
    const isFile = given !== undefined && given !== 'none' && existsSync(given);
    const crs = isFile ? decodeText(await loadFile(label, given)) : given;
    if (crs !== undefined && crs !== 'none') checkSystem('--crs', crs);
    return new Rasters(crs, nodata === 'none' ? null : numberIn('--nodata', nodata || undefined, '-9999'));
  }

  /** Calls a reader. `--crs` serves only where the file has no system that is known. */
  async located<Map extends Pick<Raster, 'georeference'>>(
    load: (options: Pick<ReadRasterOptions, 'crs' | 'unit'>) => Promise<Map>,
  ): Promise<Map> {
    const { crs } = this;
    if (crs === undefined) return load({});
    if (this.isLocal)
      return load({}).catch((error: Error) =>
        asksFor(error, 'crs') ? load({ unit: 'metre' }) : Promise.reject(error),
      );
    const own = await load({}).catch(() => undefined);
    return own && systemOf(own.georeference) ? own : load({ crs });
  }

  /** The only band of a file, or else the one for a role, in which case it `hasOthers`. */
  async load(
    path: string,
    role?: string,
    options: ReadRasterOptions = {},
  ): Promise<Raster & { hasOthers?: boolean }> {
    return this.located((place) =>
      loadRaster(path, { ...options, ...place }).catch(async (error: unknown) => {
        if (!role || !asksFor(error, 'band')) throw error;
        return { ...(await loadRaster(path, { ...options, ...place, band: role })), hasOthers: true };
      }),
    );
  }

  requirePlace(path: string, { georeference }: Raster): void {
    if (!this.isLocal) requireSystem(path, georeference);
  }

  /** A raster's values on the cells of the fuel map. */
  async layOn(fuel: Raster, path: string, raster: Raster, options: ResampleOptions): Promise<Field> {
    if (describeExtent(raster.grid) !== describeExtent(fuel.grid)) this.requirePlace(path, raster);
    return naming(path, () => resample(raster, this.isLocal ? fuel.grid : fuel, options));
  }
}
