/** When and where any law is kept from burning. */
import { checkPair } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { cellCount, type Grid } from '../../core/grid.js';
import type { OptionTable } from '../../core/options.js';
import { describeExtent } from '../../core/place.js';
import { cellsAlong } from '../../numerics/fronts/grid-lines.js';
import { type SpreadLaw, standstill } from '../../numerics/fronts/law.js';

type Pairs = readonly (readonly number[])[];

/** When and where a fire may not spread. */
export interface FireLimits {
  /** The times `[from, to]` in which the fire spreads, in s. Between them it stands still. All times by default. */
  readonly burnPeriods?: readonly (readonly number[])[];
  /** Roads and fire lines, each as its corners `[x, y]`, in m. The cells that one passes through do not burn. */
  readonly barriers?: readonly (readonly (readonly number[])[])[];
}

function checkPeriods(label: string, periods: unknown): Pairs {
  if (!Array.isArray(periods)) throw invalid(label, 'an array of times [from, to], in s', periods);
  return Array.from(periods, (period, index) => {
    const [from, to] = checkPair(`${label}[${index}]`, period);
    if (to <= from)
      throw invalid(`${label}[${index}]`, '[from, to] in s, with the earlier time first', period);
    return [from, to];
  });
}

function checkBarriers(label: string, lines: unknown): Pairs[] {
  if (!Array.isArray(lines)) throw invalid(label, 'an array of lines, each an array of [x, y]', lines);
  return Array.from(lines, (line, index) => {
    if (!Array.isArray(line) || line.length < 2 || !Array.isArray(line[0]))
      throw invalid(`${label}[${index}]`, 'a line of two or more corners [x, y]', line);
    return Array.from(line, (point, corner) => checkPair(`${label}[${index}][${corner}]`, point));
  });
}

export const limitOptions = {
  burnPeriods: { optional: true, check: checkPeriods },
  barriers: { optional: true, check: checkBarriers },
} as const satisfies OptionTable<FireLimits>;

function barredCells(label: string, barriers: readonly Pairs[], grid: Grid): Uint8Array {
  const isBarred = new Uint8Array(cellCount(grid));
  for (const line of barriers) for (const cell of cellsAlong(grid, line)) isBarred[cell] = 1;
  if (barriers.length === 0 || isBarred.includes(1)) return isBarred;
  throw new WildfireError(
    'invalid-value',
    `${label}: no barrier crosses the grid, which has ${describeExtent(grid)}. Give them in the grid's coordinates, in m.`,
  );
}

/** A law within checked limits. */
export function limited(label: string, law: SpreadLaw, { burnPeriods, barriers }: FireLimits): SpreadLaw {
  if (!burnPeriods && !barriers) return law;
  const knots = new Set([...(law.knots ?? []), ...(burnPeriods?.flat() ?? [])]);
  const burnsAt = (time: number): boolean =>
    burnPeriods?.some(([from, to]) => time >= from && time <= to) ?? true;
  return {
    ...law,
    steady: law.steady && !burnPeriods,
    knots: [...knots].sort((a, b) => a - b),
    on(grid) {
      const spread = law.on(grid);
      const isBarred = barriers && barredCells(label, barriers, grid);
      return (cell, time) => {
        if (isBarred?.[cell]) return null;
        const speed = spread(cell, time);
        return speed && (burnsAt(time) ? speed : standstill);
      };
    },
  };
}
