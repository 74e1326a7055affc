import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createField, createGrid, fuelBed, moisture, reisch2024, RunError } from 'wildfire-pde';
import { levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import { conditionFuel, litterMoisture, sunPosition } from 'wildfire-pde/fuel';
import { encodeGeoTiff, fromLonLat, readRaster, toLonLat } from 'wildfire-pde/io';
import { clearDays } from '../../../examples/clear-days.js';
import { castShadows } from '../../../src/models/fuel/diurnal/shadows.js';
import { expectRefusal, expectRejection, expectWithin, run, total, warningCodes } from '../../support.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const weather = clearDays();
const changed = (change) => ({
  ...weather,
  hours: weather.hours.map((hour, index) => ({ ...hour, ...change(hour, index) })),
});
const time = '2020-10-04T14:00';
const radians = Math.PI / 180;

test("the sun is where NREL's algorithm, which the NSRDB uses, and the solstice put it", () => {
  // The worked example of Reda and Andreas (2004).
  const golden = sunPosition({
    time: '2003-10-17T12:30:30-07:00',
    latitude: 39.742476,
    longitude: -105.1786,
  });
  expect(Math.abs(golden.zenithDegrees - 50.11162)).toBeLessThan(0.02);
  expect(Math.abs(golden.azimuthDegrees - 194.34024)).toBeLessThan(0.02);
  // On 21 June 2017 the sun stood over 23.435° N, and crossed the meridian of Greenwich at 12:01:50.
  for (const latitude of [-50, 0, 40, 80]) {
    for (const hours of [-5, -2, 0, 3]) {
      const place = latitude * radians;
      const sun = 23.435 * radians;
      const zenith =
        Math.acos(
          Math.sin(place) * Math.sin(sun) + Math.cos(place) * Math.cos(sun) * Math.cos(15 * hours * radians),
        ) / radians;
      const found = sunPosition({
        time: new Date(Date.UTC(2017, 5, 21, 12 + hours, 1, 50)),
        latitude,
        longitude: 0,
      });
      if (zenith < 80) expect(Math.abs(found.zenithDegrees - zenith)).toBeLessThan(0.1);
    }
  }
  expectRefusal(() => sunPosition({ time, latitude: 45, longitude: 0 }), 'invalid-value', /with its zone/);
});

describe('litter in given air', () => {
  test.each([
    [0.3, 0.08096],
    [0.5, 0.11002],
    [0.9, 0.20917],
  ])("at a humidity of %d it comes to Nelson's %d, alone and in a bed", async (humidity, equilibrium) => {
    expect(
      litterMoisture({ moisture: 0.3, airTemperature: 293.15, humidity, until: 1e6 }).moisture,
    ).toBeCloseTo(equilibrium, 5);
    const still = changed(() => ({
      temperatureC: 20,
      humidityPercent: 100 * humidity,
      direct: 0,
      diffuse: 0,
    }));
    const bed = await conditionFuel({
      weather: still,
      moisture: equilibrium + 0.01,
      surface: {
        layers: [{ thickness: 0.001, conductivity: 1, density: 100, specificHeat: 1000 }],
        below: 'insulated',
      },
    });
    expect(bed.moisture.get(0, 0)).toBeCloseTo(equilibrium, 4);
  });

  test('near 0.11 it relaxes in 2690 s, and 2% more because evaporation cools it', () => {
    const { trajectory } = litterMoisture({
      moisture: 0.1101,
      airTemperature: 293.15,
      humidity: 0.5,
      until: 3000,
      saveAt: [1000, 2000, 3000],
    });
    const [first, second, third] = trajectory.moisture;
    // By linearising: λ g_m ρ H q_sat′ / (ρ c_p g), with q_sat′/q_sat = 0.062 and H′/H = 0.0024 per K.
    const cooling = (2.45e6 * 0.0006 * 0.5 * 0.01439 * 0.0644) / (1004.5 * 0.0312);
    expectWithin(1000 / Math.log((first - second) / (second - third)), 2690 * (1 + cooling), 0.003);
  });

  test('in air without vapour it dries to nothing, and no further', () => {
    const { moisture: left } = litterMoisture({
      moisture: 0.1,
      airTemperature: 330,
      humidity: 0,
      until: 1e6,
    });
    expect(left).toBeCloseTo(0, 8);
    expectRefusal(
      () => litterMoisture({ moisture: 0.1, airTemperature: 20, humidity: 0.5, until: 1 }),
      'invalid-value',
      /in K/,
    );
  });
});

describe('level ground', () => {
  test('keeps its water through any weather', async () => {
    const cases = fc.record({
      rain: fc.array(fc.oneof(fc.constant(0), between(0, 1), between(0, 40)), {
        minLength: 1,
        maxLength: 9,
      }),
      wind: between(0, 80),
      dryness: between(0.03, 1.2),
      layers: fc.integer({ min: 1, max: 8 }),
      depth: between(0.005, 0.1),
      start: between(0, 2),
      timeStep: between(600, 3600),
      law: fc.constantFrom('nusseltJurges', 'mcAdams', 'simpleCombined', 'tarp', 'doe2'),
    });
    const property = fc.asyncProperty(
      cases,
      async ({ rain, wind, dryness, layers, depth, start, timeStep, law }) => {
        const showers = changed((hour, index) => ({
          rainMm: rain[index - 30] ?? 0,
          windKmh: wind,
          humidityPercent: dryness * hour.humidityPercent,
        }));
        const surface = { litter: { layers, depth }, convection: { law } };
        const { water, history } = await conditionFuel({
          weather: showers,
          moisture: start,
          timeStep,
          surface,
        });
        expect(water.rain).toBeCloseTo(total(rain), 9);
        expect(water.evaporated + water.drained + water.gained).toBeCloseTo(water.rain, 8);
        expect(Math.min(...history.mean.moisture)).toBeGreaterThanOrEqual(0);
        expect(Math.max(...history.mean.moisture)).toBeLessThan(4);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 12 });
  });

  test('in a downpour, soaks up 1 − 1/e of what it lacks of saturation in each hour', async () => {
    // Nothing evaporates, and no liquid clings, so dm/dt = (1.4 − m) per hour is all that is left.
    const { history } = await conditionFuel({
      weather: changed(() => ({ rainMm: 20, direct: 0, diffuse: 0 })),
      start: '2020-10-01T00:00',
      time: '2020-10-01T04:00',
      moisture: 0.1,
      surface: { litter: { surfaceConductance: 0, storage: 0 } },
    });
    for (const hours of [0.5, 1, 2, 4]) {
      const found = history.mean.moisture[history.time.indexOf(3600 * hours)];
      expect(found).toBeCloseTo(1.4 - 1.3 * Math.exp(-hours), 10);
    }
  });

  test('is hardly changed by more layers and shorter steps, with or without rain', async () => {
    for (const [rainMm, tolerance] of [
      [0, 0.002],
      [1, 0.1],
    ]) {
      const wet = changed((_, index) => ({ rainMm: index >= 40 && index < 44 ? rainMm : 0 }));
      const [usual, fine] = await Promise.all(
        [{}, { timeStep: 100, surface: { litter: { layers: 12 } } }].map((more) =>
          conditionFuel({ weather: wet, time, ...more }),
        ),
      );
      const misses = usual.history.time.flatMap((seconds, step) =>
        seconds < 86_400
          ? []
          : [Math.abs(usual.history.mean.moisture[step] - fine.history.mean.moisture[seconds / 100])],
      );
      // The last twelve hours have steps of half the length.
      expect(Math.max(...misses.slice(-44))).toBeLessThan(tolerance);
      expect(Math.max(...misses)).toBeLessThan(2 * tolerance);
      expect(Math.abs(usual.temperature.get(0, 0) - fine.temperature.get(0, 0))).toBeLessThan(0.7);
    }
  });

  test("bare soil answers the air's daily wave as a deep solid does", async () => {
    const dark = changed((_, index) => ({
      temperatureC: 16 + 2 * Math.cos((Math.PI * index) / 12),
      direct: 0,
      diffuse: 0,
      windKmh: 0,
    }));
    const { history } = await conditionFuel({
      weather: dark,
      start: '2020-10-01T00:00',
      timeStep: 200,
      surface: { litter: false },
    });
    const transfer = 5.7 + 4 * 0.95 * 5.670374e-8 * 289.15 ** 3;
    const admittance = Math.sqrt((0.3 * 1600 * 800 * Math.PI) / 86_400);
    const lastDay = history.mean.surfaceTemperature.slice(-432);
    expectWithin(
      (Math.max(...lastDay) - Math.min(...lastDay)) / 4,
      transfer / Math.hypot(transfer + admittance, admittance),
      0.015,
    );
    expect(history.mean.moisture[0]).toBeNaN();
  });

  test('a measured clear sky cools the fuel below the air at night, and wets it', async () => {
    const [black, clear] = await Promise.all(
      [weather, changed(() => ({ longwave: 280 }))].map((each) =>
        conditionFuel({ weather: each, time: '2020-10-04T04:00' }),
      ),
    );
    expect(clear.surfaceTemperature.get(0, 0)).toBeLessThan(clear.history.airTemperature.at(-1) - 1);
    expect(clear.moisture.get(0, 0)).toBeGreaterThan(black.moisture.get(0, 0) + 0.02);
  });

  test('global sunshine alone is split so that level ground gets all of it', async () => {
    const global = changed((_, index) => ({
      direct: undefined,
      diffuse: undefined,
      global: Math.abs((index % 24) - 12) < 4 ? 500 : 0,
    }));
    expectWithin(
      (await conditionFuel({ weather: global, timeStep: 900 })).insolation.get(0, 0),
      3 * 7 * 500 * 3600,
      1e-9,
    );
  });
});

describe('terrain', () => {
  const grid = createGrid({ size: [1000, 1000], cells: [10, 10] });
  const hill = (x, y) => 200 * Math.exp(-((x - 500) ** 2 + (y - 500) ** 2) / 300 ** 2);

  test("a cone's shadow is the one that geometry gives, from any side", () => {
    const map = createGrid({ size: [240, 240], cells: [120, 80], origin: [-120, -120] });
    const heights = createField(map, (x, y) => Math.max(0, 40 - Math.hypot(x, y))).data;
    const lit = new Uint8Array(heights.length);
    for (const azimuth of [0, 20, 45, 100, 170, 215, 270, 325]) {
      const east = Math.sin(azimuth * radians);
      const north = Math.cos(azimuth * radians);
      const reach = 100;
      castShadows(
        map,
        heights,
        [east, north, 40 / reach].map((part) => part / Math.hypot(1, 0.4)),
        lit,
      );
      // The kite between the tip of the shadow and its two tangents to the base.
      const inside = createField(map, (x, y) => {
        const down = -(x * east + y * north);
        const across = Math.abs(x * north - y * east);
        return +(
          across < (reach - down) * Math.tan(Math.asin(0.4)) && across < down * Math.tan(Math.acos(0.4))
        );
      }).data;
      expect(
        total(inside.map((value, cell) => +(value === lit[cell]))) / total(inside),
        `${azimuth}°`,
      ).toBeLessThan(0.08);
    }
  });

  test('a slope gets the beam by the cosine of its angle to the sun, and sees (1 + cos β)/2 of sky', async () => {
    const beam = changed(({ direct }) => ({ direct: direct && 800, diffuse: 0 }));
    const options = {
      weather: beam,
      grid,
      start: '2020-10-02T09:45',
      time: '2020-10-02T10:00',
      moisture: 0.1,
      surface: { albedo: 0 },
    };
    const { insolation, skyView } = await conditionFuel({
      ...options,
      terrain: (x) => 1000 - Math.tan(30 * radians) * x,
    });
    const sun = sunPosition({ time: '2020-10-02T10:00Z', latitude: 45, longitude: 0 });
    const zenith = sun.zenithDegrees * radians;
    const azimuth = sun.azimuthDegrees * radians;
    const cosine =
      Math.cos(zenith) * Math.cos(30 * radians) +
      Math.sin(zenith) * Math.sin(30 * radians) * Math.sin(azimuth);
    for (const value of insolation.data) expectWithin(value, 900 * 800 * cosine, 1e-9);
    expectWithin(skyView.get(3, 3), (1 + Math.cos(30 * radians)) / 2, 1e-12);
  });

  test("a hill's sunny side is warmer and drier, and its maps drive the fire models", async () => {
    const fuel = await conditionFuel({
      weather,
      grid,
      terrain: hill,
      time,
      probes: [[550, 250]],
      saveAt: ['2020-10-04T09:10'],
    });
    const { moisture: dead, temperature, snapshots, history } = fuel;
    expect(dead.get(5, 2)).toBeLessThan(dead.get(5, 7) - 0.02);
    expect(temperature.get(5, 2)).toBeGreaterThan(temperature.get(5, 7) + 10);
    expect(snapshots[0].temperature.get(7, 4)).toBeGreaterThan(snapshots[0].temperature.get(2, 4) + 5);
    expect([history.probes[0].moisture.at(-1), snapshots[0].time, fuel.warnings]).toEqual([
      dead.get(5, 2),
      '2020-10-04T09:10',
      [],
    ]);

    const law = rothermelLaw({ fuelModel: 1, moisture: { dead1h: dead } });
    const [sunny, shaded] = await Promise.all(
      [250, 750].map((y) =>
        levelSetFront(law, { grid, ignition: { center: [550, y], radius: 100 }, until: 2000 }),
      ),
    );
    expect(sunny.burntArea).toBeGreaterThan(shaded.burntArea);
    const needles = { surfaceToVolume: 5700, depth: 0.05, packingRatio: 0.03, particleDensity: 510 };
    for (const model of [
      fuelBed({ ...needles, moisture: dead }),
      reisch2024().with(moisture({ moisture: dead })),
    ])
      expect(run(model, { grid, initial: { temperature }, until: 0 }).temperature.get(5, 2)).toBeCloseTo(
        temperature.get(5, 2),
        9,
      );
  });

  test('holes stay holes, and higher ground is cooler and moister under a lapse rate', async () => {
    const small = createGrid({ size: [5e5, 1], cells: [5, 1] });
    const terrain = createField(small, (x) => (x > 3e5 ? 1000 : 0));
    terrain.set(2, 0, NaN);
    const fuel = await conditionFuel({
      weather: { ...weather, elevation: 0 },
      grid: small,
      terrain,
      time,
      lapseRate: 0.0065,
    });
    expect([fuel.moisture, fuel.skyView, fuel.insolation].map((map) => map.get(2, 0))).toEqual([
      NaN,
      NaN,
      NaN,
    ]);
    expect(fuel.temperature.get(1, 0) - fuel.temperature.get(3, 0)).toBeCloseTo(6.5, 0);
    expect(fuel.moisture.get(3, 0)).toBeGreaterThan(fuel.moisture.get(1, 0) + 0.005);
  });

  test("a raster's own north is allowed for", async () => {
    // In the Albers projection of the United States, the y axis points 16° west of north in Oregon.
    const albers = {
      grid: createGrid({ origin: [-2.1e6, 2.7e6], size: [300, 300], cells: [3, 3] }),
      georeference: { offset: [0, 0], scale: [1, 1], geoKeys: {}, crs: 'EPSG:5070' },
    };
    const middle = [-2.1e6 + 150, 2.7e6 + 150];
    const [longitude, latitude] = toLonLat(albers, middle);
    const north = fromLonLat(albers, [longitude, latitude + 1e-3]).map((part, axis) => part - middle[axis]);
    const values = createField(
      albers.grid,
      (x, y) =>
        200 + (0.5 * ((x - middle[0]) * north[0] + (y - middle[1]) * north[1])) / Math.hypot(...north),
    );
    const terrain = await readRaster(await encodeGeoTiff({ ...albers, values }));
    const morning = {
      weather: { ...weather, longitude, utcOffsetHours: -8 },
      start: '2020-10-02T08:00',
      time: '2020-10-02T09:00',
      moisture: 0.1,
    };
    const [turned, plain] = await Promise.all([
      conditionFuel({ ...morning, terrain }),
      conditionFuel({ ...morning, grid, terrain: (x, y) => 0.5 * y }),
    ]);
    expectWithin(turned.insolation.get(1, 1), plain.insolation.get(5, 5), 0.01);
    expect(warningCodes(await conditionFuel({ ...morning, weather, terrain }))).toEqual(['distant-station']);
  });

  test('a long run reports its progress, and can be cancelled', async () => {
    const controller = new AbortController();
    const large = createGrid({ size: [1000, 1000], cells: [200, 200] });
    const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
    await expectRejection(
      conditionFuel({ weather, grid: large, terrain: hill, onProgress, signal: controller.signal }),
      'aborted',
      /cancelled/,
    );
  });
});

test.each([
  [
    'a gap',
    { weather: { ...weather, hours: weather.hours.toSpliced(50, 1) } },
    /gap from 2020-10-03T01:00 to 2020-10-03T03:00/,
  ],
  [
    'a missing value',
    { weather: changed((_, index) => (index === 60 ? { direct: undefined } : {})) },
    /at 2020-10-03T12:00.* direct .*missing/,
  ],
  ['no time zone', { weather: { ...weather, utcOffsetHours: undefined } }, /time zone.*missing/],
  [
    'a wrong time zone',
    { weather: { ...weather, utcOffsetHours: -7 } },
    /below the horizon. Check its time zone/,
  ],
  ['no sunshine', { weather: changed(() => ({ direct: undefined })) }, /no sunshine/],
  ['hard frost', { weather: changed(() => ({ temperatureC: -30 })) }, /Buck.* from -20 to 60/],
  ['humidity as a fraction', { weather: changed(() => ({ humidityPercent: 0.4 })) }, /in per cent/],
  ['a time beyond the weather', { weather, time: '2020-10-06T00:00' }, /to '2020-10-05T00:00'/],
  ['a lapse rate without a height', { weather, lapseRate: 0.0065 }, /weather.elevation/],
  [
    'litter that would boil',
    {
      weather: changed(() => ({ temperatureC: 60, windKmh: 0, diffuse: 50, longwave: 750 })),
      surface: { albedo: 0, emissivity: 0.3 },
    },
    /from 233 to 373 K/,
  ],
])('%s is refused', (_, options, message) =>
  expectRejection(conditionFuel(options), 'invalid-value', message),
);

test('a short run and frozen rain draw warnings', async () => {
  expect(warningCodes(await conditionFuel({ weather, time: '2020-10-01T06:00' }))).toEqual(['short-spin-up']);
  expect(
    warningCodes(await conditionFuel({ weather: changed(() => ({ temperatureC: -2, rainMm: 0.1 })) })),
  ).toEqual(['outside-range']);
});

test('a conditioning that fails holds its history and snapshots up to the last whole step', async () => {
  const scorching = changed((hour, index) =>
    index > 24 && hour.direct > 300 ? { temperatureC: 60, windKmh: 0, direct: 1400, diffuse: 1000 } : {},
  );
  const options = {
    weather: scorching,
    start: '2020-10-01T00:00',
    saveAt: ['2020-10-01T12:00'],
    timeStep: 900,
  };
  const error = await expectRejection(conditionFuel(options), 'invalid-value', /233 to 373 K/);
  expect(error).toBeInstanceOf(RunError);
  const { time: seconds, history, snapshots } = error.run;
  expect(seconds).toBeGreaterThan(86_400);
  expect(history.time.at(-1)).toBe(seconds);
  const shorter = await conditionFuel({ ...options, time: '2020-10-02T00:00' });
  expect(snapshots.map((each) => each.moisture.get(0, 0))).toEqual([shorter.snapshots[0].moisture.get(0, 0)]);
});
