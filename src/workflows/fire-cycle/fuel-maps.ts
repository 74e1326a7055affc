/** Rules for what a stand's fuel is to a fire. All are ours. */
import { checkOptions } from '../../core/checks.js';
import { brief, type Warning, WildfireError } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { checkedLater, flag, readOptions } from '../../core/options.js';
import { usualDensity, waterHeat } from '../../models/vegetation/medfate/species.js';
import { withRecipe } from '../../models/vegetation/recipe.js';
import { bedOf, checkMoisture, meanMoisture, type StandMoisture } from '../../models/vegetation/stand.js';
import type { FuelMap } from './rules.js';

/** Options of {@link relativeFuel}. */
export interface RelativeFuelOptions {
  /** w_ref: the load at which Y₀ is 1, in kg/m². The default, 0.7, is about that of shrubland at a productivity of 0.5. */
  readonly referenceLoad?: number;
  /** It becomes the model's `moisture`, or if there is none, lowers its `heatingValue`. By default the model stays as it is. */
  readonly moisture?: StandMoisture;
}

/** Options of {@link physicalFuel}. */
export interface PhysicalFuelOptions extends RelativeFuelOptions {
  /** Whether the model's `cooling` and `conductivity` change in proportion to its density. True by default. */
  readonly scaleLosses?: boolean;
}

const loadRules = { referenceLoad: { default: 0.7, unit: 'kg/m²', positive: true, maximum: 100 } } as const;

function numberIn(label: string, model: Model | undefined, name: string): number {
  const value = model?.parameters[name];
  if (typeof value === 'number') return value;
  throw new WildfireError(
    'not-applicable',
    `${label} does not apply: it needs a fire whose model has a number as its ${name}.`,
  );
}

function relative(label: string, { moisture }: RelativeFuelOptions, referenceLoad: number): FuelMap {
  if (moisture !== undefined) checkMoisture(label, moisture);
  return ({ load, parts }, model) => {
    const parameters: Record<string, number> = {};
    const warnings: Warning[] = [];
    // A reference load is seldom given to more than two digits.
    if (load > 1.01 * referenceLoad) {
      const message = `A fuel load of ${brief(load, 3)} kg/m² burnt as if it were ${referenceLoad}, since Y₀ is at most 1. Raise referenceLoad.`;
      warnings.push({ code: 'fuel-clipped', message });
    }
    if (moisture !== undefined && model && 'moisture' in model.parameters)
      parameters.moisture = meanMoisture(label, parts, moisture);
    else if (moisture !== undefined) {
      const heat = numberIn(`${label}'s moisture`, model, 'heatingValue');
      parameters.heatingValue = Math.max(0, heat - waterHeat * meanMoisture(label, parts, moisture));
      const message =
        `Moisture takes ${brief(waterHeat / 1e6)} MJ/kg from a heating value of only ${brief(heat / 1e6)} MJ/kg, which overstates its effect. ` +
        'The rule is meant for the true 18.6 MJ/kg. Give the model the moisture operator.';
      if (heat < 1e7) warnings.push({ code: 'effective-heating-value', message });
    }
    return { biomass: Math.min(1, load / referenceLoad), parameters, warnings };
  };
}

/** Keeps the model's calibrated density, and starts from the biomass Y₀ = min(1, w/w_ref). */
export function relativeFuel(options: RelativeFuelOptions = {}): FuelMap {
  const label = 'relativeFuel';
  const { referenceLoad } = readOptions(label, options, { ...loadRules, moisture: checkedLater });
  return withRecipe(label, options, relative(label, options, referenceLoad));
}

/** The same Y₀, with the stand's own bulk density w_ref/δ as the model's `density`. */
export function physicalFuel(options: PhysicalFuelOptions = {}): FuelMap {
  const label = 'physicalFuel';
  const { referenceLoad, scaleLosses } = readOptions(label, options, {
    ...loadRules,
    moisture: checkedLater,
    scaleLosses: flag(true),
  });
  const base = relative(label, options, referenceLoad);
  return withRecipe<FuelMap>(label, options, (fuel, model) => {
    const { biomass, parameters, warnings = [] } = base(fuel, model);
    const density = referenceLoad / fuel.depth;
    const calibrated = numberIn(label, model, 'density');
    const losses = ['cooling', 'conductivity'].filter(
      (name) => scaleLosses && model?.parameters[name] !== undefined,
    );
    const scaled = losses.map(
      (name) => [name, (numberIn(label, model, name) * density) / calibrated] as const,
    );
    const message =
      `The stand's density is ${brief(density, 3)} kg/m³, but the model loses heat as if it were ${calibrated}, so little will burn. ` +
      'Leave scaleLosses on.';
    return {
      biomass,
      parameters: { ...parameters, density, ...Object.fromEntries(scaled) },
      warnings:
        !scaleLosses && density < calibrated / 2
          ? [...warnings, { code: 'unscaled-losses', message }]
          : warnings,
    };
  });
}

/** In kg/m². Sparser fuel is part of a bed this heavy, since a bed without mass has no temperature. */
const lightestBed = 0.02;
const bareBed = {
  surfaceToVolume: 5000,
  depth: 0.1,
  packingRatio: 0,
  particleDensity: usualDensity,
  moisture: 0.1,
};

/** For a fire whose model is a `fuelBed`: each cell gets the properties that {@link standBed} gives. */
export function bedFuel(options: { readonly moisture: StandMoisture }): FuelMap {
  const label = 'bedFuel';
  checkOptions(label, options, ['moisture']);
  const { moisture } = options;
  checkMoisture(label, moisture);
  return withRecipe<FuelMap>(label, options, (fuel, model) => {
    if (!model || !Object.keys(bareBed).every((name) => name in model.parameters))
      throw new WildfireError(
        'not-applicable',
        `${label} does not apply: it needs a fire whose model is a fuelBed.`,
      );
    const bed = bedOf(label, fuel, moisture) ?? bareBed;
    const packingRatio = Math.max(bed.packingRatio, lightestBed / (bed.depth * bed.particleDensity));
    return {
      biomass: bed.packingRatio / packingRatio,
      parameters: { ...bed, packingRatio },
      spared: ['broadleaf', 'needleleaf'],
    };
  });
}
