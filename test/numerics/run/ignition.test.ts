import { describe, expect, test } from 'vitest';
import {
  box,
  burger2020,
  createField,
  createGrid,
  disc,
  fuelBed,
  mandel2008,
  montenegro1997,
  navasMontilla2024,
  reisch2024,
  simulate,
  symbols,
  travellingWave,
  weber1997,
} from 'wildfire-pde';
import { levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { distance, expectRefusal, expectRejection, expectWithin, run, warningCodes } from '../../support.js';

const square = createGrid({ size: [20, 20], cells: [40, 40] });
const line = createGrid({ size: [40], cells: [400] });
const quick = (model, options) => run(model, { accuracy: false, ...options });
const litCells = ({ arrivalTime }) => Array.from(arrivalTime.data, (time) => Number(time === 0));
const needles = { surfaceToVolume: 5700, depth: 0.05, packingRatio: 0.03, particleDensity: 510 };

describe('a patch', () => {
  test('gets a temperature that follows the parameters without jumps', () => {
    const litAt = (cooling) =>
      quick(reisch2024({ cooling }), {
        grid: line,
        ignition: { center: [20], radius: 2 },
        until: 0,
      }).temperature.get(200);
    const temperatures = Array.from({ length: 11 }, (_, index) => litAt(5000 + 600 * index));
    expect(distance(temperatures.slice(1), temperatures)).toBeLessThan(5);
  });

  test.each([
    ['reisch2024', reisch2024(), 0.3],
    ['navasMontilla2024', navasMontilla2024({ moisture: 0.1 }), 0.3],
    ['mandel2008', mandel2008(), 1.5],
    ['weber1997', weber1997(), 2],
    ['montenegro1997', montenegro1997(), 0.006],
    ['burger2020', burger2020(), 0.007],
    ['fuelBed', fuelBed({ ...needles, moisture: 0.07 }), 0.016],
  ])('starts the front of %s at its own edge', (_, model, thickness) => {
    const { burntArea } = quick(model, {
      grid: createGrid({ size: [80 * thickness], cells: [320] }),
      ignition: { center: [0], radius: 6 * thickness },
      until: (50 * thickness) / travellingWave(model).speed,
    });
    expectWithin(burntArea, 56 * thickness, 0.1);
  });

  const ring = [
    [2.1, 3.2],
    [15.33, 2.4],
    [17.2, 12.1],
    [8.1, 9.3],
    [4.2, 16.4],
  ];
  const hole = [
    [5.1, 4.6],
    [9.2, 4.4],
    [7.3, 7.1],
  ];
  const spots = Array.from({ length: 60 }, (_, k) => ({
    center: [10 + 8 * Math.cos(k), 10 + 8 * Math.sin(2 * k)],
    radius: 0.6,
  }));
  test.each([
    ['a disc', { center: [9, 11], radius: 4 }],
    ['a polygon with a hole', { polygon: ring, holes: [hole] }],
    [
      'a rectangle',
      {
        polygon: [
          [2, 3],
          [2, 9],
          [7, 9],
          [7, 3],
        ],
      },
    ],
    ['thirty discs', spots.slice(0, 30)],
    ['sixty discs', spots],
  ])('lights the same cells in the PDE as in a front: %s', async (_, ignition) => {
    const place = { grid: square, ignition, until: 0 };
    const lit = litCells(quick(reisch2024(), place));
    expect(lit).toContain(1);
    expect(lit).toEqual(litCells(await levelSetFront(modelLaw(reisch2024()), place)));
  });

  test('leaves the ground around it as `initial` or the ambient temperature has it', () => {
    const ignition = { polygon: ring };
    const corner = (model, initial) =>
      quick(model, { grid: square, ignition, initial, until: 0 }).temperature.get(39, 39);
    expect(corner(reisch2024())).toBe(300);
    expect(corner(reisch2024({ ambientTemperature: symbols.x.plus(280) }))).toBe(299.75);
    expect(corner(reisch2024(), { temperature: createField(square, (x, y) => 280 + x + y) })).toBe(319.5);
  });

  test('is hot enough for the fuel under it', () => {
    const model = reisch2024({
      ignitionTemperature: box({ from: [0], to: [20], inside: 700, outside: 400 }),
    });
    expect(
      quick(model, { grid: line, ignition: { center: [10], radius: 2 }, until: 0 }).burntArea,
    ).toBeCloseTo(4);
  });

  test.each([
    [
      'half of a rectangle',
      (x) => x > 12,
      [
        {
          polygon: [
            [2, 2],
            [18, 2],
            [18, 10],
            [2, 10],
          ],
        },
      ],
      128,
    ],
    [
      'one small patch of two',
      (x) => x > 18,
      [
        {
          polygon: [
            [1, 1],
            [17, 1],
            [17, 19],
            [1, 19],
          ],
        },
        { center: [19.25, 9.25], radius: 0.2 },
      ],
      288.25,
    ],
  ])('lights harder fuel in %s', (_, isHard, ignition, area) => {
    const model = reisch2024({ ignitionTemperature: (x) => (isHard(x) ? 650 : 400) });
    expect(quick(model, { grid: square, ignition, until: 0 }).burntArea).toBe(area);
  });

  test('does not cool ground that is hotter', () => {
    const temperature = box({ from: [0], to: [10], inside: 1500, outside: 300 });
    const lit = quick(reisch2024(), {
      grid: line,
      initial: { temperature },
      ignition: { center: [10], radius: 2 },
      until: 0,
    });
    expect([90, 110, 130].map((cell) => lit.temperature.get(cell))).toEqual([1500, 600, 300]);
  });

  test('that falls between the centres of the cells is warned of, whatever else burns', async () => {
    const strip = (halfWidth) => ({
      polygon: [
        [2, 15 - halfWidth],
        [18, 15 - halfWidth],
        [18, 15 + halfWidth],
        [2, 15 + halfWidth],
      ],
    });
    const place = (patch) => ({ grid: square, ignition: [{ center: [5, 5], radius: 3 }, patch], until: 0 });
    expect(warningCodes(quick(reisch2024(), place(strip(0.2))))).toEqual(['narrow-ignition']);
    expect(warningCodes(quick(reisch2024(), place(strip(0.3))))).toEqual([]);
    expect(warningCodes(await simulateSystem(twoPhaseGas(), place(strip(0.2))))).toEqual(['narrow-ignition']);
    expect(warningCodes(await simulateSystem(twoPhaseGas(), place(strip(0.3))))).toEqual([]);
  });

  test('that is lit later burns as one that is lit at once, also across a resumption', () => {
    const patch = { center: [20], radius: 3 };
    const options = { grid: line, timeStep: 0.03125 };
    const early = quick(reisch2024(), { ...options, ignition: patch, until: 20 });
    const late = quick(reisch2024(), { ...options, ignition: { ...patch, time: 15 }, until: 35 });
    const waiting = quick(reisch2024(), { ...options, ignition: { ...patch, time: 15 }, until: 10 });
    const resumed = quick(reisch2024(), { resume: waiting, until: 35 });
    const cold = quick(reisch2024(), { ...options, initial: {}, until: 15 });
    const added = quick(reisch2024(), { resume: cold, ignition: patch, until: 35 });
    expect(early.burntArea).toBeGreaterThan(10);
    expect(late.arrivalTime.get(200)).toBe(15);
    for (const other of [late, resumed, added])
      expect(distance(other.temperature.data, early.temperature.data)).toBeLessThan(1e-6);
  });

  test('that is lit later is as accurate with automatic steps', () => {
    const patch = { center: [20], radius: 3 };
    const early = quick(reisch2024(), { grid: line, ignition: patch, until: 20 });
    const late = quick(reisch2024(), { grid: line, ignition: { ...patch, time: 500 }, until: 520 });
    expectWithin(late.burntFraction, early.burntFraction, 1e-3);
  });

  test('is resolved by the levels of a tolerance', { tags: 'slow' }, async () => {
    const options = { grid: createGrid({ size: [40], cells: [20] }), tolerance: 0.02, until: 60 };
    const { burntFraction } = await simulate(reisch2024(), {
      ...options,
      ignition: { center: [0], radius: 5 },
    });
    const fine = quick(reisch2024(), { grid: line, ignition: { center: [0], radius: 5 }, until: 60 });
    expectWithin(burntFraction, fine.burntFraction, 0.03);
  });

  test('that cannot be lit is refused, or warned of', () => {
    const start = (ignition, more) => () =>
      quick(reisch2024(), { grid: square, ignition, until: 1, ...more });
    const patch = { center: [5, 5], radius: 2 };
    expectRefusal(start({ center: [50, 5], radius: 2 }), 'invalid-value', /outside the grid/);
    expectRefusal(start(patch, { grid: line }), 'invalid-value', /\[x\], since the grid is 1D/);
    expectRefusal(start({ polygon: ring }, { grid: line }), 'invalid-value', /since the grid is 1D/);
    expectRefusal(start(disc({ ...patch, inside: 700, outside: 300 })), 'invalid-value', /center, radius/);
    expectRefusal(start({ ...patch, time: 1 }, { tolerance: 0.05 }), 'not-applicable', /lit at 1 s/);
    expectRefusal(
      () => quick(reisch2024().without('reaction'), { grid: square, ignition: patch, until: 1 }),
      'not-applicable',
      /without a reaction/,
    );
    expect(warningCodes(start({ center: [5, 5], radius: 0.1 })())).toEqual([
      'narrow-ignition',
      'no-ignition',
    ]);
    expect(start({ ...patch, time: 9 })().warnings[0].message).toMatch(/lit only at 9 s/);
  });
});

test('the mode of the switch has two names, and the newer overrides a resumed run', () => {
  const options = {
    grid: line,
    initial: { temperature: box({ from: [0], to: [5], inside: 600, outside: 300 }) },
  };
  const fuelAfter = (more) => quick(reisch2024(), { ...options, until: 10, ...more }).burntFraction;
  expect(fuelAfter({ ignitionSwitch: 'pointwise' })).toBe(fuelAfter({ ignition: 'pointwise' }));
  expect(fuelAfter({ ignitionSwitch: 'pointwise' })).not.toBe(fuelAfter({}));
  const resume = quick(reisch2024(), { ...options, until: 0 });
  const { burntFraction } = quick(reisch2024(), { resume, ignitionSwitch: 'pointwise', until: 10 });
  expect(burntFraction).toBe(fuelAfter({ ignition: 'pointwise' }));
  expectRefusal(
    () => fuelAfter({ ignition: 'subcell', ignitionSwitch: 'pointwise' }),
    'invalid-value',
    /beside/,
  );
  expectRefusal(
    () => fuelAfter({ ignitionSwitch: 'point' }),
    'invalid-value',
    /ignitionSwitch must be one of/,
  );
});

describe('the gas', () => {
  const gas = twoPhaseGas({ soundSlowing: 8 });
  const grid = createGrid({ size: [16], cells: [16] });
  const patch = { center: [8], radius: 2 };

  test('is lit as by a hot start, without a blast', async () => {
    const lit = await simulateSystem(gas, { grid, ignition: patch, until: 0.5 });
    const initial = { temperature: disc({ ...patch, inside: 1100, outside: 300 }) };
    const hot = await simulateSystem(gas, { grid, initial, until: 0.5 });
    expect(lit.burntArea).toBe(4);
    expect(distance(lit.temperature.data, hot.temperature.data)).toBeLessThan(1e-6);
  });

  test('keeps a later patch for a resumed run', async () => {
    const waiting = await simulateSystem(gas, { grid, ignition: { ...patch, time: 0.2 }, until: 0.1 });
    const resumed = await simulateSystem(gas, { resume: waiting, until: 0.7 });
    const early = await simulateSystem(gas, { grid, ignition: patch, until: 0.5 });
    expect(waiting.burntArea).toBe(0);
    expect(resumed.arrivalTime.get(8)).toBeCloseTo(early.arrivalTime.get(8) + 0.2, 6);
  });

  test('needs a grid, and a system of your own needs a way to be lit', async () => {
    await expectRejection(
      simulateSystem(gas, { ignition: patch, until: 1 }),
      'not-applicable',
      /needs a grid/,
    );
    const own = { ...gas, ignite: undefined };
    await expectRejection(
      simulateSystem(own, { grid, ignition: patch, until: 1 }),
      'not-applicable',
      /ignite/,
    );
  });
});
