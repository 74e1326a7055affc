/** Looks up the systems of the EPSG dataset and of ESRI, since a file may give a code and no more. */
import { compoundTable, geographicTable, projectedTable, shiftTable } from '../../generated/epsg-table.js';

/** A system in PROJ's terms. */
export interface Definition {
  /** Such as `+proj=utm +zone=12`. Its lengths are in m. */
  readonly projection: string;
  /** The ellipsoid and the prime meridian. */
  readonly datum: string;
  /** To WGS 84, as PROJ's `towgs84`, if it is known. */
  readonly shift?: string;
  /** Of the coordinates, in m or in degrees. */
  readonly unit: number;
  /** The datum's name, in small letters and digits. */
  readonly datumName?: string;
}

export const geographic = '+proj=longlat';

/** The columns of the line that holds a text. */
function lineWith(table: string, text: string): string[] | undefined {
  const at = table.indexOf(text);
  if (at < 0) return undefined;
  const end = table.indexOf('\n', at + 1);
  return table.slice(table.lastIndexOf('\n', at) + 1, end < 0 ? undefined : end).split('|');
}

const shiftAt = (line: string): string | undefined => shiftTable.split('\n')[Number(line)];

function geographicWith(text: string): Definition | undefined {
  const [, datum, unit, shift, datumName] = lineWith(geographicTable, text) ?? [];
  return datum
    ? { projection: geographic, datum, unit: Number(unit), shift: shiftAt(shift), datumName }
    : undefined;
}

const projectionIn = (column: string): string => `+proj=${column.replaceAll(' ', ' +')}`;

export function definitionOf(code: number): Definition | undefined {
  const line = lineWith(projectedTable, ` ${code}:`);
  if (!line) return geographicWith(`\n${code}|`);
  const [projection, , systems] = line;
  const [, base, shift] = systems
    .split(' ')
    .find((entry) => entry.startsWith(`${code}:`))!
    .split(':');
  return {
    ...geographicWith(`\n${base}|`)!,
    projection: projectionIn(projection),
    unit: Number(line[1]),
    shift: shiftAt(shift),
  };
}

/** The codes of a compound system's horizontal and vertical parts. */
export function partsOfCompound(code: number): number[] | undefined {
  return new RegExp(` ${code}:(\\d+):(\\d+)`).exec(compoundTable)?.slice(1).map(Number);
}

/** The projection with one of EPSG's codes for a conversion, such as 16012 for UTM zone 12 north. */
export function conversionOf(code: number): string | undefined {
  const line = lineWith(projectedTable, ` c${code} `);
  return line && projectionIn(line[0]);
}

const abbreviations: Partial<Record<string, number>> = {
  nad27: 4267,
  nad83: 4269,
  wgs84: 4326,
  wgs72: 4322,
  ed50: 4230,
  gda94: 4283,
};

/** The geographic system on a datum, by the name that GDAL or ArcGIS gives it. */
export function datumNamed(name: string): Definition | undefined {
  const key = name.toLowerCase().replace(/^d_|[^a-z\d]/g, '');
  if (Object.hasOwn(abbreviations, key)) return definitionOf(abbreviations[key]!);
  return /[a-z]/.test(key) ? geographicWith(`|${key}|`) : undefined;
}
