// These read the declarations in dist, as a user's project does. The oldest compiler is the one that tslab bundles.
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import * as wildfire from 'wildfire-pde';
import * as fronts from 'wildfire-pde/fronts';
import * as fuel from 'wildfire-pde/fuel';
import * as gas from 'wildfire-pde/gas';
import * as plot from 'wildfire-pde/plot';
import * as vegetation from 'wildfire-pde/vegetation';
import { located } from '../integration/support.js';

const library = { wildfire, fronts, fuel, gas, plot, vegetation };
const evaluate = (code) => new Function(...Object.keys(library), `return ${code}`)(...Object.values(library));

const compilers = {
  "the project's compiler": () => createRequire(import.meta.url)('typescript'),
  'TypeScript 5.0': () => createRequire(realpathSync(located('tslab')))('@tslab/typescript-for-tslab'),
};

/** A project in which the package is installed, so that only what it exports can be named. */
function createProject() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'wildfire-types-')));
  const installed = join(folder, 'node_modules/wildfire-pde');
  const declarations = readdirSync('dist').filter((file) => file.endsWith('.d.ts'));
  for (const file of declarations) cpSync(join('dist', file), join(installed, 'dist', file));
  cpSync('package.json', join(installed, 'package.json'));
  symlinkSync(resolve('node_modules/@types'), join(folder, 'node_modules/@types'));
  cpSync('test/entries/types', folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

const prelude = `
  ${Object.keys(library)
    .map((name) => `import * as ${name} from 'wildfire-pde${name === 'wildfire' ? '' : `/${name}`}';`)
    .join('\n')}
  declare const run: wildfire.Run, grid: wildfire.Grid, own: wildfire.Operator;
  const { table } = await wildfire.sweep(wildfire.reisch2024(), { grid, until: 1, members: [{ cooling: 1 }] });
  const model = wildfire.reisch2024();
  const wave = wildfire.travellingWave(model)!;
`;

/** What an editor says of the programs in a folder, and of lines that are typed after the prelude. */
function createEditor(typescript, folder) {
  const typed = join(folder, 'typed.ts');
  const programs = readdirSync('test/entries/types').map((file) => join(folder, file));
  // Old compilers cannot name a type from a shared file of declarations, unless the program imports it.
  const declaration = typescript.versionMajorMinor !== '5.0';
  const config = {
    strict: true,
    declaration,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2022',
    types: [],
  };
  const { options } = typescript.convertCompilerOptionsFromJson(config, folder);
  let text = '';
  const service = typescript.createLanguageService({
    ...typescript.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getScriptFileNames: () => [typed, ...programs],
    getScriptVersion: (file) => (file === typed ? text : ''),
    getScriptSnapshot: (file) =>
      typescript.ScriptSnapshot.fromString(file === typed ? text : readFileSync(file, 'utf8')),
    getDefaultLibFileName: typescript.getDefaultLibFilePath,
  });
  const errorsIn = (path) =>
    [...service.getSyntacticDiagnostics(path), ...service.getSemanticDiagnostics(path)].map(
      ({ file, start, messageText }) =>
        `${file.getLineAndCharacterOfPosition(start).line + 1}: ${typescript.flattenDiagnosticMessageText(messageText, '\n')}`,
    );
  return {
    errorsIn: (file) => errorsIn(join(folder, file)),
    errorOf(line) {
      text = prelude + line;
      return errorsIn(typed).join('\n');
    },
    /** The cursor stands at the `|`. */
    completions(line) {
      text = prelude + line.replace('|', '');
      const found = service.getCompletionsAtPosition(typed, prelude.length + line.indexOf('|'), {});
      return found?.entries.map(({ name }) => name) ?? [];
    },
  };
}

const bed = 'depth: 0.3, moisture: 0.05, packingRatio: 0.002, particleDensity: 500, surfaceToVolume: 6000';
const burning = 'heatingValue: 4e6, ignitionTemperature: 400';
const rate = `${burning}, preExponential: 0.05, activationTemperature: 400`;
const material = '{ density: 40, specificHeat: 1000, ambientTemperature: 300 }';
const operators = [
  'advection({ wind: 1 })',
  'diffusion({ conductivity: 1 })',
  'newtonCooling({ cooling: 1 })',
  'powerLawCooling({ cooling: 1 })',
  `arrhenius({ ${rate} })`,
  `heaviside({ ${burning}, reactionRate: 1 })`,
  `collisionReaction({ ${rate} })`,
  `twoStepReaction({ ${rate}, gasActivationTemperature: 400, gasPreExponential: 1, pyrolysisHeat: 1e5 })`,
  `oxygenLimitedReaction({ ${rate}, oxygenDemand: 1, oxygenDiffusivity: 1 })`,
  'gasHeatExchange({ heatExchange: 1 })',
  "mixture({ form: 'evolving', solidFraction: 0.1 })",
  "moisture({ variant: 'S3M', humidity: 0.3, liveMoisture: 1, liveShare: 0.2 })",
  'halfLifeReaction({ halfLife: 100, ignitionTemperature: 500 })',
  'multivaluedEnthalpy({ moisture: 0.1 })',
  'flameRadiation({ flameLength: 1 })',
  'spotting()',
];
const models = [
  ...operators.map((operator) => `wildfire.createModel(${material}, [wildfire.${operator}])`),
  'wildfire.reisch2024()',
  'wildfire.mandel2008()',
  'wildfire.weber1997()',
  'wildfire.burger2020()',
  "wildfire.montenegro1997({ chemistry: 'twoStep' })",
  'wildfire.navasMontilla2024()',
  "wildfire.navasMontilla2024({ rate: 'arrhenius', mixture: 'evolving', variant: 'S3M', humidity: 0.3 })",
  'wildfire.phyFire()',
  'wildfire.phyFire({ fuel: wildfire.createField(wildfire.createGrid({ size: [2], cells: [2] }), (x) => Math.floor(x)), codes: { 0: null, 1: "brush" } })',
  `wildfire.fuelBed({ ${bed} })`,
];
const fuels = [
  'fuel.degradation({ surfaceToVolume: 6000, particleDensity: 500, moisture: 0.1, heatTransfer: 50 })',
  'fuel.subgridFuel({ moisture: 0.1, wind: 1 })',
].map((list) => `wildfire.createModel(${material}, ${list})`);
const systems = [
  'fronts.exponentialLaw({ rate: 1 })',
  'fronts.rothermelLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: 1 })',
  'gas.twoPhaseGas({ soundSlowing: 10 })',
  'vegetation.triffid({ phenology: true, limitCover: true })',
  'vegetation.ctem({ colonisation: { shrub: 0.1 }, mortality: { shrub: 0.1 } })',
];

describe.each(Object.keys(compilers))('with %s', { tags: 'slow' }, (name) => {
  let folder;
  let editor;
  beforeAll(() => {
    folder = createProject();
    editor = createEditor(compilers[name](), folder);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(readdirSync('test/entries/types'))('%s compiles, but for the lines that must not', (file) => {
    expect(editor.errorsIn(file)).toEqual([]);
  });

  test.each([
    ['model.set({ colling: 1 })', '"cooling"'],
    ['wildfire.calibrate(model, { bounds: { colling: [1, 2] }, observations: [] })', '"cooling"'],
    ["plot.plotTable(table, { x: 'cooling', y: 'burntAera' })", '"burntArea"'],
    ["model.without('difusion')", '"diffusion"'],
    ["wildfire.speedCurve(model, 'colling', [0, 1])", '"cooling"'],
    ['wildfire.simulate(model, { grid, initial: { temprature: 500 }, until: 1 })', '"temperature"'],
  ])('the error of %s shows the right name', (line, meant) => {
    expect(editor.errorOf(line).split('\n').at(-1)).toContain(meant);
  });

  test.each([
    ['model.parameters.|', 'cooling'],
    ['model.with(own).parameters.|', 'cooling'],
    ['model.with(own).set({ | })', 'cooling'],
    ['model.set({ wind: 1, | })', 'cooling'],
    ["model.without('|')", 'advection'],
    ["model.with(own).without('diffusion', '|')", 'advection'],
    ["wildfire.speedCurve(model, '|', [0, 1])", 'cooling'],
    ["wildfire.spreadThreshold(model, 'coo|')", 'cooling'],
    ["wave.speedDerivatives(['|'])", 'cooling'],
    ['wave.speedDerivatives().|', 'cooling'],
    ["wildfire.symbol('|')", 'oxygen'],
    ['run.fields.|', 'oxygen'],
    ['wildfire.sweep(model, { grid, until: 1, members: [{ | }] })', 'cooling'],
    ['wildfire.calibrate(model, { observations: [], bounds: { | } })', 'cooling'],
    ['table[0].|', 'cooling'],
    ["plot.plotTable(table, { x: '|' })", 'cooling'],
    ["plot.plotTable(table, { x: 'cooling', y: '|' })", 'burntArea'],
    ["plot.plotField(run, { field: '|' })", 'arrivalTime'],
    ['wave.profile.fields.|', 'oxygen'],
    ['wildfire.lumpedBurn(model, { temperature: 500 }).trajectory.fields.|', 'oxygen'],
    ['wildfire.lumpedBurn(model, { | })', 'oxygen'],
    ["run.snapshots[0].fields['|']", 'oxygen'],
    ['wildfire.simulate(model, { grid, until: 1, initial: { | } })', 'oxygen'],
    ['wildfire.reisch2024({ | })', 'cooling'],
    ["run.warnings.some(({ code }) => code === '|')", 'coarse-grid'],
    ["switch (run.warnings[0].code) { case '|' }", 'coarse-grid'],
  ])('an editor completes %s', (line, wanted) => {
    expect(editor.completions(line)).toContain(wanted);
  });

  test('an editor offers a model no parameter of another', () => {
    expect(editor.completions('wildfire.mandel2008().set({ | })')).not.toContain('cooling');
  });

  test.each([...models, ...fuels, ...systems])('the type of %s knows all its parameters', (code) => {
    const offered = editor.completions(`${code}.set({ | })`);
    expect(Object.keys(evaluate(code).parameters).filter((each) => !offered.includes(each))).toEqual([]);
  });

  test('the types know all fields and operators', () => {
    const all = [...models, ...fuels].flatMap((code) => evaluate(code).operators);
    const fields = all.flatMap(({ fields = {} }) => Object.keys(fields));
    expect(editor.completions('run.fields.|').sort()).toEqual(
      [...new Set([...fields, 'temperature', 'biomass'])].sort(),
    );
    const names = all.flatMap(({ kind, name }) => [kind, name]);
    expect(editor.completions("model.without('|')").sort()).toEqual([...new Set(names)].sort());
  });

  test('the type of the gas knows what it can start from', () => {
    const offered = editor.completions('gas.simulateSystem(gas.twoPhaseGas(), { until: 1, initial: { | } })');
    expect(offered.sort()).toEqual(Object.keys(gas.twoPhaseGas().initial.ranges).sort());
  });
});
