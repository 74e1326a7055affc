import { expect, test } from 'vitest';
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

test.each([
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
