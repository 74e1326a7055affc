import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arrhenius, createGrid, createModel, lumpedBurn, modelFromJSON, moisture } from 'wildfire-pde';
import { degradation, degradeColumn, degradeFuel, particleHeatTransfer } from 'wildfire-pde/fuel';
import { expectRefusal, expectRejection, expectWithin, run, total, warningCodes } from '../../support.js';

const sigma = 5.670374419e-8;
/** So much convection that the particle has the gas's temperature, as in a thermogravimetric analyser. */
const pinned = { heatTransfer: 1e8, oxygen: 0 };
const inert = { moisture: 0, pyrolysisFactor: 0 };
const between = (min, max) => fc.double({ min, max, noNaN: true });

describe('a particle', () => {
  test('at a fixed temperature, water and fuel have the half-lives of their rate laws', () => {
    const held = (temperature) =>
      degradeFuel({ ...pinned, temperature, gasTemperature: temperature, until: 200 });
    expect(held(373.15).halfDryingTime).toBeCloseTo(124.75, 2);
    expect(held(700).halfPyrolysisTime).toBeCloseTo(23.927, 3);
  });

  const older = { pyrolysisFactor: 36_300, pyrolysisEnergy: 60_300 };
  test.each([
    [5, 284.06, {}],
    [10, 310.64, {}],
    [5, 172.02, older],
    [10, 189.52, older],
  ])("heated at %d K/min, it loses mass fastest at Kissinger's %d °C", (rate, celsius, kinetics) => {
    const until = (400 * 60) / rate;
    const saveAt = Array.from(
      { length: 401 },
      (_, index) => ((celsius - 27 + index / 1000 - 0.05) * 60) / rate,
    );
    const gasTemperature = { times: [0, until], values: [300, 700] };
    const { trajectory } = degradeFuel({
      ...pinned,
      ...kinetics,
      moisture: 0,
      temperature: 300,
      gasTemperature,
      until,
      saveAt,
    });
    const fastest = trajectory.massLossRate.indexOf(Math.max(...trajectory.massLossRate));
    expect(Math.abs(trajectory.temperature[fastest] - 273.15 - celsius)).toBeLessThan(0.01);
  });

  test('an inert cylinder approaches the gas exponentially', () => {
    const flow = { surfaceToVolume: 3000, airSpeed: 2, airDensity: 0.6, viscosity: 3e-5, conductivity: 0.04 };
    const heatTransfer = particleHeatTransfer(flow);
    expect(heatTransfer).toBeCloseTo(116.2, 1);
    const { trajectory } = degradeFuel({
      ...inert,
      surfaceToVolume: 3000,
      density: 400,
      emissivity: 0,
      heatTransfer,
      temperature: 300,
      gasTemperature: 500,
      until: 5,
      saveAt: [1, 5],
    });
    trajectory.time.forEach((time, at) =>
      expect(-time / Math.log((500 - trajectory.temperature[at]) / 200)).toBeCloseTo(1.721, 3),
    );
    // In still air a sphere has a Nusselt number of 2.
    expectWithin(particleHeatTransfer({ ...flow, shape: 'sphere', airSpeed: 0 }), (2 * 0.04) / 0.002, 1e-12);
  });

  test('a complete burn leaves 1% of ash, and gives 19.3 MJ/kg', () => {
    const { final, released } = degradeFuel();
    expectWithin(final.ash, 0.01, 1e-7);
    expectWithin(released.heat, 19.3e6, 1e-7);
    expectWithin(degradeFuel({ preset: 'vanella2021' }).released.heat, 0.8 * 15.6e6 + 0.2 * 25e6, 1e-7);
    expectWithin(degradeFuel({ oxygen: 0 }).final.char, 0.25, 1e-7);
  });

  test('the solid and the gas together keep their mass', () => {
    const fuels = fc.record({
      surfaceToVolume: between(1000, 20_000),
      moisture: between(0, 2),
      oxygen: between(0, 0.5),
      gasTemperature: between(300, 1800),
      heatTransfer: between(0, 300),
      charYield: between(0.05, 0.5),
      until: between(0.1, 30),
    });
    const property = fc.property(fuels, (fuel) => {
      const { final, released, trajectory } = degradeFuel(fuel);
      const gas = released.vapour + released.fuelGas + released.carbonDioxide + released.oxygen;
      // A density below zero would be reported as zero, and so break this sum.
      expectWithin(final.water + final.dryFuel + final.char + final.ash + gas, 1 + fuel.moisture, 1e-8);
      const { time, massLossRate: rate } = trajectory;
      const lost = total(time.slice(1).map((end, at) => ((end - time[at]) * (rate[at] + rate[at + 1])) / 2));
      expect(Math.abs(lost - gas)).toBeLessThan(0.005 * (1 + fuel.moisture));
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });

  test('grass in gas at 1000 K has the times and the peak of an independent integration', () => {
    const result = degradeFuel({
      surfaceToVolume: 9770,
      density: 512,
      moisture: 0.063,
      temperature: 305.15,
      gasTemperature: 1000,
      heatTransfer: 100,
      oxygen: 0.23,
      until: 10,
    });
    expect(result.halfDryingTime).toBeCloseTo(0.439, 5);
    expect(result.halfPyrolysisTime).toBeCloseTo(1.53489, 5);
    expect(result.peakTemperature).toBeCloseTo(1391.3, 1);
    expect(result.peakTime).toBeCloseTo(2.031, 3);
    expect(result.warnings).toEqual([]);
  });

  test('a short pulse long after the start is not stepped over', () => {
    const pulse = { times: [500, 500.5, 503, 503.5], values: [305.15, 1000, 1000, 305.15] };
    const law = { atTime: (time) => 305.15 + 700 * Math.exp(-(((time - 502) / 2) ** 2)) };
    for (const gasTemperature of [pulse, law])
      expect(degradeFuel({ gasTemperature, until: 1000 }).final.dryFuel).toBeLessThan(0.3);
  });

  test('bad input is refused', () => {
    expectRefusal(
      () => degradeFuel({ temperature: 25 }),
      'invalid-value',
      /temperature \(in K\) must be a number from 180/,
    );
    expectRefusal(() => degradeFuel({ gasTemperature: 5000 }), 'invalid-value', /gasTemperature/);
    expectRefusal(() => degradeFuel({ gasTemperature: (time) => 300 + time }), 'invalid-value', /atTime/);
    expectRefusal(() => degradeFuel({ oxygen: 21 }), 'invalid-value', /oxygen.* from 0 to 1/);
    expectRefusal(() => degradeFuel({ moisture: 6.3 }), 'invalid-value', /moisture/);
    expectRefusal(() => degradeFuel({ moistrue: 0.1 }), 'unknown-option', /Did you mean 'moisture'/);
    expect(warningCodes(degradeFuel({ surfaceToVolume: 97.7 }))).toEqual(['outside-range']);
    expect(warningCodes(degradeFuel({ irradiance: 50 }))).toEqual(['suspicious-units']);
  });
});

describe('the operators', () => {
  const particles = {
    surfaceToVolume: 9770,
    particleDensity: 512,
    moisture: 0.063,
    heatTransfer: 100,
    gasTemperature: 1000,
  };
  const model = createModel(
    { density: 1.35, specificHeat: 1500, ambientTemperature: 305.15 },
    degradation(particles),
  );

  test('burn a bed as they burn a particle, at a point and on a grid, and after saving', () => {
    expect(
      lumpedBurn(modelFromJSON(model.toJSON()), { temperature: 305.15 }, { until: 3 }).peakTemperature,
    ).toBeCloseTo(1391.3, 1);
    const grid = createGrid({ size: [2], cells: [2] });
    const { peakTemperature, arrivalTime, fields } = run(model, {
      grid,
      initial: { biomass: (x) => +(x < 1) },
      until: 3,
    });
    expectWithin(peakTemperature.get(0), 1391.3, 0.002);
    expectWithin(arrivalTime.get(0), 1.53489, 0.002);
    expect([fields.water.get(1), fields.char.get(1)]).toEqual([0, 0]);
  });

  test('do not go with other water or another reaction', () => {
    expectRefusal(() => model.with(moisture({ moisture: 0.1 })), 'operator-clash', /latent heat twice/);
    const reaction = arrhenius({
      preExponential: 1,
      heatingValue: 1e6,
      activationTemperature: 400,
      ignitionTemperature: 400,
    });
    expectRefusal(
      () => modelFromJSON(model.toJSON()).with(reaction),
      'operator-clash',
      /both consume the fuel/,
    );
    expectRefusal(() => model.with(degradation(particles)), 'invalid-value', /Spread a list/);
  });
});

describe('a column', () => {
  const grassland = { depth: 0.21, packingRatio: 0.002632, temperature: 300, gasTemperature: 300 };

  test('lets exp(−2κδ) of the radiation through while it is cold', async () => {
    const { absorptionCoefficient, snapshots } = await degradeColumn({
      ...grassland,
      irradiance: 50e3,
      until: 0.01,
      saveAt: [0],
    });
    expect(absorptionCoefficient).toBeCloseTo(6.429, 3);
    const own = sigma * 300 ** 4;
    expectWithin((snapshots[0].transmitted - own) / (50e3 - own), Math.exp(-2 * 6.4287 * 0.21), 1e-4);
  });

  test('if it is very thin, is a black particle between the flame and the ground', async () => {
    const column = await degradeColumn({
      ...grassland,
      depth: 1e-5,
      layers: 2,
      gasTemperature: 900,
      irradiance: 80e3,
      until: 3,
    });
    const particle = degradeFuel({
      temperature: 300,
      gasTemperature: 900,
      emissivity: 1,
      irradiance: (80e3 + sigma * 300 ** 4) / 2,
      until: 3,
    });
    expectWithin(column.final.dryFuel[0], particle.final.dryFuel, 0.005);
    expectWithin(column.peakTemperature, particle.peakTemperature, 0.002);
  });

  test('if it is inert, gains the radiation that it does not pass on or give back', async () => {
    const beds = fc.record({
      irradiance: between(2e3, 60e3),
      conductivity: between(0, 0.5),
      depth: between(0.05, 0.3),
    });
    const property = fc.asyncProperty(beds, async (bed) => {
      const { snapshots, final } = await degradeColumn({
        ...grassland,
        ...inert,
        ...bed,
        heatTransfer: 0,
        layers: 5,
        until: 4,
      });
      const kept = snapshots.map(
        ({ emitted, transmitted }) => bed.irradiance + sigma * 300 ** 4 - emitted - transmitted,
      );
      const supplied = 0.02 * (total(kept) - (kept[0] + kept[200]) / 2);
      expectWithin(bed.depth * 0.002632 * 512 * 1500 * (total(final.temperature) / 5 - 300), supplied, 0.002);
    });
    await fc.assert(property, { seed: 2, numRuns: 4 });
  });

  test('conducts as a solid does, if it is opaque and too cold to glow', async () => {
    const solid = {
      ...inert,
      depth: 0.002,
      packingRatio: 0.5,
      surfaceToVolume: 1e6,
      conductivity: 0.2,
      heatTransfer: 0,
      temperature: 200,
    };
    const { final } = await degradeColumn({
      ...solid,
      irradiance: sigma * 200 ** 4 + 200,
      layers: 10,
      until: 30,
      saveAt: [],
    });
    // The profile becomes a parabola, whose mean slope is that of the mean of the fluxes in at the top and out to the ground.
    const top = final.temperature[0];
    const bottom = final.temperature[9];
    const flux = (200 + sigma * (bottom ** 4 - top ** 4)) / 2;
    expectWithin(top - bottom, (flux * 0.9 * 0.002) / 0.2, 0.01);
  });

  test('burns from the top, under a heater that is switched on, and reports its progress', async () => {
    const fractions = [];
    const { final, snapshots, released, warnings } = await degradeColumn({
      ...grassland,
      heatTransfer: 20,
      layers: 6,
      until: 25,
      irradiance: { atTime: (time) => (time > 1.01 ? 50e3 : 460) },
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    expect(final.dryFuel).toEqual(final.dryFuel.toSorted((a, b) => a - b));
    expect([final.dryFuel[0] < 0.01, final.dryFuel[5] > 0.9, warnings]).toEqual([true, true, []]);
    const gas = released.vapour + released.fuelGas + released.carbonDioxide + released.oxygen;
    expectWithin(
      0.125 * total(snapshots.map(({ massLossRate }) => massLossRate)),
      gas * 0.21 * 0.002632 * 512,
      0.01,
    );
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  });

  test('warns of thick layers, and can be cancelled', async () => {
    expect(warningCodes(await degradeColumn({ ...grassland, layers: 2, until: 0.1, saveAt: [] }))).toEqual([
      'coarse-grid',
    ]);
    await expectRejection(
      degradeColumn({ ...grassland, signal: AbortSignal.abort() }),
      'aborted',
      /cancelled/,
    );
  });
});
