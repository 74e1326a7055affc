import { expect, test } from 'vitest';
import { fuelBed, scoreSpread } from 'wildfire-pde';
import { readBurns } from 'wildfire-pde/io';
import { expectRefusal } from '../support.js';

const clean = 'name,surfaceToVolume,moisture,wind,speed\nA,5700,0.059,2,0.05\nB,650,0.1,0,0.004\n';
const burns = [
  { name: 'A', speed: 0.05, conditions: { surfaceToVolume: 5700, moisture: 0.059, wind: 2 } },
  { name: 'B', speed: 0.004, conditions: { surfaceToVolume: 650, moisture: 0.1, wind: 0 } },
];

test.each([
  ['clean', clean],
  ['UTF-16 with CRLF', Buffer.from(`\uFEFF${clean.replaceAll('\n', '\r\n')}`, 'utf16le')],
  [
    'a German sheet',
    `sep=;\nBrände 2020;;\n\n${clean.replaceAll(',', ';').replaceAll('.', ',').replace('5700', '5.700')}Mean;1;1;1;1`,
  ],
  ['grouped thousands', clean.replace('5700', '"5,700"')],
  [
    'units in headings',
    'Test,SAV (cm⁻¹),Moisture %,wind_km_h,ROS [m min-1],Notes\nA,57,5.9,7.2,3,fine\nB,6.5,10,0,0.24,',
  ],
  [
    'a row of units',
    'Burn\tsigma\tFMC\tWind speed\tRate of spread\n\t1/mm\t\tm/s\tcm/s\nA\t5.7\t5.9%\t2\t5\nB\t0.65\t10%\t0\t0.4',
  ],
])('reads a file that is %s', (_, contents) => {
  expect(readBurns(contents)).toEqual(burns);
});

test('turns a load into a packing ratio, keeps other numbers, and takes other headings', () => {
  const text = 'year,R,load (t/ha),depth (cm),particleDensity,cooling (W/(m³ K))\n1999,0.1,5,10,500,40';
  expect(readBurns(text, { columns: { speed: 'R' }, ignore: ['year'] })).toEqual([
    {
      name: 'row 2',
      speed: 0.1,
      conditions: { depth: 0.1, particleDensity: 500, cooling: 40, packingRatio: 0.01 },
    },
  ]);
});

const field = `set,fire,surfaceToVolume,liveSurfaceToVolume,depth,deadLoad,liveLoad,particleDensity,deadMoisture,liveMoisture,wind,windHeight,slope,width,speed,spread
heath,A,5000,6000,1,1,0.5,500,0.1,0.9,3,2,-0.02,50,0.3,1
heath,B,5000,6000,1,1,0.5,500,0.1,,3,2,0,,0.2,1
lawn,C,9000,,0.2,0.4,0,500,0.5,,1,,0,20,,0
lawn,D,9000,,0.2,0.4,0,500,0.1,,1,,0,20,,1`;

test('reads sets, empty cells and fires that went out, as the options of fuelBed', async () => {
  const [whole, lacking, out, untimed] = readBurns(field);
  expect(whole).toMatchObject({ set: 'heath', name: 'A', speed: 0.3 });
  expect(whole.conditions).toMatchObject({ packingRatio: 0.002, moisture: 0.1, liveLoad: 0.5, width: 50 });
  expect([whole.conditions.slope, whole.conditions.deadLoad]).toEqual([-0.02, 1]);
  expect([whole.missing, lacking.missing, untimed.missing]).toEqual([
    undefined,
    ['liveMoisture', 'width'],
    ['speed'],
  ]);
  expect(out).toMatchObject({ set: 'lawn', speed: 0, spread: false });
  const { sets, table } = await scoreSpread(fuelBed, [whole, lacking, out, untimed]);
  expect(sets).toMatchObject({ heath: { count: 1 }, lawn: { count: 0, spreadAgreement: 1 } });
  const level = await scoreSpread(fuelBed, readBurns(field.replace('-0.02', '0')).slice(0, 1));
  expect(table[0].predicted).toBeLessThan(level.table[0].predicted);
  expect(readBurns(clean, { set: 'mine' })[1].set).toBe('mine');
});

test.each([
  [field.replace(',,0\n', ',0.1,0\n'), /row 4.*marked as not spreading/],
  [field.replace('0.9', '90'), /row 2.*liveMoisture \(%\)/],
  [field.replace('deadLoad', 'load'), /load may or may not include/],
  [field.replace('lawn', ''), /row 4.*set is missing/],
  ['burns.csv', /no row has the heading speed/],
  ['speed,wind', /no burns/],
  [clean.replace('0.059', '5.9'), /row 2, column 3 \(moisture\).*per cent/],
  [clean.replace('0.004', ''), /row 3.*missing/],
  [clean.replace('0.004', '-0.004'), /row 3.*below zero/],
  [clean.replace('650', 'thick'), /"thick" is not a number/],
  [clean.replace('0.05\n', '0,05\n'), /row 2 has more cells/],
  [clean.replace('A', '"A'), /row 2 has a quote/],
  [clean.replace('wind', 'wind (knots)'), /"knots".*m\/s/],
  [clean.replace('wind', 'ambientTemperature (°C)'), /SI units/],
  [clean.replace('wind', 'ros'), /two columns hold speed/],
])('refuses %j', (text, message) => {
  expectRefusal(() => readBurns(text), 'invalid-file', message);
});
