import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGrid } from 'wildfire-pde';
import { conditionFuel, conditionMesh, viewFactor } from 'wildfire-pde/fuel';
import { clearDays } from '../../../examples/clear-days.js';
import { Enclosure } from '../../../src/workflows/conditioning/enclosure.js';
import { Obstacles } from '../../../src/models/fuel/diurnal/obstacles.js';
import { facetOf } from '../../../src/models/fuel/diurnal/polygons.js';
import { expectRefusal, expectRejection, expectWithin, warningCodes } from '../../support.js';

const weather = clearDays();
const points = (text) => text.split(' ').map((point) => point.split(',').map(Number));
const floor = points('0,0,0 1,0,0 1,1,0 0,1,0');
/** The faces of a regular tetrahedron, seen from inside. */
const tips = points('1,1,1 1,-1,-1 -1,1,-1 -1,-1,1');
const faces = points('0,2,1 0,1,3 0,3,2 1,2,3').map((face) => face.map((tip) => tips[tip]));

/** Quadrilaterals as a mesh, with two triangles for each. */
const meshOf = (...quads) => ({
  vertices: quads.flat(),
  triangles: quads.flatMap((_, quad) =>
    points('0,1,2 0,2,3').map((triangle) => triangle.map((corner) => 4 * quad + corner)),
  ),
});

test.each([
  ['facing squares', floor, points('0,0,1 0,1,1 1,1,1 1,0,1'), 0.199825],
  ['squares on a shared edge', floor, points('0,0,0 0,1,0 0,1,1 0,0,1'), 0.200044],
  ['those, with the wall going on below the floor', floor, points('0,0,-3 0,1,-3 0,1,1 0,0,1'), 0.200044],
  ["a tetrahedron's faces", faces[0], faces[1], 1 / 3],
  ['a square and the back of another', floor, points('0,0,1 1,0,1 1,1,1 0,1,1'), 0],
])('the view factor of %s is exact', (_, from, to, exact) =>
  expect(Math.abs(viewFactor(from, to) - exact)).toBeLessThan(1e-4),
);

test('the faces of any tetrahedron see only each other, and reciprocally', () => {
  const shift = fc.array(fc.double({ min: -0.5, max: 0.5, noNaN: true }), { minLength: 3, maxLength: 3 });
  const property = fc.property(fc.array(shift, { minLength: 4, maxLength: 4 }), (shifts) => {
    const moved = faces.map((face) =>
      face.map((tip) => tip.map((part, axis) => part + shifts[tips.indexOf(tip)][axis])),
    );
    const [first, ...others] = moved;
    expectWithin(
      others.reduce((sum, other) => sum + viewFactor(first, other), 0),
      1,
      2e-4,
    );
    expectWithin(
      facetOf(first).area * viewFactor(first, others[0]),
      facetOf(others[0]).area * viewFactor(others[0], first),
      2e-4,
    );
  });
  fc.assert(property, { seed: 6, numRuns: 30 });
});

test('reflections in a closed room add up to the geometric series', () => {
  const facets = faces.map(facetOf);
  const room = new Enclosure(facets, new Obstacles(facets));
  facets.forEach((_, index) => room.link(index));
  room.close();
  const all = (value) => new Float64Array(4).fill(value);
  const falling = new Float64Array(4);
  room.settle(all(0), all(100), all(0.8), falling);
  for (const flux of falling) expectWithin(flux, 100 / (1 - 0.8), 1e-3);
});

test('a tilted plane is the same as a mesh and as a terrain', async () => {
  const common = { weather, time: '2020-10-03T14:00', surface: { albedo: 0.2 } };
  const mesh = await conditionMesh({ ...common, ...meshOf(points('0,0,0 1,0,0.3 1,1,0.8 0,1,0.5')) });
  const map = await conditionFuel({
    ...common,
    grid: createGrid({ size: [1, 1], cells: [2, 2] }),
    terrain: (x, y) => 0.3 * x + 0.5 * y,
  });
  for (const name of ['moisture', 'temperature', 'insolation', 'skyView'])
    expectWithin(mesh[name][1], map[name].get(0, 0), 1e-4);
});

test('a wall shades the litter north of it, hides the two sides from each other, and warms the south', async () => {
  const wall = {
    litter: false,
    albedo: 0.5,
    layers: [{ thickness: 0.1, conductivity: 0.7, density: 1600, specificHeat: 800 }],
    below: 293,
  };
  const south = points('-9,0,0 9,0,0 9,0,4 -9,0,4');
  const mesh = meshOf(
    points('-1,-2,0 1,-2,0 1,-1,0 -1,-1,0'),
    points('-1,1,0 1,1,0 1,2,0 -1,2,0'),
    south,
    south.toReversed(),
    points('-2,9,0 -2,9,2 2,9,2 2,9,0').toReversed(),
  );
  const litter = {};
  const surface = [...Array(4).fill(litter), ...Array(6).fill(wall)];
  const time = '2020-10-03T12:00';
  const yard = await conditionMesh({ weather, time, ...mesh, surface, probes: [0] });
  const open = await conditionFuel({ weather, time });
  expect(yard.temperature[0]).toBeGreaterThan(open.temperature.get(0, 0) + 3);
  expect(yard.temperature[2]).toBeLessThan(open.temperature.get(0, 0) - 8);
  expect(yard.moisture[2]).toBeGreaterThan(yard.moisture[0] + 0.03);
  expectWithin(
    yard.skyView[0],
    1 -
      viewFactor(
        mesh.triangles[0].map((corner) => mesh.vertices[corner]),
        south,
      ),
    1e-4,
  );
  expect([yard.moisture[4], yard.history.probes[0].temperature.at(-1), yard.warnings]).toEqual([
    NaN,
    yard.temperature[0],
    [],
  ]);
});

test('a roof keeps the rain off', async () => {
  const showers = { ...weather, hours: weather.hours.map((hour) => ({ ...hour, rainMm: 1 })) };
  const { moisture } = await conditionMesh({
    weather: showers,
    time: '2020-10-02T06:00',
    ...meshOf(
      floor,
      floor.map(([x, y]) => [x, y, 2]),
    ),
  });
  expect([moisture[0] < 0.2, moisture[2] > 2]).toEqual([true, true]);
});

test('bad meshes are refused, and one that is upside down draws a warning', async () => {
  await expectRejection(
    conditionMesh({ weather, vertices: floor, triangles: [[0, 1, 4]] }),
    'invalid-value',
    /from 0 to 3/,
  );
  await expectRejection(
    conditionMesh({ weather, vertices: floor, triangles: [[0, 1, 1]] }),
    'invalid-value',
    /with an area/,
  );
  await expectRejection(
    conditionMesh({ weather, vertices: floor, triangles: Array(5001).fill([0, 1, 2]) }),
    'too-large',
    /limit of 5000/,
  );
  expectRefusal(() => viewFactor(floor, points('0,0,1 1,0,1 1,1,2 0,1,1')), 'invalid-value', /flat/);
  expect(warningCodes(await conditionMesh({ weather, ...meshOf(floor.toReversed()) }))).toEqual([
    'suspicious-mesh',
  ]);
});
