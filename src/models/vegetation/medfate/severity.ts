/** What a fire of known intensity does to a plant: section 17.5 of the medfate book, after Michaletz and Johnson (2008). */
import { checkNumber } from '../../../core/checks.js';
import {
  airGasConstant,
  medfateAirSpecificHeat,
  medfateGravity,
  zeroCelsius,
} from '../../../core/constants.js';
import { invalid } from '../../../core/errors.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import { HalfSpace } from '../../../numerics/solvers/half-space.js';
import { erfc } from '../../../numerics/solvers/special.js';
import { crowningIntensity } from '../../spread/crown-fire.js';
import { notNegative } from '../inputs.js';
import { moistureRule, shareBelow } from './cohorts.js';
import {
  budFactor,
  type HeatTolerance,
  leafFactor,
  lethalTemperature,
  toleranceRules,
} from './heat-damage.js';

/** Options of {@link fireSeverity}. */
export interface SeverityOptions extends HeatTolerance {
  /** Byram's fireline intensity of the surface fire, in W/m. */
  readonly intensity: number;
  /** Of its flames, in s. */
  readonly residenceTime: number;
  /** Of the plant, in m. */
  readonly height: number;
  /** The height of its lowest leaves, in m. */
  readonly crownBase: number;
  /** Of its leaves, in kg/kg. 1 by default. */
  readonly liveMoisture?: number;
  /** The stand's gap below its canopy, in m, if the canopy may catch fire before this plant does. */
  readonly canopyGap?: number;
  /** Of flames in the crown, in s. That of the surface fire by default. */
  readonly crownResidenceTime?: number;
  /** In kg/m³. By default that of dry air at sea level. */
  readonly airDensity?: number;
  /** In place of `barkThickness`: a tree's diameter, and a and b of its thickness a·diameter^b, in mm. */
  readonly bark?: { readonly diameterCm: number; readonly coefficient: number; readonly exponent: number };
}

/** What the plume does to leaves or buds. */
export interface Scorch {
  /** The plume kills them where it is hotter than this, in K. */
  readonly criticalTemperature: number;
  /** Up to where it is, in m. */
  readonly height: number;
  /** The share of the crown's that die. */
  readonly killed: number;
}

/** The result of {@link fireSeverity}. */
export interface Severity {
  /** In K, at a height in m. */
  readonly plumeTemperature: (height: number) => number;
  readonly leaves: Scorch;
  readonly buds: Scorch;
  /** The intensity that sets the crown on fire, in W/m. */
  readonly crowningIntensity: number;
  readonly crownFire: boolean;
  /** How deep the bark is dead when the flames have passed, in m. The stem dies if that is deeper than the bark. */
  readonly necrosisDepth: number;
  /** How deep it is once the heat has soaked in, which the book leaves out. */
  readonly soakedDepth: number;
  readonly stemKilled: boolean;
  /** The share of the plants that live on, with those that sprout again. */
  readonly survival: number;
}

const flameTemperature = zeroCelsius + 900;

function barkThicknessOf({ bark, barkThickness }: SeverityOptions): number {
  if (bark === undefined) return barkThickness ?? 0;
  if (barkThickness !== undefined)
    throw invalid('fireSeverity: barkThickness', 'left out beside bark', barkThickness);
  const size = { positive: true };
  const { diameterCm, coefficient, exponent } = readOptions('fireSeverity: bark', bark, {
    diameterCm: size,
    coefficient: size,
    exponent: size,
  });
  return 1e-3 * coefficient * diameterCm ** exponent;
}

/** Scorch, crowning and the death of the stem, under the plume of a surface fire in calm air. */
export function fireSeverity(options: SeverityOptions): Severity {
  const label = 'fireSeverity';
  const given = readOptions(label, options, {
    ...toleranceRules,
    intensity: { unit: 'W/m', minimum: 0 },
    residenceTime: { unit: 's', positive: true },
    crownResidenceTime: { default: options?.residenceTime, unit: 's', positive: true },
    height: { unit: 'm', positive: true, maximum: 120 },
    crownBase: { unit: 'm, and within the height', minimum: 0, maximum: options?.height },
    liveMoisture: { ...moistureRule, default: 1 },
    airDensity: {
      default: 101_325 / (airGasConstant * (options?.ambientTemperature ?? 300)),
      unit: 'kg/m³',
      minimum: 0.3,
      maximum: 2,
    },
    canopyGap: checkedLater,
    bark: checkedLater,
  });
  const { ambientTemperature: ambient, intensity, residenceTime, barkDiffusivity } = given;
  const { canopyGap = Infinity } = options;
  if (canopyGap !== Infinity) checkNumber(`${label}: canopyGap (in m)`, canopyGap, notNegative);

  // The plume's rise in temperature, times the height (equation 17.43).
  const plume =
    2.6 *
    Math.cbrt((ambient / medfateGravity) * (intensity / (medfateAirSpecificHeat * given.airDensity)) ** 2);
  const plumeTemperature = (height: number): number =>
    Math.min(
      flameTemperature,
      ambient + (plume / checkNumber('plumeTemperature: height (in m)', height, notNegative) || 0),
    );
  const threshold = crowningIntensity(Math.min(canopyGap, given.crownBase), given.liveMoisture);
  const crownFire = intensity > threshold;
  const lethalRise = lethalTemperature - ambient;
  const critical = (factor: number, time: number): number =>
    ambient - lethalRise / Math.expm1(-factor * time);
  const scorch = (factor: number, isBurnt: boolean): Scorch => {
    const criticalTemperature = critical(factor, residenceTime);
    const height = criticalTemperature > flameTemperature ? 0 : plume / (criticalTemperature - ambient);
    return { criticalTemperature, height, killed: isBurnt ? 1 : shareBelow(given, height) };
  };

  const rise = plumeTemperature(0.1) - ambient;
  const bark = new HalfSpace(
    [
      [0, rise],
      [residenceTime, rise],
    ],
    barkDiffusivity,
  );
  const reach = 2 * Math.sqrt(barkDiffusivity * residenceTime);
  const necrosisDepth = bark.depthOf((depth) => rise * erfc(depth / reach), lethalRise);
  const stemKilled = necrosisDepth > barkThicknessOf(options);
  return {
    plumeTemperature,
    leaves: scorch(leafFactor * given.specificLeafArea, crownFire),
    buds: scorch(budFactor, crownFire && critical(budFactor, given.crownResidenceTime) < flameTemperature),
    crowningIntensity: threshold,
    crownFire,
    necrosisDepth,
    soakedDepth: bark.depthOf((depth) => bark.peak(depth), lethalRise),
    stemKilled,
    survival: stemKilled ? given.resprouting : 1,
  };
}
