import { expect, test } from 'vitest';
import { createGrid } from 'wildfire-pde';
import { layerWind, terrainWind } from 'wildfire-pde/wind';

const grid = createGrid({ size: [4000, 3000], cells: [40, 30] });
const terrain = (x, y) => 900 + 300 * Math.exp(-(((x - 2000 + 0.3 * (y - 1500)) / 500) ** 2));

test('level ground leaves the wind as it is', () => {
  const { towardsEast, towardsNorth } = terrainWind({ grid, terrain: 700 });
  [...towardsEast, ...towardsNorth].forEach((part, index) =>
    expect(part.get(7, 9)).toBeCloseTo([1, 0, 0, 1][index], 6),
  );
});

test("from a station's reading it gives all of the layer's wind, in any direction", () => {
  const air = layerWind({ grid, terrain, wind: [3, -4], height: 6.096 });
  const station = [550, 1250];
  const [east, north] = air.at(...station);
  const { towardsEast, towardsNorth } = terrainWind({ grid, terrain, station });
  for (const axis of [0, 1])
    expect(east * towardsEast[axis].get(20, 15) + north * towardsNorth[axis].get(20, 15)).toBeCloseTo(
      air.wind[axis].get(20, 15),
      4,
    );
});

test('by default the general wind is the mean, and a ridge speeds it up', () => {
  const [east] = terrainWind({ grid, terrain }).towardsEast;
  expect(east.data.reduce((sum, value) => sum + value) / east.data.length).toBeCloseTo(1, 9);
  expect(east.get(20, 15)).toBeGreaterThan(1.2);
});
