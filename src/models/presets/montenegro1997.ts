import { checkChoice } from '../../core/checks.js';
import { createModel, type Material, type PresetModel } from '../../core/model.js';
import type { Noting } from '../../core/names.js';
import { advection, type AdvectionOptions } from '../operators/advection.js';
import { powerLawCooling, type PowerLawCoolingOptions } from '../operators/cooling.js';
import { diffusion, type DiffusionOptions } from '../operators/diffusion.js';
import { collisionReaction, type TwoStepOptions, twoStepReaction } from '../operators/kinetics.js';
import { papers } from '../papers.js';
import { overridden } from './overrides.js';

/** The choices and parameters of {@link montenegro1997}. */
export interface Montenegro1997Options
  extends
    Partial<Material & DiffusionOptions & PowerLawCoolingOptions & TwoStepOptions>,
    Omit<AdvectionOptions, 'form'> {
  /** `'oneStep'` by default. The paper gives no constants for `'twoStep'`, so its defaults are only examples. */
  readonly chemistry?: 'oneStep' | 'twoStep';
}

/**
 * The model of Montenegro, Plaza, Ferragut and Asensio (1997), in SI, with the constants of their example for a
 * reference speed of 1 m/s. There is no wind by default; the example has `[0.7071, 0.7071]`.
 */
export function montenegro1997<Given>(
  options: Noting<Given, Montenegro1997Options> = {},
): PresetModel<Montenegro1997Options, Given> {
  const label = 'montenegro1997';
  const oneStep =
    checkChoice(`${label}: chemistry`, options?.chemistry ?? 'oneStep', ['oneStep', 'twoStep']) === 'oneStep';
  const solid = {
    preExponential: 7500,
    activationTemperature: 20_000 / 1.97817,
    heatingValue: 1.5833e6,
    ignitionTemperature: options?.ignitionTemperature,
  };
  const gas = {
    pyrolysisHeat: 1e5,
    gasPreExponential: 7500,
    gasActivationTemperature: 5000,
    orders: options?.orders,
  };
  const model = createModel(
    { density: 1, specificHeat: 1000, ambientTemperature: 300 },
    [
      advection({ wind: 0 }),
      diffusion({ conductivity: 30 }),
      powerLawCooling({ cooling: 1.43 }),
      oneStep ? collisionReaction(solid) : twoStepReaction({ ...solid, ...gas }),
    ],
    { citations: [papers.montenegro1997] },
  );
  return overridden(label, model, options, oneStep ? ['chemistry'] : ['chemistry', 'orders']);
}
