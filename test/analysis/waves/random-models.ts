import * as library from 'wildfire-pde';

/** Ordinary models of every kind, each drawn from its seed over several decades around the published values. */
export function randomModel(seed, fire = library) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const random = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + (high - low) * random();
  const spread = (low, high) => low * (high / low) ** random();
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const sometimes = (value, otherwise = 0) => (random() < 0.5 ? value : otherwise);
  const wind = () => pick(0, -spread(0.003, 0.3), spread(0.003, 10), spread(0.003, 1));
  const { temperature, ambientTemperature, biomass, density } = fire.symbols;
  const own = (parts) => fire.createOperator({ name: 'own', kind: 'own', ...parts });

  const bed = () => ({
    density: spread(5, 200),
    specificHeat: between(800, 2500),
    ambientTemperature: between(270, 320),
    conductivity: spread(100, 20_000),
    opticalLength: sometimes(spread(0.05, 10)),
    cooling: pick(0, ...Array(7).fill(spread(10, 20_000))),
    wind: wind(),
  });
  const chemistry = (activationTemperature = spread(100, 3000)) => ({
    activationTemperature,
    preExponential: spread(0.01, 1) * Math.exp(activationTemperature / 1500),
    heatingValue: spread(1e6, 2e7),
    ignitionTemperature: between(380, 700),
  });
  const base = () => fire.reisch2024({ ...bed(), ...chemistry() });

  const kinds = {
    base,
    steep: () =>
      fire.reisch2024({ ...bed(), ...chemistry(between(4000, 20_000)), heatingValue: spread(1e6, 6e6) }),
    moist: () =>
      fire.navasMontilla2024({
        moisture: between(0, 0.7),
        mixture: pick('fuelOnly', 'frozen', 'evolving'),
        rate: pick('constant', 'arrhenius'),
        ...sometimes({ variant: 'S3M', boilingWidth: pick(0, 5, 20) }, {}),
        cooling: spread(10, 200),
        opticalLength: spread(0.1, 5),
        heatingValue: spread(2e6, 2e7),
        ignitionTemperature: between(450, 700),
        wind: 20 * wind(),
      }),
    burger: () =>
      fire.burger2020({
        diffusivity: pick('radiative', 'stronger', 'constant', 'degenerate'),
        epsilon: between(0.02, 0.06),
        reactionHeat: between(0.7, 2),
        ignitionTemperature: between(3, 20),
        cooling: spread(1e-4, 1),
        wind: 10 * wind(),
      }),
    montenegro: () =>
      fire.montenegro1997({
        chemistry: pick('oneStep', 'twoStep'),
        ...sometimes({ ignitionTemperature: between(400, 700) }, {}),
        heatingValue: spread(1e6, 4e6),
        cooling: spread(0.1, 30),
        conductivity: spread(5, 300),
        wind: wind(),
      }),
    radiating: () =>
      base().with(
        own({ heating: ambientTemperature.pow(4).minus(temperature.pow(4)).times(spread(1e-8, 1e-5)) }),
      ),
    secondReaction: () => {
      const rate = fire.onceIgnited(between(350, 1500), biomass.times(spread(0.003, 0.5)));
      return base().with(
        own({ heating: rate.times(density, spread(1e6, 1e7)), sources: { biomass: rate.negate() } }),
      );
    },
    drying: () => {
      const rate = fire.onceIgnited(373, fire.symbol('water').times(spread(0.01, 10)));
      const fields = { water: { initial: between(0.02, 0.5) } };
      return base().with(
        own({ fields, heating: rate.times(density, -2.26e6), sources: { water: rate.negate() } }),
      );
    },
    melting: () => {
      const from = between(330, 1500);
      return base().with(
        own({ latentHeat: [{ from, to: from + sometimes(spread(1, 200)), heat: spread(1e5, 3e7) }] }),
      );
    },
    mandel: () =>
      fire.mandel2008({
        diffusivity: spread(0.02, 2),
        heatingRate: spread(60, 600),
        activationTemperature: spread(200, 1500),
        heatLoss: spread(5e-6, 5e-4),
        consumptionRate: spread(0.05, 0.5),
        wind: wind(),
      }),
    weber: () =>
      fire.weber1997({
        consumption: spread(0.2, 12),
        fuelDiffusivity: sometimes(spread(0.05, 2)),
        heatLoss: sometimes(spread(1e-6, 0.03)),
      }),
    oxygen: () =>
      fire
        .reisch2024(bed())
        .without('reaction')
        .with(
          fire.oxygenLimitedReaction({
            ...chemistry(),
            oxygenDemand: spread(0.1, 10),
            oxygenDiffusivity: pick(0, ...Array(5).fill(spread(0.003, 1))),
            oxygenVelocity: wind(),
            ventilation: sometimes(spread(0.003, 3)),
          }),
        ),
    twoTemperatures: () =>
      fire
        .reisch2024({
          ...bed(),
          ...chemistry(),
          wind: 0,
          ...pick({}, {}, {}, { conductivity: 0, opticalLength: 0 }),
        })
        .with(
          fire.gasHeatExchange({
            heatExchange: spread(300, 1e5),
            gasVelocity: pick(0, -1, 1, 1, 1) * spread(0.03, 10),
            gasDiffusivity: sometimes(spread(0.01, 3)),
            gasCooling: sometimes(spread(10, 5000)),
          }),
        ),
  };
  const kind = Object.keys(kinds)[seed % Object.keys(kinds).length];
  const options = { biomass: sometimes(between(0.3, 1), 1) };
  return { kind, model: kinds[kind](), options };
}
