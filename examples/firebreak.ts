// A firebreak stops a fire, until firebrands cross it: npx tsx examples/firebreak.ts
import { box, createGrid, disc, reisch2024, simulate, spotting } from 'wildfire-pde';
import { combine, plotArrival } from 'wildfire-pde/plot';

const grid = createGrid({ size: [160, 90], cells: [400, 225] });
const biomass = box({ from: [60, 0], to: [80, 90], inside: 0, outside: 1 });
const initial = { temperature: disc({ center: [20, 45], radius: 5, inside: 600, outside: 300 }), biomass };

const plain = reisch2024({ wind: [0.15, 0] });
const firebrands = spotting({
  seed: 1,
  interval: 20,
  landingMedian: 40,
  landingChance: 0.00002,
  largestDose: 2000,
});

const panels = [];
for (const [title, model] of [
  ['Without spotting', plain],
  ['With spotting', plain.with(firebrands)],
] as const) {
  const run = await simulate(model, { grid, initial, until: 260 });
  const beyond = run.arrivalTime.data.filter((time, cell) => time < Infinity && cell % 400 >= 200).length;
  console.log(`${title}: ${(beyond * 0.4 ** 2).toFixed(0)} m² burnt beyond the break.`);
  for (const { message } of run.warnings) console.log(`Warning: ${message}`);
  panels.push(plotArrival(run, { title, fuel: biomass }));
}
await combine(panels, { columns: 1 }).save('output/firebreak.png');
console.log('Wrote output/firebreak.png');
