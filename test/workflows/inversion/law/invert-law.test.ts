import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createField, createGrid, inProcess, localPool, reisch2024, RunError } from 'wildfire-pde';
import { exponentialLaw, fuelBedLaw, levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { invert } from 'wildfire-pde/inverse';
import { codesOf, exactEdge, grassField, grassLaw, twinOf } from './support.js';

const wind = [1.1, 0.4];
const perimeters = [750, 1500].map((time) => ({
  time,
  uncertainty: 3,
  polygon: exactEdge(wind, 0.07, time),
}));
const fitGrass = (law, unknowns, more = {}) =>
  invert(law, { ...grassField, observations: { perimeters }, executor: inProcess(), unknowns, ...more });

/** How many uncertainties each fitted number lies from its true value. */
function errorsOf({ values, uncertainties }, truth) {
  return Object.keys(truth).flatMap((name) =>
    [truth[name]]
      .flat()
      .map((value, axis) => ([values[name]].flat()[axis] - value) / [uncertainties[name]].flat()[axis]),
  );
}

describe('an exact ellipse', () => {
  test.each([
    ['a weak wind', [0.5, 0], 0.05],
    ['calm', [0, 0], 0.05],
    ['the opposite wind', [-2, -1], 0.03],
    ['fuel too wet to burn', [1, 0], 0.2],
  ])('gives its wind and moisture, from %s', { tags: 'slow' }, async (_, first, moisture) => {
    const fit = await fitGrass(grassLaw(first, moisture), ['wind', 'dead1h']);
    expect(Math.abs(fit.values.wind[0] - 1.1)).toBeLessThan(0.015);
    expect(Math.abs(fit.values.wind[1] - 0.4)).toBeLessThan(0.01);
    expect(Math.abs(fit.values.dead1h - 0.07)).toBeLessThan(0.003);
    expect(fit.misfit.rms).toBeLessThan(0.15);
    expect(fit).toMatchObject({ converged: true, undetermined: [], warnings: [] });
  });

  test('gives the strength and the bearing of its wind, and where it began', { tags: 'slow' }, async () => {
    const ignition = { center: [140, 120], radius: 40 };
    const unknowns = ['windScale', 'windTurnDegrees', 'x', 'y'];
    const { values, law, run } = await fitGrass(grassLaw([1, 0], 0.07), unknowns, {
      ignition,
      accuracy: false,
    });
    expect(values.windScale / Math.hypot(...wind)).toBeCloseTo(1, 2);
    expect(values.windTurnDegrees).toBeCloseTo((-Math.atan2(0.4, 1.1) * 180) / Math.PI, 0);
    expect(Math.hypot(values.x - 120, values.y - 140)).toBeLessThan(1);
    const again = await levelSetFront(law, {
      ...grassField,
      ignition: { center: [values.x, values.y], radius: 40 },
    });
    expect(run.arrivalTime.data).toEqual(again.arrivalTime.data);
  });
});

describe('a round fire, whose radius is 20 m + rate × time', () => {
  const ignition = { center: [100, 100], radius: 20 };
  const edge = { time: 100, center: [100, 100], radius: 70, uncertainty: 4 };
  const fitRate = (unknown, more = {}, rate = 0.3) =>
    invert(exponentialLaw({ rate }), {
      grid: createGrid({ size: [200, 200], cells: [32, 32] }),
      ignition,
      until: 100,
      observations: { perimeters: [edge] },
      unknowns: { rate: unknown },
      executor: inProcess(),
      ...more,
    });
  /** Each of the circle's 36 points gives the rate to 4 m over 100 s. */
  const exact = 0.04 / Math.sqrt(36);

  test('has the uncertainty of a mean', async () => {
    const { values, uncertainties, misfit } = await fitRate({});
    expect(misfit.count).toBe(36);
    expect(values.rate).toBeCloseTo(0.5, 2);
    expect(uncertainties.rate / exact).toBeCloseTo(1, 1);
  });

  test('weighs a prior by its spread', async () => {
    const { values, uncertainties } = await fitRate({ spread: exact }, {}, 0.47);
    expect(values.rate).toBeCloseTo(0.485, 2);
    expect((Math.SQRT2 * uncertainties.rate) / exact).toBeGreaterThan(0.95);
    expect((Math.SQRT2 * uncertainties.rate) / exact).toBeLessThan(1.3);
  });

  test('is pulled by arrivals that it has not reached', async () => {
    const arrivals = [
      [165, 100],
      [100, 35],
    ].map((position) => ({ position, time: 90, uncertainty: 3 }));
    const { values } = await fitRate({}, { observations: { arrivals } }, 0.1);
    expect(values.rate).toBeCloseTo(0.5, 1);
  });

  test('ends on a bound, and says so', async () => {
    const fit = await fitRate({ bounds: [0.1, 0.4] });
    expect(fit.values.rate).toBe(0.4);
    expect(codesOf(fit)).toEqual(['poor-fit', 'at-bound']);
  });

  test("keeps to the law's own range", async () => {
    const observations = { perimeters: [{ ...edge, radius: 48 }] };
    const fit = await fitRate({}, { observations, unknowns: ['curvatureLength'] }, 0.25);
    expect(fit.values.curvatureLength).toBe(0);
    expect(codesOf(fit)).toContain('at-bound');
  });

  test('says when it has run out of iterations', async () => {
    const fit = await fitRate({}, { maxIterations: 1 }, 0.05);
    expect(fit).toMatchObject({ converged: false, iterations: 1 });
    expect(codesOf(fit)).toContain('no-convergence');
  });

  test('says when its cells matter more than the observations', async () => {
    const grid = createGrid({ size: [200, 200], cells: [12, 12] });
    const options = { grid, observations: { perimeters: [{ ...edge, uncertainty: 1, spacing: 2 }] } };
    expect(codesOf(await fitRate({}, options))).toContain('coarse-grid');
    expect(codesOf(await fitRate({}, { ...options, accuracy: false }))).not.toContain('coarse-grid');
  });

  test('reports its progress, and keeps its best fit if it is cancelled', async () => {
    const stop = new AbortController();
    const reports = [];
    const onProgress = (progress) => reports.push(progress) && progress.iterations === 1 && stop.abort();
    const error = await fitRate({}, { onProgress, signal: stop.signal }, 0.1).catch((error) => error);
    expect(error).toBeInstanceOf(RunError);
    expect(error.code).toBe('aborted');
    expect(reports[0]).toEqual({
      stage: 'fit',
      iterations: 0,
      trials: 0,
      misfit: NaN,
      values: { rate: 0.1 },
    });
    expect(error.run).toMatchObject({
      values: reports.at(-1).values,
      uncertainties: { rate: NaN },
      converged: false,
    });
    expect(error.run.law.parameters.rate).toBeGreaterThan(0.1);
    expect(error.run.misfit.rms).toBeLessThan(reports[2].misfit);
    await expect(fitRate({}, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: 'aborted',
      run: undefined,
    });
  });

  test('is the same on a pool, and from a state folder', { tags: 'slow' }, async () => {
    const stateFolder = mkdtempSync(join(tmpdir(), 'law-fit-'));
    onTestFinished(() => rmSync(stateFolder, { recursive: true }));
    const { values, uncertainties } = await fitRate({});
    const pooled = await fitRate({}, { executor: localPool({ workers: 2 }), stateFolder });
    expect(pooled).toMatchObject({ values, uncertainties });
    expect(await fitRate({}, { stateFolder })).toMatchObject({ values, uncertainties });
  });
});

const patchyLaw = (wind, dead1h) =>
  grassLaw(wind, dead1h, {
    fuelModel: (x, y) => ((Math.floor(x / 40) + 2 * Math.floor(y / 40)) % 3 === 0 ? 2 : 1),
    moisture: { dead1h, dead10h: 0.07, dead100h: 0.08, herbaceous: 0.8 },
  });
const noise = { time: 60, place: 4 };

describe('numbers that the observations do not determine', () => {
  test('one that has no effect', async () => {
    const law = grassLaw([1, 0.4], 0.07, { moisture: { dead1h: 0.07, woody: 1 } });
    const fit = await fitGrass(law, ['wind.x', 'woody'], { accuracy: false });
    expect(fit).toMatchObject({
      undetermined: ['woody'],
      values: { woody: 1 },
      uncertainties: { woody: Infinity },
    });
    expect(fit.uncertainties['wind.x']).toBeLessThan(0.01);
    expect(codesOf(fit)).toEqual(['undetermined']);
  });

  test.each([
    ['smooth', grassLaw],
    ['patchy', patchyLaw],
  ])('a wind and a factor on it, in %s fuel, unless one has a prior', { tags: 'slow' }, async (_, lawOf) => {
    const observations = (await twinOf(lawOf(wind, 0.07), grassField, noise))(1);
    const law = lawOf([0.8, 0], 0.07);
    expect((await fitGrass(law, ['wind', 'windScale'], { observations })).undetermined).toEqual([
      'wind',
      'windScale',
    ]);
    const held = await fitGrass(law, { wind: {}, windScale: { spread: 0.05 } }, { observations });
    expect(held.undetermined).toEqual(['windScale']);
    expect(held.uncertainties.wind[0]).toBeGreaterThan(0.05);
    expect(held.uncertainties.wind[0]).toBeLessThan(0.15);
  });
});

describe('twin experiments, with noisy data from a finer grid', { tags: 'slow' }, () => {
  test.each([
    ['smooth', grassLaw, 0.9],
    ['patchy', patchyLaw, 0.8],
  ])(
    'in %s fuel, the truth is within two uncertainties about as often as it should be',
    async (_, lawOf, least) => {
      const observe = await twinOf(lawOf(wind, 0.07), grassField, noise);
      const errors = [];
      for (let seed = 100; seed < 120; seed++) {
        const options = { observations: observe(seed), accuracy: false };
        const fit = await fitGrass(lawOf([0.5, 0], 0.05), ['wind', 'dead1h'], options);
        errors.push(...errorsOf(fit, { wind, dead1h: 0.07 }));
      }
      const shareWithin = (limit) => errors.filter((error) => Math.abs(error) < limit).length / errors.length;
      expect(shareWithin(2)).toBeGreaterThanOrEqual(least);
      // Nor are the uncertainties needlessly large: 38% is right.
      expect(shareWithin(0.5)).toBeLessThan(0.6);
    },
  );

  test('a map of fuel that is rough for its observations draws a warning', async () => {
    const law = patchyLaw([0.5, 0], 0.07);
    const observations = (await twinOf(law.set({ wind }), grassField, { time: 45, place: 3 }))(1);
    const fuelModel = createField(grassField.grid, law.parameters.fuelModel);
    const { values, warnings } = await fitGrass(law.set({ fuelModel }), ['wind'], { observations });
    expect(values.wind[0]).toBeCloseTo(1.1, 1);
    expect(warnings).toEqual([{ code: 'coarse-grid', message: expect.stringMatching(/misfit is rough/) }]);
  });

  const field = { ...grassField, ignition: { center: [200, 170], radius: 40 } };
  test.each([
    {
      law: exponentialLaw({ rate: 0.04, wind: [1, 0] }),
      truth: { rate: 0.06, wind: [2, -1] },
    },
    {
      law: modelLaw(reisch2024({ wind: [0.01, 0] })),
      truth: { wind: [0.04, 0.015], biomass: 0.85 },
      until: 600,
    },
    {
      law: fuelBedLaw({ fuelModel: 1, moisture: { dead1h: 0.05 }, wind: [0.3, 0] }),
      truth: { 'wind.x': 0.5, dead1h: 0.07 },
      until: 600,
    },
  ])('$law.name', async ({ law, truth, until = 1500 }) => {
    const observe = await twinOf(law.set(truth), { ...field, until }, { time: until / 25, place: 3 });
    const fit = await fitGrass(law, Object.keys(truth), { ...field, until, observations: observe(1) });
    expect(Math.max(...errorsOf(fit, truth).map(Math.abs))).toBeLessThan(3);
    expect(fit.misfit.rms).toBeLessThan(1.3);
    expect(fit).toMatchObject({ converged: true, undetermined: [] });
  });
});

describe('refusals', () => {
  const grass = grassLaw([1, 0], 0.07);
  const sensors = [{ position: [100, 100], times: [1], fields: { temperature: [300] }, uncertainty: 1 }];
  const series = {
    times: [0, 1500],
    values: [
      [1, 0],
      [2, 0],
    ],
  };
  test.each([
    [grass, { dead1h: { map: true } }, {}, /only numbers of a spread law can be fitted, and no maps/],
    [grass, { dead1h: { correlationLength: 50 } }, {}, /and no maps/],
    [
      grass.set({ dead1h: createField(grassField.grid, 0.07) }),
      ['dead1h'],
      {},
      /only numbers .* its dead1h is/,
    ],
    [grass.set({ wind: series }), ['wind'], {}, /Fit windScale and windTurnDegrees/],
    [grass, ['wind'], { observations: { perimeters, sensors } }, /no fields for sensors/],
    [grass, ['fuelModel'], {}, /names a class of fuel/],
    [grass, ['woody'], {}, /has no woody to start from/],
    [grass, ['dead1hr'], {}, /dead1hr.*dead1h/],
    [grass, ['wind', 'wind.x'], {}, /wind.x is part of wind/],
    [grass, { dead1h: { bounds: [0.1, 0.2] } }, {}, /around the first value of dead1h, which is 0.07/],
    [grass, ['wind'], { until: 1000 }, /Raise until/],
    [grass, ['wind'], { ignition: undefined }, /invert: ignition/],
    [grass, ['wind'], { initial: {} }, /no option 'initial'/],
    [
      grass.set({ dead1h: 0.2 }),
      ['wind'],
      {},
      /does not spread with the law's own values, nor with 10 others/,
    ],
  ])('case %#', async (law, unknowns, more, message) => {
    await expect(fitGrass(law, unknowns, more)).rejects.toThrow(message);
  });
});
