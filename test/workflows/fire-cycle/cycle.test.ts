import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  box,
  createField,
  createGrid,
  fuelBed,
  fullGrid,
  inProcess,
  lumpedBurn,
  navasMontilla2024,
  reisch2024,
} from 'wildfire-pde';
import { rothermelLaw } from 'wildfire-pde/fronts';
import { plotCarbon, plotCover } from 'wildfire-pde/plot';
import * as vegetation from 'wildfire-pde/vegetation';
import { cycleJobs } from '../../../src/workflows/fire-cycle/job.js';
import { serve } from '../../../src/workflows/studies/serve.js';
import { expectAll, expectDigits } from '../../models/vegetation/support.js';
import { expectRejection, expectWithin, total, warningCodes } from '../../support.js';

const {
  bedFuel,
  ctem,
  fireCycle,
  frontFire,
  growVegetation,
  lumpedFire,
  necrosisDamage,
  pdeFire,
  physicalFuel,
  proportionalDamage,
  regularFires,
} = vegetation;
const { relativeFuel, spinUp, standBed, standFuel, sweepFireCycle, triffid, triffidEquilibrium } = vegetation;

const shrub = triffidEquilibrium({ plant: 'shrub', productivity: 0.5 });
const shrubland = {
  growth: triffid({ plants: ['shrub'] }),
  productivity: 0.5,
  initial: { plants: { shrub } },
};
const referenceLoad = 0.670086;
const lumped = {
  ...shrubland,
  ignition: regularFires({ interval: 10, first: 0 }),
  fire: lumpedFire({ model: reisch2024(), temperature: 470 }),
  fuel: relativeFuel({ referenceLoad }),
};
const firstFire = (options) => fireCycle({ ...lumped, until: 0.1, ...options });
const stored = ({ plants, litter, soil }) =>
  litter + soil + total(Object.values(plants).map(({ cover, carbon }) => cover * carbon));

describe('at a point', () => {
  test('shrubland is fuel', () => {
    const { load, depth } = standFuel(shrubland.initial);
    expectAll(
      { load, depth, density: load / depth },
      { load: '0.670086', depth: '2.21141', density: '0.303013' },
    );
    const bed = standBed(shrubland.initial, { moisture: { shrub: 0.2 } });
    expectAll(
      { ...bed, density: bed.packingRatio * bed.particleDensity },
      { density: '0.303013', moisture: '0.2000' },
    );
  });

  test('fires that leave a fifth of the cover settle as the closed form says', async () => {
    const settled = async (interval) => {
      const fires = { ignition: regularFires({ interval }), fire: { burn: () => ({ consumed: [1] }) } };
      const { stand } = await spinUp({
        ...shrubland,
        ...fires,
        damage: () => ({ killed: 0.8, consumed: 0 }),
        tolerance: 1e-8,
      });
      return stand.plants.shrub.cover;
    };
    expectDigits(await settled(10), '0.778170');
    expectDigits(await settled(20), '0.912055');
    expectDigits(Math.log(5) / shrub.recoveryRate, '4.8599');
    const decay = Math.exp(-5.5 * shrub.recoveryRate);
    expectWithin(await settled(5.5), (shrub.cover * (0.2 - decay)) / (0.2 * (1 - decay)), 1e-6);
    expect(await settled(4.5)).toBeLessThan(0.04);
  });

  test('a lumped fire every ten years', async () => {
    const { fires, warnings } = await fireCycle({ ...lumped, until: 300 });
    expectAll(fires[0], { terminalBiomass: '0.093777', emission: '0.273261', newLitter: '0.629919' });
    expectAll(fires[0].after.plants.shrub, { cover: '0.085987', leafAreaIndex: '2.615538' });
    expectAll(fires.at(-1), { biomass: '0.741123', terminalBiomass: '0.095258' });
    expectDigits(fires.at(-1).before.plants.shrub.cover, '0.680942');
    expect([fires.length, warnings]).toEqual([30, []]);
  });

  test("the stand's own density burns only with its losses scaled, and a clipped load is reported", async () => {
    const unscaled = await firstFire({ fuel: physicalFuel({ referenceLoad, scaleLosses: false }) });
    expectDigits(unscaled.fires[0].terminalBiomass, '0.999167');
    expect(warningCodes(unscaled)).toEqual(['unscaled-losses']);
    const scaled = await firstFire({ fuel: physicalFuel({ referenceLoad }) });
    expectDigits(scaled.fires[0].terminalBiomass, '0.093777');
    expect(scaled.warnings).toEqual([]);
    expect(warningCodes(await firstFire({ fuel: relativeFuel({ referenceLoad: 0.5 }) }))).toEqual([
      'fuel-clipped',
    ]);
  });

  test('moisture goes to the model that has it, and else lowers the heating value', async () => {
    const fuel = relativeFuel({ referenceLoad, moisture: 0.3 });
    const lowered = await firstFire({ fuel });
    expectWithin(
      lowered.fires[0].terminalBiomass,
      lumpedBurn(reisch2024({ heatingValue: 4e6 - 0.3 * 2596e3 }), { temperature: 470 }).terminalBiomass,
      1e-5,
    );
    expect(warningCodes(lowered)).toEqual(['effective-heating-value']);
    expect(fuel(standFuel(shrubland.initial), navasMontilla2024({ moisture: 0 })).parameters).toEqual({
      moisture: 0.3,
    });
  });

  test('damage follows CTEM, SEIB or the bark', async () => {
    const left = async (damage) =>
      (await firstFire({ damage })).fires[0].after.plants.shrub.cover / shrub.cover;
    expectWithin(await left(proportionalDamage({ mortality: 'ctem' })), 1 - 0.15 * (1 - 0.093777), 1e-6);
    expectWithin(await left(proportionalDamage({ mortality: 'seib' })), 1 - 0.5 * (1 - 0.093777), 1e-6);
    expectWithin(
      await left(necrosisDamage({ shrub: { barkThickness: 0.005, resprouting: 0.6 } })),
      0.6,
      1e-14,
    );
    expect(await left(necrosisDamage({ shrub: { barkThickness: 0.05 } }))).toBe(1);
  });

  test('the carbon budget closes to rounding on random cycles', () => {
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    const names = fc.subarray(['broadleaf', 'needleleaf', 'c3Grass', 'c4Grass', 'shrub'], {
      minLength: 1,
      maxLength: 3,
    });
    const closes = async (plants, law, richness, litter, seed) => {
      const { history, fires, budget } = await fireCycle({
        growth: law({ plants }),
        productivity: 0.01 + richness,
        litterDecay: litter ? 0.8 : undefined,
        seed,
        until: 30,
        tolerance: 1e-5,
        ignition: ({ year, random }) => (random() < 0.3 ? [year + random()] : []),
        fire: { burn: ({ random }) => ({ consumed: [Math.min(1, 1.3 * random())] }) },
      });
      for (const { before, after, emission, newLitter } of fires) {
        expect(Math.abs(stored(before) - stored(after) - emission)).toBeLessThan(1e-14);
        expect(Math.abs(after.soil - before.soil - newLitter)).toBeLessThan(1e-14);
      }
      const emitted = total(fires.map(({ emission }) => emission));
      expect(
        Math.abs(stored(history[0]) + budget.production - budget.respiration - emitted - budget.stored),
      ).toBeLessThan(1e-12);
      expect(budget.emission).toBeCloseTo(emitted, 13);
    };
    return fc.assert(
      fc.asyncProperty(names, fc.constantFrom(triffid, ctem), share, fc.boolean(), fc.nat(), closes),
      { seed: 23, numRuns: 12 },
    );
  });

  test('rules that answer wrongly are named, and the vegetation is kept', async () => {
    const ignition = regularFires({ interval: 3 });
    const wrong = (options, message) =>
      expectRejection(fireCycle({ ...lumped, ignition, until: 5, ...options }), 'invalid-value', message);
    expect((await wrong({ damage: () => ({ killed: 80 }) }, /damage rule's killed/)).run.time).toBe(3);
    await wrong({ ignition: () => [0.5] }, /from 1 up to but not including 2/);
    await wrong({ fire: { burn: () => ({ consumed: 1 }) } }, /array of 1 shares/);
    await wrong({ fire: undefined }, /fire must be the result of lumpedFire/);
    await expectRejection(
      firstFire({ fire: pdeFire({ model: reisch2024(), temperature: 470, until: 9 }) }),
      'not-applicable',
      /Give the cycle a grid/,
    );
  });

  test('the regime has two names, and takes one at a time', async () => {
    const { ignition, ...rest } = lumped;
    const renamed = { ...rest, fireRegime: ignition, until: 12 };
    const run = await fireCycle(renamed);
    expect(run.fires.map(({ time }) => time)).toEqual([0, 10]);
    expect(run).toEqual(await fireCycle({ ...lumped, until: 12 }));
    expect(cycleJobs.write(renamed)).toBe(cycleJobs.write({ ...lumped, until: 12 }));
    const settled = await spinUp({ ...rest, fireRegime: ignition, tolerance: 1e-3 });
    expect(settled.time).toBe(10 * settled.periods);
    await expectRejection(
      fireCycle({ ...renamed, ignition }),
      'invalid-value',
      /both fireRegime and ignition/,
    );
    await expectRejection(
      spinUp({ ...lumped, fireRegime: ignition }),
      'invalid-value',
      /both fireRegime and/,
    );
    await expectRejection(fireCycle({ ...rest, until: 1 }), 'invalid-value', /fireRegime must be a rule/);
  });

  test('progress counts the fires', async () => {
    const reports = [];
    await fireCycle({ ...lumped, until: 12, onProgress: (progress) => reports.push(progress) });
    expect(reports[0]).toEqual({ time: 0, fraction: 0, fires: 0 });
    expect(reports.at(-1)).toEqual({ time: 12, fraction: 1, fires: 2 });
  });

  test('it is drawn', async () => {
    const run = await fireCycle({ ...lumped, litterDecay: 1, until: 15 });
    expect(plotCover(run).svg).toMatch(/Shrub/);
    expect(plotCarbon(run).svg).toMatch(/Litter/);
  });
});

describe('on a map', () => {
  const line = createGrid({ size: [200], cells: [101] });
  const square = createGrid({ size: [300, 300], cells: [15, 15] });
  const growth = triffid({ plants: ['shrub', 'c3Grass'] });
  const richness = (x) => 0.4 + x / 2000;
  const broken = { ...shrub, cover: box({ from: [90], to: [130], inside: 0, outside: 0.9 }) };
  const hot = (inside) => box({ from: [0], to: [40], inside, outside: 300 });
  const law = rothermelLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [1, 0] });
  const withBreak = {
    grid: line,
    growth,
    productivity: (x) => (Math.abs(x - 110) < 20 ? 0 : richness(x)),
    initial: { plants: { shrub: broken } },
  };
  const onSquare = { grid: square, growth, productivity: richness, initial: { plants: { shrub } } };
  const ignition = regularFires({ interval: 7.3, first: 0.4 });
  const arrays = ({ plants, soil }) =>
    [soil, ...Object.values(plants).flatMap(Object.values)].map(({ data }) => data);

  test('each cell grows as a point does', () => {
    const { map } = growVegetation({ grid: line, productivity: richness, until: 40 });
    const { stand } = growVegetation({ productivity: richness(100), until: 40 });
    for (const name in stand.plants)
      expect(Math.abs(map.plants[name].cover.get(50) - stand.plants[name].cover)).toBeLessThan(1e-5);
  });

  test.each([
    ['a lumped fire', withBreak, { fire: lumpedFire({ model: reisch2024(), temperature: hot(470) }) }],
    [
      'a PDE',
      withBreak,
      {
        fire: pdeFire({
          model: reisch2024(),
          temperature: hot(470),
          until: 2000,
          accuracy: false,
          history: true,
        }),
        damage: necrosisDamage({ shrub: { resprouting: 0.5 } }),
      },
    ],
    ['a front', onSquare, { fire: frontFire({ law, radius: 30, until: 300 }) }],
  ])('cells that %s does not reach evolve exactly as without fire', async (_, site, fires) => {
    const reached = new Set();
    const burn = async (scene) => {
      const outcome = await fires.fire.burn(scene);
      outcome.consumed.forEach((share, cell) => share > 0 && reached.add(cell));
      return outcome;
    };
    const burnt = await fireCycle({
      ...site,
      ...fires,
      fire: { ...fires.fire, burn },
      ignition,
      until: 12,
      saveAt: [3.21],
    });
    const [withFire, without] = [burnt, growVegetation({ ...site, until: 12 })].map(({ map }) => arrays(map));
    const same = [...withFire[0].keys()].map((cell) =>
      withFire.every((values, at) => values[cell] === without[at][cell]),
    );
    expect(same).toEqual(same.map((_, cell) => !reached.has(cell)));
    expect(reached.size / same.length).toBeGreaterThan(0.05);
    expect(reached.size / same.length).toBeLessThan(0.8);
    const { initial, production, respiration, emission } = burnt.budget;
    expect(initial + production - respiration - emission).toBeCloseTo(burnt.budget.stored, 13);
    expect(warningCodes(burnt).filter((code) => code !== 'fuel-clipped')).toEqual([]);
  });

  test('a fire that is cut off says so, and a stand burns as a fuel bed', async () => {
    const model = fuelBed({ ...standBed(shrubland.initial, { moisture: 0.05 }), wind: 1 });
    const fire = pdeFire({ model, temperature: hot(900), until: 5, accuracy: false });
    const run = await firstFire({ ...withBreak, fire, fuel: bedFuel({ moisture: 0.05 }) });
    expect(warningCodes(run)).toContain('fire-not-out');
    expect(run.fires[0].burntShare).toBeGreaterThan(0.19);
  });

  const random = {
    ...onSquare,
    ignition: vegetation.seibIgnition({ saturation: 0.05 }),
    fire: frontFire({ law, radius: 30, until: 200 }),
    seed: 4,
    until: 20,
    saveAt: { every: 2.5 },
  };

  test('a run that is cancelled, stored and resumed ends on the same bits', async () => {
    const progress = [];
    const whole = await fireCycle({ ...random, onProgress: ({ fraction }) => progress.push(fraction) });
    expect([progress[0], progress.at(-1)]).toEqual([0, 1]);
    expect(whole.fires.length).toBeGreaterThan(3);
    const controller = new AbortController();
    const burn = (scene) => (scene.time > 6 && controller.abort(), random.fire.burn(scene));
    const { run } = await expectRejection(
      fireCycle({ ...random, fire: { burn }, signal: controller.signal }),
      'aborted',
      /cancelled in year/,
    );
    expect(run.time).toBeLessThan(15);
    for (const resume of [run, JSON.parse(JSON.stringify(run))])
      expect(JSON.stringify(await fireCycle({ ...random, resume })) === JSON.stringify(whole)).toBe(true);
    expect((await fireCycle({ ...random, seed: 5 })).budget).not.toEqual(whole.budget);
    await expectRejection(
      fireCycle({ ...random, grid: createGrid({ size: [9, 9], cells: [9, 9] }), resume: run }),
      'shape-mismatch',
      /has the cells \[15, 15\]/,
    );
  });

  test('a run stored in version 1 goes on', async () => {
    const resume = JSON.parse(
      readFileSync(new URL('../../fixtures/vegetation-1.json', import.meta.url), 'utf8'),
    );
    const options = { ...lumped, grid: createGrid({ size: [2], cells: [2] }), until: 12 };
    const resumed = await fireCycle({ ...options, resume });
    const whole = await fireCycle(options);
    expectWithin(resumed.stand.plants.shrub.cover, whole.stand.plants.shrub.cover, 1e-6);
    expect([resumed.fires.length, resumed.snapshots[0].soil.shape]).toEqual([2, [2]]);
  });

  test('a worker rebuilds every kind of rule from its job', async () => {
    const front = { ...random, saveAt: undefined, until: 5, productivity: createField(square, richness) };
    const grasses = triffid({ plants: ['c3Grass', 'c4Grass'] });
    const overlapping = {
      growth: grasses,
      initial: growVegetation({ growth: grasses, productivity: 0.5, until: 20 }).stand,
    };
    for (const task of [
      front,
      { ...lumped, ...overlapping, damage: proportionalDamage({ mortality: 'ctem' }), until: 12 },
    ]) {
      const outcome = await cycleJobs.run(task);
      expect(outcome.values.fires).toBeGreaterThan(0);
      expect(JSON.parse(await serve(cycleJobs.write(task)))).toEqual(outcome);
    }
  });
});

test('a study keeps its members, and goes on past one that fails', async () => {
  const stateFolder = mkdtempSync(join(tmpdir(), 'cycles-'));
  const members = [...fullGrid({ interval: [3, 20] }), { interval: 5, productivity: 500 }];
  const options = { ...lumped, until: 60, members, executor: inProcess(), stateFolder };
  const progress = [];
  const study = await sweepFireCycle(options);
  expect(study.table.map(({ fires }) => fires)).toEqual([19, 2, NaN]);
  expect(study.table[1].shrubCover).toBeGreaterThan(3 * study.table[0].shrubCover);
  expect([study.failures[0].member, warningCodes(study)]).toEqual([2, ['failed-members']]);
  expect(await sweepFireCycle({ ...options, onProgress: ({ resumed }) => progress.push(resumed) })).toEqual(
    study,
  );
  expect(progress.at(-1)).toBe(2);
  await expectRejection(
    sweepFireCycle({ ...options, damage: () => ({ killed: 1 }) }),
    'not-serialisable',
    /damage is your own code/,
  );
  await expectRejection(
    sweepFireCycle({ ...options, members: [{ intervall: 3 }] }),
    'unknown-parameter',
    /Did you mean 'interval'/,
  );
  rmSync(stateFolder, { recursive: true });
});
