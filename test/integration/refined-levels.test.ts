import { describe, expect, test } from 'vitest';
import { box, createGrid, disc, gasHeatExchange, mandel2008, moisture, reisch2024 } from 'wildfire-pde';
import { distance, expectWithin, largest } from '../support.js';
import { advanced, coarsened, refined, uniform } from '../numerics/refinement/support.js';

const gridOf = (cells, boundary = 'open') =>
  createGrid({ size: cells.map((count) => 2 * count), cells, boundary, origin: cells.map(() => 5) });
const spot = (center, radius = 3) => disc({ center, radius, inside: 900, outside: 300 });

describe('a refined fire is that of the finest cells', () => {
  const hotEdge = (x, y, time) => (y > 15 && y < 21 ? Math.min(900, 600 + 100 * time) : 300);
  const firebreak = box({
    from: [21.25, 0],
    to: [22.5, 30],
    inside: 0,
    outside: (x, y) => 0.8 + 0.2 * Math.sin(x + y),
  });
  const windy = reisch2024({ wind: [0.4, 0.2] });
  const cases = {
    'across a periodic corner of a grid with a sliver of a patch': [
      reisch2024({ wind: [-0.4, 0.3] }),
      { grid: gridOf([17, 17], 'periodic'), initial: { temperature: spot([9, 35]) } },
    ],
    'lit by an edge': [
      windy,
      { grid: gridOf([21, 13], { west: hotEdge, north: 300, south: 'insulated' }), initial: {} },
    ],
    'on a slope, in a wind that turns': [
      reisch2024({
        terrain: (x, y) => 0.3 * x + 2 * Math.sin(y / 5),
        wind: {
          times: [0, 10],
          values: [
            [0.3, 0],
            [(x, y) => y / 100, 0.3],
          ],
        },
      }),
    ],
    'at a firebreak that is narrower than a cell': [
      windy,
      { initial: { temperature: spot([17, 18]), biomass: firebreak } },
    ],
    'in wet fuel with a denser patch': [
      windy
        .set({ density: disc({ center: [22, 19], radius: 2.3, inside: 60, outside: 40 }) })
        .with(moisture({ moisture: 0.02 })),
    ],
    'with a gas that moves too': [
      windy.with(gasHeatExchange({ heatExchange: 500, gasHeatCapacity: 5000, gasVelocity: [0.5, 0] })),
    ],
    'without an ignition switch': [
      mandel2008(),
      {
        initial: { temperature: disc({ center: [17, 18], radius: 6, inside: 1200, outside: 300 }) },
        depth: 2,
        until: 30,
      },
    ],
    'from an ignition that misses the centre of every cell': [
      windy,
      {
        grid: createGrid({ size: [32, 32], cells: [2, 2] }),
        depth: 6,
        initial: { temperature: spot([14, 15], 1.5) },
      },
    ],
  };
  test.each(Object.entries(cases))('%s', (_, [model, changes]) => {
    const options = {
      grid: gridOf([21, 13]),
      initial: { temperature: spot([17, 18]) },
      depth: 3,
      until: 12,
      ...changes,
    };
    const [own, exact] = [refined, uniform].map((create) => advanced(create(model, options), options.until));
    expect(exact.burntFraction).toBeGreaterThan(1e-3);
    expectWithin(own.burntFraction, exact.burntFraction, 0.003);
    expect(distance(own.biomass.data, coarsened(exact.biomass, options.grid))).toBeLessThan(0.01);
    expectWithin(largest(own.peakTemperature.data), largest(exact.peakTemperature.data), 0.01);
  });
});
