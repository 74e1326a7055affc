/** What is measured of a fuel bed and its fire, and the values that are possible. */
import { describeRange, inRange } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import type { Formula } from '../../core/formula.js';
import { parameter, type ParameterOptions, symbol } from '../../core/parameter.js';
import type { Scalar } from '../../core/varying.js';
import { moistureRange } from '../operators/moisture.js';
import { bedValidity } from './bed-validity.js';

/** A bed of fine fuel, dead and live. For bare ground, start with no biomass there. */
export interface BedProperties {
  /** σ: the dead particles' surface over their volume, in 1/m. It is 4 over the diameter of a stick. */
  readonly surfaceToVolume: Scalar;
  /** d: the depth of the bed, or the height of the vegetation, in m. */
  readonly depth: Scalar;
  /** β: the share of the bed's volume that is dead fuel. It is the dead load over d ρ_p. */
  readonly packingRatio: Scalar;
  /** ρ_p, when dry, in kg/m³. */
  readonly particleDensity: Scalar;
  /** M: kg of water for each kg of dry dead fuel, so 0.07 is 7%. */
  readonly moisture: Scalar;
  /** w_l: the dry mass of fine live fuel, in kg/m². None by default. */
  readonly liveLoad?: Scalar;
  /** M_l, in kg/kg. It must be given with `liveLoad`, and is 1 otherwise. */
  readonly liveMoisture?: Scalar;
  /** σ_l, in 1/m. By default that of the dead fuel. */
  readonly liveSurfaceToVolume?: Scalar;
  /** W: the width of the fire across its direction of spread, in m. 1 by default, as in a laboratory. */
  readonly width?: Scalar;
  /** z: how far above open ground the wind was measured, in m. 2 by default, which uses the wind as it stands. */
  readonly windHeight?: Scalar;
}

type PropertyName = keyof BedProperties;

/** In m: that of the masts beside the field fires. */
export const referenceHeight = 2;

// From sticks of 2 cm, too thick to carry a flame, to finer than any moss. Values per cm all lie below.
const fineness = { unit: '1/m', minimum: 200, maximum: 50_000 };
const perCentimetre = 'If it is per cm, multiply it by 100, and if per mm, by 1000.';
const perCent = 'If it is in per cent, divide it by 100.';

/** Each with the likely reason for an impossible value. */
const properties: Record<PropertyName, readonly [ParameterOptions, hint: string]> = {
  surfaceToVolume: [{ symbol: '\\sigma', ...fineness }, perCentimetre],
  depth: [{ symbol: 'd', unit: 'm', positive: true, maximum: 6 }, 'If it is in cm, divide it by 100.'],
  packingRatio: [
    { symbol: '\\beta', positive: true, maximum: 0.4 },
    'It is a share, not per cent: the load over the depth and the particle density.',
  ],
  particleDensity: [
    // From balsa to the substance of the cell wall.
    { symbol: '\\rho_p', unit: 'kg/m³', minimum: 100, maximum: 1600 },
    'It is not the bulk density. If it is in lb/ft³, multiply it by 16.02, and if in g/cm³, by 1000.',
  ],
  moisture: [{ ...moistureRange, symbol: 'M' }, perCent],
  liveLoad: [
    { symbol: 'w_l', unit: 'kg/m²', minimum: 0, maximum: 20 },
    'If it is in t/ha, divide it by 10, and if in g/m², by 1000.',
  ],
  liveMoisture: [{ ...moistureRange, symbol: 'M_l' }, perCent],
  liveSurfaceToVolume: [{ symbol: '\\sigma_l', ...fineness }, perCentimetre],
  width: [{ symbol: 'W', unit: 'm', positive: true }, ''],
  // The logarithmic profile holds above the grass, and within the surface layer.
  windHeight: [{ symbol: 'z', unit: 'm', minimum: 0.3, maximum: 100 }, ''],
};

export const propertyNames = Object.keys(properties) as PropertyName[];

export function declareProperties(label: string, given: BedProperties): Record<PropertyName, Formula> {
  const hasLive = given.liveLoad !== undefined && given.liveLoad !== 0;
  const defaults: Partial<BedProperties> = {
    liveLoad: 0,
    liveMoisture: hasLive ? undefined : 1,
    liveSurfaceToVolume: symbol('surfaceToVolume'),
    width: 1,
    windHeight: referenceHeight,
  };
  const validities: Partial<Record<PropertyName, ParameterOptions['validity']>> = bedValidity;
  const entries = propertyNames.map((name) => {
    const [possible, hint] = properties[name];
    const mayBeZero = name === 'packingRatio' && hasLive;
    const options = {
      ...possible,
      ...(mayBeZero && { positive: undefined, minimum: 0 }),
      validity: validities[name],
    };
    const value: unknown = given[name] === undefined ? defaults[name] : given[name];
    if (value === undefined || (typeof value === 'number' && !inRange(value, options))) {
      const title = `${label}: ${name}${options.unit ? ` (in ${options.unit})` : ''}`;
      throw invalid(title, describeRange(options), value, Number(value) > 0 ? hint : '');
    }
    // The moisture operator declares that name itself.
    if (name === 'moisture') return [name, parameter('bedMoisture', symbol(name), options)];
    return [name, parameter(name, value as Scalar, options)];
  });
  return Object.fromEntries(entries) as Record<PropertyName, Formula>;
}
