import { expect, test } from 'vitest';
import { reisch2024 } from 'wildfire-pde';
import { ctem, lumpedFire, regularFires, triffid } from 'wildfire-pde/vegetation';
import { digest } from '../../../src/execution/job.js';
import { cycleJobs } from '../../../src/workflows/fire-cycle/job.js';
import { serve } from '../../../src/workflows/studies/serve.js';

const site = { productivity: 0.5, until: 20, fire: lumpedFire({ model: reisch2024(), temperature: 470 }) };
const overridden = {
  ...site,
  ignition: regularFires({ interval: 6 }),
  growth: triffid({ plants: ['shrub', 'c3Grass'], overrides: { shrub: { leafTurnover: 0.3 } } }),
};
const nameOf = (task) => digest(cycleJobs.write(task));

test('jobs keep the names under which 9f8b131 stored them', async () => {
  const colonising = {
    ...site,
    ignition: regularFires({ interval: 8 }),
    growth: ctem({ plants: ['shrub'], colonisation: { shrub: 0.4 } }),
  };
  expect([await nameOf(overridden), await nameOf(colonising)].sort()).toEqual([
    '5256c218d190eb2e24fb797cb8349c41',
    'dd14a60de534d91f78c06d7f89b000e7',
  ]);
});

test('a law is named by its own values', async () => {
  const overrides = { shrub: { leafTurnover: 0.3 } };
  const growth = triffid({ plants: ['shrub', 'c3Grass'], overrides });
  overrides.shrub.leafTurnover = 0.5;
  expect(await nameOf({ ...overridden, growth })).toBe(await nameOf(overridden));
  const laws = [growth, growth.set({ soilQ10: 3 }), growth.set({ soilQ10: 4 })];
  const names = await Promise.all(laws.map((law) => nameOf({ ...overridden, growth: law })));
  expect(new Set(names).size).toBe(3);
});

test.each([overridden.growth, ctem({ plants: ['shrub'] }).set({ shrubSaplingFactor: 0.05 })])(
  'a worker gets a law as its JSON (%#)',
  async (growth) => {
    const task = { ...overridden, growth };
    const sent = cycleJobs.amend(cycleJobs.write(task), task);
    expect(JSON.parse(JSON.parse(sent).options.growth.options.text)).toEqual(growth.toJSON());
    const outcome = await cycleJobs.run(task);
    expect(outcome.values.fires).toBe(3);
    expect(JSON.parse(await serve(sent))).toEqual(outcome);
  },
);
