import { checkNumber, checkOptions } from '../../core/checks.js';
import type { Coefficient } from '../../core/shapes.js';
import { checkVector, isSteady, type Vector } from '../../core/vector.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import { checkMap, readVector } from './conditions.js';
import { ParametricLaw } from './parametric-law.js';

/** Options of {@link exponentialLaw}. */
export interface ExponentialLawOptions {
  /** f, the speed of a straight front without wind, in m/s. Where it is 0 or nodata, nothing burns. */
  readonly rate: Coefficient;
  /** v, in m/s. It points where the air goes. None by default. */
  readonly wind?: Vector;
  /** λ, in s/m. 0.26 by default, as in the paper. */
  readonly windSensitivity?: number;
  /** δ, in m. A round fire of a smaller radius shrinks. 0 by default; the paper has 3. */
  readonly curvatureLength?: number;
}

/** The law V = f exp(λ v·n) (1 − δk) of Balažovjech, Mikula, Petrášová and Urbán (2012). */
export function exponentialLaw(options: ExponentialLawOptions): ParametricLaw {
  const label = 'exponentialLaw';
  checkOptions(label, options, ['rate', 'wind', 'windSensitivity', 'curvatureLength']);
  const { windSensitivity = 0.26, curvatureLength = 0 } = options;
  const rateOn = checkMap(`${label}: rate (in m/s)`, options.rate, { minimum: 0 });
  const wind = checkVector(`${label}: wind`, options.wind ?? 0);
  checkNumber(`${label}: windSensitivity (in s/m)`, windSensitivity, { minimum: 0 });
  const law: SpreadLaw = {
    steady: isSteady(wind),
    curvatureLength: checkNumber(`${label}: curvatureLength (in m)`, curvatureLength, { minimum: 0 }),
    on(grid) {
      const rates = rateOn(grid);
      const air = readVector(`${label}: wind`, wind, grid);
      return (cell, time) => {
        const rate = rates[cell];
        if (!(rate > 0)) return null;
        const [pushEast, pushNorth] = [0, 1].map((axis) => windSensitivity * air(axis, cell, time));
        if (pushEast === 0 && pushNorth === 0) return () => rate;
        return (east, north) => rate * Math.exp(pushEast * east + pushNorth * north);
      };
    },
  };
  return new ParametricLaw(law, {
    name: label,
    parameters: { rate: options.rate, wind, windSensitivity, curvatureLength },
    vectors: ['wind'],
    rebuild: (changed) => exponentialLaw(changed as unknown as ExponentialLawOptions),
  });
}
