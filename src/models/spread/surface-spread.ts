import { checkNumber, checkOptions, checkPair } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { checkedLater, flag, type OptionTable, readOptions } from '../../core/options.js';
import {
  type FuelClass,
  fuelClasses,
  type FuelModel,
  numberOfCode,
  standardChoices,
  standardModels,
} from './fuel-models.js';
import { checkOwnFuel, isOwnFuel, type SurfaceFuel } from './own-fuel.js';
import {
  calmFire,
  fireEllipse,
  type FireEllipse,
  firelineIntensity,
  flameLength,
  type FuelMoisture,
  windAdjustment,
} from './rothermel.js';
import { footPerMinute, poundPerSquareFoot, reactionIntensityUnit } from './units.js';

/** How Rothermel's model reads the wind. */
export interface WindOptions {
  /** `'midflame'` by default. A wind from `'20ft'` (6.1 m) above open fuel is reduced according to the fuel's depth. */
  readonly windHeight?: 'midflame' | '20ft';
  /** Whether to cap the effective wind at 0.9 I_R, as Rothermel did. False by default. */
  readonly windLimit?: boolean;
}

/** Options of {@link surfaceSpread}. */
export interface SurfaceSpreadOptions extends WindOptions {
  /** One of Anderson's models, from 1 to 13; one of Scott and Burgan's, such as 104 or `'GR4'`; or a bed of your own. */
  readonly fuelModel: number | string | SurfaceFuel;
  readonly moisture: FuelMoisture;
  /** `[east, north]`, in m/s. It points where the air goes. None by default. */
  readonly wind?: readonly number[];
  /** ∇z, `[east, north]`: it points uphill, and its length is the tangent of the slope. Flat by default. */
  readonly gradient?: readonly number[];
}

/** The result of {@link surfaceSpread}. Rates are along the ground. */
export interface SurfaceSpread extends FireEllipse {
  /** R₀, without wind or slope, in m/s. */
  readonly noWindRate: number;
  /** Byram's fireline intensity at the head, in W/m. */
  readonly intensity: number;
  /** At the head, in m. */
  readonly flameLength: number;
  /** I_R, the heat released in the flaming zone, in W/m². */
  readonly reactionIntensity: number;
  /** How long a place flames, in s. */
  readonly residenceTime: number;
  /** The fuel consumed during that time, in kg/(m² s). */
  readonly massFlux: number;
}

/** More water than this is a percentage. */
export function moistureRange(name: FuelClass): { minimum: number; maximum: number } {
  return { minimum: 0, maximum: name.startsWith('dead') ? 1 : 5 };
}

export const moistureLabel = (label: string, name: string): string =>
  `${label}: moisture.${name} (a fraction: 0.06 is 6%)`;

/** The moisture of each class that a fuel needs, by the class's index. Cured herbs need that of the 1 h fuel. */
export function moistureOf(
  label: string,
  fuel: FuelModel,
  read: (index: number) => number | undefined,
): number[] {
  return fuel.loads.map((load, index) => {
    const value = load > 0 || (index === 0 && fuel.cures) ? read(index) : 0;
    if (value !== undefined) return value;
    throw new WildfireError(
      'invalid-value',
      `${label}: moisture.${fuelClasses[index]} is missing, and ${fuel.name} holds such fuel.`,
    );
  });
}

let standard: Map<number, FuelModel> | undefined;

function checkFuel(label: string, fuelModel: unknown): FuelModel {
  if (isOwnFuel(fuelModel)) return checkOwnFuel(label, fuelModel);
  const number = typeof fuelModel === 'string' ? numberOfCode(fuelModel) : fuelModel;
  standard ??= standardModels();
  const fuel = standard.get(number as number);
  if (!fuel)
    throw invalid(label, `${standardChoices}, or a bed { surfaceToVolume, depth, packingRatio }`, fuelModel);
  return fuel;
}

export const windOptions = {
  windHeight: { default: 'midflame', choices: ['midflame', '20ft'] },
  windLimit: flag(false),
} as const satisfies OptionTable<WindOptions>;

/** The share of the given wind that blows at midflame. */
export function midflameShare(fuel: FuelModel, windHeight: WindOptions['windHeight']): number {
  return windHeight === '20ft' ? windAdjustment(fuel) : 1;
}

const surfaceOptions = {
  fuelModel: { check: checkFuel },
  moisture: checkedLater,
  wind: { default: [0, 0], check: checkPair },
  gradient: { default: [0, 0], check: checkPair },
  ...windOptions,
} as const satisfies OptionTable<SurfaceSpreadOptions>;

/**
 * The spread of a surface fire by the model of Rothermel (1972) and Albini (1976), in which wind and slope add as
 * vectors and stretch the fire into an ellipse.
 *
 * @example
 * ```ts
 * surfaceSpread({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [2, 0] }).headRate; // 0.421555
 * ```
 */
export function surfaceSpread(options: SurfaceSpreadOptions): SurfaceSpread {
  const label = 'surfaceSpread';
  const {
    fuelModel: fuel,
    wind,
    gradient,
    windHeight,
    windLimit,
  } = readOptions(label, options, surfaceOptions);
  const { moisture } = options;
  checkOptions(`${label}: moisture`, moisture, fuelClasses);
  for (const name of fuelClasses)
    if (moisture[name] !== undefined)
      checkNumber(moistureLabel(label, name), moisture[name], moistureRange(name));
  const midflame = wind.map((part) => part * midflameShare(fuel, windHeight));
  const calm = calmFire(
    fuel,
    moistureOf(label, fuel, (index) => moisture[fuelClasses[index]]),
  );
  const ellipse = fireEllipse(calm, midflame, gradient, windLimit);
  const intensity = firelineIntensity(calm, ellipse.headRate);
  return {
    noWindRate: calm.rate * footPerMinute,
    ...ellipse,
    intensity,
    flameLength: flameLength(intensity),
    reactionIntensity: calm.intensity * reactionIntensityUnit,
    residenceTime: calm.residenceTime * 60,
    massFlux: ((calm.intensity / fuel.heatContent) * poundPerSquareFoot) / 60,
  };
}
