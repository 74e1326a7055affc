import { checkInteger, checkNumber, checkOptions } from '../../../core/checks.js';
import type { Field } from '../../../core/field.js';
import { where } from '../../../core/formula.js';
import type { Grid } from '../../../core/grid.js';
import { savedAs } from '../../../core/model-json.js';
import { createOperator, type Moment, type Operator } from '../../../core/operator.js';
import type { ParametersOf } from '../../../core/parameter-types.js';
import { parameter, symbol, symbols } from '../../../core/parameter.js';
import { createRandom } from '../../../core/random.js';
import { createField } from '../../../core/sample.js';
import type { Scalar } from '../../../core/varying.js';
import { ignitionOf } from '../../operators/reaction.js';
import { papers } from '../../papers.js';
import { valueIn } from '../radiation/flame.js';
import { landingDistribution } from './landing.js';

/** Options of {@link spotting}. The defaults are those of Asensio et al. (2021), for a landscape. */
export interface SpottingOptions {
  /** A whole number. The same seed gives the same fire. 1 by default. */
  readonly seed?: number;
  /** The time between showers of firebrands, N_q Δt, in s. 300 by default. */
  readonly interval?: number;
  /** The median distance that they fly, in m. exp(6.5) = 665 by default. */
  readonly landingMedian?: Scalar;
  /** σ, the standard deviation of its logarithm. 0.2 by default. */
  readonly landingSigma?: Scalar;
  /** The chance that a cell downwind of a source is hit. 0.1 by default. */
  readonly landingChance?: Scalar;
  /** Q, in m/s: a hit warms dry fuel by T∞ Q × interval × the density of the landing law. 11 by default. */
  readonly firebrandStrength?: Scalar;
  /** The most that one shower can warm a cell, in K. 4000 by default. */
  readonly largestDose?: Scalar;
  /** In K. Only for a model without an ignition switch, whose threshold it otherwise takes. */
  readonly ignitionTemperature?: Scalar;
}

/** Visits the cells downwind of one, in a strip a cell wide on each side, with their distance and the share of each that lies in it. */
function downwind(
  grid: Grid,
  cell: number,
  wind: number[],
  range: number,
  visit: (cell: number, distance: number, share: number) => void,
): void {
  const [columns, rows = 1] = grid.cells;
  const [width, depth = width] = grid.spacing;
  const [east, north] = wind.map((part) => part / Math.hypot(...wind));
  const steep = Math.abs(north) / depth > Math.abs(east) / width;
  const slope = steep ? east / width / Math.abs(north / depth) : north / depth / Math.abs(east / width);
  const halfWidth = Math.max(width, depth);
  const span = Math.ceil((2.2 * halfWidth) / Math.min(width, depth));
  for (let along = 1; along < (steep ? rows : columns) && along * (steep ? depth : width) < range; along++) {
    for (let aside = Math.round(along * slope) - span; aside <= Math.round(along * slope) + span; aside++) {
      const across = steep ? aside : along * Math.sign(east);
      const up = steep ? along * Math.sign(north) : aside;
      const column = (cell % columns) + across;
      const row = Math.floor(cell / columns) + up;
      if (column < 0 || column >= columns || row < 0 || row >= rows) continue;
      const distance = Math.hypot(across * width, up * depth);
      const cosine = (across * width * east + up * depth * north) / distance;
      // With shares, the strip is as wide along a diagonal as along an axis.
      const share = Math.min(1, 1.5 - Math.abs(across * width * north - up * depth * east) / halfWidth);
      if (distance < range && cosine >= 0.9 && share > 0) visit(row * columns + column, distance, share);
    }
  }
}

/** The event of {@link spotting}. */
export const throwFirebrands = /* @__PURE__ */ savedAs('spotting', (moment: Moment): void => {
  const { grid, time } = moment;
  const [east, north, median, sigma, chance, strength, largest] = [
    'east',
    'north',
    'median',
    'sigma',
    'chance',
    'strength',
    'largest',
  ].map((name) => moment.read(name));
  const [throwing, receptive] = ['throwing', 'receptive'].map((name) => (moment.read(name) as Field).data);
  if (!throwing.includes(1)) return;
  // From the seed and the time alone, so that a resumed run draws the same.
  const random = createRandom(
    (Math.imul(moment.read('seed') as number, 0x9e3779b1) +
      Math.round(time / (moment.read('interval') as number))) >>>
      0,
  );
  const doses = createField(grid, 0);
  const half = grid.spacing[0] / 2;
  throwing.forEach((throws, source) => {
    const wind = throws ? [valueIn(east, source), valueIn(north, source)] : [];
    if (!wind.some((part) => part !== 0)) return;
    const landing = { median: valueIn(median, source), sigma: valueIn(sigma, source) };
    downwind(
      grid,
      source,
      wind,
      1.5 * landing.median * Math.exp(landing.sigma ** 2 / 2),
      (cell, distance, share) => {
        if (random() >= share * valueIn(chance, source) || !receptive[cell]) return;
        const density =
          (landingDistribution(landing, distance + half) - landingDistribution(landing, distance - half)) /
          (2 * half);
        doses.data[cell] = Math.min(
          valueIn(largest, cell),
          doses.data[cell] + valueIn(strength, source) * density,
        );
      },
    );
  });
  moment.warm(doses);
});

/**
 * Firebrands. At each interval, every burning cell whose biomass is between 0.45 and 0.55 warms a random share of the
 * unlit fuel downwind of it, by a lognormal law of the distance, up to 1.5 times its mean.
 */
export function spotting(options: SpottingOptions = {}): Operator<ParametersOf<SpottingOptions>> {
  checkOptions('spotting', options, [
    'seed',
    'interval',
    'landingMedian',
    'landingSigma',
    'landingChance',
    'firebrandStrength',
    'largestDose',
    'ignitionTemperature',
  ]);
  const {
    landingMedian = Math.exp(6.5),
    landingSigma = 0.2,
    landingChance = 0.1,
    firebrandStrength = 11,
    largestDose = 4000,
  } = options;
  const { temperature, biomass, ambientTemperature } = symbols;
  const interval = checkNumber('spotting: interval (in s)', options.interval ?? 300, { positive: true });
  const burning = temperature.atLeast(ignitionOf(options, 500));
  const reads = {
    interval,
    east: symbol('wind.x', 0),
    north: symbol('wind.y', 0),
    seed: checkInteger('spotting: seed', options.seed ?? 1, 0, 2 ** 32 - 1),
    throwing: where(biomass.atLeast(0.45), where(biomass.above(0.55), 0, burning), 0),
    receptive: where(burning, 0, biomass.above(0)),
    median: parameter('landingMedian', landingMedian, { unit: 'm', positive: true }),
    sigma: parameter('landingSigma', landingSigma, { positive: true }),
    chance: parameter('landingChance', landingChance, { minimum: 0, maximum: 1 }),
    strength: parameter('firebrandStrength', firebrandStrength, {
      symbol: 'Q',
      unit: 'm/s',
      minimum: 0,
    }).times(interval, ambientTemperature),
    largest: parameter('largestDose', largestDose, { unit: 'K', minimum: 0 }),
  };
  return createOperator({
    name: 'spotting',
    kind: 'spotting',
    citations: [papers.asensio2021],
    events: [{ every: interval, reads, run: throwFirebrands }],
  });
}
