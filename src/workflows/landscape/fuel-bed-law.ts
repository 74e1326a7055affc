import { evaluate } from '../../core/algebra.js';
import { checkNumber, checkOptions } from '../../core/checks.js';
import type { Warning } from '../../core/errors.js';
import { named } from '../../core/formula.js';
import type { Model } from '../../core/model.js';
import { symbols } from '../../core/parameter.js';
import { uniformValue } from '../../core/resolve.js';
import { fuelBed, type FuelBedOptions } from '../../models/fuel/fuel-bed.js';
import { propertyNames } from '../../models/fuel/bed-properties.js';
import {
  bedOfFuels,
  fuelValues,
  fineShare,
  siteSymbols,
  siteValues,
} from '../../models/spread/fuel-as-bed.js';
import {
  type FuelSite,
  Landscape,
  landscapeOptionNames,
  optionsFrom,
  type RothermelLawOptions,
} from '../../models/spread/landscape.js';
import type { ParametricLaw } from '../../models/spread/parametric-law.js';
import { shareOfFire, type SurfaceParameter } from '../../models/spread/surface-law.js';
import type { ModelLawOptions } from './model-law.js';
import { checkGustiness } from './plane/gusts.js';
import { FrontSupply } from './plane/supply.js';
import { siteLaw, type SiteModel } from './site-law.js';

/** Options of {@link fuelBedLaw}. */
export interface FuelBedLawOptions
  extends RothermelLawOptions, Pick<ModelLawOptions, 'signal' | 'onProgress'> {
  /** The standard deviation of each component of the wind, as a share of its speed. 0.3 by default. */
  readonly gustiness?: number;
  /** The width that the fire is given, in m, whatever its size on the map. 100 by default. */
  readonly width?: number;
}

const label = 'fuelBedLaw';

/**
 * By day, each component of the wind varies by u* (12 + 0.5 h/|L|)^⅓ (Panofsky et al. 1977). That is 3.1 u* under a mixed layer
 * of h = 1000 m with an Obukhov length of L = −30 m, and the wind 2 m above grass is 10.5 u*.
 */
const usualGustiness = 0.3;
/** In m. The fires in the field to which the bed was fitted were 10 to 200 m wide, and the widest gain little more. */
const usualWidth = 100;

/** The symbols that differ from one site to another within a fuel. */
function smoothSymbols({ moisture }: Landscape): string[] {
  const { dead1h, dead10h, dead100h, herbaceous, woody } = moisture;
  const isNumber = (value: unknown = 0): boolean => typeof value === 'number';
  const isUniform: Record<string, boolean> = {
    moisture: [dead1h, dead10h, dead100h, herbaceous].every(isNumber),
    herbMoisture: isNumber(herbaceous),
    cured: isNumber(herbaceous),
    woodyMoisture: isNumber(woody),
  };
  return siteSymbols.filter((name) => !isUniform[name]);
}

/** The bed of one site, with numbers for its properties. */
function bedAt({ equations }: Model, site: FuelSite): Model {
  const local = siteValues(site);
  const values = {
    ...fuelValues(site.fuel),
    ...Object.fromEntries(siteSymbols.map((name, index) => [name, local[index]])),
  };
  const valueOf = (name: string): number =>
    evaluate(
      equations.expand(named(name)),
      (symbol) => values[symbol.name] ?? uniformValue(equations, symbol.name),
    );
  const properties = Object.fromEntries(propertyNames.map((name) => [name, valueOf(name)]));
  return fuelBed({
    ...(properties as unknown as FuelBedOptions),
    wind: [values['wind.x'], values['wind.y']],
    terrain: symbols.x.times(Math.hypot(...site.gradient)),
  });
}

function rangeWarnings(bed: Model, sites: readonly FuelSite[]): Warning[] {
  const outside = sites.flatMap((site) => {
    const warning = bedAt(bed, site).warnings.find(({ code }) => code === 'outside-range');
    return warning ? [`in ${site.fuel.name}, ${warning.message}`] : [];
  });
  if (outside.length === 0) return [];
  const message = `On about ${shareOfFire(outside.length, sites.length)}, conditions lay outside those of the fires to which fuelBed was fitted. For example, ${outside[outside.length >> 1]}`;
  return [{ code: 'outside-range', message }];
}

/**
 * The law of {@link wildfire-pde!fuelBed | fuelBed} on a landscape of standard fuel models. It takes the options of
 * {@link rothermelLaw}, and moves the surface fire as fast as the PDE's plane front.
 *
 * @example
 * ```ts
 * const law = fuelBedLaw({ fuelModel: 'GR2', moisture: { dead1h: 0.06, herbaceous: 0.6 }, wind: [2, 0] });
 * ```
 */
export function fuelBedLaw(
  options: FuelBedLawOptions,
): ParametricLaw<SurfaceParameter | 'gustiness' | 'width'> {
  checkOptions(label, options, [...landscapeOptionNames, 'gustiness', 'width', 'signal', 'onProgress']);
  const { gustiness = usualGustiness, width = usualWidth, signal, onProgress, ...shared } = options;
  const landscape = new Landscape(label, shared);
  checkGustiness(label, gustiness);
  checkNumber(`${label}: width (in m)`, width, { positive: true });
  const model = bedOfFuels(width);
  const source: SiteModel = {
    model,
    symbols: siteSymbols,
    valuesAt: siteValues,
    smooth: smoothSymbols(landscape),
    ofFuel(fuel) {
      const values = fuelValues(fuel);
      return { values, depth: values.depth * fineShare(fuel) };
    },
    gustiness,
    review: (sites) => rangeWarnings(model, sites),
  };
  return siteLaw(landscape, source, new FrontSupply(label, { signal, onProgress }), {
    parameters: { ...landscape.parameters, gustiness, width },
    rebuild: (changed) => fuelBedLaw({ ...optionsFrom(changed), signal, onProgress }),
  });
}
