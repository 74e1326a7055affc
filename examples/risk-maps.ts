// The four risk maps of Bürger, Gavilán, Inzunza, Mulet and Villada (2020), Figure 8: npx tsx examples/risk-maps.ts
import { box, burger2020, burger2020Terrain, createGrid, fullGrid, riskMap } from 'wildfire-pde';
import { combine, type Figure, plotRiskMap } from 'wildfire-pde/plot';

const centers = [65, 75, 85, 95, 105];
const places = fullGrid({ y: centers, x: centers });
const study = {
  // The paper's nodes lie on whole numbers, so each ignition covers 13 × 13 of them.
  grid: createGrid({ size: [200, 200], cells: [200, 200], origin: [-0.5, -0.5], boundary: 'insulated' }),
  initial: { biomass: 0.6 },
  ignitions: places.map(({ x, y }) =>
    box({ from: [x - 6, y - 6], to: [x + 6, y + 6], inside: 21, outside: 0 }),
  ),
  burntFraction: 0.05,
  until: 20,
  ignitionSwitch: 'pointwise',
} as const;

/** The times that the paper prints, each after the x and y of its ignition: a map's shortest and longest. */
// prettier-ignore
const published = [
  [[65, 65, 6.45], [105, 105, 6.45]],
  [[105, 105, 4.92], [65, 105, 5.98]],
  [[65, 105, 6.04], [85, 85, 6.77]],
  [[95, 65, 5.85], [85, 105, 7.9]],
];

const figures: Figure[] = [];
const comparison: object[] = [];
for (const number of [0, 1, 2, 3] as const) {
  const name = number === 0 ? 'Flat ground' : `Terrain ${number}`;
  const terrain = number === 0 ? 0 : burger2020Terrain(number);
  console.log(`${name}: ${places.length} fires…`);
  const map = await riskMap(burger2020({ epsilon: 0.02, wind: [2.5, 2.5], terrain }), study);
  for (const { message } of map.warnings) console.log(`Warning: ${message}`);
  for (const [x, y, paper] of published[number]) {
    const ours = map.times[places.findIndex((place) => place.x === x && place.y === y)];
    comparison.push({ map: name, x, y, paper, ours: Number(ours.toFixed(2)) });
  }
  const range = [...new Set(published[number].map(([, , time]) => time.toFixed(2)))].join(' to ');
  figures.push(plotRiskMap(map, { title: `${name} (paper: ${range})`, range: [4, 10] }));
}
console.table(comparison);
await combine(figures).save('output/risk-maps.png');
console.log('Wrote output/risk-maps.png.');
