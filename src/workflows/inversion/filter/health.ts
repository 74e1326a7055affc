/** Whether an ensemble's spread tells the truth about its errors. */
import { brief, type Warning } from '../../../core/errors.js';
import type { Run } from '../../../numerics/run/result.js';
import type { SensorReading } from './readings.js';
import type { FilterAnalysis } from './result.js';
import { type EnsembleFields, predict } from './update.js';

/** How a forecast compares with the readings of one time. */
export interface Innovations {
  readonly ratio: number;
  /** Whether most of the misfit is at sensors where the spread is below the uncertainty, so that they are hardly heeded. */
  readonly isCollapsed: boolean;
}

export function innovationsOf(fields: EnsembleFields, readings: readonly SensorReading[]): Innovations {
  let misfit = 0;
  let unheeded = 0;
  for (const reading of readings) {
    const { mean, variance } = predict(fields, reading);
    const noise = reading.uncertainty ** 2;
    const share = (reading.value - mean) ** 2 / (variance + noise);
    misfit += share;
    if (variance < noise) unheeded += share;
  }
  return { ratio: Math.sqrt(misfit / readings.length), isCollapsed: unheeded > misfit / 2 };
}

/**
 * The innovation ratio without what chance explains, which is three deviations of χ². Sensors far from the fire agree with
 * any forecast, so the excess is shared among a hundred at most.
 */
function excessRatio({ innovationRatio, readings }: FilterAnalysis): number {
  const excess = readings * (innovationRatio ** 2 - 1) - 3 * Math.sqrt(2 * readings);
  return Math.sqrt(1 + Math.max(0, excess) / Math.min(readings, 100));
}

/** In twin experiments on `mandel2008`, ensembles that were closing in on the fire ended below it, and those that drifted above. */
const suspectRatio = 2.5;

function hasSpread([first, ...others]: readonly Run[]): boolean {
  return others.some(({ fields }) =>
    Object.entries(fields).some(([name, { data }]) =>
      data.some((value, cell) => value !== first.fields[name].data[cell]),
    ),
  );
}

/** A forecast may miss once, as the first often does. It must not miss the last two times, or by far the last time. */
export function healthWarnings(
  members: readonly Run[],
  analyses: readonly FilterAnalysis[],
  wasCollapsed: readonly boolean[],
): Warning[] {
  const last = analyses.at(-1);
  if (!last) return [];
  if (!hasSpread(members)) {
    const message =
      'All members are the same, so the readings have no effect. Give a perturbation, or members that differ.';
    return [{ code: 'ensemble-collapsed', message }];
  }
  const recent = analyses.slice(-2).map(excessRatio);
  if (Math.min(...recent) <= suspectRatio && excessRatio(last) <= 2 * suspectRatio) return [];
  const miss =
    `At ${brief(last.time, 7)} s the forecast missed the readings by ${brief(last.innovationRatio, 2)} times what its spread ` +
    'and their uncertainty explain, so the error is larger than the spread says.';
  if (wasCollapsed.at(-1)) {
    const message =
      `${miss} The members are too alike there to heed the readings. Use a larger perturbation, relaxation or inflation, ` +
      "or give the members different parameters. Check the sensors' uncertainty too.";
    return [{ code: 'ensemble-collapsed', message }];
  }
  const message =
    `${miss} The filter has not found the fire, or has lost it. Use more members or readings, a larger perturbation or a ` +
    "smaller localisationRadius, and check the model's parameters.";
  return [{ code: 'filter-diverged', message }];
}

/** In a wide ensemble these befall a few members as a matter of course. */
const chanceCodes: readonly string[] = ['no-ignition', 'reached-edge'];

/** What is suspicious in the members' starts. A forecast would not find it again. */
export function startWarnings(members: readonly Run[]): Warning[] {
  return memberWarnings(members).filter(({ code }) => !chanceCodes.includes(code));
}

/** The first of each kind among the members' own warnings. */
export function memberWarnings(members: readonly Run[]): Warning[] {
  const all = members.flatMap(({ warnings }): readonly Warning[] => warnings);
  return [...new Set(all.map(({ code }) => code))].flatMap((code) => {
    const found = all.filter((warning) => warning.code === code);
    return chanceCodes.includes(code) && 2 * found.length < members.length ? [] : found[0];
  });
}
