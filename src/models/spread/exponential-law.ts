import { createCellReader, createVectorReaders } from '../../core/cell-reader.js';
import { type OptionTable, readOptions } from '../../core/options.js';
import { checkScalar, isSteady, type Scalar } from '../../core/varying.js';
import { checkVector, type Vector } from '../../core/vector.js';
import { type SpreadLaw, standstill } from '../../numerics/fronts/law.js';
import { timingOf } from './conditions.js';
import { ParametricLaw } from './parametric-law.js';

/** Options of {@link exponentialLaw}. */
export interface ExponentialLawOptions {
  /** f, the speed of a straight front without wind, in m/s. Where it is 0 or nodata, nothing burns. */
  readonly rate: Scalar;
  /** v, in m/s. It points where the air goes. None by default. */
  readonly wind?: Vector;
  /** λ, in s/m. 0.26 by default, as in the paper. */
  readonly windSensitivity?: Scalar;
  /** δ, in m. A round fire of a smaller radius shrinks. 0 by default; the paper has 3. */
  readonly curvatureLength?: number;
}

const label = 'exponentialLaw';
const rateLabel = `${label}: rate (in m/s)`;
const sensitivityLabel = `${label}: windSensitivity (in s/m)`;
const rateRange = { minimum: 0, nodata: true };
const sensitivityRange = { minimum: 0 };

const lawOptions = {
  rate: { unit: 'm/s', check: (name: string, value: unknown) => checkScalar(name, value, rateRange) },
  wind: { default: 0, check: (name: string, value: unknown) => checkVector(name, value) },
  windSensitivity: {
    default: 0.26,
    unit: 's/m',
    check: (name: string, value: unknown) => checkScalar(name, value, sensitivityRange),
  },
  curvatureLength: { default: 0, unit: 'm', minimum: 0 },
} as const satisfies OptionTable<ExponentialLawOptions>;

/** The law V = f exp(λ v·n) (1 − δk) of Balažovjech, Mikula, Petrášová and Urbán (2012). */
export function exponentialLaw(
  options: ExponentialLawOptions,
): ParametricLaw<keyof ExponentialLawOptions | 'wind.x' | 'wind.y'> {
  const parameters = readOptions(label, options, lawOptions);
  const unburnable = isSteady(parameters.rate) ? null : standstill;
  const law: SpreadLaw = {
    ...timingOf(parameters),
    curvatureLength: parameters.curvatureLength,
    on(grid) {
      const rateIn = createCellReader(rateLabel, parameters.rate, grid, rateRange);
      const sensitivityIn = createCellReader(
        sensitivityLabel,
        parameters.windSensitivity,
        grid,
        sensitivityRange,
      );
      const [windEast, windNorth] = createVectorReaders(`${label}: wind`, parameters.wind, grid);
      return (cell, time) => {
        const rate = rateIn(cell, time);
        if (!(rate > 0)) return unburnable;
        const pushEast = sensitivityIn(cell, time) * windEast(cell, time);
        const pushNorth = sensitivityIn(cell, time) * windNorth(cell, time);
        if (pushEast === 0 && pushNorth === 0) return () => rate;
        return (east, north) => rate * Math.exp(pushEast * east + pushNorth * north);
      };
    },
  };
  return new ParametricLaw(law, {
    name: label,
    parameters,
    vectors: ['wind'],
    rebuild: (changed) => exponentialLaw(changed as unknown as ExponentialLawOptions),
  });
}
