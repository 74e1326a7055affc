import { describe, expect, test } from 'vitest';
import { surfaceSpread } from 'wildfire-pde/fronts';
import { loadFuels } from 'wildfire-pde/io';
import { expectRejection, expectWithin, warningCodes } from '../support.js';
import { rasterIn } from './support.js';

const places = { idaho: [500_000, 4_900_000], alberta: [600_000, 5_730_000] };
const mapOf = (codes, place = 'idaho') =>
  rasterIn(
    'EPSG:32611',
    places[place],
    30,
    [codes.length, 1],
    (x) => codes[Math.floor((x - places[place][0]) / 30)],
  );
const bytes = (text) => Buffer.from(text);

describe('a custom fuel model spreads as the standard one that it copies', () => {
  const moisture = { dead1h: 0.06, dead10h: 0.07, dead100h: 0.08, herbaceous: 0.6, woody: 0.9 };
  const rateOf = (fuelModel) => surfaceSpread({ fuelModel, moisture, wind: [2, 0] }).headRate;

  // GS2 and TU5 of Scott and Burgan (2005), table 7.
  test.each([
    [
      'in English units',
      'ENGLISH\r\n20 MINE 0.5 0.5 0 0.6 1.0 dynamic 2000 1800 1800 1.5 15 8000 8000 Grass and shrub\r\n',
      'GS2',
    ],
    [
      'in metric units',
      'METRIC\n20 MINE 1.1209 1.1209 0 1.345 2.2417 dynamic 65.617 59.055 59.055 45.72 15 18608 18608',
      'GS2',
    ],
    ['in the older form', '# No units\n20 4 4 3 0 3 1500 0 750 1.0 25 8000 8000', 'TU5'],
  ])('%s', async (_, text, standard) => {
    const { customFuels, warnings } = await loadFuels(await mapOf([20, 102]), { models: bytes(text) });
    expectWithin(rateOf(customFuels[20]), rateOf(standard), 1e-3);
    expect(warnings).toEqual([]);
  });
});

describe('a file of custom models', () => {
  const row = '20 A 1 1 1 0 1 static 2000 0 1500 1 25 8000 8000';
  const load = async (text) => loadFuels(await mapOf([20]), { models: bytes(text) });

  test('may have one without fuel, and warns of a heat content that is lost', async () => {
    expect([...(await load('20 ROAD 0 0 0 0 0 static 0 0 0 0 0 0 0')).fuelModel.data]).toEqual([99]);
    expect(warningCodes(await load(row.replace(/8000$/, '9000')))).toEqual(['assumed-value']);
  });

  test.each([
    [`ENGLISH\n${row.replace('2000', 'x')}`, /row 2 has "x" for 1HSAV/],
    [row.replace(' 8000 8000', ''), /row 1 has nothing for DHt/],
    [`METRIC\n${row}`, /row 2 is no possible fuel in metric units/],
    [row.replace(' 25 ', ' 0.25 '), /per cent/],
    [`${row}\n${row}`, /row 2 defines fuel model 20 a second time/],
  ])('is refused with the row (%#)', (text, message) => expectRejection(load(text), 'invalid-file', message));
});

describe('moistures', () => {
  const load = async (text) =>
    (await loadFuels(await mapOf([102, 165, 98]), { moistures: bytes(text) })).moisture;

  test('are maps only where they differ between the fuels', async () => {
    const { dead1h, ...others } = await load('0 4 6 10 40 60\n165 9 6 10 40 60 12\n98 30 30 30 30 30');
    expect([...dead1h.data].slice(0, 2)).toEqual([0.04, 0.09]);
    expect(others).toEqual({ dead10h: 0.06, dead100h: 0.1, herbaceous: 0.4, woody: 0.6 });
  });

  test('may stand in an inputs file', async () =>
    expect((await load('FUEL_MOISTURES_DATA: 1\r\n0 3 4 6 70 100\r\nRAWS: 1\r\n2013 4 26 1200')).woody).toBe(
      1,
    ));

  test.each([
    ['102 4 6 10 40 60', /no moistures for the fuel models 165/],
    ['0 0.04 0.06 0.1 0.4 0.6', /row 1, column 2 \(dead1h\).*per cent/],
    ['0 4 6 10 40 60\n102 4 6', /row 2 should be/],
  ])('are refused with the cause (%#)', (text, message) =>
    expectRejection(load(text), 'invalid-file', message),
  );
});

describe('a legend', () => {
  const translated = async (legend) => loadFuels(await mapOf([1, 2, 101, 102], 'alberta'), { legend });

  test.each([
    [
      'a table',
      bytes(
        'Name;Grid value;Fuel model\n"Spruce; open";1;TU4\nBoreal spruce;2;FM10\nRock;101;none\nLake;102;Water',
      ),
    ],
    ['two columns', bytes('old,new\n1,164\n2,10\n101,NB9\n102,98')],
    ["FARSITE's conversions", bytes('1 164\n2 10\n101 99\n102 98\n')],
    ['an object', { 1: 'tu4', 2: 10, 101: 'non-fuel', 102: 'water' }],
  ])('may be %s', async (_, legend) => {
    const fuels = await translated(legend);
    expect([[...fuels.fuelModel.data], fuels.warnings, Object.keys(fuels)]).toEqual([
      [164, 10, 99, 98],
      [],
      ['fuelModel'],
    ]);
  });

  test('must have every code, and only fuel models', async () => {
    await expectRejection(translated({ 1: 10, 2: 10 }), 'invalid-value', /lacks: 101, 102.*column 3, row 1/);
    await expectRejection(
      translated(bytes('grid_value,fuel_type\n1,C-1')),
      'invalid-file',
      /row 2.*Canadian FBP type/,
    );
    await expectRejection(translated(bytes('1 10\n1 9')), 'invalid-file', /row 2 gives the code 1 another/);
  });

  test("of FARSITE's may leave codes as they are, with a warning", async () => {
    const fuels = await loadFuels(await mapOf([102, 165]), { legend: bytes('165 161') });
    expect([[...fuels.fuelModel.data], warningCodes(fuels)]).toEqual([[102, 161], ['assumed-value']]);
  });
});

describe('a Canadian map', () => {
  test('is refused in Canada, until its codes are said to be standard', async () => {
    const map = await mapOf([1, 2, 101], 'alberta');
    await expectRejection(loadFuels(map), 'invalid-value', /lies in Canada and mixes/);
    expect((await loadFuels(map, { legend: 'standard' })).warnings).toEqual([]);
  });

  test.each([
    [[2, 102], 'idaho', ['canadian-fuels']],
    [[2, 3], 'alberta', ['canadian-fuels']],
    [[101, 102, 109], 'alberta', ['canadian-fuels']],
    [[101, 102], 'idaho', []],
    [[2, 8, 98], 'idaho', []],
    [[102, 165, 98], 'alberta', []],
  ])('is suspected of %j in %s: %j', async (codes, place, expected) =>
    expect(warningCodes(await loadFuels(await mapOf(codes, place)))).toEqual(expected),
  );

  test('is named where its codes are no US models', async () => {
    await expectRejection(loadFuels(await mapOf([101, 118])), 'invalid-value', /118.*FBP/);
    await expectRejection(loadFuels(await mapOf([102, 28])), 'invalid-value', /28.*option models/);
  });
});
