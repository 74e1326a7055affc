import fc from 'fast-check';
import { expect, test } from 'vitest';
import { heatSlab } from 'wildfire-pde/fuel';
import { Convection, naturalConvection } from '../../../src/models/fuel/diurnal/convection.js';
import { expectRefusal, expectWithin, total } from '../../support.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const board = { thickness: 0.0184, conductivity: 0.15, density: 605, specificHeat: 1340 };
const underPanel = {
  layers: [board],
  temperature: 298,
  heatTransfer: 10,
  emissivity: 0.86,
  externalFlux: 1000,
};

test.each([
  [false, 60, 315.929, 298.001],
  [false, 600, 339.292, 310.463],
  [false, 3600, 373.065, 365.836],
  [true, 600, 330.785, 308.54],
  [true, 40_000, 349.608, 349.608],
])('a fibreboard (emitting: %s) has the exact temperatures after %d s', (emits, until, front, back) => {
  const { trajectory } = heatSlab({ ...underPanel, emits, until });
  expect(Math.abs(trajectory.front.at(-1) - front)).toBeLessThan(0.01);
  expect(Math.abs(trajectory.back.at(-1) - back)).toBeLessThan(0.01);
});

test.each([
  [12.5e3, 97.1],
  [20e3, 56.5],
  [30e3, 36.8],
])('under %d W/m², maritime pine needles reach a mean of 400 K after %d s', (externalFlux, time) => {
  const layers = [{ thickness: 0.036, conductivity: 0.12, density: 51.53, specificHeat: 1470 }];
  const bed = { layers, temperature: 298.15, heatTransfer: 15, emissivity: 0.8646, ignitionTemperature: 400 };
  expectWithin(heatSlab({ ...bed, externalFlux, until: 100, cells: 50 }).ignitionTime, time, 0.01);
});

test('a daily sine at the surface goes down into the soil as equation (29) says', () => {
  const soil = { conductivity: 0.8, density: 1500, specificHeat: 1000 };
  const damping = Math.sqrt((0.8 * 86_400) / (1.5e6 * Math.PI));
  const exact = (depth, time) =>
    290 + 10 * Math.exp(-depth / damping) * Math.sin((2 * Math.PI * time) / 86_400 - depth / damping);
  const { profile } = heatSlab({
    layers: [{ ...soil, thickness: 3 * damping }],
    temperature: (depth) => exact(depth, 0),
    heatTransfer: 1e9,
    until: 1e5,
    airTemperature: { atTime: (time) => exact(0, time) },
    back: { atTime: (time) => exact(3 * damping, time) },
  });
  profile.depth.forEach((depth, cell) => expect(profile.temperature[cell]).toBeCloseTo(exact(depth, 1e5), 2));
});

test('unlike layers conduct in series', () => {
  const layers = [board, { thickness: 0.01, conductivity: 0.03, density: 40, specificHeat: 1000 }];
  const { trajectory } = heatSlab({ ...underPanel, layers, emits: false, back: 298, cells: 3, until: 1e5 });
  expectWithin(trajectory.front.at(-1) - 298, 860 / (10 + 1 / (0.0184 / 0.15 + 0.01 / 0.03)), 1e-6);
});

test('a slab gains the heat that its faces let in', () => {
  const layer = fc.record({
    thickness: between(0.005, 0.1),
    conductivity: between(0.03, 2),
    density: between(40, 2400),
    specificHeat: between(600, 2000),
  });
  const slabs = fc.record({
    layers: fc.array(layer, { minLength: 1, maxLength: 4 }),
    back: fc.constantFrom('insulated', 350),
    externalFlux: between(500, 2e4),
  });
  const property = fc.property(slabs, (slab) => {
    const { profile, heatSupplied, trajectory } = heatSlab({
      ...underPanel,
      ...slab,
      cells: 5,
      until: 500,
      timeStep: 1,
    });
    const capacities = slab.layers.flatMap((each) =>
      Array(5).fill((each.thickness * each.density * each.specificHeat) / 5),
    );
    expectWithin(
      total(profile.temperature.map((value, cell) => capacities[cell] * (value - 298))),
      heatSupplied,
      1e-9,
    );
    if (slab.back !== 'insulated') return;
    const net = trajectory.front.map(
      (front) => 0.86 * (slab.externalFlux - 5.670374e-8 * (front ** 4 - 298 ** 4)) - 10 * (front - 298),
    );
    expectWithin(1.5 * net[1] + total(net.slice(2)) - net[500] / 2, heatSupplied, 1e-5);
  });
  fc.assert(property, { seed: 4, numRuns: 20 });
});

test('natural convection is strongest from a warm floor, and weakest to a cool one', () => {
  expect(naturalConvection(10, 1)).toBeCloseTo(3.2748, 4);
  expect(naturalConvection(-10, -1)).toBeCloseTo(3.2748, 4);
  expect(naturalConvection(-10, 1)).toBeCloseTo(1.6371, 4);
  // Both laws meet the wall's 1.31 ΔT^⅓ to its three digits.
  for (const up of [-1e-9, 0, 1e-9]) expectWithin(naturalConvection(10, up), 2.8223, 3e-4);
});

test.each([
  ['nusseltJurges', 13.68, 13.68],
  ['mcAdams', 13.3, 13.3],
  ['simpleCombined', 20.732, 20.732],
  ['tarp', 7.0643, 5.1695],
  ['doe2', 9.2819, 8.4162],
])(
  'the law %s, on a rough floor 10 K warm in 2 m/s, gives %d, and %d in the lee',
  (law, windward, leeward) => {
    const convection = new Convection('convection', { law, roughness: 2 });
    convection.setWind(2);
    expect(convection.coefficient(10, 1, true)).toBeCloseTo(leeward, 2);
    const flux = (excess) => excess * convection.coefficient(excess, 1, false);
    const slope = (flux(10.001) - flux(9.999)) / 0.002;
    expect(flux(10) / 10).toBeCloseTo(windward, 2);
    expectWithin(convection.slope, slope, 1e-6);
  },
);

test('bad input is refused', () => {
  expectRefusal(() => heatSlab({ ...underPanel, temperature: 25, until: 1 }), 'invalid-value', /in K/);
  expectRefusal(
    () => heatSlab({ ...underPanel, layers: [{ ...board, specificHeat: 1.34 }], until: 1 }),
    'invalid-value',
    /J\/\(kg K\)/,
  );
  expectRefusal(() => heatSlab({ ...underPanel, until: 1e9, timeStep: 1 }), 'too-large', /Lengthen timeStep/);
});
