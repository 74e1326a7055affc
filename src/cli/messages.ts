/** The library's errors and warnings, with the command's options in their remedies. */
import { messageOf, partsOf, type Remedy } from '../core/errors.js';

const oneOf = ({ values = [] }: Remedy): string => `one of ${values.join(', ')}`;

/** By the option of the library that the remedy names. */
const remedies: Readonly<Record<string, (remedy: Remedy) => string>> = {
  nodata: ({ values = [] }) => `Pass --nodata ${values[0]}, or --nodata none if they are real.`,
  crs: () => 'Pass --crs with EPSG:32612 or another code, a PROJ string or a .prj file; or --crs none.',
  region: () => 'Cut out a part, as gdal_translate -projwin does.',
  heightUnit: () => 'If they are heights in feet, pass --height-unit foot.',
  units: (remedy) => `Pass --units ${remedy.key}=UNIT, with ${oneOf(remedy)}.`,
  columns: ({ key = 'NAME' }) => `Name the column with --column ${key}=HEADING.`,
  dateOrder: (remedy) => `Pass --date-order with ${oneOf(remedy)}.`,
  from: () => 'Fill the gap, or cut the file there.',
  windFromDegrees: () => 'Give one for such rows with --wind-from DEGREES.',
  start: () => 'Change --start or --until.',
};

export function inCommandTerms(said: { readonly message: string }): string {
  const parts = partsOf(said);
  const { remedy } = parts;
  if (!remedy || !Object.hasOwn(remedies, remedy.option)) return said.message;
  return messageOf({ ...parts, remedy: { ...remedy, text: remedies[remedy.option](remedy) } });
}
