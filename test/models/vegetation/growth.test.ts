import { describe, expect, test } from 'vitest';
import { constant } from 'wildfire-pde';
import {
  ctem,
  growVegetation,
  photosynthesis,
  resampleForcing,
  spinUp,
  triffid,
  triffidEquilibrium,
  weatherProductivity,
} from 'wildfire-pde/vegetation';
import { expectRefusal, expectRejection, expectWithin, total, warningCodes } from '../../support.js';
import { expectAll, expectDigits } from './support.js';

const productivity = 0.5;
const atRest = (plant) => triffidEquilibrium({ plant, productivity });
const fromSeed = (plants, options) =>
  growVegetation({
    growth: triffid({ plants }),
    productivity,
    initial: { plants: Object.fromEntries(plants.map((name) => [name, { ...atRest(name), cover: 0.01 }])) },
    ...options,
  });
const allCover = ({ plants }) => total(Object.values(plants).map(({ cover }) => cover));

describe('TRIFFID', () => {
  test.each([
    ['broadleaf', '6.063233', '13.559241', '0.787530', '0.784953'],
    ['needleleaf', '4.929047', '10.265177', '0.744574', '0.865905'],
    ['c3Grass', '3.672146', '0.227310', '0.948960', '0.897912'],
    ['c4Grass', '3.437413', '0.382887', '0.905747', '0.811487'],
    ['shrub', '3.288548', '1.056088', '0.916936', '0.906261'],
  ])(
    '%s alone has its equilibrium, with both sets of constants',
    (plant, leafAreaIndex, carbon, cover, jules) => {
      expectAll(atRest(plant), { leafAreaIndex, carbon, cover });
      expectDigits(triffidEquilibrium({ plant, productivity, constants: 'jules' }).cover, jules);
    },
  );

  test('a plant that cannot spread as fast as it is disturbed holds no ground', () => {
    expect(triffidEquilibrium({ plant: 'broadleaf', productivity: 0.05 })).toMatchObject({
      cover: 0,
      litterfall: 0,
    });
    expect(triffidEquilibrium({ plant: 'shrub', productivity: 0 })).toMatchObject({ cover: 0, carbon: 0 });
    const { stand } = growVegetation({ growth: triffid({ plants: ['shrub'] }), productivity: 0, until: 200 });
    expect(stand.plants.shrub).toMatchObject({ cover: 1e-6, leafAreaIndex: 1e-3 });
  });

  test.each([
    ['c3Grass', '3.6248'],
    ['shrub', '20.246'],
    ['broadleaf', '441.84'],
  ])('the cover of %s is logistic', (plant, years) => {
    const { cover: capacity, recoveryRate } = atRest(plant);
    const until = Math.log(9 * (capacity / 0.01 - 1)) / recoveryRate;
    expectDigits(until, years);
    expectWithin(fromSeed([plant], { until }).stand.plants[plant].cover, 0.9 * capacity, 1e-7);
  });

  test('grass comes first, and shrubs overtake it', () => {
    const { history, stand, warnings } = fromSeed(['shrub', 'c3Grass'], {
      until: 100,
      saveAt: Array.from(
        { length: 200 },
        (_, at) => (at < 100 ? 5 : 14) + at / 1000 + 0.05 + (at < 100 ? 0 : 0.07),
      ),
    });
    const peak = history.reduce((a, b) => (b.plants.c3Grass.cover > a.plants.c3Grass.cover ? b : a));
    expectDigits(peak.plants.c3Grass.cover, '0.8972');
    expectDigits(peak.time, '5.11');
    expectDigits(history.find(({ plants }) => plants.shrub.cover > plants.c3Grass.cover).time, '14.27');
    expectDigits(
      growVegetation({
        growth: triffid({ plants: ['shrub', 'c3Grass'] }),
        productivity,
        initial: stand,
        until: 300,
      }).stand.plants.c3Grass.cover,
      '0.032024',
    );
    expect(warnings).toEqual([]);
  });

  test('litter is all of the production at rest, and the soil settles where it decays as fast', async () => {
    expectAll(atRest('shrub'), { litterfall: '0.458468', recoveryRate: '0.331168' });
    for (const [soil, factor] of [
      [{}, 1],
      [{ temperature: 288.15, saturation: 0.9, wiltingSaturation: 0.2 }, 0.5 * (1 - 0.8 * 0.3)],
      [{ saturation: 0.4, wiltingSaturation: 0.2 }, 0.6],
      [{ saturation: 0.1 }, 0.2],
    ]) {
      const { stand } = growVegetation({
        growth: triffid({ plants: ['shrub'] }),
        productivity,
        soil,
        until: 600,
      });
      expectWithin(stand.soil, 0.458468 / (5e-9 * 365.25 * 86400 * factor), 2e-6);
    }
  });

  test('what the soil gains during a succession is the litter of equation 15, with λ in its last term', () => {
    const growth = triffid({ plants: ['shrub', 'c3Grass'] });
    const initial = {
      plants: { shrub: { cover: 0.2, leafAreaIndex: 2 }, c3Grass: { cover: 0.5, leafAreaIndex: 3 } },
    };
    const run = growVegetation({ growth, productivity, initial, until: 1e-5 });
    const litter = ([cover, leafArea, sigma, stem, stemTurnover, disturbance], occupied) => {
      const leaf = sigma * leafArea;
      const wood = stem * leafArea ** (5 / 3);
      return (
        cover *
        (0.5 * leaf +
          stemTurnover * wood +
          disturbance * (2 * leaf + wood) +
          ((leafArea - 1) / 3) * productivity * occupied)
      );
    };
    const expected =
      litter([0.2, 2, 0.05, 0.1, 0.05, 0.03], 0.2) + litter([0.5, 3, 0.025, 0.005, 0.2, 0.1], 0.7);
    expectWithin(run.stand.soil / 1e-5, expected, 1e-4);
  });

  test('two grasses share ground by their heights, and overlap unless cover is limited', async () => {
    const plants = ['c3Grass', 'c4Grass'];
    const [first, second] = plants.map(atRest);
    const c = 1 / (1 + Math.exp((20 * (first.height - second.height)) / (first.height + second.height)));
    const published = await spinUp({ growth: triffid({ plants }), productivity });
    expectWithin(
      published.stand.plants.c3Grass.cover,
      (first.cover - c * second.cover) / (1 - c * (1 - c)),
      1e-9,
    );
    expect(allCover(published.stand)).toBeGreaterThan(1.2);
    expect(warningCodes(published)).toEqual(['overlapping-cover']);
    const limited = growVegetation({
      growth: triffid({ plants, limitCover: true }),
      productivity,
      until: 100,
    });
    expect(Math.max(...limited.history.map(allCover))).toBeLessThan(1);
    expect(allCover(limited.stand)).toBeGreaterThan(0.95);
  });

  test('a cold winter costs a broadleaf its leaves, once, and leaves a needleleaf alone', () => {
    const temperature = { values: [263, 288], interval: 0.5, timing: 'forward', repeat: true };
    const plants = ['broadleaf', 'needleleaf'];
    const initial = {
      plants: Object.fromEntries(plants.map((name) => [name, { ...atRest(name), cover: 0.3 }])),
    };
    const slow = { rootTurnover: 0, stemTurnover: 0 };
    const growth = triffid({ plants, phenology: true, overrides: { broadleaf: slow } });
    const { stand } = growVegetation({
      growth,
      productivity: { broadleaf: 0, needleleaf: 0.5 },
      temperature,
      initial,
      until: 0.5,
    });
    expectWithin(atRest('broadleaf').carbon - stand.plants.broadleaf.carbon, 0.0375 * 6.063233, 0.01);
    expectWithin(stand.plants.needleleaf.carbon, atRest('needleleaf').carbon, 1e-9);
    expectRefusal(
      () => growVegetation({ growth, productivity, until: 1 }),
      'invalid-value',
      /temperature \(in K\) must be given/,
    );
  });

  test('bad input is named', () => {
    const grow = (options) => () => growVegetation({ productivity, until: 1, ...options });
    expectRefusal(() => atRest('shrubs'), 'invalid-value', /"shrubs" is unknown. Did you mean 'shrub'/);
    expectRefusal(
      grow({ initial: { plants: { shrub: { cover: 0.7 }, c3Grass: { cover: 0.6 } } } }),
      'invalid-value',
      /sum of the initial covers must be at most 1, but got 1.3/,
    );
    expectRefusal(grow({ initial: { plants: { oak: {} } } }), 'invalid-value', /"oak" is unknown/);
    expectRefusal(
      grow({ productivity: { shrub: 0.5 } }),
      'invalid-value',
      /productivity.broadleaf .* missing/,
    );
    expectRefusal(grow({ productivity: () => 0.5 }), 'invalid-value', /needs the option grid/);
    expectRefusal(grow({ soil: { temperature: 15 } }), 'invalid-value', /soil.temperature \(in K\)/);
    for (const [wrong, hint] of [
      [500, /divide it by 1000/],
      [1.6e-8, /per second/],
      [0.0014, /per day/],
    ]) {
      expectRefusal(() => triffidEquilibrium({ plant: 'shrub', productivity: wrong }), 'invalid-value', hint);
      expectRefusal(grow({ productivity: wrong }), 'invalid-value', hint);
    }
    const broken = {
      ...triffid({ plants: ['shrub'] }),
      rates: ([{ cover }]) => [{ leafAreaIndex: constant(0), cover: cover.minus(1).sqrt() }],
    };
    expect(expectRefusal(grow({ growth: broken }), 'non-finite', /not finite in year 0/).run.time).toBe(0);
  });
});

describe('spin-up', () => {
  test.each(['cox', 'jules'])(
    'with the constants of %s it lands where millennia of growth do',
    async (constants) => {
      const options = { growth: triffid({ constants }), productivity: 0.7, litterDecay: 1 };
      const { stand, periods } = await spinUp(options);
      const grown = growVegetation({ ...options, until: 4000, tolerance: 1e-6 }).stand;
      expect(periods).toBe(1);
      for (const name in stand.plants)
        expect(stand.plants[name].cover).toBeCloseTo(grown.plants[name].cover, 5);
      for (const pool of ['soil', 'litter']) expectWithin(stand[pool], grown[pool], 1e-5);
    },
  );

  test('under seasons it finds the state that a year brings back, or says that it has not', async () => {
    const seasons = { values: [-0.1, 0.6, 1.2, 0.3], interval: 0.25, timing: 'forward', repeat: true };
    const options = { growth: triffid({ plants: ['shrub'] }), productivity: seasons };
    const { stand } = await spinUp(options);
    const later = growVegetation({ ...options, initial: stand, until: 1 }).stand;
    expectWithin(later.plants.shrub.cover, stand.plants.shrub.cover, 2e-7);
    expectWithin(later.soil, stand.soil, 1e-6);
    const error = await expectRejection(
      spinUp({ ...options, maximumPeriods: 3 }),
      'no-convergence',
      /not settled after 3 periods .* shrub\.\w+ still changes/,
    );
    expect(error.run.time).toBe(3);
  });

  test('it tells a period of two', async () => {
    const productivity = { values: [0.3, 0.7], interval: 1, timing: 'forward', repeat: true };
    const run = await spinUp({ growth: triffid({ plants: ['c3Grass'] }), productivity, period: 1 });
    expect([run.repeatsAfter, warningCodes(run)]).toEqual([2, ['period-two']]);
  });
});

describe("CTEM's competition", () => {
  test.each([
    [1, 0.1, 1 / 2, 1 / 4],
    [0, 0.1, 2 / 3, 8 / 33],
    [1, 0.05, 0.75, 0],
    [0, 0.05, 0.8, 0.145455],
  ])('with b = %d and m₁ = %d it has the equilibria of the paper', (exponent, mortality, tree, grass) => {
    const growth = ctem({
      plants: ['broadleaf', 'c3Grass'],
      exponent,
      colonisation: { broadleaf: 0.2, c3Grass: 0.8 },
      mortality: { broadleaf: mortality, c3Grass: 0.1 },
    });
    const { stand, history } = growVegetation({ growth, productivity, until: 300, tolerance: 1e-7 });
    expect(Math.abs(stand.plants.broadleaf.cover - tree)).toBeLessThan(1.1e-6);
    expect(Math.abs(stand.plants.c3Grass.cover - grass)).toBeLessThan(1.1e-6);
    expect(Math.max(...history.map(allCover))).toBeLessThanOrEqual(1);
  });

  test('its rates follow from productivity, leaf area and age', async () => {
    const { stand } = await spinUp({ growth: ctem({ plants: ['needleleaf'] }), productivity });
    const colonisation = (0.1 * productivity) / (0.32 * 5);
    const mortality = 1 - Math.exp(-4.605 / 800) + 0.005;
    expectWithin(stand.plants.needleleaf.cover, colonisation / (colonisation + mortality), 1e-6);
  });

  test('five types stay within the ground, and make no carbon from nothing', () => {
    const { history, warnings } = growVegetation({
      growth: ctem(),
      productivity,
      until: 100,
      tolerance: 1e-6,
    });
    expect(Math.max(...history.map(allCover))).toBeLessThan(1 + 1e-5);
    expect(Math.min(...history.map(({ soil }) => soil))).toBeGreaterThan(-1e-12);
    expect(warnings).toEqual([]);
  });
});

describe('JULES', () => {
  const broadleaf = {
    plant: 'broadleaf',
    leafAreaIndex: 5,
    temperature: 298.15,
    light: 1e-3,
    internalCo2: 25,
  };

  test('a C3 and a C4 leaf have their rates', () => {
    const tree = photosynthesis(broadleaf);
    expectAll(tree.leaf, {
      compensationPoint: '4.03846',
      carboxylation: '35.4714e-6',
      rubiscoLimit: '9.78335e-6',
      lightLimit: '43.0930e-6',
      exportLimit: '17.7357e-6',
      photosynthesis: '8.74764e-6',
    });
    expectDigits(tree.net, '1.22492e-7');
    const grass = photosynthesis({
      plant: 'c4Grass',
      leafAreaIndex: 2,
      temperature: 303.15,
      light: 1e-3,
      internalCo2: 15,
    });
    expectDigits(grass.leaf.photosynthesis, '26.8692e-6');
    expectDigits(grass.net, '2.85234e-7');
  });

  test('dry air closes the stomata, dry soil stops uptake, and respiration goes on', () => {
    const open = { ...broadleaf, internalCo2: undefined, co2: 40 };
    expectWithin(
      photosynthesis({ ...open, humidityDeficit: 0.045 }).leaf.internalCo2,
      4.03846 + 0.4375 * (40 - 4.03846),
      1e-6,
    );
    for (const stress of [{ humidityDeficit: 0.1 }, { droughtFactor: 0 }, { light: 0 }]) {
      const { gross, net } = photosynthesis({ ...open, ...stress });
      expect([gross, Math.sign(net)]).toEqual([0, -1]);
    }
    expectWithin(
      photosynthesis({ ...broadleaf, constants: 'cox' }).leaf.darkRespiration,
      0.015 * 0.0008 * 0.04,
      1e-12,
    );
    expectRefusal(() => photosynthesis({ ...broadleaf, light: 1000 }), 'invalid-value', /not µmol/);
  });

  test("weather gives the mean of its hours' productivity, and growth settles at the equilibrium of that", () => {
    const shortwave = Array.from({ length: 24 }, (_, hour) =>
      Math.max(0, 600 * Math.sin(((hour - 6) * Math.PI) / 12)),
    );
    const law = weatherProductivity({
      shortwave,
      temperature: 290,
      specificHumidity: 0.03,
      soilMoisture: 0.19,
    });
    const rest = triffidEquilibrium({ plant: 'shrub', productivity: law, constants: 'jules' });
    const { leafAreaIndex } = rest;
    const hours = shortwave.map(
      (flux) =>
        photosynthesis({
          plant: 'shrub',
          leafAreaIndex,
          temperature: 290,
          light: flux * 2.285e-6,
          droughtFactor: 0.5,
        }).net,
    );
    expectWithin(rest.litterfall / rest.cover, (total(hours) / 24) * 360 * 86400, 1e-9);
    const growth = triffid({ plants: ['shrub'], constants: 'jules' });
    expectWithin(
      growVegetation({ growth, productivity: law, until: 150 }).stand.plants.shrub.cover,
      rest.cover,
      1e-7,
    );
    expectRefusal(
      () => weatherProductivity({ shortwave: [200, 180], temperature: 290, specificHumidity: 0.01 }),
      'invalid-value',
      /day and night/,
    );
  });

  test.each([
    ['backward', -3],
    ['centred', -1.5],
    ['forward', 0],
  ])('resampling %s means keeps the mean of every period', (timing, start) => {
    const series = { values: [2, 7, -1, 4], interval: 3, timing };
    const fine = resampleForcing(series, 0.75);
    expect(fine.start).toBe(start);
    resampleForcing(fine, 3).values.forEach((mean, at) => expectWithin(mean, series.values[at], 1e-14));
    expect(resampleForcing(series, 4).values).toEqual(
      [13 / 4, 3, 11 / 4].map((mean) => expect.closeTo(mean, 12)),
    );
  });

  test('instants are joined by lines, and a series must cover the run', () => {
    expect(resampleForcing({ values: [0, 4, 0], interval: 2, timing: 'instant' }, 1).values).toEqual([
      1, 3, 3, 1,
    ]);
    const monthly = { values: Array(24).fill(0.5), interval: 1 / 12, timing: 'forward' };
    const grow = (productivity, until) =>
      growVegetation({ growth: triffid({ plants: ['shrub'] }), productivity, until });
    expectWithin(grow(monthly, 2).budget.production, grow(0.5, 2).budget.production, 1e-8);
    expectRefusal(() => grow(monthly, 3), 'invalid-value', /covers the times 0 to 3/);
    expectRefusal(() => grow({ ...monthly, timing: undefined }, 1), 'invalid-value', /timing must be one of/);
  });
});
