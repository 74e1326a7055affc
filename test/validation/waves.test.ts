import { describe, expect, test } from 'vitest';
import {
  createGrid,
  createOperator,
  formula,
  frontSpeed,
  gasHeatExchange,
  onceIgnited,
  oxygenLimitedReaction,
  pulsationThreshold,
  reisch2024,
  travellingWave,
  weber1997,
} from 'wildfire-pde';
import { randomModel } from '../analysis/waves/random-models.js';
import { speedsInRun } from '../analysis/waves/support.js';
import { expectWithin, largest, run } from '../support.js';
import { cases, trialCount } from './support.js';

const own = (parts) => createOperator({ name: 'own', kind: 'own', ...parts });
const chemistry = {
  preExponential: 0.05,
  activationTemperature: 400,
  heatingValue: 4e6,
  ignitionTemperature: 400,
};
const withOxygen = (options) =>
  reisch2024({ cooling: 2000 })
    .without('reaction')
    .with(oxygenLimitedReaction({ ...chemistry, oxygenDiffusivity: 0.05, ...options }));
const flaming = onceIgnited(700, formula`0.05 * biomass`);

describe('a fire that is lit on a fine grid settles on the wave', () => {
  const models = cases({
    sample: [
      ['oxygen that runs short', withOxygen({ oxygenDemand: 2, ventilation: 0.02 })],
      [
        'a hot gas that is blown ahead',
        reisch2024().with(gasHeatExchange({ heatExchange: 4000, gasVelocity: 2 })),
      ],
      [
        'a second reaction',
        reisch2024().with(
          own({ heating: formula`40 * 8e6 * ${flaming}`, sources: { biomass: flaming.negate() } }),
        ),
      ],
      [
        'latent heat above ignition',
        reisch2024().with(own({ latentHeat: [{ from: 500, to: 560, heat: 1e7 }] })),
      ],
    ],
    others: [
      [
        'oxygen that is blown in from behind',
        withOxygen({ oxygenDemand: 0.8, oxygenVelocity: 0.5, ventilation: 0.02 }),
      ],
      ['oxygen that is blown against it', withOxygen({ oxygenDemand: 4, oxygenVelocity: -0.3 })],
      [
        'a gas that alone carries the heat',
        reisch2024({ conductivity: 0, cooling: 1500 }).with(
          gasHeatExchange({ heatExchange: 8000, gasVelocity: 3, gasDiffusivity: 0.1 }),
        ),
      ],
      [
        'a sharp phase change there',
        reisch2024().with(own({ latentHeat: [{ from: 600, to: 600, heat: 1e7 }] })),
      ],
    ],
  });

  test.each(models)('%s', (_, model) => {
    const wave = travellingWave(model);
    const result = run(model, {
      grid: createGrid({ size: [130], cells: [2600] }),
      initial: { temperature: (x) => (x < 5 ? 900 : 300) },
      until: 110 / wave.speed,
    });
    expect(wave.stable).toBe(true);
    expectWithin(frontSpeed(result).speed, wave.speed, 0.005);
    expectWithin(largest(result.temperature.data), wave.peakTemperature, 0.005);
  });
});

test("Weber's solid begins to pulsate where its growth rate says, to 2%", () => {
  const { value: onset, period } = pulsationThreshold(weber1997(), 'consumption', [5, 8]);
  const [below, above] = [0.98, 1.02].map((share) => {
    const model = weber1997({ consumption: share * onset });
    const wave = travellingWave(model);
    // The grid's own error disturbs the wave. Its swing in the third period is compared with that in the sixth.
    const speeds = speedsInRun(model, wave, {
      spacing: 1,
      behind: 150,
      ahead: 300,
      until: 6 * period,
      intervals: 240,
    });
    const swing = (from) =>
      Math.max(...speeds.slice(from, from + 44)) - Math.min(...speeds.slice(from, from + 44));
    const growthRate = Math.log(swing(196) / swing(76)) / (3 * period);
    expectWithin(growthRate, wave.growthRate, 0.15);
    return growthRate;
  });
  expect(below).toBeLessThan(0);
  expect(above).toBeGreaterThan(0);
  expectWithin(onset * (0.98 + (0.04 * below) / (below - above)), onset, 0.005);
});

// WAVE_MODELS=2000 tries more of them.
test('every random model has a wave or has none', () => {
  const count = Number(process.env.WAVE_MODELS ?? trialCount({ sample: 100, full: 400 }));
  const outcomes = Array.from({ length: count }, (_, seed) => {
    const { kind, model, options } = randomModel(seed);
    try {
      const wave = travellingWave(model, options);
      const sound = wave?.speed > 0 && wave.terminalBiomass < options.biomass && wave.burningLength > 0;
      return wave === null ? 'none' : sound ? 'wave' : `${kind} ${seed} is unsound`;
    } catch (error) {
      return `${kind} ${seed}: ${error.message}`;
    }
  });
  expect(outcomes.filter((outcome) => outcome !== 'wave' && outcome !== 'none')).toEqual([]);
  expect(outcomes.filter((outcome) => outcome === 'wave').length).toBeGreaterThan(0.6 * outcomes.length);
});
