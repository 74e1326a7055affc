import { checkChoice, checkInteger, checkNumber, checkOptions, checkPair } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { type FuelModel, fuelModels } from './fuel-models.js';
import {
  calmFire,
  fireEllipse,
  type FireEllipse,
  footPerMinute,
  type FuelMoisture,
  heatContent,
  windAdjustment,
} from './rothermel.js';

/** How Rothermel's model reads the wind. */
export interface WindOptions {
  /** `'midflame'` by default. A wind from `'20ft'` (6.1 m) above open fuel is reduced according to the fuel's depth. */
  readonly windHeight?: 'midflame' | '20ft';
  /** Whether to cap the effective wind at 0.9 I_R, as Rothermel did. False by default. */
  readonly windLimit?: boolean;
}

/** Options of {@link surfaceSpread}. */
export interface SurfaceSpreadOptions extends WindOptions {
  /** One of Anderson's fuel models, from 1 to 13. */
  readonly fuelModel: number;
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
  /** I_R, the heat released in the flaming zone, in W/m². */
  readonly reactionIntensity: number;
  /** How long a place flames, in s. */
  readonly residenceTime: number;
  /** The fuel consumed during that time, in kg/(m² s). */
  readonly massFlux: number;
}

/** One Btu/(ft² min), in W/m², and one lb/ft², in kg/m². */
const intensityUnit = 189.2754447;
const loadUnit = 4.882427636;

export const moistureNames = ['dead1h', 'dead10h', 'dead100h', 'herbaceous', 'woody'] as const;
export type MoistureName = (typeof moistureNames)[number];

/** More water than this is a percentage. */
export function moistureRange(name: MoistureName): { minimum: number; maximum: number } {
  return { minimum: 0, maximum: name.startsWith('dead') ? 1 : 5 };
}

export const moistureLabel = (label: string, name: string): string =>
  `${label}: moisture.${name} (a fraction: 0.06 is 6%)`;

/** The moisture of each of a fuel's four classes. */
export function moistureOf(
  label: string,
  fuelModel: number,
  read: (name: MoistureName) => number | undefined,
): number[] {
  const { loads, live } = fuelModels[fuelModel];
  return (['dead1h', 'dead10h', 'dead100h', live] as const).map((name, size) => {
    const value = loads[size] > 0 ? read(name) : 0;
    if (value !== undefined) return value;
    const message = `${label}: moisture.${name} is missing, and fuel model ${fuelModel} holds such fuel.`;
    throw new WildfireError('invalid-value', message);
  });
}

export function checkWindOptions(
  label: string,
  { windHeight = 'midflame', windLimit = false }: WindOptions,
): { windShare: (fuel: FuelModel) => number; windLimit: boolean } {
  const aloft = checkChoice(`${label}: windHeight`, windHeight, ['midflame', '20ft']) === '20ft';
  return {
    windShare: aloft ? windAdjustment : () => 1,
    windLimit: checkChoice(`${label}: windLimit`, windLimit, [true, false]),
  };
}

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
  checkOptions(label, options, ['fuelModel', 'moisture', 'wind', 'gradient', 'windHeight', 'windLimit']);
  const { fuelModel, moisture } = options;
  const fuel = fuelModels[checkInteger(`${label}: fuelModel`, fuelModel, 1, 13)];
  checkOptions(`${label}: moisture`, moisture, moistureNames);
  for (const name of moistureNames)
    if (moisture[name] !== undefined)
      checkNumber(moistureLabel(label, name), moisture[name], moistureRange(name));
  const { windShare, windLimit } = checkWindOptions(label, options);
  const wind = checkPair(`${label}: wind`, options.wind ?? [0, 0]).map((part) => part * windShare(fuel));
  const gradient = checkPair(`${label}: gradient`, options.gradient ?? [0, 0]);
  const calm = calmFire(
    fuel,
    moistureOf(label, fuelModel, (name) => moisture[name]),
  );
  return {
    noWindRate: calm.rate * footPerMinute,
    ...fireEllipse(calm, wind, gradient, windLimit),
    reactionIntensity: calm.intensity * intensityUnit,
    residenceTime: calm.residenceTime * 60,
    massFlux: ((calm.intensity / heatContent) * loadUnit) / 60,
  };
}
