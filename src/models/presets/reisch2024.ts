import { createModel, type Material, type PresetModel } from '../../core/model.js';
import type { Noting } from '../../core/names.js';
import { advection, type AdvectionOptions } from '../operators/advection.js';
import { newtonCooling, type NewtonCoolingOptions } from '../operators/cooling.js';
import { diffusion, type DiffusionOptions } from '../operators/diffusion.js';
import { arrhenius, type ArrheniusOptions } from '../operators/reaction.js';
import { papers } from '../papers.js';
import { overridden } from './overrides.js';

/** Any parameter of {@link reisch2024}. */
export type Reisch2024Options = Partial<
  Material & Omit<AdvectionOptions, 'form'> & DiffusionOptions & NewtonCoolingOptions & ArrheniusOptions
>;

/**
 * The advection–diffusion–reaction model of Reisch, Navas-Montilla and Özgen-Xian (2024), with the defaults of
 * their Table 1. The paper counts in kJ and kW; here all values are in J and W.
 */
export function reisch2024<Given>(
  overrides: Noting<Given, Reisch2024Options> = {},
): PresetModel<Reisch2024Options, Given> {
  const model = createModel(
    { density: 40, specificHeat: 1000, ambientTemperature: 300 },
    [
      advection({ wind: 0 }),
      diffusion({ conductivity: 2000 }),
      newtonCooling({ cooling: 4000 }),
      arrhenius({
        preExponential: 0.05,
        heatingValue: 4e6,
        activationTemperature: 400,
        ignitionTemperature: 400,
      }),
    ],
    { citations: [papers.reisch2024] },
  );
  return overridden('reisch2024', model, overrides);
}
