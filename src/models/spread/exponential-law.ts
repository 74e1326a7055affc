import { createCellReader, createVectorReaders } from '../../core/cell-reader.js';
import { checkNumber, checkOptions } from '../../core/checks.js';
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

/** The law V = f exp(λ v·n) (1 − δk) of Balažovjech, Mikula, Petrášová and Urbán (2012). */
export function exponentialLaw(options: ExponentialLawOptions): ParametricLaw {
  checkOptions(label, options, ['rate', 'wind', 'windSensitivity', 'curvatureLength']);
  const { windSensitivity = 0.26, curvatureLength = 0 } = options;
  const parameters = {
    rate: checkScalar(rateLabel, options.rate, rateRange),
    wind: checkVector(`${label}: wind`, options.wind ?? 0),
    windSensitivity: checkScalar(sensitivityLabel, windSensitivity, { minimum: 0 }),
    curvatureLength: checkNumber(`${label}: curvatureLength (in m)`, curvatureLength, { minimum: 0 }),
  };
  const unburnable = isSteady(parameters.rate) ? null : standstill;
  const law: SpreadLaw = {
    ...timingOf(parameters),
    curvatureLength,
    on(grid) {
      const rateIn = createCellReader(rateLabel, parameters.rate, grid, rateRange);
      const sensitivityIn = createCellReader(sensitivityLabel, parameters.windSensitivity, grid, {
        minimum: 0,
      });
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
