/** What a fire's width does to it. Each effect vanishes at the width of a laboratory bed, 1 m. */
import type { Formula } from '../../core/formula.js';
import { parameter } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import type { BedConstants } from './bed-constants.js';

export interface WidthEffects {
  /** How many times longer a particle takes to burn. */
  readonly narrowing: Formula;
  /** From 0 to 1: how far the fire's own draught has lifted the limit on its air. */
  readonly draught: Formula;
  /** How many times longer the flames live. */
  readonly lengthening: Formula;
}

export function widthEffects(width: Formula, constants: Record<keyof BedConstants, Formula>): WidthEffects {
  const { narrowWidth, lifetimeGain, saturationWidth, packedDensity } = constants;
  // A packed bed lets no draught through, and its flames are so low that 1 m is wide already.
  const openness = parameter('openness', formula`1 / (1 + (density / ${packedDensity})^2)`, { symbol: 'p' });
  const excess = formula`max(0, ${width} - 1)`;
  return {
    // A narrow flame is thin, and radiates little to the particles within it.
    narrowing: parameter('narrowing', formula`1 + ${narrowWidth}^2 * max(0, 1 / ${width}^2 - 1)`, {
      symbol: 'n',
    }),
    // Air passes round a narrow fire. A wide one's plume must draw it through the bed.
    draught: parameter('draught', formula`${openness} * ${excess} / ${width}`, { symbol: 'f' }),
    // Less of a wide flame lies near its ends, where cold air mixes in.
    lengthening: parameter(
      'lengthening',
      formula`1 + ${lifetimeGain} * ${openness} * ${excess} / (${width} + ${saturationWidth})`,
      { symbol: 'b' },
    ),
  };
}
