import { describe, expect, test } from 'vitest';
import { readHourlyWeather, readWeather, weatherSeries } from 'wildfire-pde/io';
import { expectRefusal, expectWithin, warningCodes } from '../support.js';
import { rasterIn } from './support.js';

const days = (text, options) => readWeather(Buffer.from(text), options);
const hours = (text, options) => readHourlyWeather(Buffer.from(text), options);
const two = (number) => String(number).padStart(2, '0');

/** From 1 July, 00:00, to the end of 3 July. The temperature is the hour, and it rains the day's number each hour. */
const file = (headings, stamp) =>
  [
    `${headings},temp,rh,ws,prec`,
    ...Array.from({ length: 72 }, (_, index) => [1 + Math.floor(index / 24), index % 24]).map(
      ([day, hour]) => `${stamp(day, hour)},${hour},40,10,${day}`,
    ),
  ].join('\n');
const plain = file('yr,mon,day,hr', (day, hour) => `2020,7,${day},${hour}`);
const summary = (read) => read.map(({ date, temperatureC, rainMm }) => [date, temperatureC, rainMm]);
const at = (hour) =>
  [2, 3].map((day) => [`2020-07-0${day}`, hour, (hour + 1) * day + (23 - hour) * (day - 1)]);

describe('hourly rows as days', () => {
  test.each([
    ['an hour', plain, 12],
    ['a time stamp', file('datetime', (day, hour) => `2020-07-0${day}T${two(hour)}:00`), 12],
    [
      'a stamp without its midnight',
      file('time', (day, hour) => `2020-07-0${day}${hour ? ` ${hour}:00` : ''}`),
      12,
    ],
    [
      'am and pm',
      file('Date,Time', (day, hour) => `July ${day} 2020,${hour % 12 || 12}:00 ${hour < 12 ? 'AM' : 'PM'}`),
      12,
    ],
    ['hundreds', file('date,hour', (day, hour) => `2020070${day},${100 * hour}`), 12],
    ['daylight time', file('long,timezone,date,hr', (day, hour) => `-77.4,-4,2020070${day},${hour}`), 13],
    ['UTC', file('lon,date', (day, hour) => `-120,2020-07-0${day}T${two(hour)}:00Z`), 20],
  ])('with %s give noon and the rain of 24 hours', (_, text, noon) =>
    expect(summary(days(text))).toEqual(at(noon)),
  );

  test('take the hour of noon, and a first day with all its rain', () => {
    expect(summary(days(plain, { noonHour: 13, from: '2020-07-03' }))).toEqual(at(13).slice(1));
  });

  test('run on through a change of the clock', () => {
    const stamp = (day, hour) =>
      day < 2
        ? `2020-07-01T${two(hour)}:00-08:00`
        : new Date(Date.UTC(2020, 6, day, hour + 1)).toISOString().replace(':00.000Z', '-07:00');
    expect(summary(days(file('datetime', stamp)))).toEqual(at(12));
  });

  test.each([
    [
      plain.replace(/2020,7,2,3,.*\n/, ''),
      /row 29, column 4 \(hr\): the rows between 2020-07-02T02:00 and 2020-07-02T04:00 are missing/,
    ],
    [plain.replace(/2020,7,2,12,.*\n/, ''), /between 2020-07-02T11:00 and 2020-07-02T13:00 are missing/],
    [plain.replace('2020,7,2,3,', '2020,7,2,2,'), /2020-07-02T02:00 is repeated/],
    [plain.replace('2020,7,2,3,', '2020,7,2,25,'), /"25" is not a time of day/],
    [plain.replace('7,2,3,3,40,10,2', '7,2,3,3,40,10,'), /row 29, column 8 \(prec\): the value is missing/],
    [file('date', (day, hour) => `2020-07-0${day}T${two(hour)}:00Z`), /in UTC.*noonHour/],
    [plain.split('\n').slice(0, 20).join('\n'), /no 24 hours.*readHourlyWeather/],
  ])('are refused where the day would be wrong (%#)', (text, message) =>
    expectRefusal(() => days(text), 'invalid-file', message),
  );
});

test('bearings in tens of degrees, fog, and n/a in optional columns', () => {
  const read = days(
    'date,lat,temp,rh,ws,prec,Wind Dir (10s deg)\n20200701,n/a,9,100.01,9,0,27\n20200702,45,9,99,9,0,n/a',
  );
  expect(read.map((day) => [day.latitude, day.humidityPercent, day.windFromDegrees])).toEqual([
    [45, 100, 270],
    [45, 99, undefined],
  ]);
  expect(read.warnings).toEqual([
    { code: 'humidity-above-100', message: expect.stringMatching(/Row 2.*100.01/) },
  ]);
});

const stream = `RAWS_ELEVATION: 2400
RAWS_UNITS: English
RAWS: 2
Year  Mth  Day  Time  Temp  RH  HrlyPcp  WindSpd  WindDir  CloudCov
2020  7    29   0     68    30  0.00     10       270      0
2020  7    29   100   50    45  0.10     5        180      50
`;

describe('every hour', () => {
  test('of a FARSITE weather stream', () => {
    const first = {
      time: '2020-07-29T00:00',
      temperatureC: 20,
      humidityPercent: 30,
      rainMm: 0,
      windKmh: 16.09344,
      windFromDegrees: 270,
      windHeight: '20ft',
      cloudPercent: 0,
    };
    for (const text of [
      stream,
      stream
        .replace(/Year.*\n/, '')
        .replace(/ {2,}/g, '\t')
        .replaceAll('\n', '\r\n'),
    ])
      expect(hours(text)).toEqual([
        first,
        expect.objectContaining({ time: '2020-07-29T01:00', rainMm: 2.54 }),
      ]);
    expect(hours(stream.replace('English', 'METRIC').replace('68', '28'))[0]).toEqual({
      ...first,
      temperatureC: 28,
      windKmh: 10,
      windHeight: undefined,
    });
    expectRefusal(() => hours(stream.replace('RAWS: 2', 'RAWS: 3')), 'invalid-file', /promises 3.*truncated/);
    expectRefusal(
      () => hours(stream.replace('45  ', '')),
      'invalid-file',
      /readHourlyWeather: row 6 should have the 10 values/,
    );
    expectRefusal(() => hours(stream.replace(/RAWS_UNITS.*/, '')), 'invalid-file', /does not state its unit/);
  });

  test("of Cell2Fire's files", () => {
    const canadian = hours(
      'Scenario,datetime,APCP,TMP,RH,WS,WD,FFMC\nA,2001-10-16 13:00,0,17,20,21,235,90\nA,2001-10-16 14:00,0.5,16,22,25,240,90',
    );
    expect(canadian[1]).toEqual({
      time: '2001-10-16T14:00',
      rainMm: 0.5,
      temperatureC: 16,
      humidityPercent: 22,
      windKmh: 25,
      windFromDegrees: 240,
    });
    expect(canadian.warnings).toEqual([]);
    const winds = hours(
      'Instance,datetime,WS,WD,FireScenario\nA,2001-10-16 13:00,21,235,2\nA,2001-10-16 13:00,25,240,2',
    );
    expect(winds[1]).toEqual({ time: '2001-10-16T14:00', windKmh: 25, windFromDegrees: 240 });
    expect(warningCodes(winds)).toEqual(['suspicious-file', 'wind-convention']);
  });

  test('with a short gap draws a warning, and with a long one is refused', () => {
    expect(warningCodes(hours(plain.replace(/2020,7,2,3,.*\n/, ''), { rain: 'amount' }))).toEqual([
      'weather-gap',
    ]);
    expectRefusal(() => hours(plain.replace(/2020,7,2,[3-6],.*\n/g, '')), 'invalid-file', /are missing/);
  });
});

describe('the weather of a run', () => {
  const steady = (change) =>
    Array.from({ length: 72 }, (_, hour) => ({
      time: `2020-07-0${1 + Math.floor(hour / 24)}T${two(hour % 24)}:00`,
      temperatureC: 25,
      humidityPercent: 20,
      windKmh: 20.7,
      windFromDegrees: 180,
      ...change?.(hour),
    }));
  const options = { north: 'grid', start: '2020-07-02T00:30', until: 7200 };

  test('has the wind at 20 ft, from true north, at times from the start', async () => {
    const north = await rasterIn('EPSG:5070', [1_842_030, 2_608_380], 30, [2, 2], 1);
    const { wind } = weatherSeries(steady(), { ...options, north });
    expect(wind.times).toEqual([-1800, 1800, 5400, 9000]);
    expect(wind.values[0]).toEqual([-0.244, 0.9698].map((part) => expect.closeTo(5 * part, 3)));
    expect(
      weatherSeries(
        steady(() => ({ windHeight: '20ft' })),
        options,
      ).wind.values[0],
    ).toEqual([0, expect.closeTo(5.75, 9)]);
  });

  test('dries each class after rain with its own time lag', () => {
    const { moisture } = weatherSeries(
      steady((hour) => ({ rainMm: hour > 0 && hour <= 24 ? 2 : 0 })),
      { ...options, until: 36_000 },
    );
    // The Wood Handbook has 4.4% for wood at 25 °C and 20%.
    const dry = weatherSeries(steady(), options).moisture.dead100h.values[0];
    expectWithin(dry, 0.044, 0.04);
    for (const lag of [1, 10, 100]) {
      const wet = 0.35 + (dry - 0.35) * Math.exp(-24 / lag);
      moisture[`dead${lag}h`].values.forEach((value, hour) =>
        expectWithin(value, dry + (wet - dry) * Math.exp(-hour / lag), 1e-9),
      );
    }
  });

  test('follows a humidity that changes, as small steps do', () => {
    const humidity = (hour) => 30 + 15 * Math.sin(hour / 4);
    const { values } = weatherSeries(
      steady((hour) => ({ humidityPercent: humidity(hour) })),
      options,
    ).moisture.dead1h;
    const equilibrium = (hour) => (2.22749 + 0.160107 * humidity(hour) - 0.01478 * 77) / 100;
    let moisture = equilibrium(0);
    for (let step = 0; step < 24_000; step++) moisture += (equilibrium(step / 1000) - moisture) / 1000;
    expectWithin(values[0], moisture, 0.002);
  });

  test.each([
    [steady(), { until: 1e6 }, /but the weather only from 2020-07-01T00:00 to 2020-07-04T00:00/],
    [steady(), { north: undefined }, /north must be the raster/],
    [steady(), { start: '2 July' }, /start must be a time such as/],
    [steady(() => ({ windFromDegrees: undefined })), {}, /2020-07-02T00:00 has no direction/],
    [steady(() => ({ humidityPercent: undefined })), {}, /moisture.dead1h must be given.*no humidity/],
    [steady((hour) => ({ station: hour < 9 ? 'A' : 'B' })), {}, /Read one station/],
  ])('is refused where it is not known (%#)', (rows, more, message) =>
    expectRefusal(() => weatherSeries(rows, { ...options, ...more }), 'invalid-value', message),
  );
});
