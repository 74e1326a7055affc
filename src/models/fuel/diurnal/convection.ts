/** The five laws of Saxena et al., Appendix C. */
import { checkChoice, checkInteger, checkNumber, checkOptions } from '../../../core/checks.js';

/** How a surface gives heat to the air. */
export interface ConvectionOptions {
  /** `'mcAdams'` by default. Only `'tarp'` and `'doe2'` know of buoyancy and of the lee. */
  readonly law?: 'nusseltJurges' | 'mcAdams' | 'simpleCombined' | 'tarp' | 'doe2';
  /** For the last three laws: from 1, very rough, to 6, very smooth. 1 by default. */
  readonly roughness?: number;
  /** For `'tarp'`: four times the surface's area over its perimeter, in m. 10 by default. */
  readonly size?: number;
}

/** D, E and F of Table 8, and R_f of Table 9, by roughness. */
const byRoughness = [
  [11.58, 5.894, 0, 2.17],
  [12.49, 4.065, 0.028, 1.67],
  [10.79, 4.192, 0, 1.52],
  [8.23, 4, -0.057, 1.13],
  [10.22, 3.1, 0, 1.11],
  [8.23, 3.33, -0.036, 1],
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
  private readonly constants: readonly number[];
  private readonly size: number;
  private readonly buoyant: boolean;
  private windward = 0.5;
  private leeward = 0.5;

  constructor(label: string, options: ConvectionOptions = {}) {
    checkOptions(label, options, ['law', 'roughness', 'size']);
    this.law = checkChoice(`${label}.law`, options.law ?? 'mcAdams', [
      'nusseltJurges',
      'mcAdams',
      'simpleCombined',
      'tarp',
      'doe2',
    ]);
    this.constants = byRoughness[checkInteger(`${label}.roughness`, options.roughness ?? 1, 1, 6) - 1];
    this.size = checkNumber(`${label}.size (in m)`, options.size ?? 10, { positive: true });
    this.buoyant = this.law === 'tarp' || this.law === 'doe2';
  }

  setWind(speed: number): void {
    const [still, linear, square, multiplier] = this.constants;
    const plate = 2.537 * multiplier * Math.sqrt((4 * speed) / this.size);
    const [windward, leeward = windward] = {
      nusseltJurges: [5.8 + 3.94 * speed],
      mcAdams: [5.7 + 3.8 * speed],
      simpleCombined: [still + linear * speed + square * speed ** 2],
      tarp: [plate, plate / 2],
      doe2: [3.26 * speed ** 0.89, 3.55 * speed ** 0.617],
    }[this.law];
    this.windward = windward;
    this.leeward = leeward;
  }

  /** h, in W/(m² K). */
  coefficient(excess: number, up: number, inLee: boolean): number {
    const forced = inLee ? this.leeward : this.windward;
    if (!this.buoyant) return (this.slope = forced);
    const natural = naturalConvection(excess, up);
    if (this.law === 'tarp') {
      this.slope = forced + (4 * natural) / 3;
      return forced + natural;
    }
    // As EnergyPlus has it. With the printed 0.84 ΔT^⅓ under the root, rough ground in calm air would hardly cool.
    const smooth = Math.hypot(natural, forced);
    const multiplier = this.constants[3];
    const total = natural + multiplier * (smooth - natural);
    this.slope = total + (natural / 3) * (1 + multiplier * (natural / (smooth || 1) - 1));
    return total;
  }
}
