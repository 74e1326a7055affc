import { expect, test } from 'vitest';
import {
  ctemFire,
  ctemIgnition,
  seibFire,
  seibIgnition,
  soilWetness,
  triffidEquilibrium,
} from 'wildfire-pde/vegetation';
import { createRandom } from '../../../src/core/random.js';
import { expectRefusal, expectWithin } from '../../support.js';
import { expectAll, expectDigits } from './support.js';

const day = { rootWetness: 0.1, topWetness: 0.1, flashes: 2, population: 10, windKmh: 15 };
const forest = { type: 'NDL-EVG', leaves: 0.2, stems: 0.4, roots: 0.3, litter: 0.2, ...day };

test("CTEM's chance of fire and its area", () => {
  expectAll(ctemFire(forest), {
    fuelProbability: '0.750000',
    ignitionProbability: '0.249429',
    drynessProbability: '0.723733',
    probability: '0.135390',
    lengthToBreadth: '6.93430',
    windFactor: '0.689806',
    headSpeedKmh: '0.183764',
    firstDayAreaKm2: '2.22630',
    extinguishing: '0.560600',
    fireAreaKm2: '4.48043',
    burntShare: '0.0012132',
  });
});

test("CTEM's limits in a gale, in calm air, in a city and under snow", () => {
  const gale = ctemFire({ ...forest, windKmh: 500, population: 1e4 });
  expectAll(gale, {
    lengthToBreadth: '11.000',
    headToBack: '482',
    windFactor: '1.000',
    extinguishing: '0.950',
  });
  expectDigits((1 + 1 / gale.headToBack) / (2 * gale.lengthToBreadth), '0.0455');
  expect(ctemFire({ ...forest, windKmh: 0, population: 0 })).toMatchObject({
    windFactor: 0.05,
    extinguishing: 0.5,
  });
  expect(ctemFire({ ...forest, snow: true }).burntShare).toBe(0);
  expectWithin(
    ctemFire({ ...forest, flashes: 2 / (0.22 * Math.exp(0.0059 * 40)), latitude: -40 }).probability,
    0.13539,
    1e-5,
  );
});

test("CTEM's losses follow its table", () => {
  const { burntShare, emission, newLitter, baredShare, emissions } = ctemFire({
    ...forest,
    emissionFactors: { co2: 1576 },
  });
  expectWithin(emission / burntShare, 0.21 * 0.2 + 0.06 * 0.4 + 0.15 * 0.2, 1e-12);
  expectWithin(newLitter / burntShare, 0.06 * 0.2 + 0.15 * 0.4 + 0.03 * 0.3, 1e-12);
  expectWithin(baredShare, 0.2 * burntShare, 1e-12);
  expectWithin(emissions.co2, (1576 * emission * 1000) / 450, 1e-12);
  expectRefusal(() => ctemFire({ ...forest, type: 'oak' }), 'invalid-value', /one of 'NDL-EVG'/);
});

test('wetness is weighted by roots', () => {
  const layer = { wiltingMoisture: 0.1, fieldCapacity: 0.3 };
  const wetness = soilWetness([
    { ...layer, moisture: 0.15, roots: 0.6 },
    { ...layer, moisture: 0.4, roots: 0.4 },
  ]);
  expectAll(wetness, { topWetness: '0.250000', rootWetness: '0.550000' });
});

test("SEIB's chance of fire rises with the season", () => {
  const at = (season) =>
    seibFire({ trunks: 5, saturation: 0.3 * Math.sqrt(-Math.log(season) / Math.PI) }).probability;
  ['0.0085297', '0.0468872', '0.440531', '1.000000'].forEach((digits, index) =>
    expectDigits(at((index + 1) / 4), digits),
  );
  const rising = Array.from({ length: 100 }, (_, index) => at((index + 1) / 100));
  expect(rising).toEqual(rising.toSorted((a, b) => a - b));
  expectAll(seibFire({ trunks: 5, saturation: 0.15 }), {
    season: '0.455938',
    probability: '0.027921',
    frequency: '0.027163',
  });
  expectDigits(seibFire({ grass: 1, saturation: 0.1 }).season, '0.455938');
  expect(seibFire({ grass: 0.1, litter: 0.09, saturation: 0 }).probability).toBe(0);
});

test("SEIB's fire takes all leaves, and half of the dead trunks and the litter", () => {
  const pools = { treeLeaves: 0.3, trunks: 4, treeRoots: 1, grass: 0.1, litter: 1, saturation: 0.1 };
  expectAll(seibFire({ ...pools, tree: 'TeBE' }), {
    survival: '0.500',
    emission: '1.900000',
    newLitter: '1.500000',
  });
  expect(seibFire(pools).survival).toBe(0.12);
});

function frequency(rule, stand, years) {
  const random = createRandom(5);
  const fires = [];
  for (let year = 0; year < years; year++)
    fires.push(...rule({ year, stand, random, lastFire: fires.at(-1) ?? -Infinity }));
  return fires.length / years;
}

test('as rules of ignition, they give fires as often as they should', () => {
  const stand = {
    plants: { needleleaf: triffidEquilibrium({ plant: 'needleleaf', productivity: 0.5 }) },
    litter: 0,
  };
  expect(frequency(seibIgnition({ saturation: 0 }), stand, 100)).toBe(0.5);
  expectWithin(
    frequency(seibIgnition({ saturation: 0.09 }), stand, 4000),
    seibFire({ trunks: 7, saturation: 0.09 }).frequency,
    0.06,
  );
  const fire = ctemFire({ ...day, type: 'NDL-EVG', stems: 9 });
  const perYear = stand.plants.needleleaf.cover * 365;
  expectWithin(frequency(ctemIgnition({ conditions: [day] }), stand, 3000), perYear * fire.burntShare, 0.08);
  const conditions = [day, { ...day, snow: true }];
  expectWithin(
    frequency(ctemIgnition({ conditions, areaKm2: 100 }), stand, 500),
    (perYear * fire.probability) / 10,
    0.06,
  );
});
