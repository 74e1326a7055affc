import { describe, expect, test } from 'vitest';
import { readHourlyWeather, readSolarWeather, readWeather, weatherSeries } from 'wildfire-pde/io';
import { expectRefusal, expectWithin, warningCodes } from '../support.js';

const hours = (text, options) => readHourlyWeather(Buffer.from(text), options);
const mph = 0.44704;

/** Rows from 1 August 2024, 00:00. */
const table = (head, row, count = 48) =>
  [
    head,
    ...Array.from({ length: count }, (_, index) =>
      row(new Date(Date.UTC(2024, 7, 1, index)).toISOString().slice(0, 16), index),
    ),
  ].join('\n');

function windAt20ft(rows) {
  const moisture = { dead1h: 0.06, dead10h: 0.07, dead100h: 0.08 };
  const { wind } = weatherSeries(rows, { north: 'grid', until: 0, windFromDegrees: 0, moisture });
  return Math.hypot(...wind.values[0]);
}

const synoptic = (rain) => `# STATION: RIDGE
# LATITUDE: 46.5
# LONGITUDE: -114.1
# ELEVATION [ft]: 5000
Station_ID,Date_Time,air_temp_set_1,relative_humidity_set_1,wind_speed_set_1,wind_direction_set_1,wind_gust_set_1,${rain}
,,Fahrenheit,%,Miles/hour,Degrees,Miles/hour,Inches
RIDGE,08/13/2024 12:00 MDT,86,15,10,250,20,3.10
RIDGE,08/13/2024 13:00 MDT,86,15,10,250,20,3.30`;

describe("the wind's height", () => {
  const ninja = (height, unit) =>
    `"Station_Name","Height","Height_Units(meters,feet)","Speed","Speed_Units(mph,kph,mps,kts)","Direction(degrees)","date_time
RIDGE,${height},${unit},5,mps,250,2024-08-01T03:01:00Z`;
  const at = (heading, speed) => `time,${heading}\n2024-08-01T12:00,${speed}`;

  test.each([
    [
      'FW21 in miles',
      'DateTime,WindSpeed(mph),WindAzimuth(degrees)\n2024-08-01T12:00:00-07:00,10,90',
      10 * mph,
    ],
    [
      'FW21 in km',
      'DateTime,WindSpeed(kph),WindAzimuth(degrees)\n2024-08-01T12:00:00-07:00,36,90',
      10 / 1.15,
    ],
    ['WindNinja in metres', ninja(6.0959, 'meters'), 5],
    ['WindNinja in feet', ninja(33, 'feet'), 5 / 1.15],
    ['a heading in feet', at('20-ft Wind Speed (mph)', 10), 10 * mph],
    ['a heading of 2 m', at('wind_speed_2m (m/s)', 4), (4 * Math.log(6.096 / 0.03)) / Math.log(2 / 0.03)],
    [
      'a heading of 80 m',
      at('Wind speed at 80 m (m/s)', 9),
      ((9 / 1.15) * Math.log(10 / 0.03)) / Math.log(80 / 0.03),
    ],
    ['a note', `# Anemometer height: 20 ft\n${at('Wind (m/s)', 4)}`, 4],
    ['no word of it', at('Wind (m/s)', 4), 4 / 1.15],
  ])('is taken from %s', (_, text, expected) => expectWithin(windAt20ft(hours(text)), expected, 1e-9));

  test('is 20 ft in a stream whose miles are only told', () => {
    const units = { wind: 'mph', temperature: 'F', rain: 'in' };
    const rows = hours('RAWS_ELEVATION: 1000\nRAWS: 1\n2021 8 3 1300 88 14 0 10 270 0', { units });
    expectWithin(windAt20ft(rows), 10 * mph, 1e-9);
    expect(rows.site.elevation).toBe(304.8);
  });

  test("is asked for in Synoptic's files", () => {
    const text = synoptic('precip_accum_set_1');
    expect(warningCodes(hours(text))).toEqual(['wind-height']);
    const told = hours(text, { windHeight: '20ft' });
    expect([told.warnings, told.windHeight]).toEqual([[], { metres: 6.096, isAssumed: false }]);
    expectWithin(windAt20ft(told), 10 * mph, 1e-9);
  });

  test('draws a warning from the daily reader', () => {
    const text = 'date,temp,rh,wind_speed_2m (m/s),prec\n2024-08-01,20,30,4,0';
    expect(readWeather(Buffer.from(text)).warnings[0].message).toMatch(/at 2 m.*46% stronger/);
  });

  test('must not change within a station', () =>
    expectRefusal(
      () => hours(`${ninja(10, 'meters')}\nRIDGE,2,meters,5,mps,250,2024-08-01T04:01:00Z`),
      'invalid-file',
      /row 3, column 2 \(Height\)/,
    ));
});

describe('the exports of US stations', () => {
  test('from Synoptic', () => {
    const rows = hours(synoptic('precip_accum_set_1'));
    expect(rows[1]).toMatchObject({ time: '2024-08-13T13:00', temperatureC: 30, windFromDegrees: 250 });
    expect(rows.map(({ rainMm }) => rainMm)).toEqual([0, 5.08]);
    expect(rows.site).toEqual({ latitude: 46.5, longitude: -114.1, elevation: 1524, utcOffsetHours: -6 });
    expect(rows.columns.ignored).toEqual(['wind_gust_set_1']);
    expectWithin(hours(synoptic('precip_accum_one_hour_set_1'))[1].rainMm, 3.3 * 25.4, 1e-9);
  });

  test('from airports, whose rain of the past hour is counted once', () => {
    const rows = hours(`station,valid(UTC),tmpf,relh,drct,sknt,p01i
MSO,2024-08-01 11:53,68,40,M,0,T
MSO,2024-08-01 12:23,68,40,270,10,0.10
MSO,2024-08-01 12:53,68,40,270,10,0.10`);
    expect(rows.map(({ rainMm }) => rainMm)).toEqual([0, 1.27, 1.27]);
    expect([rows[1].temperatureC, rows[1].windKmh, rows.site.utcOffsetHours]).toEqual([20, 18.52, 0]);
  });

  test('in FW21, with their sunshine', () => {
    const [hour] = hours(
      'DateTime,Temperature(F),RelativeHumidity(%),Precipitation(in),WindSpeed(mph),WindAzimuth(degrees),SolarRadiation(W/m2),GustAzimuth(degrees)\n' +
        '2024-07-01T12:00:00-07:00,86,20,0,10,265,810,280',
    );
    expect(hour).toMatchObject({ windFromDegrees: 265, global: 810, windHeight: '20ft' });
  });

  test('in fixed columns are called by their name', () =>
    expectRefusal(() => hours('W13241513202408011300R0 86 15250 10'), 'invalid-file', /FW13/));
});

describe('rain', () => {
  const gauge = (heading, value, humidity = 15) =>
    table(
      `date,Temp (C),RH (%),Wind (km/h),${heading}`,
      (time, at) => `${time},30,${humidity},10,${value(at)}`,
    );
  const fallen = (rows) => rows.reduce((total, { rainMm }) => total + rainMm, 0);

  test.each([
    ['with one shower', (at) => (at < 6 ? 210 : 213), 3],
    ['that never changes', () => 210, 0],
    ['that wavers', (at) => (at < 30 ? 210 : 213) - (at % 8 === 7 ? 0.25 : 0), 3],
    ['that starts again each day', (at) => (at % 24 < 3 ? at % 24 : 3), 6],
    ['of a gauge that is drained', (at) => (at < 6 ? 210 : at < 30 ? 213 : 100), 3],
  ])('as a running total %s is differenced, with a warning', (_, value, expected) => {
    const rows = hours(gauge('Precip (mm)', value));
    expect(fallen(rows)).toBeCloseTo(expected, 9);
    expect(warningCodes(rows)).toEqual(['rain-total']);
  });

  test('needs no warning if its heading or an option calls it a total', () => {
    const value = (at) => 5 + at;
    for (const rows of [
      hours(gauge('Accumulated Rain (mm)', value)),
      hours(gauge('Rain (mm)', value), { rain: 'total' }),
    ])
      expect([fallen(rows), rows.warnings]).toEqual([47, []]);
    expect(readWeather(Buffer.from(gauge('Accumulated Rain (mm)', value)))[0].rainMm).toBe(24);
  });

  test('that may be a total in moist air is kept, with a warning', () => {
    const rows = hours(gauge('Rain (mm)', () => 2, 90));
    expect([fallen(rows), warningCodes(rows)]).toEqual([96, ['rain-total']]);
  });

  test('is not differenced for its heading alone', () => {
    const showers = hours(gauge('Accumulated Rain (mm)', (at) => [0, 2, 3, 1, 0, 0][at % 6], 90));
    expect([fallen(showers), warningCodes(showers)]).toEqual([48, ['rain-total']]);
    const rain = 'Accumulated 24 h';
    const daily = `date,temp,rh,ws,${rain}\n2024-08-01,20,30,4,2\n2024-08-02,20,30,4,5`;
    expect(readWeather(Buffer.from(daily), { columns: { rain } }).map(({ rainMm }) => rainMm)).toEqual([
      2, 5,
    ]);
    const rolling = hours(
      gauge(rain, (at) => (at >= 10 && at < 34 ? 6 : 0)),
      { columns: { rain } },
    );
    expect([fallen(rolling), warningCodes(rolling)]).toEqual([6, ['rain-total']]);
  });

  test('of a wet day is left alone', () => {
    const rows = hours(gauge('total_precipitation (mm)', (at) => [0.1, 0.1, 1.4, 2, 0.6, 0.1][at % 6], 95));
    expect(fallen(rows)).toBeCloseTo(34.4, 9);
    expect(rows.warnings).toEqual([]);
  });

  test.each([
    ['Pressure', 900, /no column of rain/],
    ['PPT_1', 0, /Column 5 \(PPT_1\) may be the rain/],
    ['Rain (mm)', 'NA', /has no values/],
  ])('is missed beside %s', (heading, value, message) => {
    const [warning] = hours(gauge(heading, () => value)).warnings;
    expect(warning).toMatchObject({ code: 'no-rain', message: expect.stringMatching(message) });
  });
});

describe("Open-Meteo's time zone", () => {
  const file = (seconds, zone) =>
    Buffer.from(
      `latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n45,-120.2,650,${seconds},${zone},X\n\n` +
        table(
          'time,temperature_2m (°C),relative_humidity_2m (%),rain (mm),precipitation (mm),wind_speed_10m (mp/h),shortwave_radiation (W/m²),cloud_cover (%)',
          (time, at) => `${time},${at % 24},30,0,0,10,0,25`,
        ),
    );

  test.each([
    [0, 'GMT', 20],
    [-25200, 'America/Los_Angeles', 13],
  ])('of %i s puts noon in its place', (seconds, zone, noon) => {
    expect(readWeather(file(seconds, zone)).at(-1).temperatureC).toBe(noon);
    expect(readSolarWeather(file(seconds, zone)).utcOffsetHours).toBe(seconds / 3600);
    const rows = readHourlyWeather(file(seconds, zone));
    expect(rows.site).toEqual({
      latitude: 45,
      longitude: -120.2,
      elevation: 650,
      utcOffsetHours: seconds / 3600,
    });
    expect(rows[0].cloudPercent).toBe(25);
  });
});

describe("FARSITE's files", () => {
  const winds = 'ENGLISH\n12 31 0 10 270 0\n12 31 600 5 180 50\n1 1 0 8 90 100\n';
  const days = 'ENGLISH\n12 31 10 400 1600 50 86 80 20 1000 1200 1400\n1 1 0 400 1600 50 86 80 20 1000\n';

  test('of wind keep each wind until the next, and run into the new year', () => {
    const rows = hours(winds, { year: 2023 });
    expect(rows).toHaveLength(25);
    expect(rows[5]).toEqual({
      time: '2023-12-31T05:00',
      windKmh: 16.09344,
      windHeight: '20ft',
      windFromDegrees: 270,
      cloudPercent: 0,
    });
    expect(rows[24]).toMatchObject({ time: '2024-01-01T00:00', windFromDegrees: 90 });
    expectWithin(
      windAt20ft(hours(winds.replace('ENGLISH', 'METRIC'), { year: 2023 })),
      10 / 3.6 / 1.15,
      1e-9,
    );
  });

  test('of days give the air along a cosine, and the rain in its hours', () => {
    const rows = hours(winds, { year: 2023, daily: Buffer.from(days) });
    const air = (hour) =>
      [rows[hour].temperatureC, rows[hour].humidityPercent].map((value) => +value.toFixed(9));
    expect([4, 8, 10, 16].map(air)).toEqual([
      [10, 80],
      [15, 65],
      [20, 50],
      [30, 20],
    ]);
    expect(rows.slice(12, 16).map(({ rainMm }) => rainMm)).toEqual([0, 1.27, 1.27, 0]);
    expect([rows.site.elevation, rows.warnings]).toEqual([304.8, []]);
  });

  test('may both be sections of an inputs file', () => {
    const section = (key, text, count) => `${key}: ${count}\n${key}_UNITS: ${text}\n`;
    const both = section('WEATHER_DATA', days, 2) + section('WIND_DATA', winds, 3);
    expect(hours(both, { year: 2023 })).toEqual(hours(winds, { year: 2023, daily: Buffer.from(days) }));
  });

  test.each([
    [winds, {}, /\.wnd.*year/],
    [days, { year: 2023 }, /\.wtr.*no wind/],
    [winds.replace(' 180', ''), { year: 2023 }, /row 3 of the \.wnd file/],
    [
      winds,
      { year: 2023, daily: Buffer.from(days.replace('50 86', '86 50')) },
      /row 2 of the \.wtr file is impossible/,
    ],
    [
      winds,
      { year: 2023, daily: Buffer.from(days.replace('1 1 0', '1 3 0')) },
      /row 3 of the \.wtr file is not the day after/,
    ],
  ])('are refused with the place and the cause (%#)', (text, options, message) =>
    expectRefusal(() => hours(text, options), 'invalid-file', message),
  );

  test('of inputs give their burn periods, above the weather or below it', () => {
    const periods = 'FARSITE_BURN_PERIODS: 2\n08 02 1200 1959\n08 03 900 2400\n\n';
    const stream = 'RAWS_UNITS: Metric\nRAWS_ELEVATION: 900\nRAWS: 1\n2024 8 2 1200 30 20 0 15 270 0\n';
    const more =
      'FARSITE_START_TIME: 08 02 1200\nFARSITE_END_TIME: 08 03 2000\nFOLIAR_MOISTURE_CONTENT: 90\n';
    for (const text of [periods + stream + more, more + stream + periods]) {
      const { burnPeriods, runPeriod, foliarMoisture, site } = hours(text);
      expect(burnPeriods).toEqual([
        { start: '2024-08-02T12:00', end: '2024-08-02T19:59' },
        { start: '2024-08-03T09:00', end: '2024-08-04T00:00' },
      ]);
      expect([runPeriod.end, foliarMoisture, site.elevation]).toEqual(['2024-08-03T20:00', 0.9, 900]);
    }
    expectRefusal(
      () => hours(periods.replace('1959', '1975') + stream),
      'invalid-file',
      /row 2 should be a burn period/,
    );
  });

  test('of inputs hand their burn periods to a law', () => {
    const rows = hours(
      `FARSITE_BURN_PERIODS: 1\n08 02 1230 1400\nRAWS_UNITS: Metric\n${[10, 11, 12, 13, 14].map((hour) => `2024 8 2 ${hour}00 30 20 0 15 270 0\n`).join('')}`,
    );
    const options = { north: 'grid', start: '2024-08-02T12:00', until: 7200 };
    expect(weatherSeries(rows, options).burnPeriods).toEqual([[1800, 7200]]);
    expect(weatherSeries([...rows], options)).not.toHaveProperty('burnPeriods');
    expectRefusal(
      () => weatherSeries(rows, { north: 'grid', until: 600 }),
      'invalid-value',
      /first starts at 2024-08-02T12:30/,
    );
  });
});
