import { readFileSync } from 'node:fs';
import katex from 'katex';
import { expect, test } from 'vitest';
import { createGrid, parameter, symbol } from 'wildfire-pde';
import { gasFromJSON, simulateSystem, twoPhaseGas, venting } from 'wildfire-pde/gas';
import { evaluate } from '../../../src/core/algebra.js';
import { named } from '../../../src/core/formula.js';
import { carriedValue } from '../../../src/core/system-family.js';
import { expectRefusal, expectRejection, expectWithin } from '../../support.js';

const fire = {
  grid: createGrid({ size: [12], cells: [12] }),
  ignition: { center: [4], radius: 2 },
  until: 0.3,
};
const temperatureOf = async (gas) => (await simulateSystem(gas, fire)).temperature.data;
const options = { soundSlowing: 8, wind: [3, 0], vented: 'energy', depth: 4 };

test('`set` gives what the option gives, and a changed copy keeps it', async () => {
  const values = { drag: 0.2, depth: 2, wind: [1, 0], soundSlowing: 6 };
  const gas = twoPhaseGas(options);
  const changed = gas.set(values);
  const expected = await temperatureOf(twoPhaseGas({ ...options, ...values }));
  expect(await temperatureOf(changed)).toEqual(expected);
  expect(await temperatureOf({ ...changed })).toEqual(expected);
  expect(await temperatureOf(gas)).not.toEqual(expected);
  expect([gas.parameters.drag, changed.parameters.drag]).toEqual([0.04, 0.2]);
});

test('the mixing length follows the depth until it is given', async () => {
  const deep = twoPhaseGas(options).set({ depth: 1 });
  expect(await temperatureOf(deep)).toEqual(await temperatureOf(deep.set({ mixingLength: 1 })));
  expect(await temperatureOf(deep)).not.toEqual(await temperatureOf(deep.set({ mixingLength: 4 })));
});

test('a parameter that the gas cannot have is refused', () => {
  const set = (values) => () => twoPhaseGas().set(values);
  expectRefusal(set({ drg: 1 }), 'unknown-parameter', /Did you mean 'drag'/);
  expectRefusal(set({ drag: -1 }), 'invalid-value', /drag must be/);
  expectRefusal(set({ drag: (x) => x }), 'invalid-value', /cannot vary in space/);
  expectRefusal(set({ depth: symbol('mixingLength') }), 'invalid-value', /another scalar parameter/);
  expectRefusal(set({ drag: symbol('depth').negate() }), 'invalid-value', /drag must be/);
  expectRefusal(set({ wind: 2 }), 'invalid-value', /wind/);
});

test('a gas can be changed in place, but then is not saved as the one that it was', () => {
  expect(Object.assign(twoPhaseGas({ drag: null }), { label: 'calm' }).toJSON().parameters.drag).toBe(0.04);
  const shortened = twoPhaseGas();
  shortened.stages.pop();
  expectRefusal(() => shortened.toJSON(), 'not-serialisable', /changed in place/);
  expectRefusal(() => shortened.set({ drag: 1 }), 'not-serialisable', /changed in place/);
});

test('JSON gives the same gas, and the stored one of version 1 still opens', async () => {
  const gas = twoPhaseGas(options);
  const stored = readFileSync(new URL('../../fixtures/system-v1/gas.json', import.meta.url), 'utf8');
  for (const json of [JSON.stringify(gas), `\uFEFF${stored}`])
    expect(await temperatureOf(gasFromJSON(json))).toEqual(await temperatureOf(gas));
  const saved = gas.toJSON();
  expectRefusal(() => gasFromJSON({ ...saved, version: 2 }), 'invalid-file', /reads version 1/);
  expectRefusal(() => gasFromJSON({ ...saved, system: 'triffid' }), 'invalid-file', /not "triffid"/);
  expectRefusal(
    () => gasFromJSON({ ...saved, parameters: {} }),
    'invalid-file',
    /lacks the parameter 'depth'/,
  );
  expectRefusal(() => gasFromJSON(stored.slice(0, 90)), 'invalid-file', /not JSON/);
});

test('the equations typeset, with the symbols of the parameters', () => {
  const latex = twoPhaseGas(options).toLatex();
  expect(() => katex.renderToString(latex, { displayMode: true, strict: 'error' })).not.toThrow();
  expect(latex).not.toMatch(/mathrm/);
  expect(latex).toContain('\\partial_t\\left(m_1\\right) &= ');
  expect(latex).toContain('a_v &= \\varphi_s\\,s');
});

test('the sources that are printed are those that are solved', async () => {
  const gas = twoPhaseGas({ wind: [3, -1] });
  const initial = {
    temperature: 900,
    solidTemperature: 800,
    velocityX: 1,
    velocityY: 2,
    char: 0.1,
    co: 0.02,
    soot: 0.01,
  };
  const step = 1e-8;
  const before = (await simulateSystem(gas, { initial, until: 0 })).fields;
  const after = (await simulateSystem(gas, { initial, until: step })).fields;
  const fields = Object.fromEntries(gas.fields.map((name) => [name, named(name)]));
  const sources = gas.stages.flatMap((stage) => stage.terms?.(fields).sources ?? []);
  // Slopes are zero at a point.
  const valueOf = (node) => carriedValue(node) ?? before[node.name]?.data[0] ?? 0;
  for (const name of [
    'density',
    'momentumX',
    'momentumY',
    'energy',
    'coDensity',
    'fuel',
    'char',
    'solidHeat',
  ]) {
    const rate = sources.reduce((sum, each) => sum + (name in each ? evaluate(each[name], valueOf) : 0), 0);
    expectWithin((after[name].data[0] - before[name].data[0]) / step, rate, 1e-4);
  }
});

test('a stage of your own takes a parameter, if that is one number', async () => {
  const decay = (rate) => ({
    fields: ['mass'],
    stages: [venting({ rate: parameter('rate', rate), removed: ({ mass }) => ({ mass }) })],
  });
  const start = { initial: { mass: 1 }, until: 1, timeStep: 1 };
  expectWithin((await simulateSystem(decay(2), start)).fields.mass.data[0], Math.exp(-2), 1e-14);
  await expectRejection(
    simulateSystem(
      decay((x) => x),
      start,
    ),
    'invalid-value',
    /parameter rate/,
  );
});

test('the burnt fraction is that of the mass of fuel', async () => {
  const fuel = (x) => 0.1 + x / 20;
  const { burntFraction, fields } = await simulateSystem(twoPhaseGas(options), {
    ...fire,
    initial: { fuel },
  });
  const left = fields.fuel.data.reduce((sum, mass) => sum + mass);
  expectWithin(burntFraction, 1 - left / (12 * fuel(6)), 1e-12);
});
