import { brief, type Warning, warningFrom } from '../../core/errors.js';
import { isSteady } from '../../core/varying.js';
import type { FuelModel } from './fuel-models.js';
import { type FuelSite, Landscape, optionsFrom, type RothermelLawOptions } from './landscape.js';
import { normalSpeed } from './map-speed.js';
import type { ParametricLaw } from './parametric-law.js';
import { calmFire, type CalmFire, fireEllipse, firelineIntensity, limitedRate } from './rothermel.js';
import { shareOfFire, type SurfaceFire, surfaceLaw, type SurfaceParameter } from './surface-law.js';

interface RothermelFire extends SurfaceFire {
  readonly calm: CalmFire;
}

/** Keeps the last calm fire of each fuel. */
function calmReader({ hasSteadyFuel, options, moisture }: Landscape): (site: FuelSite) => CalmFire {
  // Where only the wind changes, a map of moisture is worth working out once for each cell.
  const keepsCells =
    hasSteadyFuel &&
    !isSteady(options.wind) &&
    Object.values(moisture).some((value) => typeof (value ?? 0) !== 'number');
  const last = new Map<FuelModel | number, { moisture: readonly number[]; fire: CalmFire }>();
  return ({ cell, fuel, moisture }) => {
    const key = keepsCells ? cell : fuel;
    const known = last.get(key);
    if (known?.moisture.every((value, index) => value === moisture[index])) return known.fire;
    const fire = calmFire(fuel, moisture);
    last.set(key, { moisture, fire });
    return fire;
  };
}

/** The wind limit matters if it would slow the head by this factor, on this share of the fire. */
const notable = { factor: 1.1, share: 0.05 };

function limitWarnings(fires: readonly RothermelFire[]): Warning[] {
  const factors = fires
    .map(({ headRate, calm }) => headRate / limitedRate(calm))
    .filter((factor) => factor > notable.factor)
    .sort((a, b) => a - b);
  if (factors.length <= notable.share * fires.length) return [];
  const problem =
    `On ${shareOfFire(factors.length, fires.length)} the wind was beyond Rothermel's limit, ` +
    `and the head typically ran ${brief(factors[factors.length >> 1], 2)} times as fast as it would at the limit.`;
  const remedy = { text: 'Set windLimit to true to keep to it, as FARSITE does.', option: 'windLimit' };
  return [warningFrom('wind-limit', { problem, remedy })];
}

/**
 * {@link surfaceSpread} in every cell of a landscape, with crown fire under a canopy. Its fuel, moisture and wind may all
 * change in time.
 */
export function rothermelLaw(options: RothermelLawOptions): ParametricLaw<SurfaceParameter> {
  const landscape = new Landscape('rothermelLaw', options);
  const { windLimit } = landscape.options;
  const tooWet = landscape.hasSteadyFuel ? null : undefined;
  const on = (): ((site: FuelSite) => RothermelFire | null | undefined) => {
    const calmAt = calmReader(landscape);
    return (site) => {
      const calm = calmAt(site);
      if (!(calm.rate > 0)) return tooWet;
      const ellipse = fireEllipse(calm, site.wind, site.gradient, windLimit);
      const speed = normalSpeed(ellipse, site.gradient);
      return { speed, headRate: ellipse.headRate, heatPerArea: firelineIntensity(calm, 1), calm };
    };
  };
  const rebuild = (changed: Landscape['parameters']): ParametricLaw => rothermelLaw(optionsFrom(changed));
  return surfaceLaw(landscape, { on, review: limitWarnings }, { rebuild });
}
