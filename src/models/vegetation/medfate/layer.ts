/** A stratum in the British units in which the fits of FCCS hold: ft, lb, Btu and min. */
import { checkNumber, isRecord } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import { moistureDamping } from '../../spread/rothermel.js';
import { btuPerPound, foot, poundPerSquareFoot } from '../../spread/units.js';
import { notNegative, share } from '../inputs.js';
import { moistureRule } from './cohorts.js';
import { particleRules, waterHeat } from './species.js';
import type { LitterStratum, Stratum } from './strata.js';

export interface FuelLayer {
  readonly depth: number;
  readonly surfaceToVolume: number;
  readonly particleDensity: number;
  /** PV, RV and FAI. */
  readonly volume: number;
  readonly reactiveVolume: number;
  readonly area: number;
  readonly packing: number;
  /** w h η_FMC η_K, in Btu/ft². */
  readonly heat: number;
  /** Q_ig, in Btu/lb. */
  readonly ignitionHeat: number;
  /** RT: how much of a particle burns with flames. */
  readonly thickness: number;
  /** Rothermel's A. */
  readonly exponent: number;
  readonly liveMoisture: number;
  /** Only of litter. */
  readonly efficiency: number;
}

const empty: FuelLayer = {
  depth: 0,
  surfaceToVolume: 0,
  particleDensity: 0,
  volume: 0,
  reactiveVolume: 0,
  area: 0,
  packing: 0,
  heat: 0,
  ignitionHeat: 0,
  thickness: 0,
  exponent: 1,
  liveMoisture: 0,
  efficiency: 0,
};

const mineralDamping = 0.42;
/** The moisture at which dead fuel, living herbs and living woody plants stop burning. */
const extinction = { dead: 0.25, herb: 1.2, woody: 1.8 };

export function readLayer(
  name: string,
  stratum: Stratum | LitterStratum | undefined,
  deadMoisture: number,
): FuelLayer {
  const label = `fccsBehaviour: ${name}`;
  if (stratum !== undefined && !isRecord(stratum)) throw invalid(label, 'a stratum', stratum);
  if (stratum === undefined || stratum.load === 0) return empty;
  const isLitter = name === 'litter';
  const given = readOptions(label, stratum as Partial<LitterStratum>, {
    ...particleRules,
    load: { unit: 'kg/m²', minimum: 0, maximum: 100 },
    depth: { unit: 'm', positive: true },
    liveMoisture: moistureRule,
    deadShare: share,
    efficiency: { default: isLitter ? undefined : 1, positive: true, maximum: 1 },
    flamingLoad: { default: isLitter ? undefined : stratum.load, unit: 'kg/m²', positive: true },
    particleVolume: checkedLater,
    fuelAreaIndex: checkedLater,
  });
  const { load, particleDensity, liveMoisture, deadShare, efficiency } = given;
  const volume = checkNumber(
    `${label}: particleVolume`,
    stratum.particleVolume ?? load / particleDensity,
    notNegative,
  );
  const area = checkNumber(
    `${label}: fuelAreaIndex`,
    stratum.fuelAreaIndex ?? volume * given.surfaceToVolume,
    notNegative,
  );
  const surfaceToVolume = given.surfaceToVolume * foot;
  const damping =
    (1 - deadShare) * moistureDamping(liveMoisture / (name === 'herb' ? extinction.herb : extinction.woody)) +
    deadShare * moistureDamping(deadMoisture / extinction.dead);
  const heatContent = Math.max(0, given.heatContent - waterHeat * liveMoisture) / btuPerPound;
  return {
    depth: given.depth / foot,
    surfaceToVolume,
    area,
    liveMoisture,
    efficiency,
    particleDensity: (particleDensity * foot) / poundPerSquareFoot,
    volume: volume / foot,
    reactiveVolume: Math.min(load, given.flamingLoad) / particleDensity / foot,
    packing: volume / given.depth,
    heat: (load / poundPerSquareFoot) * heatContent * damping * mineralDamping,
    ignitionHeat: 250 + 1116 * liveMoisture * (1 - deadShare),
    thickness: Math.min(0.0028, 2 / surfaceToVolume),
    exponent: isLitter || name === 'woody' ? 1 : 133 * surfaceToVolume ** -0.7913,
  };
}
