// Programs that compile and run with the releases, and so must go on compiling. This file is only type-checked.
/* eslint-disable no-useless-assignment -- that the assignments compile is the point */
import {
  createField,
  createGrid,
  createModel,
  createOperator,
  createSimulation,
  diffusion,
  type Field,
  type Formula,
  formula,
  fuelBed,
  type Initial,
  mandel2008,
  type Model,
  modelFromJSON,
  moisture,
  newtonCooling,
  type Operator,
  parameter,
  type ParameterValue,
  reisch2024,
  type Reisch2024Options,
  type Run,
  type Scalar,
  simulate,
  type SimulateOptions,
  type Snapshot,
  speedCurve,
  spreadThreshold,
  symbol,
  type TravellingWave,
  travellingWave,
  type Warning,
  weber1997,
  hierarchy,
  lumpedBurn,
  lumpedSensitivity,
  type LumpedStart,
  calibrate,
  type CalibrateOptions,
  type Calibration,
  fullGrid,
  latinHypercube,
  type Member,
  type Study,
  type StudyRow,
  sweep,
  type SweepOptions,
} from 'wildfire-pde';
import { exponentialLaw, modelLaw, type SpreadLaw } from 'wildfire-pde/fronts';
import {
  simulateSystem,
  type SplitSystem,
  type SystemOptions,
  type SystemRun,
  twoPhaseGas,
} from 'wildfire-pde/gas';
import {
  type FieldPlotOptions,
  plotField,
  plotProfiles,
  plotTable,
  type TableOptions,
} from 'wildfire-pde/plot';

declare const name: string;
declare const names: string[];
declare const flag: boolean;
const grid = createGrid({ size: [100], cells: [100] });
const map = createField(grid, 4000);
const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };
const start = { grid, initial: { temperature: 500 }, until: 1 };
const smoke = createOperator({
  name: 'smoke',
  kind: 'emission',
  fields: { smoke: {} },
  sources: { smoke: formula`${parameter('yield', 1)} * ${parameter('cooling2', 1)} * ${symbol('smoke')}` },
});

// What a module exports must be possible to declare.
export const model = reisch2024();
export const bed = fuelBed({
  depth: 0.3,
  moisture: 0.05,
  packingRatio: 0.002,
  particleDensity: 500,
  surfaceToVolume: 6000,
});
export const own = createModel(material, [diffusion({ conductivity: 1 }), smoke]);
export const run = await simulate(model, start);
export const wave = travellingWave(model)!;
export const { parameters, warnings, set, without } = model;
export const { fields } = run;
export const codes = run.warnings.map(({ code }) => code);
export const found = run.warnings.find(({ code }) => code === 'coarse-grid');
export const derivatives = wave.speedDerivatives();
export const makers = { reisch2024, fuelBed, simulate, speedCurve, diffusion };

export async function oneVariableHoldsManyModels() {
  let m = reisch2024();
  m = m.with(moisture({ moisture: 0.1 }));
  m.set({ moisture: 0.2 }).without('moisture');
  m = m.with(smoke);
  m.set({ yield: 2, cooling2: 2 }).without('smoke', 'emission');
  let result = await simulate(m, { ...start, initial: { smoke: 1 } });
  result.fields.smoke.get(0);
  m = mandel2008();
  speedCurve(m, 'heatLoss', [0, 1]);
  result = await simulate(m, start);
  m = modelFromJSON(result.model.toJSON());
  m = m.set({ cooling: map });
  (m.parameters.cooling as Field).get(0);
  let front = travellingWave(model);
  front = travellingWave(weber1997(), { guess: front });
  const waves: (TravellingWave | null)[] = [front];
  let operator = newtonCooling({ cooling: 1 });
  operator = smoke;
  const operators = [diffusion({ conductivity: 1 })];
  operators.push(operator, moisture({ moisture: 0.1 }));
  let values = model.parameters;
  values = bed.parameters;
  values = { other: 1 };
  return [waves, values, createModel(material, operators).with(...operators)];
}

export function ownNamesMayResembleOurs() {
  const road = createOperator({
    name: 'flame',
    kind: 'flame',
    fields: { web: {} },
    heating: parameter('road', 0),
  });
  const withRoad = bed.with(road).set({ road: 1 });
  spreadThreshold(withRoad, 'road', [0, 1]);
  createSimulation(withRoad, { grid, initial: { web: 1 } });
  createModel(material, [{ name: 'flame', kind: 'flame' }]).without('flame');
  const operators = [diffusion({ conductivity: 1 }), road];
  createModel(material, operators)
    .with(...operators)
    .without('flame');
  return withRoad.without('flame');
}

export function collections() {
  for (const each of [reisch2024(), mandel2008(), bed, own])
    speedCurve(each.set({ wind: 1 }).without('cooling'), 'wind', [0, 1]);
  for (const preset of [reisch2024, mandel2008, weber1997]) preset({ wind: 1 }).set({ wind: 2 });
  const presets = { reisch2024, mandel2008 };
  presets[name as keyof typeof presets]().with(smoke);
  const either = flag ? reisch2024({ cooling: map }) : weber1997();
  either.set({ heatLoss: 1 }).with(smoke);
  const makers: ((options?: { wind: number }) => Model)[] = [reisch2024, weber1997];
  [{ wind: 1 }].map(reisch2024);
  return [
    makers,
    new Map([
      ['a', reisch2024()],
      ['b', mandel2008()],
    ]).set('c', bed),
  ];
}

export function annotations(plain: Model, preset: ReturnType<typeof reisch2024>, options: Reisch2024Options) {
  const same: (typeof preset)[] = [plain, bed, reisch2024(options), reisch2024(undefined)];
  const given: Parameters<typeof reisch2024>[0] = { cooling: (x, y) => x + y };
  const changes: Parameters<Model['set']>[0] = { anything: 1 };
  const kinds: Parameters<Model['without']> = ['anything', name];
  const settings: Parameters<typeof simulate>[1] = { ...start, initial: { smoke: 1 } };
  const asked: Parameters<typeof speedCurve>[1] = name;
  const added: Parameters<typeof createModel>[1] = [smoke];
  const record: Readonly<Record<string, ParameterValue>> = preset.parameters;
  plain
    .set(changes)
    .set(record)
    .set(model.parameters)
    .without(...kinds);
  return [same, given, settings, asked, added];
}

export async function plainStrings(
  initial: Initial,
  options: SimulateOptions,
  parsed: ReturnType<typeof JSON.parse>,
) {
  const value: ParameterValue = model.parameters[name];
  run.fields[name].get(0);
  model
    .set({ [name]: 1 })
    .set({ [name]: value, cooling: 1 })
    .set(parsed)
    .without(name)
    .without(...names)
    .without(parsed);
  model.set(Object.fromEntries(names.map((each) => [each, 1])));
  model.set({ cooling: (x, y, time) => x + y + time, wind: [1, 0] }).set({});
  model.set(flag ? { cooling: 1 } : { wind: 1 });
  speedCurve(model, name, [0, 1]);
  speedCurve(parsed, parsed, [0, 1]);
  wave.speedDerivatives(names)[name].toFixed();
  wave.speedDerivatives(['wind.x', name]).cooling = 0;
  for (const key of ['cooling', 'wind'] as const) spreadThreshold(model.set({ [key]: 1 }), key, [0, 1]);
  for (const key in model.parameters) model.set({ [key]: model.parameters[key] });
  Object.values(run.fields).map((field) => field.get(0));
  Object.entries({ ...run.fields }).map(([, field]) => field.get(0));
  ({ ...run.fields })[name].get(0);
  await simulate(model, { ...start, initial });
  await simulate(model, { ...start, initial: wave.initialAt(0) });
  await simulate(model, {
    ...start,
    initial: { [name]: 1, biomass: undefined, temperature: (x: number) => x },
  });
  await simulate(model, { ...start, initial: run.fields });
  await simulate(model, { resume: run, until: 2, stopWhen: (state) => state.time > 1 });
  await simulate(model, options);
}

export function generics<
  Key extends string,
  Values extends Record<string, number>,
  Some extends Model,
  Options extends Reisch2024Options,
  Each extends Operator,
>(
  key: Key,
  values: Values,
  some: Some,
  options: Options,
  each: Each,
  keyed: Record<Key, number>,
  keys: Key[],
  ofValues: keyof Values & string,
) {
  for (const m of [model]) {
    m.set(values)
      .set(keyed)
      .set({ [key]: 1 })
      .set({ ...values, cooling: 1 })
      .without(key)
      .without(...keys);
    speedCurve(m, key, [0, 1]);
    speedCurve(m, ofValues, [0, 1]);
    void simulate(m, { ...start, initial: values });
    void simulate(m, { ...start, initial: keyed });
  }
  some.set(values).set({ cooling: 1 }).without(key).without('cooling');
  speedCurve(some, 'cooling', [0, 1]);
  speedCurve(some, key, [0, 1]);
  void simulate(some, start);
  wave.speedDerivatives(keys);
  wave.speedDerivatives([key]);
  wave.speedDerivatives(['wind', key]);
  model.without('advection', key).without(key, 'advection', ofValues);
  speedCurve(reisch2024(options).set({ cooling: 1 }), 'cooling', [0, 1]);
  const composed = createModel(material, [each]).with(each).set({ cooling: 1 }).without('cooling');
  speedCurve(composed, 'cooling', [0, 1]);
  void simulate(composed, start);
  return model.set(values).parameters[key];
}

export function genericLists<Operators extends Operator[], Kinds extends string[]>(
  operators: Operators,
  kinds: Kinds,
  fixed: readonly Operator[],
) {
  model
    .with(...operators)
    .set({ cooling: 1 })
    .without(...kinds)
    .without('cooling');
  createModel(material, operators).set({ cooling: 1 }).without('cooling');
  createModel(material, [...fixed, smoke]).with(...fixed);
  createModel(material, [
    { name: 'own', kind: 'own', heating: (cell) => cell.time },
    diffusion({ conductivity: 1 }),
  ]);
  model.with({
    name: 'own',
    kind: 'own',
    form: 'conservative',
    velocity: [1, 0],
    heating: (cell) => cell.time,
  });
  wave.speedDerivatives(kinds);
  return [createModel(material, fixed), createModel(material, []).with().without()];
}

export function genericChoice<Choice extends 'cooling' | 'other'>(
  choice: Choice,
  values: Record<Choice, number>,
) {
  return speedCurve(model.set(values).without(choice), choice, [0, 1]);
}

export function genericOptions<Options extends SimulateOptions>(options: Options) {
  return simulate(model, options);
}

export async function otherLevels(system: SplitSystem, options: SystemOptions, point: LumpedStart) {
  hierarchy(model, point);
  lumpedBurn(model, point).trajectory.fields[name].at(0);
  lumpedSensitivity(model, name, point);
  hierarchy(model, { temperature: 500, [name]: 1 });
  const runs: SystemRun[] = [await simulateSystem(twoPhaseGas(), options)];
  runs.push(await simulateSystem(system, { initial: { fuels: 1 }, until: 1 }));
  runs.push(
    await simulateSystem({ ...twoPhaseGas(), initial: undefined }, { initial: { fuels: 1 }, until: 1 }),
  );
  return (await simulateSystem(twoPhaseGas(), { initial: { [name]: 1 }, until: 1 })).fields[name];
}

export const study = await sweep(model, { ...start, members: fullGrid({ cooling: [1], x: [1] }) });
export const [row] = study.table;
export const law = exponentialLaw({ rate: 1 });

export async function studies(
  options: SweepOptions,
  fitting: CalibrateOptions,
  ownLaw: SpreadLaw,
  rows: StudyRow[],
) {
  let latest = study;
  latest = await sweep(model, options);
  latest = await sweep<{ wind: number }>(model, {
    ...start,
    members: [],
    measure: (_, { wind }) => ({ wind }),
  });
  latest = await sweep(model, {
    ...start,
    members: [{ winds: 1 }],
    derive: ({ winds }) => ({ wind: winds }),
  });
  latest = await sweep(own, { ...start, members: [{ web: 1 }], measure: (fire) => ({ [name]: fire.time }) });
  latest = { ...latest, table: rows };
  const all: Study[] = [latest, await sweep(bed, { ...start, members: [{ wind: 1 }, { [name]: 2 }] })];
  rows.push(...study.table, row);
  [...study.table].push(...rows);
  study.table.map((each) => [each[name], each.cooling as string, Number(each.speed), each.burntArea * 2]);
  plotTable(latest.table, { x: 'wind', y: 'y', by: name });
  plotTable([] as object[], { x: 'time', y: 'y' });
  plotTable([{ speed: 1 }, { speeds: 2 }], { x: 'speed', y: 'speeds' });
  plotTable(rows, { x: 'times', y: 'errors' });
  plotTable({ time: [1], times: [2] }, { x: 'time', y: 'times' });
  const fronts = await sweep(ownLaw, { grid, until: 1, members: [{ x: 1 }] });
  fronts.warnings.some(({ code }) => code === 'wind-gust');
  let fit: Calibration = await calibrate(model, fitting);
  fit = await calibrate(model, {
    bounds: { coolings: [1, 2] },
    observations: [{ speed: 1, conditions: { winds: 1 } }],
    derive: (values) => ({ cooling: values.coolings }),
  });
  let measured = await sweep(bed, { ...start, members: [{ depth: 1 }], measure: () => ({ one: 1 }) });
  measured = study;
  let fitted = await calibrate(model, { bounds: { cooling: [1, 2] }, observations: [] });
  fitted = await calibrate(bed, { bounds: { depth: [1, 2] }, observations: [] });
  let changed = law;
  changed = modelLaw(model).set({ [name]: 1, 'wind.x': 1 });
  return [
    all,
    measured,
    fitted,
    fit.parameters[name] * 2,
    changed.set({ cooling: 1 }).parameters[name] as number,
  ];
}

export async function genericStudies<
  Values extends Member,
  Key extends string,
  Row extends object,
  Result extends Record<string, number>,
>(
  options: SweepOptions<Values>,
  members: Values[],
  ranges: Record<Key, number[]>,
  key: Key,
  rows: Row[],
  result: Result,
) {
  plotTable((await sweep(model, options)).table, { x: 'cooling', y: key });
  plotTable((await sweep(law, { grid, until: 1, members })).table, { x: 'rate', y: 'time' });
  const sampled = await sweep(model, {
    ...start,
    members: latinHypercube(ranges, { count: 1 }),
    measure: () => result,
  });
  plotTable(sampled.table, { x: key, y: 'time' });
  plotTable(rows, { x: 'time', y: key });
  const fit = await calibrate(model, { bounds: ranges, observations: [{ speed: 1, conditions: result }] });
  plotField(run, { field: key });
  const table: readonly StudyRow[] = sampled.table;
  return [table, fit.parameters[key] * 2, Number(sampled.table[0][key]), sampled.table[0].burntArea * 2];
}

export async function plots(options: FieldPlotOptions, columns: TableOptions) {
  plotField(run, options);
  plotField(run, { field: name });
  plotField(run.snapshots[0], { field: 'web' });
  plotField(await simulate(own, start), { field: 'web' });
  plotProfiles(flag ? run : wave, { field: 'smoke' });
  plotTable(study.table, columns);
}

function logged<Inputs extends unknown[], Output>(call: (...inputs: Inputs) => Output) {
  return (...inputs: Inputs) => call(...inputs);
}
logged(reisch2024)({ cooling: 1 }).set({ wind: 1 });
void logged(simulate)(model, start);
logged(speedCurve)(model, 'cooling', [0, 1]);
export const wrapped: typeof simulate = (m, options) => simulate(m, { ...options, accuracy: false });
export const replaced: typeof simulate = (m) => simulate(m.set({ cooling: 0 }).without('advection'), start);
export const checked: typeof travellingWave = (m) => {
  speedCurve(m, 'cooling', [0, 1]);
  travellingWave(m)?.speedDerivatives(['cooling']);
  return travellingWave(m.set({ wind: m.parameters.wind }));
};
export const wrappedPreset: typeof reisch2024 = (options) => reisch2024({ wind: 1, ...options });
export const narrowed: (m: Model, options: SimulateOptions) => Promise<Run> = simulate;

export function narrowing() {
  let value = model.parameters.cooling;
  if (typeof value === 'function') value(0, 0, 0);
  if (typeof value === 'object' && 'get' in value) value.get(0);
  value = map;
  const { cooling, wind } = reisch2024({ cooling: map }).parameters;
  if (typeof cooling === 'object' && 'shape' in cooling && 'center' in cooling)
    cooling.center.map((at) => at);
  return [value, wind as number[], model.parameters.cooling as Scalar, model.parameters.cooling as Formula];
}

export function ownWarnings(plain: Warning[], record: Record<string, Field>) {
  const mine: Warning = { code: 'too-windy', message: '' };
  const copy: Run = {
    ...run,
    fields: record,
    warnings: [...run.warnings, mine, { code: name, message: '' }],
  };
  const snapshot: Snapshot = { ...run, fields: { smoke: map } };
  let list = run.warnings;
  list = plain;
  const general: readonly Warning[] = list;
  [...list].push(mine);
  Array.from(list).push(mine);
  list.filter(Boolean).push(mine);
  list.filter((warning: Warning) => warning.code === 'no-such-code').concat(list);
  list.map(({ code }) => code).includes(name);
  new Set(list.map(({ code }) => code)).has(name);
  copy.warnings.some(({ code }) => code === name || code === 'my-own' || names.includes(code));
  for (const warning of list) plain.push(warning);
  for (const { code } of list) record[code.toUpperCase()] = record[code];
  const [first] = list;
  return [first.code === 'no-such-code', mine.code === 'no-such-code', snapshot, general];
}
