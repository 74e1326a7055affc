/** The five laws of Saxena et al., Appendix C. */
import { type OptionTable, readOptions } from '../../../core/options.js';

/** How a surface gives heat to the air. */
export interface ConvectionOptions {
  /** `'mcAdams'` by default. Only `'tarp'` and `'doe2'` know of buoyancy and of the lee. */
  readonly law?: 'nusseltJurges' | 'mcAdams' | 'simpleCombined' | 'tarp' | 'doe2';
  /** For the last three laws: from 1, very rough, to 6, very smooth. 1 by default. */
  readonly roughness?: number;
  /** For `'tarp'`: four times the surface's area over its perimeter, in m. 10 by default. */
  readonly size?: number;
}

const convectionOptions = {
  law: { default: 'mcAdams', choices: ['nusseltJurges', 'mcAdams', 'simpleCombined', 'tarp', 'doe2'] },
  roughness: { default: 1, integer: true, minimum: 1, maximum: 6 },
  size: { default: 10, unit: 'm', positive: true },
} as const satisfies OptionTable<ConvectionOptions>;

/** D, E and F of Table 8, and R_f of Table 9, by roughness. */
const byRoughness = [
  { still: 11.58, linear: 5.894, square: 0, multiplier: 2.17 },
  { still: 12.49, linear: 4.065, square: 0.028, multiplier: 1.67 },
  { still: 10.79, linear: 4.192, square: 0, multiplier: 1.52 },
  { still: 8.23, linear: 4, square: -0.057, multiplier: 1.13 },
  { still: 10.22, linear: 3.1, square: 0, multiplier: 1.11 },
  { still: 8.23, linear: 3.33, square: -0.036, multiplier: 1 },
];

/** In W/(m² K), for a surface that is `excess` K warmer than the air and whose normal has an upward part `up`. */
export function naturalConvection(excess: number, up: number): number {
  const factor = excess * up > 0 ? 9.482 / (7.238 - Math.abs(up)) : 1.81 / (1.382 + Math.abs(up));
  return factor * Math.cbrt(Math.abs(excess));
}

/** One law, in one wind at a time. */
export class Convection {
  /** The slope of h ΔT in ΔT, at the last call of `coefficient`. */
  slope = 0.5;
  private readonly law: Required<ConvectionOptions>['law'];
  private readonly constants: (typeof byRoughness)[number];
  private readonly size: number;
  private readonly buoyant: boolean;
  private windward = 0.5;
  private leeward = 0.5;

  constructor(label: string, options: ConvectionOptions = {}) {
    const { law, roughness, size } = readOptions(label, options, convectionOptions);
    this.law = law;
    this.constants = byRoughness[roughness - 1];
    this.size = size;
    this.buoyant = this.law === 'tarp' || this.law === 'doe2';
  }

  setWind(speed: number): void {
    const { still, linear, square, multiplier } = this.constants;
    const plate = 2.537 * multiplier * Math.sqrt((4 * speed) / this.size);
    const laws: Record<typeof this.law, { windward: number; leeward?: number }> = {
      nusseltJurges: { windward: 5.8 + 3.94 * speed },
      mcAdams: { windward: 5.7 + 3.8 * speed },
      simpleCombined: { windward: still + linear * speed + square * speed ** 2 },
      tarp: { windward: plate, leeward: plate / 2 },
      doe2: { windward: 3.26 * speed ** 0.89, leeward: 3.55 * speed ** 0.617 },
    };
    const { windward, leeward = windward } = laws[this.law];
    this.windward = windward;
    this.leeward = leeward;
  }

  /** h, in W/(m² K). */
  coefficient(excess: number, up: number, inLee: boolean): number {
    const forced = inLee ? this.leeward : this.windward;
    this.slope = forced;
    if (!this.buoyant) return forced;
    const natural = naturalConvection(excess, up);
    if (this.law === 'tarp') {
      this.slope = forced + (4 * natural) / 3;
      return forced + natural;
    }
    // As EnergyPlus has it. With the printed 0.84 ΔT^⅓ under the root, rough ground in calm air would hardly cool.
    const smooth = Math.hypot(natural, forced);
    const { multiplier } = this.constants;
    const total = natural + multiplier * (smooth - natural);
    this.slope = total + (natural / 3) * (1 + multiplier * (natural / (smooth || 1) - 1));
    return total;
  }
}
