import { checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { describeCell, type Grid } from '../../core/grid.js';
import type { Coefficient } from '../../core/shapes.js';
import { checkVector, isSteady, type Vector } from '../../core/vector.js';
import type { NormalSpeed, SpreadLaw } from '../../numerics/fronts/law.js';
import { checkMap, gradientOf, readVector } from './conditions.js';
import { fuelModels, unburnableCodes } from './fuel-models.js';
import { type LawParameters, ParametricLaw } from './parametric-law.js';
import { calmFire, type CalmFire, fireEllipse, type FireEllipse, type FuelMoisture } from './rothermel.js';
import {
  checkWindOptions,
  moistureLabel,
  moistureNames,
  moistureOf,
  moistureRange,
  type WindOptions,
} from './surface-spread.js';

/** Options of {@link rothermelLaw}. A cell that is nodata (`NaN`) in any map that it needs does not burn. */
export interface RothermelLawOptions extends WindOptions {
  /** Anderson's fuel model, from 1 to 13. The codes 0, 91, 92, 93, 98 and 99 do not burn. */
  readonly fuelModel: Coefficient;
  readonly moisture: FuelMoisture<Coefficient>;
  /** In m/s. It points where the air goes. None by default. */
  readonly wind?: Vector;
  /** Height of the ground, in m. Flat by default. */
  readonly terrain?: Coefficient;
}

const label = 'rothermelLaw';

/** The support function of the ellipse, as it is seen from above on sloping ground. */
function normalSpeed(
  { headRate, backRate, flankRate, direction }: FireEllipse,
  gradient: number[],
): NormalSpeed {
  const [riseEast, riseNorth] = gradient;
  const secant = Math.sqrt(1 + riseEast ** 2 + riseNorth ** 2);
  // (1 − cos) / tan², which shortens the uphill part of a vector by the cosine of the slope.
  const shortening = 1 / (secant * (1 + secant));
  const seen = (east: number, north: number, length: number): number[] => {
    const lost = shortening * (east * riseEast + north * riseNorth);
    return [length * (east - lost * riseEast), length * (north - lost * riseNorth)];
  };
  const [longEast, longNorth] = seen(direction[0], direction[1], (headRate + backRate) / 2);
  const [wideEast, wideNorth] = seen(-direction[1], direction[0], flankRate);
  const eccentricity = (headRate - backRate) / (headRate + backRate);
  return (east, north) => {
    const along = longEast * east + longNorth * north;
    const across = wideEast * east + wideNorth * north;
    return Math.sqrt(along * along + across * across) + eccentricity * along;
  };
}

function checkCodes(codes: Float64Array, grid: Grid): void {
  const cell = codes.findIndex(
    (code) => !fuelModels[code] && !unburnableCodes.includes(code) && !Number.isNaN(code),
  );
  if (cell < 0) return;
  throw invalid(
    `${label}: fuelModel in ${describeCell(grid, cell)},`,
    `a whole number from 1 to 13, or one of the unburnable codes ${unburnableCodes.join(', ')}`,
    codes[cell],
    "Translate other systems of codes first, and resample codes with { method: 'nearest' }.",
  );
}

/** {@link surfaceSpread} in every cell of a landscape. */
export function rothermelLaw(options: RothermelLawOptions): ParametricLaw {
  checkOptions(label, options, ['fuelModel', 'moisture', 'wind', 'terrain', 'windHeight', 'windLimit']);
  checkOptions(`${label}: moisture`, options.moisture, moistureNames);
  const codesOn = checkMap(`${label}: fuelModel`, options.fuelModel);
  const heightsOn = checkMap(`${label}: terrain (in m)`, options.terrain ?? 0);
  const moistures = moistureNames
    .filter((name) => options.moisture[name] !== undefined)
    .map(
      (name) =>
        [name, checkMap(moistureLabel(label, name), options.moisture[name], moistureRange(name))] as const,
    );
  const uniformMoisture = moistures.every(([name]) => typeof options.moisture[name] === 'number');
  const wind = checkVector(`${label}: wind`, options.wind ?? 0);
  const { windShare, windLimit } = checkWindOptions(label, options);
  const law: SpreadLaw = {
    steady: isSteady(wind),
    on(grid) {
      const codes = codesOn(grid);
      checkCodes(codes, grid);
      const [riseEast, riseNorth] = gradientOf(heightsOn(grid), grid);
      const water = new Map(moistures.map(([name, on]) => [name, on(grid)]));
      const air = readVector(`${label}: wind`, wind, grid);
      const fires = new Map<number, CalmFire>();
      const calmIn = (cell: number): CalmFire => {
        const code = codes[cell];
        const key = uniformMoisture ? code : cell;
        const known = fires.get(key);
        if (known) return known;
        const moisture = moistureOf(label, code, (name) => water.get(name)?.[cell]);
        const fire = calmFire(fuelModels[code], moisture);
        fires.set(key, fire);
        return fire;
      };
      // A missing moisture is reported now, and not when the fire gets there.
      for (const code of new Set(codes)) if (fuelModels[code]) calmIn(codes.indexOf(code));
      return (cell, time) => {
        const fuel = fuelModels[codes[cell]];
        if (!fuel || Number.isNaN(riseEast[cell])) return null;
        const calm = calmIn(cell);
        if (!(calm.rate > 0)) return null;
        const share = windShare(fuel);
        const gradient = [riseEast[cell], riseNorth[cell]];
        const midflame = [share * air(0, cell, time), share * air(1, cell, time)];
        return normalSpeed(fireEllipse(calm, midflame, gradient, windLimit), gradient);
      };
    },
  };
  const { fuelModel, moisture, terrain = 0, windHeight = 'midflame' } = options;
  const classes = Object.fromEntries(moistureNames.map((name) => [name, moisture[name]]));
  return new ParametricLaw(law, {
    name: label,
    parameters: { fuelModel, ...classes, wind, terrain, windHeight, windLimit },
    vectors: ['wind'],
    rebuild: rothermelLawFrom,
  });
}

/** The law with these parameters, among which each moisture has its own name. */
export function rothermelLawFrom({
  dead1h,
  dead10h,
  dead100h,
  herbaceous,
  woody,
  ...rest
}: LawParameters): ParametricLaw {
  return rothermelLaw({
    ...rest,
    moisture: { dead1h, dead10h, dead100h, herbaceous, woody },
  } as RothermelLawOptions);
}
