import { expect, test } from 'vitest';
import { createGrid } from 'wildfire-pde';
import { layerWind, sliceWind } from 'wildfire-pde/wind';
import { expectWithin } from '../../support.js';

test.each([900, 0])(
  "with a slip length of %d m, a low round hill's top gains the layer model's own h / (2 (δ + 3ξ))",
  (slipLength) => {
    const gain = (size, cells) => {
      const grid = createGrid({ origin: [-size / 2, -size / 2], size: [size, size], cells: [cells, cells] });
      const top = (height) =>
        layerWind({
          grid,
          lid: 500,
          slipLength,
          wind: [5, 0],
          terrain: (x, y) => height * Math.exp(-(x * x + y * y) / 700 ** 2),
        }).at(0, 0)[0];
      return top(0.1) / top(0) - 1;
    };
    // The cells err by their squared width, and the edges by one over the map's area. Both are extrapolated away.
    const coarse = gain(6200, 31);
    const fine = gain(6200, 93);
    const wide = gain(12_200, 61);
    const limit = coarse + ((fine - coarse) * 9) / 8 + (wide - coarse) / (1 - (31 / 61) ** 2);
    expectWithin(limit, 0.1 / (2 * (500 + 3 * slipLength)), 0.03);
  },
);

test('in a slice, the top gains the 2h / (√π w) of potential flow', () => {
  const grid = createGrid({ origin: [-6000], size: [12_000], cells: [241] });
  const slice = sliceWind({
    grid,
    terrain: (x) => 200 * Math.exp(-((x / 700) ** 2)),
    top: 5000,
    guess: [5, 0],
  });
  const [wind] = slice.on(createGrid({ origin: [-1], size: [2], cells: [1] }));
  expect(wind.get(0) / 5 - 1).toBeCloseTo(400 / (Math.sqrt(Math.PI) * 700), 1);
});
