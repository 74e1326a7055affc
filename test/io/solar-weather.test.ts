import { expect, test } from 'vitest';
import { conditionFuel } from 'wildfire-pde/fuel';
import { readSolarWeather } from 'wildfire-pde/io';
import { expectRefusal, warningCodes } from '../support.js';

const read = (lines, options) => readSolarWeather(new TextEncoder().encode(lines.join('\r\n')), options);

/** Made-up values in the layout of the National Solar Radiation Database. */
const nsrdb = [
  'Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,GHI Units,Temperature Units,Wind Speed Units,Version',
  'NSRDB,1,35.5,-110.25,-7,1800,-7,w/m2,c,m/s,v3',
  'Year,Month,Day,Hour,Minute,DHI,GHI,DNI,Clearsky GHI,Wind Speed,Wind Direction,Relative Humidity,Temperature,,',
  '2019,6,2,11,0,90,950,900,999,2.5,200,20,27.5,,',
  '2019,6,2,11,30,95,980,910,999,3,210,19,28,,',
  '2019,6,2,12,0,100,990,915,999,3,210,18,29,,',
  '2019,6,2,12,30,100,990,915,999,3,210,18,29,,',
  '2019,6,2,13,0,100,990,915,999,3,210,18,29,,',
];
const logger = [
  'Time;Air temp (F);RH;Wind speed (mph);Rain (in);Solar radiation (W/m²)',
  '2019-06-02 04:00;50;80;5;0;-3',
  '2019-06-02 05:00;59;70;5;0,1;12,5',
];
const place = { latitude: 35.5, longitude: -110.25 };

test('a file of the NSRDB brings its place, its clock and its units', async () => {
  const weather = read(nsrdb);
  expect(weather).toMatchObject({ ...place, utcOffsetHours: -7, elevation: 1800, windHeight: 2 });
  expect(weather.hours[0]).toEqual({
    time: '2019-06-02T11:00',
    temperatureC: 27.5,
    humidityPercent: 20,
    windKmh: 9,
    windFromDegrees: 200,
    direct: 900,
    diffuse: 90,
    global: 950,
  });
  expect(warningCodes(weather)).toEqual(['assumed-value']);
  expect(
    await read(
      nsrdb.map((line) => line.replaceAll(',', ';').replaceAll('.', ',')),
      { signal: new AbortController().signal },
    ),
  ).toEqual(weather);
  expect((await conditionFuel({ weather })).time).toBe('2019-06-02T13:00');
});

test("a logger's file needs them from the user, from its stamps or from notes above it", () => {
  expectRefusal(() => read(logger), 'invalid-file', /readSolarWeather: .*its latitude/);
  expectRefusal(() => read(logger, place), 'invalid-file', /time zone.*utcOffsetHours/);
  const weather = read(logger, { ...place, utcOffsetHours: -7 });
  expect(weather.hours.map(({ global, rainMm, temperatureC }) => [global, rainMm, temperatureC])).toEqual([
    [0, 0, 10],
    [12.5, 2.54, 15],
  ]);
  expect([weather.windHeight, weather.warnings]).toEqual([10, []]);
  expect(
    read(
      logger.map((line) => line.replace(':00;', ':00-07:00;')),
      place,
    ),
  ).toEqual(weather);
  expect(read(['Latitude:;35,5', 'Longitude:;-110,25', 'UTC offset;-7', ...logger])).toEqual(weather);
});

test.each([
  ['a gap', nsrdb.toSpliced(5, 1), /between 2019-06-02T11:30 and 2019-06-02T12:30 are missing/],
  ['a fill value', nsrdb.with(4, nsrdb[4].replace('910', '-9999')), /row 5, column 8 \(DNI\)/],
  ['an empty time zone', nsrdb.with(1, nsrdb[1].replace('-7,1800', ',1800')), /time zone/],
  [
    'sunshine in another unit',
    nsrdb.with(2, nsrdb[2].replace('GHI,DNI', 'GHI (MJ/m2),DNI (MJ/m2)')),
    /no column of sunshine in W\/m²/,
  ],
])('%s is refused', (_, lines, message) => expectRefusal(() => read(lines), 'invalid-file', message));
