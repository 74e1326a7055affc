// Scores fuelBed and Rothermel's model against CSV files of measured burns, and can repeat the fit of the bed's constants.
//
//   npx tsx examples/measured-burns.ts <folder or files> [--fit] [--folds 5] [--leave-out]
//     [--skip <names of fires, between commas>] [--output output/burns.png]
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import {
  calibrate,
  type Calibration,
  fuelBed,
  type Model,
  type Observation,
  scoreSpread,
  type SetScores,
  type SpreadComparison,
} from 'wildfire-pde';
import { surfaceSpread } from 'wildfire-pde/fronts';
import { readBurns } from 'wildfire-pde/io';
import { plotPredictions } from 'wildfire-pde/plot';
import { numbers } from './arguments.js';

type Burn = Record<'surfaceToVolume' | 'depth' | 'packingRatio' | 'particleDensity' | 'moisture', number> &
  Partial<Record<string, number>>;
type Constants = Record<string, number>;

/** These are all that act on level beds of dead fuel 1 m wide, so they are fitted first, and to those alone. */
const laboratoryConstants = [
  'ventilation',
  'mixing',
  'activeLoad',
  'flameShare',
  'flameLifetime',
  'flameRise',
  'thickParticle',
];

/**
 * The others, at values that add next to nothing to the laboratory's model. Each fit starts there, and a constant that its
 * burns cannot fix stays there, so nothing of a set that is left out reaches the fit.
 */
const neutral: Constants = {
  // A slope acts as the flame's own rise does.
  slopeWind: 0.57,
  narrowWidth: 0.1,
  lifetimeGain: 0.1,
  indraft: 0.1,
  // All of the live fuel's water must go.
  liveWaterLimit: 4,
};

const anyBed = fuelBed({
  surfaceToVolume: 5700,
  depth: 0.05,
  packingRatio: 0.03,
  particleDensity: 510,
  moisture: 0.07,
});

async function readFiles(paths: string[]): Promise<Observation[]> {
  const burns = await Promise.all(
    paths.map(async (path) => {
      if ((await stat(path)).isDirectory()) return readFolder(path);
      const name = basename(path, '.csv');
      return readBurns(await readFile(path)).map((burn) => ({ set: name, ...burn }));
    }),
  );
  return burns.flat();
}

/** Where some files name their sets, the others are taken for something else, such as an older copy. */
async function readFolder(folder: string): Promise<Observation[]> {
  const names = (await readdir(folder)).filter((name) => /\.csv$/i.test(name)).sort();
  const paths = names.map((name) => join(folder, name));
  const tables = await Promise.all(paths.map(async (path) => readBurns(await readFile(path))));
  const named = paths.filter((_, index) => tables[index][0].set !== undefined);
  if (named.length === 0) return readFiles(paths);
  for (const path of paths.filter((each) => !named.includes(each)))
    console.log(`${path} has no column "set", and is passed over.`);
  return readFiles(named);
}

/** With the wind as it was published, which serves Rothermel's model better here than the wind at midflame. */
function rothermel(burn: Burn): number {
  const { surfaceToVolume, depth, packingRatio, particleDensity, moisture } = burn;
  const { liveLoad = 0, liveMoisture, liveSurfaceToVolume = surfaceToVolume, wind = 0, slope = 0 } = burn;
  const classes = {
    dead1h: { load: packingRatio * depth * particleDensity, surfaceToVolume },
    woody: { load: liveLoad, surfaceToVolume: liveSurfaceToVolume },
  };
  return surfaceSpread({
    fuelModel: { classes, depth, particleDensity },
    moisture: { dead1h: moisture, woody: liveMoisture },
    wind: [wind, 0],
    gradient: [slope, 0],
  }).headRate;
}

function isLaboratoryBed({ conditions = {} }: Observation): boolean {
  const { width = 1, liveLoad = 0, terrain } = conditions;
  return width === 1 && liveLoad === 0 && terrain === undefined;
}

function fit(
  model: Model,
  names: string[],
  observations: Observation[],
  options: { folds?: number; leaveOut?: string },
): Promise<Calibration> {
  const around = (name: string): number[] => {
    const value = Number(anyBed.parameters[name]);
    return name in neutral
      ? [0.02, 5]
      : [value / 4, Math.min(4 * value, name === 'flameShare' ? 1 : Infinity)];
  };
  return calibrate(model, {
    observations,
    bounds: Object.fromEntries(names.map((name) => [name, around(name)])),
    loss: 'log',
    // About the scatter of repeated burns.
    outlierScale: 0.15,
    ...options,
  });
}

function report({ parameters, standardErrors, warnings }: Calibration): void {
  for (const [name, value] of Object.entries(parameters))
    console.log(`  ${name}: ${value.toPrecision(3)} ± ${standardErrors[name].toPrecision(2)}`);
  for (const { code, message } of warnings)
    if (code !== 'outside-range' && code !== 'incomplete-observations') console.log(`Warning: ${message}`);
}

/** A fit without one set. A constant that only that set could fix keeps its neutral value. */
async function fitWithout(
  set: string,
  model: Model,
  names: string[],
  observations: Observation[],
): Promise<SetScores | undefined> {
  const first = await fit(model, names, observations, { leaveOut: set });
  const kept = names.filter((name) => !(name in neutral && first.undetermined.includes(name)));
  const isFinal = kept.length === names.length;
  if (!isFinal)
    console.log(
      `Without ${set}, nothing fixes ${names.filter((name) => !kept.includes(name)).join(' or ')}.`,
    );
  if (isFinal) return first.sets?.[set];
  if (kept.length === 0) return (await scoreSpread(model, observations)).sets?.[set];
  return (await fit(model, kept, observations, { leaveOut: set })).sets?.[set];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    fit: { type: 'boolean' },
    folds: { type: 'string' },
    'leave-out': { type: 'boolean' },
    skip: { type: 'string' },
    output: { type: 'string', default: 'output/burns.png' },
  },
});
const folds = values.folds === undefined ? undefined : numbers('folds', values.folds, 1)[0];
const all = await readFiles(positionals);
const skipped = values.skip?.split(',') ?? [];
const stray = skipped.find((name) => !all.some((burn) => burn.name === name));
if (stray !== undefined) throw new Error(`There is no fire "${stray}" to skip.`);
const burns = all.filter(({ name }) => !skipped.includes(name as string));
if (burns.length === 0)
  throw new Error('Give the path of a CSV file of burns, or of a folder of such files.');
const sets = [...new Set(burns.map(({ set }) => set as string))];

const bed = await scoreSpread(fuelBed, burns);
const compared: Record<string, SpreadComparison> = {
  fuelBed: bed,
  Rothermel: await scoreSpread(rothermel, burns),
};
for (const { message } of bed.warnings) console.log(`Warning: ${message}`);
const columns: Record<string, Record<string, SetScores | undefined>> = {
  fuelBed: { ...bed.sets },
  Rothermel: { ...compared.Rothermel.sets },
};

if (values.fit || folds || values['leave-out']) {
  const isMixed = (set?: string): boolean => burns.some((burn) => burn.set === set && !isLaboratoryBed(burn));
  const otherSets = sets.filter(isMixed);
  const laboratory = burns.filter(({ set }) => !otherSets.includes(set as string));
  const others = burns.filter(({ set }) => otherSets.includes(set as string));
  const stages = [
    { names: laboratoryConstants, observations: laboratory },
    { names: Object.keys(neutral), observations: others },
  ];
  let model: Model = anyBed.set(neutral);
  const unfitted = model;
  const leftOut: Record<string, SetScores | undefined> = {};
  for (const { names, observations } of stages.filter((stage) => stage.observations.length > 0)) {
    const own = sets.filter((set) => observations.some((burn) => burn.set === set));
    console.log(`Fitting to ${own.join(', ')}:`);
    const result = await fit(model, names, observations, { folds });
    report(result);
    columns['fitted again'] = { ...columns['fitted again'], ...result.sets };
    if (folds)
      columns['cross-validated'] = { ...columns['cross-validated'], ...result.crossValidation?.sets };
    for (const set of values['leave-out'] && sets.length > 1 ? own : []) {
      // Without the only set of its stage, all the constants must come from the other sets.
      leftOut[set] =
        own.length > 1
          ? await fitWithout(set, model, names, observations)
          : await fitWithout(set, unfitted, [...laboratoryConstants, ...Object.keys(neutral)], burns);
      columns['left out'] = leftOut;
    }
    model = result.model;
  }
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
for (const set of sets) {
  console.log(`${set}, ${bed.sets?.[set].count} burns:`);
  for (const [name, { [set]: scores }] of Object.entries(columns)) {
    if (!scores) continue;
    const { medianError, medianRatio, withinFactorOfTwo, spreadAgreement } = scores;
    const extinction =
      spreadAgreement === undefined ? '' : `, right about spreading for ${percent(spreadAgreement)}`;
    console.log(
      `  ${name}: median error ${percent(medianError)}, median ratio ${medianRatio.toFixed(2)}, ` +
        `${percent(withinFactorOfTwo)} within a factor of two${extinction}`,
    );
  }
}
await plotPredictions(compared).save(values.output);
console.log(`Predicted against measured: ${values.output}`);
