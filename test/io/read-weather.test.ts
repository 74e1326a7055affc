import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readWeather } from 'wildfire-pde/io';
import { fireWeatherIndex } from 'wildfire-pde/weather';
import { expectRefusal } from '../support.js';

const read = (text, options) => readWeather(typeof text === 'string' ? Buffer.from(text) : text, options);

const clean =
  'id,yr,mon,day,temp,rh,ws,prec\nLévis,2020,2,28,14.5,52,14.25,0.5\nLévis,2020,2,29,-1.5,26,7,0\n';
const days = [
  {
    date: '2020-02-28',
    temperatureC: 14.5,
    humidityPercent: 52,
    windKmh: 14.25,
    rainMm: 0.5,
    station: 'Lévis',
  },
  { date: '2020-02-29', temperatureC: -1.5, humidityPercent: 26, windKmh: 7, rainMm: 0, station: 'Lévis' },
];
const semicolons = clean.replaceAll(',', ';').replaceAll('.', ',');
const [header, first, second] = clean.split('\n');
const dated = (...dates) => `date;temp;rh;ws;prec\n${dates.map((date) => `${date};20;40;10;0`).join('\n')}`;

test.each([
  ['clean', clean],
  ['semicolons and decimal commas', semicolons],
  ['a separator hint', `sep=;\n${semicolons}`],
  ['tabs', clean.replaceAll(',', '\t')],
  ['quoted decimal commas', semicolons.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ',')],
  ['a byte-order mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
  ['Windows-1252', Buffer.from(clean, 'latin1')],
  ['capitals and spaces', clean.replace(header, header.toUpperCase()).replaceAll(',', ' , ')],
  ['titles and empty rows', `Noon weather; temp, wind\n\n${header}\n,,,,,,,\n${first}\n\n${second}\n\n`],
  ['a row of units', `${header}\n,,,,°C,%,km/h,mm\n${first}\n${second}`],
  ['two files joined, latest first', `${header}\n${second}\n${header}\n${first}`],
  ['a station typed in two ways', clean.replace(second, second.toUpperCase())],
  ['comments', `# temp, rh, ws, prec\n${header}\n# dry, windy\n${first}\n########\n${second}`],
  ['headings in a comment', `# ${clean}`],
  ['per cent signs', clean.replace(',52,', ',52%,')],
])('%s', (_, file) => expect(read(file)).toEqual(days));

test("an agency's layout: stations mixed, in any order, with validity flags", () => {
  const file = [
    'weather_date,display_name,temp_valid,temperature,relative_humidity,wind_direction,wind_speed,precipitation,ffmc',
    '20200730,RIVER,True,31,24,210,10,0,94.2',
    '20200729,"PASS, EAST",True,30,22,,12,1.5,',
    '20200729,RIVER,True,28,28,NW,6,0,94.1',
  ].join('\n');
  expect(read(file).map((day) => [day.station, day.date, day.windKmh, day.windFromDegrees])).toEqual([
    ['RIVER', '2020-07-29', 6, 315],
    ['RIVER', '2020-07-30', 10, 210],
    ['PASS, EAST', '2020-07-29', 12, undefined],
  ]);
  expect(read(file, { station: 'river', from: '2020-07-30' })).toHaveLength(1);
  expectRefusal(() => read(file, { station: 'RIVR' }), 'invalid-value', /Did you mean 'RIVER'/);
  expectRefusal(() => read(file.replace('True', 'False')), 'invalid-file', /row 2, column 3 \(temp_valid\)/);
});

test('an id that only counts the rows is no station, and a latitude is kept', () => {
  const result = read(
    'id,lat,date,temp,rh,ws,prec\n1,-35,2020-01-01,20,40,10,0\n2,-35,2020-01-02,20,40,10,0',
  );
  expect(result.map(({ station, latitude }) => [station, latitude])).toEqual([
    [undefined, -35],
    [undefined, -35],
  ]);
});

test.each(['Latitude (deg)', 'Latitude (y)', 'lat_dd', 'Station Latitude'])('%s is a latitude', (heading) => {
  expect(read(`${heading},date,temp,rh,ws,prec\n-35,2020-01-01,20,40,10,0`)[0].latitude).toBe(-35);
});

test("a latitude that is given once holds for all of a station's days", () => {
  const file = 'lat,date,temp,rh,ws,prec\n-35,2020-01-01,20,40,10,0\n,2020-01-02,20,40,10,0';
  expect(read(file).map(({ latitude }) => latitude)).toEqual([-35, -35]);
});

test('a station may be called #12, and a day may be commented out', () => {
  expect(read(clean.replaceAll('Lévis', '#12')).map(({ station }) => station)).toEqual(['#12', '#12']);
  expect(read(dated('2020-07-29', '#2020-07-30'))).toHaveLength(1);
});

test('a bearing that is marked invalid is left out', () => {
  const file =
    'date,temp,rh,ws,prec,wdir_valid,wind_dir_deg\n20200729,9,9,9,0,False,250\n20200730,9,9,9,0,True,270°';
  expect(read(file).map((day) => day.windFromDegrees)).toEqual([undefined, 270]);
});

test.each([
  [dated('20-Jul-29'), { dateOrder: 'ymd' }],
  [dated('29-Jul'), { year: 2020 }],
  [dated('7/29'), { year: 2020 }],
  ['Year,Month,Date,temp,rh,ws,prec\n2020,7,29,20,40,10,0', { columns: { day: 'Date' } }],
])('options complete a date, case %#', (file, options) =>
  expect(read(file, options)[0].date).toBe('2020-07-29'),
);

test('a column that is named keeps the unit of its heading', () => {
  const columns = { temperature: 'tmax_F', wind: 'ws10_m/s', rain: 'total_precip_in' };
  expect(read('date,tmax_F,rh,ws10_m/s,total_precip_in\n2020-07-29,50,50,10,1', { columns })).toMatchObject([
    { temperatureC: 10, windKmh: 36, rainMm: 25.4 },
  ]);
  for (const rain of ['Rain (0.1 mm)', 'Rain (m)', 'rain_tenths_mm']) {
    const file = `date,temp,rh,ws,${rain}\n2020-07-29,20,50,10,12`;
    expectRefusal(
      () => read(file, { columns: { rain } }),
      'invalid-file',
      /column 5.*unit that is not known/,
    );
  }
  expectRefusal(
    () => read('date,temp,rh,ws,prec,gust\n2020-07-29,20,50,10,0,5', { columns: { wind: 'gust' } }),
    'invalid-file',
    /gust\) does not state its unit/,
  );
});

test('the sample of the 1985 report gives its last day', () => {
  const sample = readFileSync(new URL('../fixtures/fwi-1985.csv', import.meta.url));
  expectRefusal(() => read(sample), 'invalid-file', /Pass \{ year \}/);
  expect(fireWeatherIndex(read(sample, { year: 1985 })).at(-1).dc).toBeCloseTo(117.11547, 5);
});

test.each([
  '2020-07-29',
  '20200729',
  '2020/7/29',
  '29/07/2020',
  '7/29/2020',
  '29.7.2020',
  '7/29/20',
  '29-Jul-20',
  'July 29, 2020',
  'Wednesday, 29th July 2020',
  '2020-07-29T12:00:00-08:00',
  '7/29/2020 12:00 PM',
])('the date %s', (text) => expect(read(dated(text))[0].date).toBe('2020-07-29'));

test('another code page is asked for', () => {
  const file = Buffer.from(clean.replaceAll('Lévis', '\xce\xec\xf1\xea'), 'latin1');
  expectRefusal(() => read(file), 'invalid-file', /row 2, column 1.*garbled.*encoding/);
  expect(read(file, { encoding: 'windows-1251' })[0].station).toBe('Омск');
});

test('Windows-1252 is more than Latin-1', () => {
  const named = (bytes) => Buffer.from(clean.replaceAll('Lévis', bytes), 'latin1');
  for (const options of [{}, { encoding: 'windows-1252' }])
    expect(read(named('Val-d\x92Or C\x9cur'), options)[0].station).toBe('Val-d’Or Cœur');
  const tokyo = named('\x93\x8c\x8b\x9e');
  expectRefusal(() => read(tokyo), 'invalid-file', /garbled/);
  expect(read(tokyo, { encoding: 'shift_jis' })[0].station).toBe('東京');
});

test('day and month are never guessed', () => {
  const file = dated('01/02/2024', '02/02/2024');
  expectRefusal(
    () => read(file),
    'invalid-file',
    /row 2.*2024-02-01 or 2024-01-02.*dateOrder: 'dmy' \| 'mdy'/,
  );
  expect(read(file, { dateOrder: 'dmy' })[0].date).toBe('2024-02-01');
  expect(read(dated('12/02/2024', '13/02/2024'))[0].date).toBe('2024-02-12');
});

test('units come from the headings or the options, and are never guessed', () => {
  const file = (headings) => `Date,${headings}\n2020-07-29,50,0.5,10,1`;
  const expected = [{ date: '2020-07-29', temperatureC: 10, humidityPercent: 50, windKmh: 36, rainMm: 25.4 }];
  expect(read(file('Temp (°F),RH (fraction),Wind Speed [m/s],rain_in'))).toEqual(expected);
  const units = { temperature: 'F', humidity: 'fraction', wind: 'm/s', rain: 'in' };
  const columns = { temperature: 't', humidity: 'Feuchte', wind: 'Vent', rain: 'Pluie' };
  expect(read(file('T,Feuchte,Vent,Pluie'), { units, columns })).toEqual(expected);
  for (const [headings, message] of [
    ['temperature,humidity,wind,rain', /column 4 \(wind\) does not state its unit.*wind: 'km\/h'/],
    ['temp,rh,wind_mph,rain', /column 2 \(temp\) does not state its unit/],
    ['temp,rh,ws,prec', /may hold fractions/],
  ])
    expectRefusal(() => read(file(headings)), 'invalid-file', message);
  expectRefusal(
    () => read(file('temp_c,rh,ws,prec'), { units }),
    'invalid-file',
    /units.temperature is 'F', but/,
  );
});

test.each([
  [clean.replace(',52,', ',152,'), /row 2, column 6 \(rh\): 152 is impossible/],
  [clean.replace('-1.5', '-9999'), /row 3, column 5 \(temp\): -9999 is impossible/],
  [`Title\n\n${clean.replace(',0.5', ',')}`, /row 4, column 8 \(prec\): the value is missing/],
  [clean.replace(',7,', ',NA,'), /row 3, column 7 \(ws\): "NA" is not a number/],
  [clean.replace(',28,', ',27,'), /row 3, column 4 \(day\): 2020-02-28 is missing at station "Lévis"/],
  [clean.replace(',28,', ',29,'), /2020-02-29 is repeated.*row 2/],
  [clean.replaceAll('2020', '2021'), /row 3.*no day 2021-2-29/],
  [clean.replace('14.5', '14,5'), /row 2 has more cells/],
  [clean.replace('Lévis', '"Lévis'), /row 2 has a quote/],
  [clean.replace('prec', 'snow'), /no column for the rain/],
  [clean.replace('id', 'temperature'), /could both be the temperature/],
  [dated('13/01/2020', '01/14/2020'), /row 3, column 1 \(date\)/],
  [dated('2020-07-29', '#VALUE!'), /row 3, column 1 \(date\)/],
  [dated('29-Jul'), /pass \{ year \}/],
  ['id,date,temp,rh,ws,prec\n1,20200101,9,9,9,0\n2,20200102,9,9,9,0\n3,20200102,9,9,9,0', /is repeated/],
  ['Lat (°S),date,temp,rh,ws,prec\n35,20200101,9,9,9,0', /degrees north/],
  [header, /no days/],
  ['', /empty/],
  ['PK\x03\x04\x14\0\0', /not text/],
])('a faulty file is refused, case %#', (file, message) => {
  expectRefusal(() => read(file), 'invalid-file', message);
});

test.each(['Total,,41,90,22,1\nMean,,20.5,45,11,0.5', '```'])('the footer %j is no weather', (footer) => {
  const table = 'id,date,temp,rh,ws,prec\nA,2020-07-01,20,40,10,0\nA,2020-07-02,21,50,12,1\n';
  expect(readWeather(Buffer.from(table + footer))).toEqual(readWeather(Buffer.from(table)));
});
