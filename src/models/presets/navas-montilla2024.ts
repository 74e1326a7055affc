import { checkChoice, defined } from '../../core/checks.js';
import { createModel, type Material, type PresetModel } from '../../core/model.js';
import type { Noting } from '../../core/names.js';
import { parameter } from '../../core/parameter.js';
import type { Scalar } from '../../core/varying.js';
import { advection, type AdvectionOptions } from '../operators/advection.js';
import { newtonCooling, type NewtonCoolingOptions } from '../operators/cooling.js';
import { diffusion, type DiffusionOptions } from '../operators/diffusion.js';
import { mixture, type MixtureOptions } from '../operators/mixture.js';
import { moisture, moistureOptionNames, type MoistureOptions } from '../operators/moisture.js';
import { arrhenius, type ArrheniusOptions, heaviside, type HeavisideOptions } from '../operators/reaction.js';
import { papers } from '../papers.js';
import { overridden } from './overrides.js';

/** The choices and parameters of {@link navasMontilla2024}. */
export interface NavasMontilla2024Options
  extends
    MoistureOptions,
    Partial<Material & DiffusionOptions & NewtonCoolingOptions & HeavisideOptions & ArrheniusOptions>,
    Omit<AdvectionOptions, 'form'>,
    Pick<MixtureOptions, 'airDensity' | 'airSpecificHeat'> {
  /** What holds heat. `'fuelOnly'` by default; see {@link MixtureOptions.form} for the others. */
  readonly mixture?: 'fuelOnly' | 'frozen' | 'evolving';
  /** `'constant'` by default. */
  readonly rate?: 'constant' | 'arrhenius';
  /** The share of the ground that fuel covers, SC. 1 by default. It may be 0 only if air is in the mixture. */
  readonly cover?: Scalar;
  /** The solid share of the bed's volume at full cover, W/(ρ_f ℓ). 0.01 by default. */
  readonly packingRatio?: Scalar;
  /** ρ_f, in kg/m³. 400 by default. */
  readonly solidDensity?: Scalar;
}

/**
 * The moisture model of Navas-Montilla, Reisch, Diaz and Özgen-Xian (arXiv 2412.04517); dry by default. Its equations
 * are second-hand: they were checked against the authors' published results, and against no experiment.
 */
export function navasMontilla2024<Given>(
  options: Noting<Given, NavasMontilla2024Options> = {},
): PresetModel<NavasMontilla2024Options, Given, 'heatedFuel' | 'solidFraction'> {
  const label = 'navasMontilla2024';
  const given: Record<string, unknown> = defined({ ...(options as NavasMontilla2024Options) });
  const form = checkChoice(`${label}: mixture`, given.mixture ?? 'fuelOnly', [
    'fuelOnly',
    'frozen',
    'evolving',
  ]);
  const rate = checkChoice(`${label}: rate`, given.rate ?? 'constant', ['constant', 'arrhenius']);
  const water = Object.fromEntries(moistureOptionNames.map((name) => [name, given[name]]));
  const dry = !['deadMoisture', 'humidity', 'liveMoisture', 'liveShare'].some((name) => name in given);

  const cover = parameter('cover', 1, {
    symbol: '\\mathrm{SC}',
    minimum: 0,
    maximum: 1,
    positive: form === 'fuelOnly',
  });
  const solidFraction = cover.times(
    parameter('packingRatio', 0.01, { symbol: 'R_\\mathrm{full}', positive: true, maximum: 1 }),
  );
  const bulk = solidFraction.times(
    parameter('solidDensity', 400, { symbol: '\\rho_f', unit: 'kg/m³', positive: true }),
  );
  const combustion = { heatingValue: 4e6, ignitionTemperature: 600 };
  // A density must be positive, even on bare ground.
  const density = form === 'fuelOnly' ? bulk : bulk.max(1e-12);
  const model = createModel(
    { density, specificHeat: 1000, ambientTemperature: 300 },
    [
      advection({ wind: 0, windFactor: 0.02, slopeFactor: 0.04 }),
      diffusion({ conductivity: 0.1, opticalLength: 1, emissivity: 0.9 }),
      newtonCooling({ cooling: 50 }),
      rate === 'constant'
        ? heaviside({ ...combustion, reactionRate: 0.01 })
        : arrhenius({ ...combustion, preExponential: 0.0173, activationTemperature: 600 }),
      moisture({ ...(dry ? { moisture: 0 } : {}), ...defined(water) }),
      ...(form === 'fuelOnly' ? [] : [mixture({ form, solidFraction })]),
    ],
    { citations: [papers.navasMontilla2024] },
  );
  return overridden(label, model, options, ['mixture', 'rate', 'variant']);
}
