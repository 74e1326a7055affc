/** What is measured of a fuel bed: the values that are possible, and those that the burns behind `fuelBed` covered. */
import { describeRange, inRange } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import type { Formula } from '../../core/formula.js';
import { parameter, type ParameterOptions, symbol } from '../../core/parameter.js';
import type { Validity } from '../../core/validity.js';
import type { Scalar } from '../../core/varying.js';
import { moistureRange } from '../operators/moisture.js';

/** A bed of dead fuel of one size. For bare ground, start with no biomass there. */
export interface BedProperties {
  /** σ: the particles' surface over their volume, in 1/m. It is 4 over the diameter of a stick. */
  readonly surfaceToVolume: Scalar;
  /** d, in m. */
  readonly depth: Scalar;
  /** β: the share of the bed's volume that is fuel. It is the load over d ρ_p. */
  readonly packingRatio: Scalar;
  /** ρ_p, when dry, in kg/m³. */
  readonly particleDensity: Scalar;
  /** M: kg of water for each kg of dry fuel, so 0.07 is 7%. */
  readonly moisture: Scalar;
}

export const windValidity: Validity = {
  ranges: [[0, 3.2]],
  note: 'Two grassland fires in winds near 5 m/s ran two to three times as fast as it predicts.',
};

const perFoot = 'If it is per foot, multiply it by 3.281.';

/** Each with the likely reason for an impossible value. */
const properties: Record<keyof BedProperties, readonly [ParameterOptions, hint: string]> = {
  surfaceToVolume: [
    {
      // From sticks of 2 cm, too thick to carry a flame, to finer than any moss. Values per cm all lie below.
      symbol: '\\sigma',
      unit: '1/m',
      minimum: 200,
      maximum: 50_000,
      // Sticks, and three fine fuels. Most values per foot lie in the gap.
      validity: {
        ranges: [
          [600, 800],
          [3000, 8000],
        ],
        note: perFoot,
      },
    },
    'If it is per cm, multiply it by 100, and if per mm, by 1000.',
  ],
  depth: [
    { symbol: 'd', unit: 'm', positive: true, maximum: 6, validity: { ranges: [[0.015, 0.31]] } },
    'If it is in cm, divide it by 100.',
  ],
  packingRatio: [
    { symbol: '\\beta', positive: true, maximum: 0.4, validity: { ranges: [[0.002, 0.1]] } },
    'It is a share, not per cent: the load over the depth and the particle density.',
  ],
  particleDensity: [
    // From balsa to the substance of the cell wall.
    { symbol: '\\rho_p', unit: 'kg/m³', minimum: 100, maximum: 1600, validity: { ranges: [[390, 520]] } },
    'It is not the bulk density. If it is in lb/ft³, multiply it by 16.02, and if in g/cm³, by 1000.',
  ],
  moisture: [
    {
      ...moistureRange,
      symbol: 'M',
      validity: { ranges: [[0.02, 0.3]], note: 'It is a share, not per cent, and of dead fuel.' },
    },
    'If it is in per cent, divide it by 100.',
  ],
};

export const propertyNames = Object.keys(properties);

export function declareProperties(label: string, given: BedProperties): Record<keyof BedProperties, Formula> {
  const entries = Object.entries(properties).map(([name, [options, hint]]) => {
    const value: unknown = given[name as keyof BedProperties];
    if (value === undefined || (typeof value === 'number' && !inRange(value, options))) {
      const title = `${label}: ${name}${options.unit ? ` (in ${options.unit})` : ''}`;
      throw invalid(title, describeRange(options), value, Number(value) > 0 ? hint : '');
    }
    // The moisture operator declares that name itself.
    if (name === 'moisture') return [name, parameter('bedMoisture', symbol(name), options)];
    return [name, parameter(name, value as Scalar, options)];
  });
  return Object.fromEntries(entries) as Record<keyof BedProperties, Formula>;
}
