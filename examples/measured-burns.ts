// Scores fuelBed and Rothermel's model against a CSV file of measured burns, and can fit the bed's constants to them.
//
//   npx tsx examples/measured-burns.ts burns.csv [--fit] [--folds 5] [--output output/burns.png]
import { readFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import { calibrate, fuelBed, scoreSpread, type SpreadComparison } from 'wildfire-pde';
import { surfaceSpread } from 'wildfire-pde/fronts';
import { readBurns } from 'wildfire-pde/io';
import { plotPredictions } from 'wildfire-pde/plot';
import { numbers } from './arguments.js';

type Burn = Record<
  'surfaceToVolume' | 'depth' | 'packingRatio' | 'particleDensity' | 'moisture' | 'wind',
  number
>;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    fit: { type: 'boolean' },
    folds: { type: 'string' },
    output: { type: 'string', default: 'output/burns.png' },
  },
});
if (positionals.length !== 1) throw new Error('Give the path of a CSV file of burns.');
const observations = readBurns(await readFile(positionals[0]));

function rothermel({ moisture, wind = 0, ...bed }: Burn): number {
  return surfaceSpread({ fuelModel: bed, moisture: { dead1h: moisture }, wind: [wind, 0] }).headRate;
}

const bed = await scoreSpread(fuelBed, observations);
const results: Record<string, SpreadComparison> = {
  fuelBed: bed,
  Rothermel: await scoreSpread(rothermel, observations),
};
for (const { message } of bed.warnings) console.log(`Warning: ${message}`);

if (values.fit || values.folds) {
  const model = fuelBed(observations[0].conditions as Burn);
  const names = [
    'ventilation',
    'mixing',
    'activeLoad',
    'flameShare',
    'flameLifetime',
    'flameRise',
    'thickParticle',
  ];
  const around = (name: string): number[] =>
    [0.25, 4].map((factor) => factor * Number(model.parameters[name]));
  const began = performance.now();
  const fit = await calibrate(model, {
    observations,
    bounds: Object.fromEntries(names.map((name) => [name, around(name)])),
    loss: 'log',
    // About the scatter of repeated burns.
    outlierScale: 0.15,
    folds: values.folds === undefined ? undefined : numbers('folds', values.folds, 1)[0],
  });
  console.log(`The fit took ${((performance.now() - began) / 1000).toFixed(1)} s.`);
  for (const name of names)
    console.log(
      `  ${name}: ${fit.parameters[name].toPrecision(3)} ± ${fit.standardErrors[name].toPrecision(2)}`,
    );
  for (const { message } of fit.warnings) console.log(`Warning: ${message}`);
  results[fit.crossValidation ? 'Cross-validated' : 'Fitted again'] = fit.crossValidation ?? fit;
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
for (const [name, { scores }] of Object.entries(results))
  console.log(
    `${name}: median error ${percent(scores.medianError)}, ${percent(scores.withinFactorOfTwo)} within a factor of two.`,
  );
await plotPredictions(results).save(values.output);
console.log(`Predicted against measured: ${values.output}`);
