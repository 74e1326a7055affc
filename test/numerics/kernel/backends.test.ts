import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createOperator, symbols } from 'wildfire-pde';
import { constant, named, where } from '../../../src/core/formula.js';
import { expectRefusal, run } from '../../support.js';
import { compute, expectMeaning, expressions, firstDifference, layouts } from './random-formulas.js';
import { createEngine, hasCompiler, setEnvironment, smallFire, windy } from './support.js';

describe.each(layouts)('random formulas on %j cells', (cells, axis) => {
  const draw = (trigonometry, numRuns) =>
    fc.sample(expressions({ trigonometry }), { seed: cells[0], numRuns });

  test.each(['js', 'wasm'])('mean the same in %s as to an interpreter', (backend) => {
    const trees = draw(true, 24);
    expect(expectMeaning(compute(backend, trees, cells, axis), trees, cells, axis)).toBeGreaterThan(0.4);
  });

  test.runIf(hasCompiler && cells[0] > 100)('give the same bits in native code as in WebAssembly', () => {
    setEnvironment({ CC: 'cc' });
    const trees = draw(false, 6);
    const [native, wasm] = ['native', 'wasm'].map((backend) => compute(backend, trees, cells, axis));
    expect(firstDifference(native, wasm, trees)).toBeUndefined();
  });
});

test('the exponential and logarithm of a branch that is the same in every cell', () => {
  const { engine, loads, targets, read } = createEngine({ backend: 'wasm' }, [2], [0.5], 2, () => 3);
  const branch = where(named('p').above(0), named('p'), loads[0]);
  engine.compile(() => ({
    stores: [
      [targets[0], branch.exp()],
      [targets[1], branch.log()],
    ],
  }))();
  expect(read().map(([value]) => value)).toEqual([
    expect.closeTo(Math.exp(3), 13),
    expect.closeTo(Math.log(3), 14),
  ]);
});

describe.each(['js', 'wasm'])('a huge formula in %s', (backend) => {
  const evaluate = (write) => {
    const { engine, loads, targets, read } = createEngine({ backend }, [2], [0.5]);
    engine.compile(() => ({ stores: [[targets[0], write(loads[0])]] }))();
    return read()[0][0];
  };
  const total = (from, to, term) =>
    to - from === 1
      ? term(from)
      : total(from, (from + to) >> 1, term).plus(total((from + to) >> 1, to, term));

  test('is computed if it has 5000 terms', () => {
    expect(evaluate((x) => total(0, 5000, (index) => x.plus(index).abs()))).toBe(5000 ** 2 / 2);
  });

  test('is refused if it is too deep to compile', () => {
    const nested = (x) =>
      Array.from({ length: 20_000 }).reduce(
        (inner, _, index) => where(x.above(-index), inner.sqrt(), 1),
        constant(2),
      );
    expectRefusal(() => evaluate(nested), 'too-large', /too long to compile/);
  });
});

test('changing a parameter compiles nothing', () => {
  const options = { ...smallFire, until: 1 };
  run(windy, options);
  const { Module } = WebAssembly;
  const sizes = [];
  const spy = vi.spyOn(WebAssembly, 'Module').mockImplementation(function (bytes) {
    sizes.push(bytes.length);
    return new Module(bytes);
  });
  onTestFinished(() => spy.mockRestore());
  // Only the probe for SIMD is that small.
  const compiled = () => sizes.filter((size) => size > 100).length;
  run(
    windy.set({ wind: [0, -0.1], cooling: 0, conductivity: 1500, opticalLength: 2, preExponential: 0.04 }),
    options,
  );
  expect(compiled()).toBe(0);
  run(windy.with(createOperator({ name: 'own', kind: 'own', heating: symbols.biomass.cos() })), options);
  expect(compiled()).toBeGreaterThan(0);
});
