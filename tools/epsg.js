// Writes src/generated/epsg-table.ts from PROJ's copy of the EPSG dataset and of ESRI's codes. It keeps only the systems in which proj4
// puts a test point where PROJ puts it. Usage: python3 tools/epsg.py | node tools/epsg.js
import { readFileSync, writeFileSync } from 'node:fs';
import proj4 from 'proj4';

const { version, systems, compounds } = JSON.parse(readFileSync(0, 'utf8'));
/** In m. The projection must agree closely. Datums that PROJ shifts by a grid or by region cannot. */
const tolerances = { projection: 0.05, datum: 25 };
const ofDatum = /^(ellps|datum|a|b|R|rf|pm|towgs84|nadgrids|units|to_meter|vunits|no_defs|wktext)(=|$)/;

const shifts = ['0,0,0'];
const datums = new Map();
const projections = new Map();
const distance = ([x, y], [east, north]) => Math.hypot(x - east, y - north);

/** The shift that takes the test point closest to where PROJ has it. None, if that is within 2 m. */
function bestShift({ shifts: candidates, wgs84, onDatum, degrees, ellipsoid: [a] }, datum) {
  const errors = [[0, 0, 0], ...candidates].map((shift) => {
    const moved = proj4('WGS84', `+proj=longlat ${datum} +towgs84=${shift}`, wgs84);
    return {
      shift: shift.join(),
      error:
        111e3 *
        distance(
          moved,
          onDatum.map((angle) => angle * degrees),
        ),
    };
  });
  if (a === 6378137 && errors[0].error < 2) return errors[0];
  return errors.slice(1).sort((first, second) => first.error - second.error)[0];
}

for (const system of systems.sort((first, second) => first.code - second.code)) {
  const { code, base, conversion, proj, metres, degrees, ellipsoid, names, onDatum, projected } = system;
  const [a, rf] = ellipsoid;
  const terms = proj.split('+').map((term) => term.trim());
  const meridian = terms.find((term) => term.startsWith('pm='));
  const datum = `+a=${a} ${rf ? `+rf=${rf}` : `+b=${a}`}${meridian ? ` +${meridian}` : ''}`;
  // A datum that counts from Paris or Rome is shifted as its twin that counts from Greenwich.
  const twin = meridian && systems.find((other) => other.names[0] === names[0].replace(/_[^_]+$/, ''));
  const best = bestShift({ ...system, shifts: [...system.shifts, ...(twin?.shifts ?? [])] }, datum);
  if (best && !shifts.includes(best.shift)) shifts.push(best.shift);
  const shift = best?.error < tolerances.datum ? shifts.indexOf(best.shift) : '?';
  if (code === base) {
    const keys = new Set(
      names.map((name) =>
        name
          .replace(/^D_/, '')
          .toLowerCase()
          .replace(/[^a-z\d]/g, ''),
      ),
    );
    datums.set(code, `${code}|${datum}|${degrees}|${shift}|${[...keys].join('|')}|`);
    continue;
  }
  const kept = terms.filter((term) => term && !ofDatum.test(term) && !/^(x_0|y_0|lat_0|lon_0)=0$/.test(term));
  try {
    const to = `+${kept.join(' +')} ${datum}`;
    const point = proj4(
      `+proj=longlat ${datum}`,
      to,
      onDatum.map((angle) => angle * degrees),
    );
    const back = proj4(to, `+proj=longlat ${datum}`, point);
    const errors = [
      distance(
        point,
        projected.map((length) => length * metres),
      ),
      111e3 *
        distance(
          back,
          onDatum.map((angle) => angle * degrees),
        ),
    ];
    if (!errors.every((error) => error < tolerances.projection)) continue;
  } catch {
    continue;
  }
  const key = `${kept.join(' ').slice('proj='.length)}|${metres}`;
  if (!projections.has(key)) projections.set(key, new Set());
  if (conversion) projections.get(key).add(`c${conversion}`);
  projections.get(key).add(`${code}:${base}:${shift}`);
}

const lines = [...projections].map(([key, codes]) => {
  const known = [...codes].filter((entry) => entry[0] === 'c' || datums.has(Number(entry.split(':')[1])));
  return `${key}| ${known.join(' ')} |`;
});
writeFileSync(
  new URL('../src/generated/epsg-table.ts', import.meta.url),
  `// Written by tools/epsg.js from the EPSG Geodetic Parameter Dataset ${version} (IOGP) and ESRI's codes. Do not edit.

/** Shifts to WGS 84, as PROJ's towgs84. The other tables give the number of a line from 0, or ? if none is known. */
export const shiftTable: string = \`${shifts.join('\n')}\`;

/** code | ellipsoid and prime meridian | degrees in its unit | shift | the datum's names */
export const geographicTable: string = \`
${[...datums.values()].join('\n')}\`;

/** projection | metres in its unit | systems as code:geographic system:shift, and conversions as c and their code */
export const projectedTable: string = \`
${lines.join('\n')}\`;

/** Systems with heights, as code:horizontal system:vertical system, or 0 for heights above the ellipsoid */
export const compoundTable: string = \` ${compounds.map((codes) => codes.join(':')).join(' ')} \`;
`,
);
const count = lines.join().match(/ \d+:/g).length;
console.log(`Kept ${datums.size} geographic and ${count} projected systems, of ${systems.length}.`);
