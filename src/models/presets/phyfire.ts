import type { NdArray } from 'ndarray';
import { checkChoice } from '../../core/checks.js';
import { describe, invalid } from '../../core/errors.js';
import { copyField, isNdArray, toField } from '../../core/field.js';
import { where } from '../../core/formula.js';
import { createModel, type Material, type PresetModel } from '../../core/model.js';
import type { Noting } from '../../core/names.js';
import type { Operator } from '../../core/operator.js';
import { parameter, symbols } from '../../core/parameter.js';
import type { Coefficient } from '../../core/shapes.js';
import { flameRadiation, type FlameRadiationOptions } from '../flames/radiation/operator.js';
import { advection, type AdvectionOptions } from '../operators/advection.js';
import { newtonCooling, type NewtonCoolingOptions } from '../operators/cooling.js';
import {
  type HalfLifeOptions,
  halfLifeReaction,
  multivaluedEnthalpy,
  type MultivaluedEnthalpyOptions,
} from '../operators/pyrolysis.js';
import { papers } from '../papers.js';
import { overridden } from './overrides.js';

/** The five classes of the paper's Table 5. In a raster they have the codes 1 to 5, in this order. */
export type PhyFireFuel = 'shortGrass' | 'timberGrass' | 'brush' | 'dormantBrush' | 'inflammableBrush';

/** The choices and parameters of {@link phyFire}. The bed is 1 m deep, so `density` is the fuel load M₀, in kg/m². */
export interface PhyFireOptions
  extends
    Partial<
      Material &
        NewtonCoolingOptions &
        HalfLifeOptions &
        Omit<MultivaluedEnthalpyOptions, keyof HalfLifeOptions> &
        Omit<FlameRadiationOptions, 'form' | keyof HalfLifeOptions>
    >,
    Omit<AdvectionOptions, 'form'> {
  /** A class, `'brush'` by default, or a code for each cell. The code 0 is ground that cannot burn. */
  readonly fuel?: PhyFireFuel | NdArray;
  /** The class of each code of a raster, or `null` for what cannot burn, in place of the codes 0 to 5. */
  readonly codes?: Readonly<Record<number, PhyFireFuel | null>>;
  /** `'full'` by default; see {@link FlameRadiationOptions.form}. */
  readonly radiation?: 'thin' | 'full';
}

/** M₀, M_v, t½, C, F_H, F_v and F_s. */
const classes: Record<PhyFireFuel, number[]> = {
  shortGrass: [0.1, 0, 100, 1800, 0.2606, 0.6001, 5.433],
  timberGrass: [1, 0.1, 100, 2000, 1.11, 0.4712, 0.6759],
  brush: [2.3, 0.1, 200, 2300, 3.778, 0.5075, 2.828],
  dormantBrush: [2.2, 0.1, 200, 2300, 3.324, 0.4888, 2.688],
  inflammableBrush: [2.4, 0.15, 300, 2300, 3.932, 0.6752, 3.015],
};
const classNames = Object.keys(classes) as PhyFireFuel[];

/** Each column of the table over the cells, and then 1 where there is fuel. */
function propertiesOf({ fuel = 'brush', codes }: PhyFireOptions): Coefficient[] {
  if (typeof fuel === 'string') return [...classes[checkChoice('phyFire: fuel', fuel, classNames)], 1];
  if (!isNdArray(fuel)) {
    throw invalid(
      'phyFire: fuel',
      'a class or a field of codes',
      fuel,
      "Put a raster on the grid with resample(raster, grid, { method: 'nearest' }).",
    );
  }
  if (codes !== undefined && Object.keys(codes ?? {}).length === 0)
    throw invalid('phyFire: codes', "an object such as { 102: 'shortGrass', 98: null }", codes);
  const table = new Map(
    Object.entries(codes ?? [null, ...classNames]).map(([code, name]) => [
      Number(code),
      name === null
        ? [...classes.brush, 0]
        : [...classes[checkChoice(`phyFire: codes[${code}]`, name, classNames)], 1],
    ]),
  );
  const { data, shape } = copyField(fuel);
  const stray = data.findIndex((code) => !table.has(code));
  if (stray >= 0) {
    const cell = describe([stray % shape[0], Math.floor(stray / shape[0])].slice(0, shape.length));
    throw invalid(
      `phyFire: fuel in cell ${cell}`,
      `one of the codes ${[...table.keys()].join(', ')}`,
      data[stray],
      'Give it a class in the option codes.',
    );
  }
  return [...classes.brush, 1].map((_, column) =>
    toField(
      data.map((code) => table.get(code)?.[column] ?? NaN),
      shape,
    ),
  );
}

/**
 * PhyFire (Asensio et al. 2021): solid fuel that is heated by the flames above it and by the wind, with no diffusion.
 * The paper solves it with {@link semiLagrangian} steps, and holds the edges at the ambient temperature.
 */
export function phyFire<Given>(
  options: Noting<Given, PhyFireOptions> = {},
): PresetModel<PhyFireOptions, Given, 'burnable'> {
  const [
    density,
    moisture,
    halfLife,
    specificHeat,
    flameLength,
    flameWindFactor,
    flameSlopeFactor,
    burnable,
  ] = propertiesOf(options ?? {});
  const form = checkChoice('phyFire: radiation', options?.radiation ?? 'full', ['thin', 'full']);
  const wind = advection({ wind: 0, windFactor: 0.015, slopeFactor: 0, form: 'enthalpy' });
  const [east, north] = (wind.velocity ?? []).map((part) => where(symbols.biomass.above(0), part, 0));
  const model = createModel(
    { density, specificHeat, ambientTemperature: 303.15 },
    [
      { ...wind, velocity: [east, north] },
      newtonCooling({ cooling: 15 }),
      halfLifeReaction({ halfLife, ignitionTemperature: 500 }),
      multivaluedEnthalpy({ moisture }),
      flameRadiation({ form, flameLength, flameWindFactor, flameSlopeFactor }),
      ...(burnable === 1 ? [] : [bareGround(burnable)]),
    ],
    { citations: [papers.asensio2021] },
  );
  return overridden('phyFire', model, options, ['fuel', 'codes', 'radiation']);
}

/** Takes the biomass off the ground that cannot burn. */
function bareGround(burnable: Coefficient): Operator {
  const share = parameter('burnable', burnable, { minimum: 0, maximum: 1 });
  return { name: 'bareGround', kind: 'fuel', updates: { biomass: where(share, symbols.biomass, 0) } };
}
