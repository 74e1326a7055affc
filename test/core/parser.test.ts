import fc from 'fast-check';
import katex from 'katex';
import { describe, expect, test } from 'vitest';
import {
  createGrid,
  createOperator,
  formula,
  lumpedBurn,
  modelFromJSON,
  onceIgnited,
  parameter,
  reisch2024,
  symbol,
  symbols,
  travellingWave,
} from 'wildfire-pde';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { expectRefusal, expectWithin, run } from '../support.js';

const { temperature, ambientTemperature, biomass } = symbols;
const parse = (text) => formula([text]);
const heatedBy = (heating, parts) =>
  reisch2024().with(createOperator({ name: 'own', kind: 'own', heating, ...parts }));

describe('formula', () => {
  test.each([
    ['1 + 2 * 3 - 4', 3],
    ['24 / 4 / 3', 2],
    ['10 - 4 - 3', 3],
    ['-2^2', -4],
    ['(-2)^2', 4],
    ['2^3^2', 512],
    ['2**-1 * 4', 2],
    ['2^-3^2', 2 ** -9],
    ['3 * -2^2', -12],
    ['12 / 2^2 * 3', 9],
    ['sqrt(4)^3', 8],
    ['1.5e3 + .5 + 2E-1', 1500.7],
    ['6 − 2 × 2 · 1', 2],
    ['1 + 1 > 1 && 2 <= 1 || 3 >= 3', 1],
    ['1 > 2 ? 3 : 2 < 3 ? 4 : 5', 4],
    ['log10(1000) + ln(exp(2)) + log(1)', 5],
    ['tan(pi / 4) + sin(0) + cos(0) + tanh(0) + abs(-1)', 3],
    ['max(1, 5, 2) - min(4, -1) + pow(2, 3) + where(0, 9, 1)', 15],
    ['max((1), -(2), (3 + 4) * 2)', 14],
    ['\n  1 +\n\t2\n', 3],
  ])('%j is %d', (text, value) => expect(parse(text).value).toBeCloseTo(value, 12));

  test('it builds the tree that the methods build', () => {
    const loss = parameter('loss', 1e-6);
    expect(formula`${loss} * (${ambientTemperature}^4 - temperature^${4})`).toEqual(
      loss.times(ambientTemperature.pow(4).minus(temperature.pow(4))),
    );
    expect(formula`onceIgnited(500, 0.1 * biomass)`).toEqual(onceIgnited(500, formula`0.1`.times(biomass)));
  });

  test('a value is one operand, whatever its sign or its parts', () => {
    expect(formula`${-2}^2`.value).toBe(4);
    expect(formula`${temperature.plus(1)} * 2`).toEqual(temperature.plus(1).times(2));
  });

  test.each([
    ['2 * (temperature + 1', 20, /Unclosed \(/],
    ['2 * temperature) + 1', 15, /never opened/],
    ['2 * temprature', 4, /'temperature'/],
    ['1 + epx(1)', 4, /'exp'/],
    ['2 biomass', 2, /Expected an operator/],
    ['(2 biomass)', 3, /Expected an operator/],
    ['max(2 biomass)', 6, /Expected an operator/],
    ['2 * biomass(1)', 4, /no function 'biomass'/],
    ['1 + exp(1, 2)', 4, /takes one argument, not 2/],
    ['1 + exp', 4, /is a function/],
    ['5 % 2', 2, /no operator %/],
    ['300 < temperature < 400', 18, /cannot be chained/],
    ['1 + sqrt(-1)', 4, /no value/],
    ['2^', 2, /exponent/],
    ['', 0, /Expected a number/],
    ['1 + "2"', 4, /not arithmetic/],
    ['temperature.constructor', 0, /not arithmetic/],
    ['toString(1)', 0, /no function 'toString'/],
    ['__proto__', 0, /no name/],
  ])('the mistake in %j gets a caret', (text, place, message) => {
    expect(() => parse(text)).toThrow(message);
    expect(() => parse(text)).toThrow(`\n  ${text}\n  ${' '.repeat(place)}^`);
  });

  test('a caret is in the right place after a value', () => {
    expect(() => formula`${parameter('loss', 1)} * tmperature`).toThrow(
      '\n  ${loss} * tmperature\n            ^',
    );
  });

  test('text is no value, and a string is no template', () => {
    expectRefusal(() => formula`1 + ${'2'}`, 'invalid-value', /a formula or a number/);
    expectRefusal(() => formula('1 + 2'), 'invalid-value', /backticks/);
  });

  test.each([
    ['brackets', `${'('.repeat(5000)}1${')'.repeat(5000)}`],
    ['signs', `${'-'.repeat(5000)}1`],
    ['powers', `x${'^x'.repeat(5000)}`],
    ['choices', `${'x ? 1 : '.repeat(20_000)}2`],
    ['fewer choices', `${'x ? 1 : '.repeat(3000)}2`],
    ['quotients', `x${' / y'.repeat(5000)}`],
    ['characters', '1 + '.repeat(60_000)],
  ])('too many %s are refused', (_, text) => expectRefusal(() => parse(text), 'too-large', /nested|limit/));

  test('any text gives a formula or an error of the library', () => {
    const pieces = [
      'x',
      '2',
      '.',
      'e',
      '(',
      ')',
      '[',
      ']',
      ',',
      ';',
      '?',
      ':',
      '-',
      '^',
      '*',
      '<',
      '!',
      ' ',
      'max',
      '$',
      "'",
    ];
    const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 9 }).map((each) => each.join(''));
    const outcome = (text) => {
      try {
        return parse(text).constructor.name;
      } catch (error) {
        return error.name;
      }
    };
    fc.assert(
      fc.property(texts, (text) => ['Formula', 'WildfireError'].includes(outcome(text))),
      { seed: 1, numRuns: 5000 },
    );
  });
});

describe('whatever runs can be saved and reopened', () => {
  const excess = temperature.minus(ambientTemperature);
  const longSum = (terms) =>
    Array.from({ length: terms }, (_, index) => excess.times(-(2000 * (index + 1)) / (terms * (terms + 1))));
  const nested = (depth, wrap = (inner) => inner.abs()) => {
    let inner = excess;
    while (inner.depth < depth - 1) inner = wrap(inner);
    return inner.times(-1000);
  };

  // Each takes 1000 W/(m³ K) more than the base model's cooling of 4000.
  test.each([
    ['a sum of 501 terms', () => longSum(501).reduce((a, b) => b.plus(a))],
    ['a formula 1000 deep', () => nested(1000, (inner) => inner.plus(1e-12).times(1 + 1e-12))],
    ['a formula whose derivative shares each part twice', () => nested(60)],
  ])('%s', (_, build) => {
    const model = heatedBy(build());
    const options = { grid: createGrid({ size: [1], cells: [1] }), initial: { temperature: 900 }, until: 5 };
    const saved = readCheckpoint(encodeCheckpoint(run(model, options)));
    const copy = modelFromJSON(JSON.parse(JSON.stringify(saved.model)));
    const same = reisch2024({ cooling: 5000 });
    expectWithin(saved.temperature.get(0), run(same, options).temperature.get(0), 1e-6);
    const [got, wanted] = [copy, same].map((each) => lumpedBurn(each, { temperature: 900 }).peakTemperature);
    expectWithin(got, wanted, 1e-7);
    expectWithin(travellingWave(copy).speed, travellingWave(same).speed, 1e-7);
    expect(copy.toLatex()).toBe(model.toLatex());
  });

  test('a text of 5000 terms is reopened', () => {
    const model = heatedBy(parse('- 0.2 * (temperature - 300) '.repeat(5000)));
    expect(JSON.stringify(modelFromJSON(JSON.parse(JSON.stringify(model))))).toBe(JSON.stringify(model));
  });

  test.each([1001, 50_000])('a formula %i deep is refused where it is first used', (depth) => {
    expectRefusal(() => heatedBy(nested(depth)), 'too-large', /limit of 1000/);
    expectRefusal(() => reisch2024().set({ cooling: nested(depth) }), 'too-large', /limit of 1000/);
  });
});

describe('KaTeX accepts the equations', () => {
  const typeset = (name, given) => {
    const own = parameter(name, 1, { symbol: given });
    const field = { symbol: given };
    const model = heatedBy(formula`${own}^2 * (temperature > 400) * ${own} * ${symbol('smoke')}`, {
      fields: { smoke: field },
      transport: { smoke: { velocity: [own], diffusivity: own, form: 'conservative' } },
    });
    return katex.renderToString(model.toLatex(), { displayMode: true, strict: false });
  };

  test.each(['k_', 'x_1_2', '_k', 'a__b'])('with the name or the symbol %s', (name) => {
    expect(typeset('own', name)).toContain('katex');
    if (!name.startsWith('_')) expect(typeset(name)).toContain('katex');
  });

  test('with any symbol', () => {
    const pieces = [
      'k',
      '1',
      '_',
      '^',
      "'",
      '{',
      '}',
      ' ',
      ',',
      '*',
      '-',
      'é',
      'β',
      '&',
      '%',
      '\\',
      '\\beta',
      '\\bar',
      '\\mathrm',
      '\\text{a}',
    ];
    const texts = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6, size: 'max' });
    fc.assert(
      fc.property(texts, (parts) => typeset('own', parts.join('')).includes('katex')),
      { seed: 1, numRuns: 100 },
    );
  });
});
