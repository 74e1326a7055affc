/** The fuel, the ground and the canopy of `wildfire-pde spread`. Every error names its file. */
import { existsSync } from 'node:fs';
import { finiteRange } from '../core/display.js';
import { brief, partsOf, type Warning } from '../core/errors.js';
import type { Field } from '../core/field.js';
import { checkTrueToScale } from '../core/place.js';
import { createField } from '../core/sample.js';
import type { CanopyUnits } from '../io/canopy.js';
import { type LandscapeMaps, loadLandscape } from '../io/load-landscape.js';
import type { Raster } from '../io/raster.js';
import type { HeightUnit } from '../io/raster-source.js';
import type { Canopy } from '../models/spread/canopy.js';
import { numberOfCode } from '../models/spread/fuel-models.js';
import { asksFor, report, say } from './messages.js';
import { canopyPartNames, loadCanopy } from './spread-canopy.js';
import { type Arguments, choiceIn, misuse, pairsIn } from './spread-options.js';
import { Rasters } from './spread-rasters.js';

export interface LandscapeFiles {
  /** Of the fuel map. */
  readonly path: string;
  /** Its own codes. The fire burns on its cells. */
  readonly fuel: Raster;
  /** Whether `--fuel` named one model, and not a map. */
  readonly isUniform: boolean;
  readonly terrain?: Field;
  readonly canopy?: Canopy;
  readonly rasters: Rasters;
}

const without = (warnings: readonly Warning[], ...codes: string[]): Warning[] =>
  warnings.filter(({ code }) => !codes.includes(code));

/** The number of a fuel model that is given as such, or by its code. */
function uniformFuel(text?: string): number | undefined {
  if (text === undefined || existsSync(text)) return undefined;
  return /^\d+$/.test(text) ? Number(text) : numberOfCode(text);
}

function bandIn(given: Arguments, role: string): string | number | undefined {
  const band = pairsIn('--band', given.band, ['fuel', 'elevation'])[role] as string | undefined;
  return band !== undefined && /^\d+$/.test(band) ? Number(band) : band;
}

const heightUnitIn = (given: Arguments): HeightUnit | undefined =>
  choiceIn('--height-unit', given['height-unit'], ['metre', 'foot', 'usSurveyFoot']);

/** All the maps of `--landscape`, unless its bands have to be taken one by one. */
async function loadMaps(given: Arguments, rasters: Rasters): Promise<LandscapeMaps | undefined> {
  const { landscape: path } = given;
  if (path === undefined || given.band) return undefined;
  const options = {
    nodata: rasters.nodata,
    heightUnit: given.elevation ? undefined : heightUnitIn(given),
    canopyUnits: pairsIn('--canopy-units', given['canopy-units'], canopyPartNames) as CanopyUnits,
  };
  return rasters
    .located((place) => loadLandscape(path, { ...options, ...place }))
    .catch((error: Error) =>
      (given.fuel ?? given.elevation) && asksFor(error, 'band') ? undefined : Promise.reject(error),
    );
}

function describeBands({ bands }: LandscapeMaps, replaced: (role: string) => boolean): void {
  const isUsed = ({ isUsed, role }: (typeof bands)[number]): boolean => isUsed && !replaced(role!);
  const describe = ({ number, name, role, unit }: (typeof bands)[number]): string => {
    const meaning = role?.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`) ?? name;
    return [number, meaning, unit && `(${unit})`].filter(Boolean).join(' ');
  };
  const ignored = bands.filter((band) => !isUsed(band));
  say(
    'Bands',
    `${bands.filter(isUsed).map(describe).join(', ') || 'none'}.`,
    ignored.length > 0 && `Ignored: ${ignored.map(describe).join(', ')}.`,
    bands.every(({ name }) => !name) && 'They have no names, and were taken in the order of an .lcp file.',
  );
}

async function loadBand(
  given: Arguments,
  rasters: Rasters,
  path: string,
  role: string,
  heightUnit?: HeightUnit,
): Promise<Raster> {
  const band = bandIn(given, role);
  const raster = await rasters.load(path, role, { nodata: rasters.nodata, heightUnit, band });
  const feet =
    role === 'elevation' && !heightUnit && raster.warnings.find(({ code }) => code === 'heights-in-feet');
  if (feet) return loadBand(given, rasters, path, role, partsOf(feet).remedy?.values?.[0] as HeightUnit);
  if (raster.hasOthers || band !== undefined)
    say(
      'Bands',
      `only the ${role} was taken from ${path}. A canopy needs --canopy, or --landscape without --band.`,
    );
  // Only coordinates in feet leave the unit of the heights in doubt, and the law refuses any code that is no fuel model.
  const isSettled =
    role === 'fuel' || heightUnit !== undefined || raster.georeference.projection !== undefined;
  report(
    path,
    without(
      raster.warnings,
      'undeclared-nodata',
      'heights-in-feet',
      // Only the map on whose cells the fire burns must be true to scale.
      ...(role === 'fuel' || uniformFuel(given.fuel) !== undefined ? [] : ['distorted-map']),
      ...(isSettled ? ['converted-coordinates'] : []),
    ),
  );
  return raster;
}

function gapWarnings(fuel: Field, terrain: Field): Warning[] {
  let lost = 0;
  for (let cell = 0; cell < fuel.data.length; cell++)
    if (Number.isNaN(terrain.data[cell]) && fuel.data[cell] > 0) lost++;
  const message = `${lost} cells of the fuel map have no elevation, and will not burn.`;
  return lost > 0 ? [{ code: 'no-elevation', message }] : [];
}

export async function loadGround(given: Arguments): Promise<LandscapeFiles> {
  const heightsPath = given.elevation ?? given.landscape;
  const uniform = uniformFuel(given.fuel);
  if (uniform !== undefined && heightsPath === undefined)
    throw misuse('With one fuel model everywhere, the fire needs the cells of --elevation.');
  const path = uniform === undefined ? (given.fuel ?? given.landscape) : heightsPath;
  if (path === undefined) throw misuse('Give the fuel map with --fuel or --landscape.');
  const rasters = await Rasters.of(given);
  const maps = await loadMaps(given, rasters);
  if (maps)
    report(
      given.landscape!,
      without(
        maps.warnings,
        'undeclared-nodata',
        ...((given['fuel-models'] ?? given.legend) ? ['custom-fuels'] : []),
      ),
    );

  const elevation =
    maps && !given.elevation
      ? maps.elevation
      : heightsPath === undefined
        ? undefined
        : await loadBand(given, rasters, heightsPath, 'elevation', heightUnitIn(given));
  let fuel: Raster;
  if (uniform !== undefined)
    fuel = { ...elevation!, values: createField(elevation!.grid, uniform), warnings: [] };
  else fuel = maps && !given.fuel ? maps.fuel : await loadBand(given, rasters, path, 'fuel');
  rasters.requirePlace(path, fuel);
  checkTrueToScale(`The grid of ${path}`, fuel.grid);

  const terrain =
    elevation && (await rasters.layOn(fuel, heightsPath!, elevation, { method: 'cubic', fill: NaN }));
  if (terrain) report(heightsPath!, gapWarnings(fuel.values, terrain));
  const { cells, spacing } = fuel.grid;
  const heights = terrain && finiteRange(terrain.data).map(Math.round);
  say(
    'Landscape',
    `${cells.join(' × ')} cells of ${spacing.map((size) => brief(size)).join(' × ')} m,`,
    heights ? `from ${heights[0]} to ${heights[1]} m high.` : 'taken as flat.',
  );
  const { canopy, isReplaced } = await loadCanopy(given, rasters, fuel, maps);
  if (maps) describeBands(maps, (role) => role in given || isReplaced(role));
  return { path, fuel, isUniform: uniform !== undefined, terrain, canopy, rasters };
}
