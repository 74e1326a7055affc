import { describe, expect, test } from 'vitest';
import { fuelBed, lumpedBurn, reisch2024 } from 'wildfire-pde';
import {
  fccsBehaviour,
  fireSeverity,
  fuelStrata,
  heatDamage,
  litterDecay,
  liveFuelMoisture,
  standBed,
  temperatureHistory,
} from 'wildfire-pde/vegetation';
import { expectRefusal, expectWithin, lineFire, run, total, warningCodes } from '../../support.js';
import { expectAll, expectDigits } from './support.js';

const pine = {
  group: 'gymnosperm',
  height: 8,
  diameterCm: 37.55,
  stemsPerHectare: 168,
  species: { leaf: 'needleMedium' },
};
const oak = { group: 'angiosperm', height: 6.6, diameterCm: 14.6, stemsPerHectare: 384 };
const stand = {
  trees: [pine, oak],
  shrubs: [{ height: 0.8, cover: 0.4, deadShare: 0.3 }],
  herbs: { cover: 0.1, height: 0.2 },
  twigBulkDensity: 20,
};
const alone = (shrub, more) => fuelStrata({ shrubs: [{ cover: 1, ...shrub }], twigBulkDensity: 20, ...more });

describe('fuel strata', () => {
  test('the strata and the profile add up to the cohorts', () => {
    const { canopy, shrub, cohorts, bulkDensity } = fuelStrata(stand);
    const load = total(cohorts.map((cohort) => cohort.load));
    expectWithin(canopy.load + shrub.load, load, 1e-14);
    expectWithin(total(bulkDensity) / 10, load, 1e-13);
  });

  test('the lowest quarter of a crown holds its share', () => {
    const { shrub, canopy } = alone({ height: 8, crownRatio: 1, foliage: 0.5 });
    expectDigits(shrub.load, '0.184468');
    expectWithin(canopy.depth, 8 * (1 - 0.184468), 1e-6);
  });

  test('allometry gives leaves and crowns', () => {
    const [tree, , shrub] = fuelStrata(stand).cohorts;
    const basalArea = (168 * Math.PI * 0.3755 ** 2) / 4;
    expectWithin(
      tree.foliage,
      0.13 * 37.55 ** 1.2285 * Math.exp(-0.0147 * basalArea - 0.0168) * 0.0168,
      1e-12,
    );
    expectWithin(shrub.crownBase, 0.8 * (1 - 0.663), 1e-12);
    // Mediterranean shrubland of this height carries about a kilogram of fine fuel.
    expectDigits(alone({ height: 1 }).shrub.load, '0.95');
  });

  test('the gap lies between the dense layers', () => {
    const trees = [{ ...pine, height: 10, crownRatio: 0.5, foliage: 1 }];
    const strata = alone({ height: 1, crownRatio: 0.8, foliage: 0.5 }, { trees });
    expect(strata).toMatchObject({ shrubBase: 0.2, shrubTop: 1, canopyBase: 5, canopyTop: 10, canopyGap: 4 });
    expect(alone({ height: 1 }).canopyGap).toBe(Infinity);
  });

  test('particles, litter and herbs', () => {
    const species = {
      leafDensity: 300,
      woodDensity: 700,
      lignin: 0.2,
      leafDuration: 2,
      specificLeafArea: 1.5849476,
    };
    const strata = alone({ height: 1, foliage: 1, species }, { herbs: stand.herbs });
    expectWithin(strata.shrub.particleDensity, 420, 1e-14);
    expectDigits(litterDecay({ lignin: 0.2 }), '1.0707');
    expectWithin(strata.litter.load, 1 / (2 * 1.0707), 1e-12);
    expectWithin(strata.litter.depth, strata.litter.load / 13.3, 1e-12);
    expectWithin(strata.woody.depth, 1 / (2 * 0.95) / 20, 1e-12);
    expectDigits(strata.herb.load, '0.019293');
    expectDigits(strata.herbLeafAreaIndex, '0.17364');
    expectRefusal(
      () => litterDecay({ lignin: 0.2, evapotranspirationMm: 100 }),
      'invalid-value',
      /does not reach to 100 mm/,
    );
    expectRefusal(() => fuelStrata({ trees: [pine] }), 'invalid-value', /twigBulkDensity/);
    expectRefusal(() => alone({ height: 80 }), 'invalid-value', /height \(in m\)/);
  });

  test('the surface strata make a bed of the same load', () => {
    const strata = fuelStrata(stand);
    const bed = standBed(strata, { moisture: 0.08 });
    const load = total([strata.shrub, strata.herb, strata.woody, strata.litter].map((each) => each.load));
    expectWithin(bed.depth * bed.packingRatio * bed.particleDensity, load, 1e-12);
    expect(fuelBed(bed).parameters.depth).toBe(bed.depth);
  });
});

describe('live moisture', () => {
  const tissue = (waterPotentialMPa) => ({ waterPotentialMPa, osmoticPotentialMPa: -3, elasticityMPa: 12 });

  test.each([
    [0, '1.000000'],
    [-2, '0.870518'],
    [-4, '0.750000'],
    [-6, '0.500000'],
  ])('at %d MPa', (potential, digits) =>
    expectDigits(liveFuelMoisture({ leaf: tissue(potential), maximumMoisture: 1 }), digits),
  );

  test('xylem and twigs are mixed in', () => {
    const stem = { ...tissue(-6), xylem: { share: 0.8, scaleMPa: -6, shape: 3 } };
    const moisture = liveFuelMoisture({ leaf: tissue(-4), stem, maximumMoisture: 1.2, fineFuelRatio: 4 });
    expectWithin(moisture, 1.2 * (0.75 / 4 + (3 / 4) * (0.8 / Math.E + 0.2 * 0.5)), 1e-12);
    expectRefusal(
      () => liveFuelMoisture({ leaf: tissue(2), maximumMoisture: 1 }),
      'invalid-value',
      /negative/,
    );
  });
});

describe('severity', () => {
  const air = { ambientTemperature: 298.15 };
  const fire = { ...air, airDensity: 1.169, intensity: 5e5, residenceTime: 10, height: 15, crownBase: 3 };
  const pulse = (temperature, seconds) => ({ time: [0, seconds], temperature: [temperature, temperature] });

  test('the plume scorches leaves and buds', () => {
    const { plumeTemperature, leaves, buds, crowningIntensity, crownFire } = fireSeverity(fire);
    expectDigits(plumeTemperature(5) - 273.15, '116.726');
    expectDigits(leaves.criticalTemperature - 273.15, '64.997');
    expectDigits(buds.criticalTemperature - 273.15, '73.112');
    expectDigits(leaves.height, '11.4666');
    expectDigits(buds.height, '9.5325');
    expectDigits(crowningIntensity / 1000, '875.25');
    expect(crownFire).toBe(false);
    expect(fireSeverity({ ...fire, height: 2 * leaves.height - 3 }).leaves.killed).toBeCloseTo(0.5, 12);
    expect(fireSeverity({ ...fire, canopyGap: 1 })).toMatchObject({
      crownFire: true,
      leaves: { killed: 1 },
      buds: { killed: 1 },
    });
  });

  test('heat kills bark, and goes on after the flames', () => {
    const long = { ...fire, residenceTime: 60, resprouting: 0.7 };
    expectAll(fireSeverity(long), { necrosisDepth: '8.1117e-3', soakedDepth: '13.40e-3' });
    expect(fireSeverity({ ...long, barkThickness: 0.008 })).toMatchObject({
      stemKilled: true,
      survival: 0.7,
    });
    expect(fireSeverity({ ...long, bark: { diameterCm: 25, coefficient: 2, exponent: 0.5 } }).survival).toBe(
      1,
    );
    expect(fireSeverity({ ...long, intensity: 10 })).toMatchObject({
      necrosisDepth: 0,
      soakedDepth: 0,
      stemKilled: false,
    });
  });

  test('a rectangular history gives the same', () => {
    const { leaves, buds } = fireSeverity(fire);
    expectWithin(heatDamage(pulse(leaves.criticalTemperature, 10), air).leafPeak, 333.15, 1e-13);
    expectWithin(heatDamage(pulse(buds.criticalTemperature, 10), air).budPeak, 333.15, 1e-13);
    const edged = {
      time: [0, 5, 5 + 1e-9, 65, 65, 500],
      temperature: [298.15, 298.15, 1173.15, 1173.15, 298.15, 298.15],
    };
    for (const history of [pulse(1173.15, 60), edged])
      expectDigits(heatDamage(history, air).necrosisDepth, '13.40e-3');
  });

  test('a burn heats leaves and bark as small explicit steps say', () => {
    const time = Array.from({ length: 1201 }, (_, index) => index / 4);
    const { trajectory } = lumpedBurn(reisch2024(), { temperature: 470 }, { saveAt: time });
    const { leafPeak, cambiumPeak } = heatDamage(trajectory, { barkThickness: 0.005 });
    let bark = Array(120).fill(300);
    let leaf = 300;
    const peaks = [0, 0];
    for (let step = 0; step < 6000; step++) {
      const at = Math.floor(step / 5);
      const share = ((step % 5) + 0.5) / 5;
      bark[0] = trajectory.temperature[at] * (1 - share) + trajectory.temperature[at + 1] * share;
      leaf += -Math.expm1(-0.208 * 0.05) * (bark[0] - leaf);
      bark = bark.map(
        (here, cell) =>
          here +
          ((1.3e-7 * 0.05) / 0.00025 ** 2) * ((bark[cell - 1] ?? here) - 2 * here + (bark[cell + 1] ?? 300)),
      );
      [leaf, bark[20]].forEach((value, index) => (peaks[index] = Math.max(peaks[index], value)));
    }
    expectWithin(leafPeak, peaks[0], 3e-4);
    expectWithin(cambiumPeak, peaks[1], 5e-4);
  });

  test("a PDE run's history is read at a place, and warns if it misses the fire", () => {
    const burn = (every, until) =>
      run(reisch2024(), { ...lineFire(250, until), saveAt: { every }, accuracy: false });
    const fine = burn(2, 500);
    expect(heatDamage(temperatureHistory(fine, [290]), { barkThickness: 0.005 })).toMatchObject({
      stemKilled: true,
      warnings: [],
    });
    expect(heatDamage(temperatureHistory(fine, [500]))).toMatchObject({
      stemKilled: false,
      necrosisDepth: 0,
    });
    expect(warningCodes(heatDamage(temperatureHistory(burn(70, 70), [250])))).toEqual([
      'coarse-history',
      'fire-not-out',
    ]);
  });
});

describe('FCCS', () => {
  const shrub = {
    load: 1,
    depth: 1,
    particleDensity: 400,
    surfaceToVolume: 4386,
    heatContent: 20_062e3,
    liveMoisture: 1,
    deadShare: 0.2,
  };
  const weather = { wind: 1, deadMoisture: 0.08 };

  test('a fire in shrubs', () => {
    const { surface, crown, warnings } = fccsBehaviour({ shrub }, weather);
    expectAll(surface, {
      reactionIntensity: '976.6e3',
      residenceTime: '17.23',
      intensity: '2536e3',
      flameLength: '2.851',
    });
    expectDigits(60 * surface.spreadRate, '9.039');
    expect([crown, warnings]).toEqual([null, []]);
  });

  test('calm air, wet fuel and no fuel give no spread', () => {
    const calm = fccsBehaviour({ shrub }, { ...weather, wind: 0 });
    expect([calm.surface.spreadRate, warningCodes(calm)]).toEqual([0, ['wind-limit']]);
    for (const strata of [{ shrub: { ...shrub, deadShare: 1 } }, fuelStrata({})])
      expect(Object.values(fccsBehaviour(strata, { wind: 2, deadMoisture: 0.3 }).surface)).toEqual([
        0, 0, 0, 0, 0,
      ]);
  });

  // The expected values are from a separate transcription of the book's equations into Python.
  test('a forest with all five strata, on a slope', () => {
    const dead = { ...shrub, heatContent: 18_608e3, liveMoisture: 0, deadShare: 1 };
    const strata = {
      shrub,
      canopyGap: 3,
      canopy: { ...shrub, load: 0.8, depth: 5, surfaceToVolume: 4758, deadShare: 0.1 },
      herb: { ...dead, load: 0.05, depth: 0.2, surfaceToVolume: 11_483, liveMoisture: 0.6, deadShare: 0.5 },
      woody: { ...dead, load: 0.3, depth: 0.02, surfaceToVolume: 1601.05 },
      litter: {
        ...dead,
        load: 0.5,
        depth: 0.03,
        surfaceToVolume: 8202,
        flamingLoad: 0.3472,
        efficiency: 0.11,
      },
    };
    const { surface, crown, potentials } = fccsBehaviour(strata, {
      wind: 2,
      deadMoisture: 0.08,
      slope: 0.3,
      canopyCover: 0.6,
    });
    const actual = [
      surface.spreadRate,
      surface.intensity,
      crown.spreadRate,
      crown.intensity,
      potentials.crownInitiation,
      potentials.crownTransmission,
    ];
    [0.17015, 5092500.0, 0.023704, 870740.0, 5.6888, 7.4301].forEach((expected, index) =>
      expectWithin(actual[index], expected, 2e-4),
    );
  });
});
