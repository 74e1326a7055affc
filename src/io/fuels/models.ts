/** FARSITE's file of custom fuel models (.fmd). */
import { describe, type Warning, WildfireError } from '../../core/errors.js';
import { fuelClasses, standardFuel } from '../../models/spread/fuel-models.js';
import { checkOwnFuel, type MixedBed } from '../../models/spread/own-fuel.js';
import { btuPerPound, foot, poundPerSquareFoot } from '../../models/spread/units.js';
import { type Line, linesOf, unitSystemNamed } from '../farsite-inputs.js';
import { badFile, parseDecimal } from '../text.js';

export interface CustomModel {
  readonly number: number;
  /** A short name, which older files lack. */
  readonly code?: string;
  /** `undefined` if it holds no fuel. */
  readonly bed?: MixedBed;
  readonly warnings: readonly Warning[];
}

const label = 'loadFuels';
const names = '1H 10H 100H LiveH LiveW 1HSAV LiveHSAV LiveWSAV Depth XtMoist DHt LHt'.split(' ');

/** The size of each system's units in SI. FARSITE's manual gives the metric heat as J/kg, but its files hold kJ/kg. */
const systems = {
  english: { load: (2000 / 43_560) * poundPerSquareFoot, ratio: 1 / foot, depth: foot, heat: btuPerPound },
  metric: { load: 0.1, ratio: 100, depth: 0.01, heat: 1000 },
};

/** In J/kg. No fuel has less, and no figure in kJ/kg is as large. */
const leastHeat = 1e6;

function readModel({ number: row, cells }: Line, system: keyof typeof systems): CustomModel {
  const type = cells.slice(0, 8).findLastIndex((cell) => /^(static|dynamic|s|d)$/i.test(cell));
  const isOld = type < 6;
  const texts = isOld
    ? cells.slice(1, 13)
    : [...cells.slice(type - 5, type), ...cells.slice(type + 1, type + 8)];
  const values = names.map((name, index) => {
    const value = parseDecimal(texts[index] ?? '');
    if (value !== undefined && value >= 0) return value;
    throw badFile(
      label,
      `row ${row} has ${texts[index] === undefined ? 'nothing' : describe(texts[index])} for ${name}. A row is a number, ` +
        `a code, ${names.slice(0, 5).join(' ')}, static or dynamic, and ${names.slice(5).join(' ')}`,
    );
  });
  const [finest, herbaceous, woody, depth, extinction, deadHeat, liveHeat] = values.slice(5);
  const model = { number: Number(cells[0]), code: type === 7 ? cells[1] : undefined, warnings: [] };
  if (values.slice(0, 5).every((load) => load === 0)) return model;
  if (extinction < 1)
    throw badFile(label, `row ${row} has a moisture of extinction of ${extinction}. Give it in per cent`);

  const unit = systems[system];
  const coarse = [standardFuel.tenHour / foot, standardFuel.hundredHour / foot];
  const ratios = [finest * unit.ratio, ...coarse, herbaceous * unit.ratio, woody * unit.ratio];
  const classes = fuelClasses
    .map(
      (name, index) => [name, { load: values[index] * unit.load, surfaceToVolume: ratios[index] }] as const,
    )
    .filter(([, { load }]) => load > 0);
  const bed = {
    classes: Object.fromEntries(classes),
    depth: depth * unit.depth,
    extinctionMoisture: extinction / 100,
    heatContent: deadHeat * (deadHeat >= leastHeat ? 1 : unit.heat),
    cures: !isOld && /^d/i.test(cells[type]),
  };
  try {
    checkOwnFuel('bed', bed);
  } catch (cause) {
    if (!(cause instanceof WildfireError)) throw cause;
    const problem = `row ${row} is no possible fuel in ${system} units. In SI units, ${cause.message}`;
    throw badFile(label, `${problem} Check that the first line says ENGLISH or METRIC rightly`, cause);
  }
  const hasLive = values[3] + values[4] > 0;
  const message = `Fuel model ${model.number} gives live fuel a heat content of ${liveHeat}, but that of its dead fuel, ${deadHeat}, serves for both.`;
  return {
    ...model,
    bed,
    warnings: hasLive && liveHeat !== deadHeat ? [{ code: 'assumed-value', message }] : [],
  };
}

export function readCustomModels(text: string): CustomModel[] {
  // As in FARSITE.
  let system: keyof typeof systems = 'english';
  const models = new Map<number, CustomModel>();
  for (const line of linesOf(text)) {
    const [first] = line.cells;
    const named = unitSystemNamed(first);
    system = named ?? system;
    if (/^\d+$/.test(first)) {
      if (models.has(Number(first)))
        throw badFile(label, `row ${line.number} defines fuel model ${first} a second time. Keep one`);
      models.set(Number(first), readModel(line, system));
    } else if (line.cells.filter((cell) => parseDecimal(cell) !== undefined).length >= names.length)
      throw badFile(
        label,
        `row ${line.number} should begin with the whole number of a fuel model, but has ${describe(first)}`,
      );
  }
  if (models.size > 0) return [...models.values()];
  throw badFile(
    label,
    'the file has no row of a fuel model. Give a custom fuel model file (.fmd) of FARSITE or FlamMap',
  );
}
