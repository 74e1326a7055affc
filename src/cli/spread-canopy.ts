/** The canopy of `wildfire-pde spread`, from a landscape's bands and from `--canopy`. */
import { existsSync } from 'node:fs';
import { finiteRange } from '../core/display.js';
import type { Field } from '../core/field.js';
import { canopyInSI, type CanopyPart, canopyParts, canopyUnits } from '../io/canopy.js';
import { naming } from '../io/files.js';
import type { LandscapeMaps } from '../io/load-landscape.js';
import type { Raster } from '../io/raster.js';
import { parseDecimal } from '../io/text.js';
import { type Canopy, sparsestCover } from '../models/spread/canopy.js';
import { report, say } from './messages.js';
import { type Arguments, choiceIn, misuse, numberIn, pairsIn } from './spread-options.js';
import type { Rasters } from './spread-rasters.js';

/** The unit of each helps to tell that of the next. */
export const canopyPartNames = ['cover', 'bulkDensity', 'height', 'baseHeight'] as const;

/** In m. FARSITE takes it for a landscape that has only the cover. */
const usualHeight = 15;

type Parts = { [Part in CanopyPart]?: number | Field };

async function loadParts(given: Arguments, rasters: Rasters, fuel: Raster): Promise<Parts> {
  const entries = pairsIn('--canopy', given.canopy, canopyPartNames);
  const units = pairsIn('--canopy-units', given['canopy-units'], canopyPartNames);
  const known: Record<string, string> = {};
  const parts: Parts = {};
  for (const part of canopyPartNames.filter((name) => name in entries)) {
    const entry = entries[part];
    const { role, title, maximum } = canopyParts[part];
    if (!existsSync(entry) && parseDecimal(entry) !== undefined) {
      const scale = part === 'cover' ? 100 : 1;
      parts[part] =
        numberIn(`--canopy ${part}`, entry, '20', { minimum: 0, maximum: scale * maximum })! / scale;
      if (part === 'cover' && parts[part] > 0 && parts[part] < 0.01)
        throw misuse('--canopy cover is in %, as 60.');
      continue;
    }
    const raster = await rasters.load(entry, role, { nodata: rasters.nodata ?? null });
    const stored = await rasters.layOn(fuel, entry, raster, { method: 'nearest', fill: NaN });
    const unit = choiceIn(`--canopy-units ${part}`, units[part], canopyParts[part].units);
    const read = await naming(entry, () => canopyInSI(stored, part, { given: unit, known }));
    const lost = read.missing.filter((cell) => fuel.values.data[cell] > 0).length;
    report(entry, read.warnings);
    say(
      'Canopy',
      `the ${title} is from ${entry}, in ${canopyUnits[read.unit].words}.`,
      lost > 0 && `In ${lost} cells it has no data, and is taken as 0.`,
    );
    known[part] = read.unit;
    parts[part] = read.values;
  }
  return parts;
}

/** The canopy that some parts make, if any. */
function completed(
  { cover, height, baseHeight, bulkDensity }: Parts,
  withCrowns: boolean,
): Canopy | undefined {
  if (cover === undefined) {
    if ((height ?? baseHeight ?? bulkDensity) === undefined) return undefined;
    throw misuse('The canopy has no cover. Give it with --canopy cover=FILE, or pass --canopy none.');
  }
  const most = typeof cover === 'number' ? cover : finiteRange(cover.data)[1];
  // Without a height, so little cover can do nothing.
  if (!(most > (height === undefined ? sparsestCover : 0))) return undefined;
  const hasCrowns = baseHeight !== undefined && bulkDensity !== undefined;
  const lacking = [
    height === undefined &&
      `has no height, which was taken as ${usualHeight} m. Give it with --canopy height=VALUE.`,
    withCrowns &&
      !hasCrowns &&
      'lacks a base height or a bulk density, so its crowns cannot burn. Give them with --canopy baseHeight=VALUE --canopy bulkDensity=VALUE, or pass --no-crown-fire.',
  ];
  report(
    '',
    lacking.flatMap((problem) =>
      problem ? { code: 'assumed-value', message: `The canopy ${problem}` } : [],
    ),
  );
  return {
    cover,
    height: height ?? usualHeight,
    ...(withCrowns && hasCrowns && { baseHeight, bulkDensity }),
  };
}

/** With a test of whether the landscape's band of a role was left out. */
export async function loadCanopy(
  given: Arguments,
  rasters: Rasters,
  fuel: Raster,
  maps?: LandscapeMaps,
): Promise<{ canopy?: Canopy; isReplaced: (role: string) => boolean }> {
  if (given.canopy?.join() === 'none') return { isReplaced: (role) => role.startsWith('canopy') };
  const withCrowns = !given['no-crown-fire'];
  const parts = await loadParts(given, rasters, fuel);
  const replaced = canopyPartNames.filter(
    (part) => part in parts || (!withCrowns && !['cover', 'height'].includes(part)),
  );
  for (const part of canopyPartNames) {
    const values = maps?.canopy?.[part];
    if (!values || part in parts) continue;
    parts[part] =
      fuel === maps.fuel
        ? values
        : await rasters.layOn(
            fuel,
            given.landscape!,
            { ...maps.fuel, values, warnings: [] },
            { method: 'nearest', fill: 0 },
          );
  }
  return {
    canopy: completed(parts, withCrowns),
    isReplaced: (role) => replaced.some((part) => canopyParts[part].role === role),
  };
}
