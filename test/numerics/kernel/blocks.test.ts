import { beforeEach, describe, expect, test } from 'vitest';
import { BlockList } from '../../../src/numerics/kernel/blocks.js';
import { lower } from '../../../src/numerics/kernel/lower.js';
import { followsAxes } from '../../../src/numerics/kernel/program.js';
import { cellIndex, Load, shared, shift } from '../../../src/numerics/kernel/stencil.js';
import { createEngine, hasCompiler, setEnvironment } from './support.js';

const columns = 64;
const rows = 40;
const valueAt = (column, row) => 1 + column + 100 * row;
const input = Float64Array.from({ length: columns * rows }, (_, cell) =>
  valueAt(cell % columns, Math.floor(cell / columns)),
);

describe.each(['js', 'wasm', ...(hasCompiler ? ['native'] : [])])('kernels on blocks, in %s', (backend) => {
  beforeEach(() => setEnvironment({ CC: 'cc' }));

  /** The result of a kernel on one block, as a function of the cell. */
  function swept(define, block, source = [0, 0]) {
    const { engine, loads, targets, read } = createEngine({ backend }, [columns, rows], [input]);
    const list = new BlockList();
    list.add(...block, source[0] + source[1] * engine.workspace.layout.stride);
    engine.probes.assign(list);
    engine.compile(() => define(targets[0], loads[0]), engine.probes)();
    const [values] = read();
    return (column, row) => values[row * columns + column];
  }

  function expectBlock(result, [west, south, width, height], expected) {
    const cells = Array.from({ length: width * height }, (_, at) => [at % width, Math.floor(at / width)]);
    expect(cells.map(([i, j]) => result(west + i, south + j))).toEqual(cells.map(([i, j]) => expected(i, j)));
    expect([result(west - 1, south), result(west + width + 1, south), result(west, south + height)]).toEqual([
      0, 0, 0,
    ]);
  }

  test.each([0.5, 1, 2])('read another place at a scale of %s', (scale) => {
    const define = (target, { source: { buffer } }) => {
      const source = { buffer, scale };
      return { stores: [[target, new Load(source, -1, 1).times(new Load(source))]] };
    };
    for (const block of [
      [2, 4, 22, 13],
      [10, 2, 4, 16],
    ]) {
      expectBlock(swept(define, block, [7, 3]), block, (i, j) => {
        const column = 7 + Math.floor(scale * i);
        const row = 3 + Math.floor(scale * j);
        return valueAt(column - 1, row + 1) * valueAt(column, row);
      });
    }
  });

  test.each([false, true])('find differences across faces at any width, with narrow: %s', (narrow) => {
    // Long enough for native code to take the last face of each row in a column.
    const lengthen = (value) => Array.from({ length: 24 }).reduce((total) => total.plus(value), value);
    const define = (target, value) => {
      const face = shared(lengthen(value.times(shift(value, 0, -1)).plus(cellIndex[0].times(cellIndex[1]))));
      return { stores: [[target, shift(face, 0, 1).minus(face)]], narrow };
    };
    const faceAt = (column, row) => 25 * (valueAt(column, row) * valueAt(column - 1, row) + column * row);
    for (const [width, height] of [
      [1, 8],
      [1, 3],
      [8, 1],
      [9, 5],
      [16, 8],
      [22, 7],
    ]) {
      const block = [4, 2, width, height];
      expectBlock(swept(define, block), block, (i, j) => faceAt(5 + i, 2 + j) - faceAt(4 + i, 2 + j));
    }
  });
});

test('a kernel that reads a diagonal neighbour is told from one that does not, also through a temporary', () => {
  const {
    engine,
    loads: [value],
    targets: [target],
  } = createEngine({ backend: 'js' }, [columns, rows], [input]);
  const follows = (formula) =>
    followsAxes(lower({ stores: [[target, formula]] }, engine.workspace.layout, false).program);
  const [square, slope] = [value.times(value), shift(value, 1, 1).minus(value)].map((each) => shared(each));
  expect(follows(shift(square, 0, 1).plus(shift(square, 1, -1), shift(slope, 1, 1)))).toBe(true);
  expect(follows(shift(shift(value, 0, 1), 1, 1))).toBe(false);
  expect(follows(shift(slope, 0, -1))).toBe(false);
});
