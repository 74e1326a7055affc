import { describe, expect, test } from 'vitest';
import {
  advection,
  createOperator,
  formula,
  gasHeatExchange,
  mandel2008,
  montenegro1997,
  navasMontilla2024,
  onceIgnited,
  oxygenLimitedReaction,
  reisch2024,
  symbol,
  travellingWave,
  weber1997,
} from 'wildfire-pde';
import { expectRefusal, expectWithin, largest } from '../../support.js';
import { randomModel } from './random-models.js';

const own = (parts) => createOperator({ name: 'own', kind: 'own', ...parts });
const burningAt = (rate) =>
  reisch2024()
    .without('reaction')
    .with(own({ heating: rate.times(1.6e8), sources: { biomass: rate.negate() } }));
const speedOf = (model, options) => travellingWave(model, options).speed;
const baseSpeed = 0.1675946386;

describe('without an ignition switch', () => {
  // From an independent finite-difference solver, extrapolated in the spacing; good to 5e-5.
  test.each([
    [{}, 0.57073],
    [{ fuelDiffusivity: 0.5 }, 0.49962],
    [{ fuelDiffusivity: 1 }, 0.44646],
    [{ consumption: 2 }, 0.35198],
    [{ consumption: 2, fuelDiffusivity: 1 }, 0.2372],
  ])("Weber's model with %o", (parameters, speed) => {
    const wave = travellingWave(weber1997(parameters));
    expectWithin(wave.speed, speed, 5e-5);
    expectWithin(wave.peakTemperature, 1 / (parameters.consumption ?? 1), 1e-8);
  });

  test("Mandel's model, also as a plain function", () => {
    const wave = travellingWave(mandel2008());
    expectWithin(wave.speed, 0.171947, 5e-5);
    expectWithin(wave.peakTemperature - 300, 815.4, 5e-5);
    const rate = ({ temperature, biomass }) =>
      temperature > 300 ? biomass * Math.exp(-558.49 / (temperature - 300)) : 0;
    const plain = own({
      heating: (cell) => 187.93 * rate(cell),
      sources: { biomass: (cell) => -0.1625 * rate(cell) },
    });
    expectWithin(speedOf(mandel2008().without('reaction').with(plain)), wave.speed, 1e-8);
  });

  test('its position is counted from where half the fuel has burnt', () => {
    const { profile, burningLength, initialAt } = travellingWave(weber1997());
    expectWithin(initialAt(0).biomass(0, 0), 0.5, 1e-4);
    const burning = profile.position.filter((_, point) => Math.abs(profile.biomass[point] - 0.5) < 0.49);
    expectWithin(burning.at(-1) - burning[0], burningLength, 0.03);
  });

  test('a rate that is negligible in cold fuel needs no cut-off', () => {
    expectWithin(speedOf(montenegro1997()), speedOf(montenegro1997({ ignitionTemperature: 400 })), 1e-6);
  });
});

describe('several switches', () => {
  test('a switch may be written as a comparison', () => {
    expectWithin(
      speedOf(burningAt(formula`temperature >= 400 ? 0.05 * exp(-400 / temperature) * biomass : 0`)),
      baseSpeed,
      1e-9,
    );
  });

  test('one reaction may be written as two that meet', () => {
    const rate = formula`0.05 * exp(-400 / temperature) * biomass`;
    const parts = onceIgnited(400, rate.times(3))
      .minus(onceIgnited(400, rate.times(2)))
      .plus(onceIgnited(700, rate), onceIgnited(700, rate.negate()), onceIgnited(5000, rate));
    expectWithin(speedOf(burningAt(parts)), baseSpeed, 1e-9);
  });

  test('a reaction of order zero has the speed of its closed form', () => {
    // Without cooling, (T_pc − T∞)/ΔT = (1 − exp(−P))/P with P = c²/(αA).
    const wave = travellingWave(
      burningAt(onceIgnited(400, formula`biomass > 0 ? 0.02 : 0`)).without('cooling'),
    );
    const peclet = wave.speed ** 2 / (0.05 * 0.02);
    expectWithin((1 - Math.exp(-peclet)) / peclet, 100 / 4000, 1e-9);
  });

  test('a flame that goes out at some biomass leaves just that', () => {
    expectWithin(
      travellingWave(burningAt(onceIgnited(400, formula`biomass > 0.3 ? 0.02 * biomass : 0`)))
        .terminalBiomass,
      0.3,
      1e-9,
    );
  });
});

describe('latent heat', () => {
  test.each([0, 50])(
    'above ignition, over %d K, it lowers the adiabatic temperature by its own depth',
    (width) => {
      const model = reisch2024({ cooling: 0 }).with(
        own({ latentHeat: [{ from: 600, to: 600 + width, heat: 2e7 }] }),
      );
      expectWithin(travellingWave(model).peakTemperature, 4300 - 500, 1e-8);
    },
  );

  test('sharp boiling is the limit of boiling over a range', () => {
    const [sharp, narrow] = [0, 0.01].map((boilingWidth) =>
      speedOf(navasMontilla2024({ moisture: 0.2, variant: 'S3M', boilingWidth })),
    );
    expectWithin(sharp, narrow, 1e-6);
  });

  test('a wind that carries the enthalpy does not help to dry the fuel', () => {
    // Simulations on cells of 0.1 and 0.05 m give 0.0551 to 0.0555 m/s. With the temperature alone carried, it is 0.068.
    const model = navasMontilla2024({ moisture: 0.2 })
      .without('advection')
      .with(advection({ wind: 0.03, form: 'enthalpy' }));
    expectWithin(speedOf(model), 0.0553, 0.005);
  });
});

describe('fields that move', () => {
  test.each([
    [0, 0.2],
    [0.5, 0],
    [0.5, 0.2],
    [-0.5, 0],
  ])(
    'smoke at %d m/s, diffusing at %d m²/s, leaves on the side to which it is blown',
    (velocity, diffusivity) => {
      const made = onceIgnited(400, formula`0.05 * exp(-400 / temperature) * biomass`);
      const smoke = own({
        fields: { smoke: {} },
        sources: { smoke: made },
        transport: { smoke: { velocity: [velocity], diffusivity } },
      });
      const { speed, terminalBiomass, profile } = travellingWave(reisch2024().with(smoke));
      const behind = profile.fields.smoke[0];
      const ahead = profile.fields.smoke.at(-1);
      expectWithin(speed, baseSpeed, 1e-9);
      expectWithin(
        velocity > speed ? ahead : behind,
        (speed * (1 - terminalBiomass)) / Math.abs(speed - velocity),
        1e-4,
      );
      expect(velocity > speed ? behind : ahead).toBeLessThan(1e-4);
    },
  );

  test('fuel that moves is fuel at rest in another frame', () => {
    const moving = reisch2024().with(own({ transport: { biomass: { velocity: [-0.1] } } }));
    expectWithin(speedOf(moving) + 0.1, 0.269679634, 1e-8);
  });

  test('a gas that is tightly coupled only adds its capacity and its share of the wind', () => {
    const gas = gasHeatExchange({ heatExchange: 1e11, gasHeatCapacity: 1e4, gasVelocity: 0.5 });
    expectWithin(
      speedOf(reisch2024().with(gas)),
      speedOf(reisch2024({ specificHeat: 1250, wind: 0.1 })),
      1e-4,
    );
  });

  test('oxygen that runs out leaves the rest of the fuel, and its heat', () => {
    const reaction = oxygenLimitedReaction({
      preExponential: 0.05,
      activationTemperature: 400,
      heatingValue: 4e6,
      ignitionTemperature: 400,
      oxygenDemand: 4,
      oxygenDiffusivity: 0.1,
    });
    const wave = travellingWave(reisch2024({ cooling: 0 }).without('reaction').with(reaction));
    expectWithin(wave.terminalBiomass, 0.75, 1e-8);
    expectWithin(wave.peakTemperature, 1300, 1e-8);
  });

  test("fuel may be lit by the gas's temperature", () => {
    const rate = formula`${symbol('gasTemperature')} >= 400 ? 0.05 * exp(-400 / temperature) * biomass : 0`;
    const model = reisch2024()
      .without('reaction')
      .with(
        gasHeatExchange({ heatExchange: 1e7, gasHeatCapacity: 1 }),
        own({ heating: rate.times(1.6e8), sources: { biomass: rate.negate() } }),
      );
    expectWithin(speedOf(model), baseSpeed, 1e-4);
  });
});

test.each([
  [burningAt(formula`1e-4 * max(temperature - 300, 0) * biomass`), /least warmth/],
  [montenegro1997({ activationTemperature: 1000 }), /biomass changes at the ambient/],
  [weber1997({ consumption: 0, heatLoss: 0.1 }), /heat without losing biomass/],
  [reisch2024({ cooling: 0 }).with(own({ heating: 1e3 })), /does not rest/],
  [reisch2024({ cooling: { atTime: () => 4000 } }), /cooling varies in time/],
])('a model without one steady front is refused (%#)', (model, reason) => {
  expectRefusal(() => travellingWave(model), 'not-applicable', reason);
});

test('a guess changes nothing but the time taken, however bad it is', () => {
  const [guess, slow] = ['fast', 'slow'].map((branch) => travellingWave(reisch2024(), { branch }));
  for (const each of [guess, slow, travellingWave(weber1997({ fuelDiffusivity: 1 })), null])
    expectWithin(speedOf(reisch2024({ cooling: 6000 }), { guess: each }), 0.1443808082, 1e-9);
  expect(travellingWave(reisch2024({ wind: -0.13 }), { guess })).toBeNull();
  expectRefusal(() => travellingWave(reisch2024(), { guess: { speed: 1 } }), 'invalid-value', /guess/);
});

test('the peak of a random wave is that of its profile', () => {
  const waves = Array.from({ length: 13 }, (_, seed) => randomModel(seed)).flatMap(
    ({ model, options }) => travellingWave(model, options) ?? [],
  );
  expect(waves.length).toBeGreaterThan(6);
  for (const wave of waves) expectWithin(largest(wave.profile.temperature), wave.peakTemperature, 2e-4);
});

test('a gas that rests at zero but for rounding still has its wave', () => {
  const { model, options } = randomModel(1941);
  const { speed } = travellingWave(model, options);
  const nearby = travellingWave(model.set({ ambientTemperature: 300.001 }), options);
  expectWithin(speed, nearby.speed, 1e-5);
});
