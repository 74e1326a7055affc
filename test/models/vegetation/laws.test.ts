import { readFileSync } from 'node:fs';
import katex from 'katex';
import { describe, expect, test } from 'vitest';
import { symbol } from 'wildfire-pde';
import { ctem, growthLawFromJSON, growVegetation, spinUp, triffid } from 'wildfire-pde/vegetation';
import { expectRefusal, expectWithin } from '../../support.js';

const plants = ['shrub', 'c3Grass'];
const grown = (growth, options) =>
  growVegetation({ growth, productivity: 0.5, until: 8, tolerance: 1e-5, ...options }).stand;

describe('a law of growth is a system', () => {
  test.each([triffid, ctem])('set gives what overrides does, and leaves the law as it was', (law) => {
    const usual = law({ plants });
    const changed = usual.set({ shrubLeafTurnover: 0.4, c3GrassMaximumLeafArea: 5 });
    const overridden = law({
      plants,
      overrides: { shrub: { leafTurnover: 0.4 }, c3Grass: { maximumLeafArea: 5 } },
    });
    expect(changed.toJSON()).toEqual(overridden.toJSON());
    expect(changed.plants).toEqual(overridden.plants);
    expect([usual.parameters.shrubLeafTurnover, changed.plants[0].leafTurnover]).toEqual([0.25, 0.4]);
    expect(grown(changed)).toEqual(grown(overridden));
    expect(grown(changed)).not.toEqual(grown(usual));
  });

  test("CTEM's options are parameters too", () => {
    const given = { plants, exponent: 1, colonisation: { shrub: 0.2 }, mortality: { c3Grass: 0.1 } };
    const other = ctem({ plants, colonisation: { shrub: 0.7 }, mortality: { c3Grass: 0.3 } });
    expect(other.set({ exponent: 1, shrubColonisation: 0.2, c3GrassMortality: 0.1 }).toJSON()).toEqual(
      ctem(given).toJSON(),
    );
  });

  const grasses = ['c3Grass', 'c4Grass'];
  test.each([
    [triffid({ plants: grasses, limitCover: true }), { seedCover: 0.1, dominanceSharpness: 5, crowding: 1 }],
    [triffid({ plants: ['broadleaf'], phenology: true }), { coldSensitivity: 0.01 }],
    [
      ctem({ plants: grasses }),
      {
        maximumSpreading: 0.2,
        dominanceSharpness: 1,
        c3GrassSaplingFactor: 0.1,
        c3GrassColonisingLeafArea: 1,
        c3GrassFullColonisingLeafArea: 2,
        c3GrassAgeMortality: 0.1,
        c3GrassStressMortality: 0.1,
      },
    ],
  ])('the constants of its own equations reach the solver (%#)', (law, changes) => {
    const usual = grown(law, { temperature: 270 }).plants;
    for (const [name, value] of Object.entries(changes))
      expect(grown(law.set({ [name]: value }), { temperature: 270 }).plants, name).not.toEqual(usual);
  });

  test('the soil settles where its parameters say', async () => {
    const growth = triffid({ plants: ['shrub'] }).set({ soilRespirationRate: 1e-8, soilQ10: 3 });
    const { stand } = await spinUp({ growth, productivity: 0.5, soil: { temperature: 288.15 } });
    expectWithin(stand.soil, 0.458468 / ((1e-8 / 3) * 365.25 * 86400), 2e-6);
  });

  test('a parameter may follow another', () => {
    const law = triffid({ plants }).set({ shrubRootTurnover: symbol('shrubLeafTurnover').times(2) });
    const reopened = growthLawFromJSON(JSON.stringify(law));
    expect(reopened.set({ shrubLeafTurnover: 0.3 }).plants[0].rootTurnover).toBe(0.6);
  });

  test.each([triffid, ctem])('a copy with other rates or other plants is still a law', (law) => {
    const usual = law({ plants });
    expect(grown({ ...usual, rates: (stand) => usual.rates(stand) })).toEqual(grown(usual));
    const other = law({ plants: ['c4Grass'], overrides: { c4Grass: { rootTurnover: 0.5 } } });
    expect(grown({ plants: other.plants, yearLength: usual.yearLength, rates: usual.rates })).toEqual(
      grown(other),
    );
  });

  test('bad values are named', () => {
    const law = triffid({ plants });
    const refused = (values, message, code = 'invalid-value') =>
      expectRefusal(() => law.set(values), code, message);
    refused({ shrubLeafTurnovr: 1 }, /Did you mean 'shrubLeafTurnover'/, 'unknown-parameter');
    refused({ broadleafLeafTurnover: 1 }, /no parameter 'broadleafLeafTurnover'/, 'unknown-parameter');
    refused({ shrubLeafTurnover: -1 }, /shrubLeafTurnover \(in 1\/yr\) must be a finite number above 0/);
    refused({ shrubMinimumLeafArea: 4 }, /shrubMaximumLeafArea must be above shrubMinimumLeafArea, 4/);
    refused({ shrubDisturbance: () => 0.1 }, /cannot vary/);
    refused({ soilRespirationRate: 0.16 }, /in 1\/s/);
    expectRefusal(
      () => ctem().set({ shrubColonisingLeafArea: 9 }),
      'invalid-value',
      /shrubFullColonisingLeafArea/,
    );
    expectRefusal(
      () => triffid({ overrides: { shrub: { stemExponent: 4 } } }),
      'invalid-value',
      /shrub.*stemExponent/,
    );
  });

  test.each([
    triffid(),
    triffid({ phenology: true, limitCover: true }),
    ctem(),
    ctem({ plants, colonisation: { shrub: 0.2 }, mortality: { shrub: 0.1 } }),
  ])('its equations are typeset, with a symbol for everything (%#)', (law) => {
    const latex = law.toLatex();
    expect(() => katex.renderToString(latex, { displayMode: true, strict: true })).not.toThrow();
    expect(latex).not.toMatch(/\\mathrm\{[^}]{4,}\}/);
    expect(latex.match(/\\frac\{d\\nu/g)).toHaveLength(law.plants.length);
  });

  test("a shrub alone has Cox's equation for its cover, and the papers are named", () => {
    const latex = triffid({ plants: ['shrub'] })
      .toLatex()
      .replaceAll('^{\\mathrm{SH}}', '');
    expect(latex).toContain(
      String.raw`\frac{d\nu}{dt} &= \max\left(\nu, \nu_0\right)\,\left(\frac{\lambda\,\Pi\,\left(1 - \nu\right)}{C} - \gamma_\nu\right)`,
    );
    const authors = ({ citations }) => citations.map((paper) => paper.split(' ')[0]);
    expect(authors(triffid())).toEqual(['Cox']);
    expect(authors(ctem({ constants: 'jules' }))).toEqual(['Melton', 'Cox', 'Clark']);
  });

  test('laws stored in version 1 open whole', () => {
    const laws = [
      triffid({
        plants: ['broadleaf', 'c3Grass'],
        constants: 'jules',
        phenology: true,
        limitCover: true,
      }).set({
        broadleafLeafTurnover: 0.4,
        soilQ10: 2.5,
      }),
      ctem({ plants, exponent: 0.5, types: { shrub: 'NDL-DCD' }, colonisation: { c3Grass: 0.8 } }),
    ];
    laws.forEach((law) => {
      const text = readFileSync(
        new URL(`../../fixtures/system-v1/${law.toJSON().system}.json`, import.meta.url),
        'utf8',
      );
      const opened = growthLawFromJSON(text);
      expect(opened.toJSON()).toMatchObject(JSON.parse(text));
      expect(grown(opened, { temperature: 275 })).toEqual(grown(law, { temperature: 275 }));
    });
  });

  test('a damaged file is refused', () => {
    const json = ctem({ plants }).toJSON();
    const refused = (changes, code, message) =>
      expectRefusal(() => growthLawFromJSON({ ...json, ...changes }), code, message);
    refused({ version: 99 }, 'invalid-file', /Update wildfire-pde/);
    refused({ system: 'twoPhaseGas' }, 'invalid-file', /reads triffid, ctem/);
    refused({ form: { ...json.form, plants: ['oak'] } }, 'invalid-value', /"oak" is unknown/);
    refused(
      { form: { ...json.form, fixedMortality: ['broadleaf'] } },
      'invalid-value',
      /not among those that grow/,
    );
    refused({ parameters: { shrubDisturbance: null } }, 'invalid-value', /shrubDisturbance/);
  });
});

test('plants start from the seed cover of their law', () => {
  const growth = triffid({ plants: ['shrub'] }).set({ seedCover: 0.2 });
  expect(growVegetation({ growth, productivity: 0.5, until: 0 }).stand.plants.shrub.cover).toBe(0.2);
});
