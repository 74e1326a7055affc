// A resolved PDE fire, and the front that moves by that model's own law: npx tsx examples/front-and-pde.ts
import { createGrid, disc, reisch2024, simulate } from 'wildfire-pde';
import { levelSetFront, modelLaw } from 'wildfire-pde/fronts';
import { combine, plotArrival } from 'wildfire-pde/plot';

const size = [220, 180];
const ignition = { center: [85, 90], radius: 15 };
const until = 320;

const panels = [];
for (const wind of [0, 0.2]) {
  const model = reisch2024({ wind: [wind, 0] });
  const resolved = await simulate(model, {
    grid: createGrid({ size, cells: [880, 720] }),
    initial: { temperature: disc({ ...ignition, inside: 600, outside: 300 }) },
    until,
  });
  const front = await levelSetFront(modelLaw(model), {
    grid: createGrid({ size, cells: size }),
    ignition,
    until,
  });
  const area = resolved.arrivalTime.data.filter(Number.isFinite).length * 0.25 ** 2;
  console.log(
    `Wind ${wind} m/s: the PDE burns ${area.toFixed(0)} m², and the front ${front.burntArea.toFixed(0)} m².`,
  );
  for (const { message } of [...resolved.warnings, ...front.warnings]) console.log(`Warning: ${message}`);
  panels.push(
    plotArrival(resolved, {
      compare: front,
      names: ['PDE', 'Front'],
      times: [100, 200, 300],
      title: `Wind ${wind} m/s`,
    }),
  );
}
await combine(panels).save('output/front-and-pde.png');
console.log('Wrote output/front-and-pde.png');
