import { expect, test } from 'vitest';
import {
  box,
  burger2020,
  createGrid,
  disc,
  fourierSolution,
  frontSpeed,
  imex,
  implicitUpwind,
  montenegro1997,
  navasMontilla2024,
  phyFire,
  semiLagrangian,
  reisch2024,
  strang,
  travellingWave,
} from 'wildfire-pde';
import { distance, expectWithin, largest, run, stiffSpot } from '../support.js';
import { cases, isFull } from './support.js';

const ignition = { temperature: disc({ center: [50, 50], radius: 15, inside: 470, outside: 300 }) };
const windy = reisch2024({ conductivity: 3000, wind: [0.5, 0.5] });

test('the 2D fire of Reisch et al. (2024) in uniform fuel agrees with a C solver', () => {
  const { burntFraction, temperature } = run(windy, {
    grid: createGrid({ size: [500, 500], cells: [500, 500] }),
    initial: ignition,
    until: 500,
    timeStep: 0.2,
    ignition: 'pointwise',
  });
  expectWithin(burntFraction, 0.2201, 0.01);
  expectWithin(largest(temperature.data), 1456.3, 0.001);
});

test.each(
  cases({
    sample: [
      [0.2, 1327.8],
      [0.4, 1206.3],
      [0.6, 1129.1],
    ],
    others: [[0, 1520.3]],
  }),
)('at a moisture of %f, the 2D fire of Navas-Montilla et al. reaches their %f K', (moisture, peak) => {
  const { temperature } = run(navasMontilla2024({ moisture, wind: [0.25, 0.25] }), {
    grid: createGrid({ size: [200, 200], cells: [400, 400] }),
    initial: { temperature: disc({ center: [100, 100], radius: 5, inside: 670, outside: 300 }) },
    until: 1400,
    ignition: 'pointwise',
  });
  expectWithin(largest(temperature.data), peak, 0.02);
});

test.each(['pointwise', 'subcell'])(
  'of the four diffusivities of Bürger et al., the second burns most, with the %s switch',
  (ignition) => {
    const [radiative, stronger, ...others] = ['radiative', 'stronger', 'constant', 'degenerate'].map(
      (diffusivity) =>
        run(burger2020({ diffusivity, wind: [2.5, 2.5] }), {
          grid: createGrid({ size: [200, 200], cells: [200, 200], boundary: 'insulated' }),
          initial: {
            temperature: box({ from: [34, 34], to: [46, 46], inside: 21, outside: 0 }),
            biomass: 0.9,
          },
          until: 12,
          ignition,
        }).burntFraction,
    );
    expect(stronger).toBeGreaterThan(Math.max(radiative, ...others));
    expect(Math.min(radiative, ...others)).toBeGreaterThan(0.03);
  },
);

test.each(['radiative', 'degenerate'])(
  'a resolved %s front of Bürger et al. runs at the speed of its wave',
  (diffusivity) => {
    const model = burger2020({ diffusivity, ignitionTemperature: 2, epsilon: 0.2, cooling: 0.05 });
    const wave = travellingWave(model);
    const result = run(model, {
      grid: createGrid({ size: [40], cells: [1600] }),
      initial: wave.initialAt(20),
      until: 10 / wave.speed,
    });
    expectWithin(frontSpeed(result).speed, wave.speed, 0.02);
  },
);

test('the implicit upwind step of Montenegro et al. agrees with explicit upwinding, and is stable far beyond it', () => {
  const model = montenegro1997({ wind: [Math.SQRT1_2, Math.SQRT1_2] });
  const burnt = (solver) => run(model, { ...stiffSpot(), scheme: 'upwind', ...solver });
  expectWithin(
    burnt({ integrator: implicitUpwind(), timeStep: 0.0005 }).burntFraction,
    burnt({ timeStep: 0.0005 }).burntFraction,
    0.02,
  );
  // Transport makes no new maximum. But it can preheat fresh fuel to nearly the old one, and burning then adds H/C.
  const { snapshots } = burnt({ integrator: implicitUpwind(), timeStep: 0.3, saveAt: { every: 0.3 } });
  const peaks = snapshots.map(({ temperature }) => largest(temperature.data));
  peaks.slice(1).forEach((peak, step) => expect(peak - peaks[step]).toBeLessThanOrEqual(1583.3));
  // Short steps give the peak of the equations, in which the lit fuel burns to its adiabatic temperature.
  const { peakTemperature } = burnt({ integrator: implicitUpwind(), timeStep: 0.01 });
  expectWithin(largest(peakTemperature.data), 1350 + 1583.3, 1e-3);
});

test("PhyFire's plane front in brush runs at 0.153 m/s with thin radiation", () => {
  const result = run(phyFire({ radiation: 'thin' }), {
    grid: createGrid({ size: [500], cells: [2000] }),
    initial: { temperature: box({ from: [0], to: [60], inside: 500, outside: 303.15 }) },
    until: 2600,
    timeStep: 0.5,
  });
  expectWithin(frontSpeed(result).speed, 0.153, 0.03);
});

test.runIf(isFull)("PhyFire's plane front in brush runs at 0.0615 m/s with full radiation", () => {
  const result = run(phyFire({ radiation: 'full' }), {
    grid: createGrid({ size: [300], cells: [1200] }),
    initial: { temperature: box({ from: [0], to: [30], inside: 500, outside: 303.15 }) },
    until: 4000,
    timeStep: 0.5,
    integrator: semiLagrangian(),
  });
  expectWithin(frontSpeed(result).speed, 0.0615, 0.03);
});

test('IMEX chooses steps far beyond the explicit limit, and stays accurate', () => {
  const model = reisch2024({ cooling: 40 }).without('reaction');
  const hill = (x, y) => 800 + 200 * Math.sin(0.2 * Math.PI * x) * Math.cos(0.25 * Math.PI * y);
  const grid = createGrid({ size: [10, 8], cells: [200, 160], boundary: 'periodic' });
  const options = { grid, initial: { temperature: hill }, until: 20 };
  const implicit = run(model, { ...options, integrator: imex() });
  const explicitTenth = run(model, { ...options, integrator: strang(), until: 2 });
  expect(implicit.stats.steps).toBeLessThan(explicitTenth.stats.steps);
  expect(
    distance(implicit.temperature.data, fourierSolution(model, { grid, initial: hill, time: 20 }).data),
  ).toBeLessThan(0.1);
});

test('4000² cells run', () => {
  const grid = createGrid({ size: [4000, 4000], cells: [4000, 4000] });
  const small = createGrid({ size: [100, 100], cells: [100, 100] });
  const [large, expected] = [grid, small].map((each) =>
    run(windy, { grid: each, initial: ignition, until: 2 }),
  );
  expect(large.temperature.get(60, 60)).toBeCloseTo(expected.temperature.get(60, 60), 6);
});
