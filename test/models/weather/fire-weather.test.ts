import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deadFuelMoisture, fireWeatherIndex, overwinter } from 'wildfire-pde/weather';
import { distance, expectRefusal, table, total } from '../../support.js';

const pad = (number) => String(number).padStart(2, '0');
const day = (month, temperatureC, humidityPercent, windKmh, rainMm, date = 1) => ({
  date: `1985-${pad(month)}-${pad(date)}`,
  temperatureC,
  humidityPercent,
  windKmh,
  rainMm,
});

// The sample of Van Wagner and Pickett (1985).
const sample = table('fwi-1985.csv');
const season = sample.map((row) =>
  day(row.month, row.temp_c, row.rh_pct, row.wind_kmh, row.rain_mm, row.day),
);
const names = ['ffmc', 'dmc', 'dc', 'isi', 'bui', 'fwi', 'dsr'];
const printed = (row) => names.map((name) => row[name].toFixed(name === 'dsr' ? 2 : 1));

test("all 343 outputs of the report's sample match to their printed digits", () => {
  const results = fireWeatherIndex(season);
  expect(results.flatMap(printed)).toHaveLength(343);
  expect(results.map(printed)).toEqual(sample.map(printed));
  expect(
    distance(Object.values(results[0]), [87.69298, 8.54505, 19.014, 10.85355, 8.49043, 10.09628, 1.62905]),
  ).toBeLessThan(6e-6);
  expect(total(results.map(({ dsr }) => dsr)) / 49).toBeCloseTo(2.67555, 5);
});

test("cffdrs's constant changes 114 of them", () => {
  const expected = sample.flatMap(printed);
  const results = fireWeatherIndex(season, { ffmcScale: 'cffdrs' }).flatMap(printed);
  expect(results.filter((text, index) => text !== expected[index])).toHaveLength(114);
});

test.each([
  [
    [10, 100, 400],
    [7, 25, 30, 15, 5],
    [70.4387, 66.7013, 393.0828, 1.3511, 93.6672, 6.4149],
  ],
  [
    [95, 50, 200],
    [6, 10, 90, 5, 0],
    [83.6461, 50.2922, 205.204, 2.2591, 62.3698, 7.811],
  ],
  [
    [85, 6, 15],
    [1, -10, 50, 10, 0],
    [84.6786, 6, 15, 3.3377, 6, 2.5507],
  ],
  [
    [85, 6, 15],
    [4, -10, 50, 10, 0],
    [84.6786, 6, 15.45, 3.3377, 6.0887, 2.5745],
  ],
])('a step from %j that the sample never takes', ([ffmc, dmc, dc], weather, expected) => {
  const [result] = fireWeatherIndex([day(...weather)], { start: { ffmc, dmc, dc } });
  expect(distance(expected, Object.values(result))).toBeLessThan(1e-4);
});

test.each([
  [30.1, 6.5, -1.6],
  [30, 7.9, -1.6],
  [20, 7.9, 1.4],
  [10, 9, 1.4],
  [-10, 10.1, 1.4],
  [-20, 10.1, 6.4],
  [-30, 11.5, 6.4],
])('January at latitude %s has day lengths %s and %s', (latitude, duff, drought) => {
  const weather = day(1, 20, 50, 10, 0);
  const [result] = fireWeatherIndex([weather], { latitude });
  expect(result.dmc).toBeCloseTo(6 + 1.894e-4 * 21.1 * 50 * duff, 12);
  expect(result.dc).toBeCloseTo(15 + (0.36 * 22.8 + drought) / 2, 12);
  expect(fireWeatherIndex([{ ...weather, latitude }])).toEqual([result]);
});

test("a day without a latitude takes its station's", () => {
  const days = season.map((weather, index) => (index === 3 ? { ...weather, latitude: -35 } : weather));
  expect(fireWeatherIndex(days)).toEqual(fireWeatherIndex(season, { latitude: -35 }));
});

test('any weather gives finite results, dries without rain, and resumes exactly', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const weather = fc.tuple(
    between(-90, 60),
    between(0, 100),
    between(0, 410),
    fc.oneof(fc.constant(0), between(0, 2000)),
  );
  const codes = fc.record({ ffmc: between(0, 101), dmc: between(0, 1000), dc: between(0, 3000) });
  const series = fc.array(weather, { minLength: 2, maxLength: 28 });
  const property = fc.property(series, codes, fc.integer({ min: 1, max: 12 }), (rows, start, month) => {
    const days = rows.map((row, index) => day(month, ...row, index + 1));
    const results = fireWeatherIndex(days, { start });
    results.forEach((result, index) => {
      expect(Object.values(result).every((value) => Number.isFinite(value) && value >= 0)).toBe(true);
      const before = results[index - 1] ?? start;
      if (days[index].rainMm === 0) expect(result.dmc >= before.dmc && result.dc >= before.dc).toBe(true);
    });
    const half = days.length >> 1;
    expect(fireWeatherIndex(days.slice(half), { start: results[half - 1] })).toEqual(results.slice(half));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('stations are separate series, each with its own start', () => {
  const starts = { hill: { ffmc: 70, dmc: 20, dc: 300 }, vale: { ffmc: 90, dmc: 3, dc: 40 } };
  const mixed = season.flatMap((weather) => Object.keys(starts).map((station) => ({ ...weather, station })));
  const results = fireWeatherIndex(mixed, { start: (station) => starts[station] });
  expect(results.filter((_, index) => index % 2 === 1)).toEqual(
    fireWeatherIndex(season, { start: starts.vale }),
  );
});

test('a dry autumn outlasts a dry winter, but not a wet one', () => {
  const autumn = { ffmc: 60, dmc: 30, dc: 300 };
  // Q = 0.75 × 377.893 + 0.75 × 3.94 × 110 = 608.470.
  expect(overwinter(autumn, { precipitationMm: 110 }).dc).toBeCloseTo(109.466, 3);
  expect(overwinter(autumn, { precipitationMm: 0, carryOver: 1 }).dc).toBeCloseTo(300, 10);
  expect(overwinter(autumn, { precipitationMm: 400 })).toEqual({ ffmc: 85, dmc: 6, dc: 15 });
});

test('FFMC gives the water per dry mass', () => {
  expect(distance([85, 90, 95].map(deadFuelMoisture), [0.16299, 0.10831, 0.05717])).toBeLessThan(5e-6);
  expectRefusal(() => deadFuelMoisture(102), 'invalid-value', /from 0 to 101/);
});

test.each([
  [{ humidityPercent: 101 }, /days\[1\].humidityPercent/],
  [{ windKmh: -1 }, /days\[1\].windKmh/],
  [{ rainMm: NaN }, /days\[1\].rainMm/],
  [{ temperatureC: 293 }, /days\[1\].temperatureC/],
  [{ date: '1985-04-31' }, /days\[1\].date must be a date/],
  [{ date: '1985-04-13' }, /1985-04-13 is repeated/],
  [{ date: '1985-04-15' }, /1985-04-14 is missing/],
  [{ date: '1985-04-12' }, /comes after/],
])('%j is refused', (change, message) => {
  expectRefusal(() => fireWeatherIndex([season[0], { ...season[1], ...change }]), 'invalid-value', message);
});
