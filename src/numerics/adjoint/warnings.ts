/** What a gradient's slopes leave out. */
import { type Equations, localFormulas } from '../../core/equations.js';
import type { Warning } from '../../core/errors.js';
import { comparisonsOfState, flagsOf } from './jumps.js';
import type { ParameterSlope } from './slopes.js';

function isFinite(slope: ParameterSlope): boolean {
  if (typeof slope === 'number') return Number.isFinite(slope);
  return 'data' in slope ? slope.data.every(Number.isFinite) : slope.every(isFinite);
}

export function undefinedSlopeWarnings(slopes: Readonly<Record<string, ParameterSlope>>): Warning[] {
  const names = Object.keys(slopes).filter((name) => !isFinite(slopes[name]));
  if (names.length === 0) return [];
  return [
    {
      code: 'undefined-slope',
      message:
        `The slope by ${names.join(', ')} is not a finite number, wholly or in part. So it is for a value that sets the place or time ` +
        "of a jump, one under a root at zero, a part that is a formula, and a zero off a tensor's diagonal. Use differences of runs for it.",
    },
  ];
}

export function roughWarning(equations: Equations): Warning {
  const causes = [
    ...flagsOf(equations).map(({ name }) => `the flag ${name}`),
    ...(comparisonsOfState(equations, ...localFormulas(equations)).length > 0
      ? ['a comparison in a source']
      : []),
  ];
  return {
    code: 'rough-objective',
    message:
      `The rates jump with ${causes.join(' or ') || 'the ignition switch'}, which makes the objective a staircase. The slopes hold an ` +
      'estimate of that share, and may be off by 10% or far more. Shorter steps help, except where the fire stands still. ' +
      'Write ignition with onceIgnited, and check a slope that matters against runs a few per cent apart.',
  };
}
