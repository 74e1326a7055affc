/** The library's errors and warnings, with the command's options in their remedies. */
import { messageOf, partsOf, type Remedy, type Warning, WildfireError } from '../core/errors.js';

const oneOf = ({ values = [] }: Remedy): string => `one of ${values.join(', ')}`;

/** By the option of the library that the remedy names. */
const remedies: Readonly<Record<string, (remedy: Remedy) => string>> = {
  nodata: ({ values = [] }) => `Pass --nodata ${values[0]}, or --nodata none if they are real.`,
  crs: () => 'Pass --crs with EPSG:32612 or another code, a PROJ string or a .prj file; or --crs none.',
  region: () => 'Cut out a part, as gdal_translate -projwin does.',
  reproject: () => 'Reproject it, as gdalwarp does.',
  heightUnit: () => 'If they are heights in feet, pass --height-unit foot.',
  band: () =>
    'Name the bands, as in --band fuel=4 --band elevation=1. Any other map needs a file of its own.',
  canopyUnits: (remedy) => `To give the unit, pass --canopy-units ${remedy.key}=UNIT, with ${oneOf(remedy)}.`,
  legend: ({ values }) =>
    `Pass --legend with a table from its codes to fuel models${values ? ', or --legend standard if they are the US ones' : ''}.`,
  models: () =>
    'Define such fuels in an .fmd file for --fuel-models, or translate the codes with a table for --legend.',
  units: (remedy) => `Pass --units ${remedy.key}=UNIT, with ${oneOf(remedy)}.`,
  columns: ({ key = 'NAME' }) => `Name the column with --column ${key}=HEADING.`,
  dateOrder: (remedy) => `Pass --date-order with ${oneOf(remedy)}.`,
  encoding: () => 'Pass --encoding with its name, such as windows-1251.',
  from: () => 'Fill the gap, or cut the file there.',
  year: () => 'Pass --start, whose year it then takes.',
  daily: () => 'Only a .wnd file for --weather takes a .wtr file, with --daily-weather.',
  rain: () => 'Say which it is, with --rain amount or --rain total.',
  windHeight: () => 'Pass --wind-height 20ft for one, or else the height, as 10m.',
  windFromDegrees: () => 'Give one for such rows with --wind-from DEGREES.',
  start: () => 'Change --start or --until.',
  utcOffsetHours: () => "Give the clock's offset with --utc-offset, which is 0 for UTC.",
  deadMoisture: () =>
    'Fill it in, as --daily-weather does for a .wnd file, or give the moisture with --dead-moisture.',
  windLimit: () => 'Pass --wind-limit to keep to it, as FARSITE does.',
};

export function inCommandTerms(said: { readonly message: string }): string {
  const parts = partsOf(said);
  const { remedy } = parts;
  if (!remedy || !Object.hasOwn(remedies, remedy.option)) return said.message;
  return messageOf({ ...parts, remedy: { ...remedy, text: remedies[remedy.option](remedy) } });
}

/** Whether the cure for an error is to pass this option, or this entry of it. */
export function asksFor(error: unknown, option: string, key?: string): boolean {
  const remedy = error instanceof WildfireError ? partsOf(error).remedy : undefined;
  return remedy?.option === option && remedy.key === key;
}

/** Prints the warnings about a file, or with an empty path about the run. */
export function report(path: string, warnings: readonly Warning[] = []): void {
  for (const warning of warnings) console.error(`Warning: ${path && `${path}: `}${inCommandTerms(warning)}`);
}

/** Prints a line of what the command found. */
export function say(topic: string, ...sentences: readonly (string | false | undefined)[]): void {
  console.log(`${topic}: ${sentences.filter(Boolean).join(' ')}`);
}

/** At most so many, and then how many more. */
export function listed(items: readonly string[], most = 12): string {
  const more = items.length - most;
  return items.slice(0, most).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
