/** What the tags of GeoTIFF and of GDAL say about an image. */
import type { Warning } from '../../core/errors.js';
import { geoKeyNames, type GeoKeys, hasVerticalSystem } from '../coordinates/geo-keys.js';
import { feetOfCode } from '../coordinates/vertical.js';
import type { HeightUnit } from '../raster-source.js';
import { decodeText, parseDecimal } from '../text.js';
import { type Directory, refuse, tags, unsupported } from './directory.js';

const pixelIsPoint = 2;

function textOf(bytes?: Uint8Array): string {
  const end = bytes?.indexOf(0) ?? 0;
  return bytes ? decodeText(bytes.subarray(0, end < 0 ? undefined : end)) : '';
}

export function readGeoKeys(directory: Directory): GeoKeys {
  const entries = directory.numbers('geoKeys') ?? [];
  const doubles = directory.numbers('geoDoubles');
  const keys: Record<string, GeoKeys[string]> = {};
  const names = geoKeyNames();
  const [, , , keyCount] = entries;
  for (let at = 4; at + 3 < Math.min(entries.length, 4 + 4 * keyCount); at += 4) {
    const name = names.get(entries[at]);
    const location = entries[at + 1];
    const count = entries[at + 2];
    const value = entries[at + 3];
    if (!name) continue;
    // Texts are counted in bytes, not in letters.
    if (location === tags.geoText)
      keys[name] = textOf(directory.bytes('geoText')?.subarray(value, value + count)).replace(/\|$/, '');
    else if (location === 0) keys[name] = value;
    else {
      const numbers = Array.from(
        (location === tags.geoDoubles ? doubles : entries)?.slice(value, value + count) ?? [],
      );
      if (numbers.length !== count) throw refuse(`the GeoTIFF is damaged: its key ${name} has no value`);
      keys[name] = count === 1 ? numbers[0] : numbers;
    }
  }
  return keys;
}

/** The coordinates of the first cell's outer corner, and the signed step to the next column and row. */
export function placement(
  directory: Directory,
  keys: GeoKeys,
  warnings: Warning[],
): { corner: number[]; step: number[] } {
  const scale = directory.numbers('pixelScale');
  const tie = directory.numbers('tiePoints');
  const matrix = scale?.[0] && scale[1] && tie ? undefined : directory.numbers('transformation');
  // The first two rows of a 4 × 4 matrix, which takes a column and a row to x and y.
  const [xPerColumn, xPerRow, , xOffset, yPerColumn, yPerRow, , yOffset] = matrix ?? [];
  if (matrix && (xPerRow !== 0 || yPerColumn !== 0))
    throw refuse('the grid is rotated. Make it north-up, as gdalwarp does');
  if (!matrix && scale && scale[1] < 0) {
    const message =
      'The file gives its cells a negative height. As in GDAL, its first row was taken for the northern one.';
    warnings.push({ code: 'suspicious-file', message });
  }
  const step = matrix ? [xPerColumn, yPerRow] : scale && [scale[0], -Math.abs(scale[1])];
  const anchor = matrix ? [0, 0, 0, xOffset, yOffset] : tie;
  const half = keys.GTRasterTypeGeoKey === pixelIsPoint ? 0.5 : 0;
  const corner = step && anchor && step.map((size, axis) => anchor[3 + axis] - (anchor[axis] + half) * size);
  if (!corner?.every(Number.isFinite) || !step?.every((size) => size !== 0))
    throw refuse('the TIFF is not georeferenced, so its cell size is unknown. Export it as a GeoTIFF');
  return { corner, step };
}

export function readNodata(directory: Directory): number | undefined {
  const text = textOf(directory.bytes('gdalNodata')).trim();
  const value = parseDecimal(text);
  // What is not finite is nodata anyway.
  if (value !== undefined || text === '' || /nan|inf|#ind/i.test(text))
    return value ?? (text ? NaN : undefined);
  throw refuse(`its nodata value, "${text}", is not a number. Set it with gdal_edit.py -a_nodata`);
}

const entities: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const unescape = (text: string): string =>
  text.replace(/&(amp|lt|gt|quot|apos);/g, (_, name: string) => entities[name]);

/** GDAL's properties of each band by their role: `scale`, `offset`, `description`, `unittype` or `colorinterp`. */
export function readBandProperties(directory: Directory, bands: number): Partial<Record<string, string>>[] {
  const properties = Array.from({ length: bands }, (): Record<string, string> => ({}));
  for (const [, attributes, value] of textOf(directory.bytes('gdalMetadata')).matchAll(
    /<Item\b([^<>]*)>([^<]*)/g,
  )) {
    const attribute = (name: string): string | undefined =>
      new RegExp(`\\b${name}\\s*=\\s*["']([^"']*)`).exec(attributes)?.[1];
    const name = attribute('name');
    const band = properties[Number(attribute('sample'))];
    const role = attribute('role');
    if (name === 'NODATA_VALUES') throw unsupported('marks nodata by the values of all its bands together');
    // An item that is merely named SCALE has no role. GDAL escapes its texts twice.
    if (band && role) band[role.toLowerCase()] = unescape(unescape(value));
    // They come along when a FARSITE landscape is converted.
    else if (band && /^(ELEVATION|CANOPY_COV|CANOPY_HT|CBH|CBD)_UNIT_NAME$/.test(name ?? ''))
      band.unittype ??= value;
    else if (band && name === 'BandName') band.description ??= unescape(value);
  }
  return properties;
}

/** A value is `scale × sample + offset`. */
export function scalingOf(
  directory: Directory,
  keys: GeoKeys,
  bands: number,
  band: Partial<Record<string, string>>,
): number[] {
  if (band.scale !== undefined || band.offset !== undefined) {
    const scaling = [band.scale ?? '1', band.offset ?? '0'].map((text) => parseDecimal(text.trim()) ?? NaN);
    if (scaling.every(Number.isFinite)) return scaling;
    throw refuse(`its scale and offset, ${band.scale} and ${band.offset}, are not numbers`);
  }
  // With a vertical system, the third coordinate is scaled like the other two.
  const scale = directory.numbers('pixelScale')?.[2] ?? 0;
  const [, , tiedValue = 0, , , tiedHeight = 0] = directory.numbers('tiePoints') ?? [];
  const offset = tiedHeight - tiedValue * scale;
  if (bands > 1 || !hasVerticalSystem(keys) || ((scale === 0 || scale === 1) && offset === 0)) return [1, 0];
  if (scale !== 0 && directory.numbers('geoKeys')![2] > 0) return [scale, offset];
  throw refuse(
    `its heights have a scale of ${scale} and an offset of ${offset}, which only some programs apply in this version of GeoTIFF. ` +
      'Write them out with gdal_translate -unscale -ot Float32 --config GTIFF_REPORT_COMPD_CS YES',
  );
}

export function heightUnitOf(keys: GeoKeys, unitType = ''): HeightUnit | undefined {
  const name = unitType.toLowerCase().replace(/[^a-z]/g, '');
  const code = keys.VerticalUnitsGeoKey;
  const system = keys.VerticalCSTypeGeoKey;
  if (/^(m|met(re|er)s?)$/.test(name)) return 'metre';
  if (/^(us(survey)?(ft|foot|feet)|(ft|foot|feet)us)$/.test(name)) return 'usSurveyFoot';
  if (/^(international|intl)?(ft|foot|feet)$/.test(name)) return 'foot';
  return code === 9002 ? 'foot' : code === 9003 ? 'usSurveyFoot' : feetOfCode(system as number);
}
