import { checkChoice, checkInteger } from '../../core/checks.js';
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { createModel, type PresetModel } from '../../core/model.js';
import type { Noting } from '../../core/names.js';
import { createOperator } from '../../core/operator.js';
import { onceIgnited, parameter, symbols } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import type { Scalar } from '../../core/varying.js';
import type { Vector } from '../../core/vector.js';
import { advection } from '../operators/advection.js';
import { newtonCooling } from '../operators/cooling.js';
import { oneStep } from '../operators/reaction.js';
import { papers } from '../papers.js';
import { overridden } from './overrides.js';

/** The choices and parameters of {@link burger2020}. All are dimensionless. */
export interface Burger2020Options {
  /**
   * K(u), as in Scenarios 1.1 to 1.4: `'radiative'` (the default) is κ(1 + εu)³ + 1; `'stronger'` is that with κ = 0.5;
   * `'constant'` is its mean up to u = q/ε + 40; `'degenerate'` is zero up to the ignition temperature.
   */
  readonly diffusivity?: 'radiative' | 'stronger' | 'constant' | 'degenerate';
  /** ε, the inverse activation energy. 0.035 by default; the risk maps have 0.02. */
  readonly epsilon?: Scalar;
  /** κ, the strength of radiation. 0.1 by default. */
  readonly kappa?: Scalar;
  /** q. 1 by default. */
  readonly reactionHeat?: Scalar;
  /** u_pc. 20 by default. */
  readonly ignitionTemperature?: Scalar;
  /** α. 0.001 by default. */
  readonly cooling?: Scalar;
  /** w₀. None by default; the risk maps have `[2.5, 2.5]`. */
  readonly wind?: Vector;
  /** 𝒯, whose gradient adds to the wind. See {@link burger2020Terrain}. */
  readonly terrain?: Scalar;
}

/**
 * The model of Bürger, Gavilán, Inzunza, Mulet and Villada (2020), in their dimensionless variables: `temperature`
 * is u and `biomass` is v. {@link burger2020Scales} converts to SI. The paper's edges are `'insulated'`.
 */
export function burger2020<Given>(
  options: Noting<Given, Burger2020Options> = {},
): PresetModel<Burger2020Options, Given, 'windFactor' | 'slopeFactor'> {
  const choices = ['radiative', 'stronger', 'constant', 'degenerate'];
  const choice = checkChoice('burger2020: diffusivity', options?.diffusivity ?? 'radiative', choices);
  const { temperature } = symbols;
  const epsilon = parameter('epsilon', 0.035, { symbol: '\\varepsilon', positive: true });
  const kappa = parameter('kappa', choice === 'stronger' ? 0.5 : 0.1, { symbol: '\\kappa', minimum: 0 });
  const rise = parameter('reactionHeat', 1, { symbol: 'q', positive: true }).over(epsilon);
  const ignition = parameter('ignitionTemperature', 20, { symbol: 'T_\\mathrm{pc}' });
  const absolute = (value: Formula): Formula => constant(1).plus(epsilon.times(value));
  const radiative = formula`${kappa} * ${absolute(temperature)}^3 + 1`;
  const hottest = rise.plus(40);
  const mean = formula`${kappa} * (${absolute(hottest)}^4 - 1) / (4 * ${epsilon} * ${hottest}) + 1`;
  const conductivity =
    { constant: mean, degenerate: where(temperature.above(ignition), radiative, 0) }[choice] ?? radiative;

  const model = createModel(
    { density: 1, specificHeat: 1, ambientTemperature: 0 },
    [
      advection({ wind: 0, form: 'conservative' }),
      createOperator({ name: 'diffusion', kind: 'diffusion', conductivity }),
      newtonCooling({ cooling: 1e-3 }),
      oneStep(
        'arrhenius',
        onceIgnited(ignition, formula`exp(temperature / ${absolute(temperature)}) / ${rise}`),
        rise,
      ),
    ],
    { dimensionless: true, citations: [papers.burger2020] },
  );
  return overridden('burger2020', model, options, ['diffusivity']);
}

/** The x, y and γ of the two peaks of each topography, from the paper's Figure 3. */
// prettier-ignore
const peaks = [
  [[0, 150, 10_000], [150, 150, 300]],
  [[150, 50, 1000], [50, 150, 1000]],
  [[150, 75, 3000], [50, 150, 2000]],
];

/** The paper's topography 𝒯₁, 𝒯₂ or 𝒯₃: two peaks of height 60 on its square of side 200. */
export function burger2020Terrain(number: 1 | 2 | 3): Formula {
  const chosen = peaks[checkInteger('burger2020Terrain: its number', number, 1, 3) - 1];
  return sum(
    chosen.map(
      ([east, north, spread]) => formula`exp(((x - ${east})^2 + (y - ${north})^2) / -${spread}) * 60`,
    ),
  );
}
