import fc from 'fast-check';
import { expect } from 'vitest';
import { constant, named, where } from '../../../src/core/formula.js';
import { cellIndex, shared, shift } from '../../../src/numerics/kernel/stencil.js';
import { createEngine } from './support.js';

/** Each method of a formula, and what it means. */
const unary = {
  negate: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
};
const binary = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  times: (a, b) => a * b,
  over: (a, b) => a / b,
  pow: Math.pow,
  min: Math.min,
  max: Math.max,
  above: (a, b) => +(a > b),
  atLeast: (a, b) => +(a >= b),
};
const parameters = { p: 1.75, q: -0.3 };

/** Expressions as plain data: [operation, ...operands]. */
export function expressions({ trigonometry }) {
  const functions = Object.keys(unary).slice(0, trigonometry ? undefined : 5);
  const leaf = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constant('array'), fc.nat(2)) },
    {
      weight: 2,
      arbitrary: fc.tuple(fc.constant('number'), fc.constantFrom(0, 1, 2, -1, 0.5, 3, -2.5, 0.37)),
    },
    { weight: 1, arbitrary: fc.tuple(fc.constant('parameter'), fc.constantFrom('p', 'q')) },
    { weight: 1, arbitrary: fc.tuple(fc.constant('index'), fc.nat(1)) },
  );
  // No path has more shifts than there are ghost cells.
  const ofDepth = (depth) => {
    if (depth === 0) return leaf;
    const inner = ofDepth(depth - 1);
    return fc.oneof(
      { weight: 1, arbitrary: leaf },
      { weight: 3, arbitrary: fc.tuple(fc.constantFrom(...functions), inner) },
      { weight: 7, arbitrary: fc.tuple(fc.constantFrom(...Object.keys(binary)), inner, inner) },
      { weight: 2, arbitrary: fc.tuple(fc.constant('where'), inner, inner, inner) },
      { weight: 2, arbitrary: fc.tuple(fc.constant('shift'), inner, fc.constantFrom(-1, 1), fc.boolean()) },
    );
  };
  return ofDepth(4);
}

function build([operation, ...operands], loads, axis, dimensions) {
  const [a, b, c] = operands;
  const recurse = (operand) => build(operand, loads, axis, dimensions);
  if (operation === 'array') return loads[a];
  if (operation === 'number') return constant(a);
  if (operation === 'parameter') return named(a);
  if (operation === 'index') return cellIndex[a % dimensions];
  if (operation === 'where') return where(recurse(a), recurse(b), recurse(c));
  if (operation === 'shift') return shift(c ? shared(recurse(a)) : recurse(a), axis, b);
  return recurse(a)[operation](...operands.slice(1).map(recurse));
}

/** The value in a cell, with `blur` applied to every result, or NaN if anything on the way is extreme. */
function interpret([operation, ...operands], place, world, blur) {
  const [a, b] = operands;
  const { cells, inputs, axis } = world;
  const recurse = (operand) => interpret(operand, place, world, blur);
  const [i, j = 0] = cells.map((count, along) => (place[along] + 4 * count) % count);
  if (operation === 'array') return inputs[a][j * cells[0] + i];
  if (operation === 'number') return a;
  if (operation === 'parameter') return parameters[a];
  if (operation === 'index') return place[a % cells.length];
  if (operation === 'shift') return interpret(a, place.with(axis, place[axis] + b), world, blur);
  const values = operands.map(recurse);
  if (values.some(Number.isNaN)) return NaN;
  if (operation === 'where') return values[0] > 0 ? values[1] : values[2];
  const value = (unary[operation] ?? binary[operation])(...values);
  const underflows = value === 0 && operation === 'exp';
  return !underflows && (value === 0 || Math.abs(Math.log10(Math.abs(value))) < 50) ? blur(value) : NaN;
}

/** Numbers in [0, 1), the same every time. */
function noise(state) {
  return () => (state = (48271 * state) % 2147483647) / 2147483647;
}

/** Three arrays: one smooth, so that whole vectors take one branch, one rough, and one of awkward values. */
function inputsFor(cells) {
  const random = noise(7);
  const awkward = [0, -0, 1, -1, 2, 1e-310, 1e305, -800, 800, Infinity, -Infinity, NaN];
  const array = (value) =>
    Float64Array.from({ length: cells[0] * (cells[1] ?? 1) }, (_, cell) => value(cell));
  return [
    array((cell) => 0.5 + 2 * Math.sin(cell / 97)),
    array(() => 4 * random() - 1),
    array(() => (random() < 0.2 ? awkward[Math.floor(awkward.length * random())] : 3 * random())),
  ];
}

/** Each expression in every cell, and its maximum, all from one kernel. */
export function compute(backend, trees, cells, axis) {
  const uniform = ({ name }) => parameters[name];
  const { engine, loads, targets, read } = createEngine(
    { backend },
    cells,
    inputsFor(cells),
    trees.length,
    uniform,
  );
  const formulas = trees.map((tree) => build(tree, loads, axis, cells.length));
  const stores = formulas.map((formula, index) => [targets[index], formula]);
  const maxima = [...engine.compile(() => ({ stores, maxima: formulas }))()];
  expect(engine.backend.name).toBe(backend);
  return { values: read(), maxima };
}

/** Checks against an interpreter, wherever rounding cannot matter. It returns the share of values that it checked. */
export function expectMeaning({ values, maxima }, trees, cells, axis) {
  const world = { cells, axis, inputs: inputsFor(cells) };
  const random = noise(11);
  const blur = (value) => value * (1 + 1e-13 * (random() - 0.5));
  const near = (a, b, tolerance) => Math.abs(a - b) <= tolerance * Math.abs(b);
  let tried = 0;
  let checked = 0;
  trees.forEach((tree, index) => {
    expect(maxima[index]).toBe(values[index].reduce((most, value) => (value > most ? value : most), 0));
    for (let cell = values[index].length - 1; cell >= 0; cell -= 13, tried++) {
      const place = [cell % cells[0], Math.floor(cell / cells[0])];
      const exact = interpret(tree, place, world, (value) => value);
      if (near(values[index][cell], exact, 1e-9)) checked++;
      else if (
        Array.from({ length: 40 }).every(() => near(interpret(tree, place, world, blur), exact, 1e-10))
      )
        expect.soft(values[index][cell], `${JSON.stringify(tree)} in cell ${place}`).toBe(exact);
    }
  });
  return checked / tried;
}

/** The first cell in which two results differ, counting all NaNs as one. */
export function firstDifference(one, other, trees) {
  for (const [index, values] of one.values.entries()) {
    const cell = values.findIndex((value, at) => !Object.is(value, other.values[index][at]));
    if (cell >= 0) return `${JSON.stringify(trees[index])} in cell ${cell}`;
    if (one.maxima[index] !== other.maxima[index]) return `the maximum of ${JSON.stringify(trees[index])}`;
  }
  return undefined;
}

/** Sizes that leave part of a vector, a round and a block over, with the axis of the shifts. */
export const layouts = [
  [[1037], 0],
  [[139, 11], 1],
  [[26, 17], 0],
  [[3, 2], 1],
];
