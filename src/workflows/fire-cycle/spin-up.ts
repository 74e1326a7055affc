/** The state that vegetation settles in, by the two stages of Cox (2001, section 7). */
import { derivative } from '../../core/algebra.js';
import { checkInteger, checkNumber, checkOptions } from '../../core/checks.js';
import { brief, invalid } from '../../core/errors.js';
import { named } from '../../core/formula.js';
import type { Steps } from '../../core/steps.js';
import { clamp } from '../../models/vegetation/inputs.js';
import { recipeOf } from '../../models/vegetation/recipe.js';
import { compileFormulas, compileValues } from '../../numerics/kernel/pointwise.js';
import { fireNames, type FireOptions } from './burning.js';
import { type Cells } from '../../numerics/cells/cell-steps.js';
import type { InitialStand } from './cells.js';
import { Cycle } from './cycle.js';
import { VegetationError, type VegetationRun } from './result.js';
import { type CycleSupervision, longestRun, supervise } from './run.js';
import { GrowthSite, siteNames, type SiteOptions } from './site.js';

/** Options of {@link spinUp}. */
export interface SpinUpOptions extends SiteOptions, Partial<FireOptions>, CycleSupervision {
  readonly initial?: InitialStand;
  /** After how many years the forcing and the fires repeat. By default the interval of `regularFires`, or the span of the longest series, or 1. */
  readonly period?: number;
  /** It has settled once no cover, and no carbon in kg/m², changes in a period by more than this, or by more than this share of itself. 1e-7 by default, and 1e-5 on a map. */
  readonly tolerance?: number;
  /** How many periods to try. 2000 by default. */
  readonly maximumPeriods?: number;
}

/** The result of {@link spinUp}. Its `stand` or `map` is at the start of a period, and goes into `initial`. */
export interface SpinUp extends VegetationRun {
  /** How many periods were run. */
  readonly periods: number;
  /** 1, or 2 if the vegetation alternates between two states. */
  readonly repeatsAfter: number;
}

/** Cox's step in equilibrium mode, in years. */
const longStep = 1e4;
const maximumRounds = 300;
const scope = { valueOf: () => NaN };

function valuesIn(
  values: Readonly<Record<string, number | Float64Array>>,
  names: readonly string[],
  cell: number,
): Float64Array {
  return Float64Array.from(names, (name) =>
    typeof values[name] === 'number' ? values[name] : values[name][cell],
  );
}

/** Brings each cell near its rest under the mean forcing, by implicit steps in one variable at a time (equation 29). */
function* equilibriumMode(cycle: Cycle, period: number): Steps<void> {
  const { site, equations, present } = cycle;
  const given = { ...present, ...site.inputsOver(0, period) };
  const names = [...Object.keys(equations.scales), ...equations.inputs];
  const symbols = Object.fromEntries(names.map((name) => [name, named(name)]));
  const variables = Object.entries(equations.freeRates(symbols))
    .filter(([name]) => !name.endsWith('.leafShare'))
    .map(([name, rate]) => ({
      name,
      at: names.indexOf(name),
      floor: equations.floors[name],
      rateAndSlope: compileFormulas([rate, derivative(rate, name)], names, scope),
    }));
  const flows = equations.flows(symbols);
  const deadAndLiving = compileValues(
    [flows.production, flows.fineLitterfall, flows.soilDecay, equations.outputs(symbols).soil],
    names,
    scope,
  );
  const results = new Float64Array(2);

  const settle = (values: Float64Array): Float64Array => {
    const [steps, last] = [longStep, 0].map((start) => variables.map(() => start));
    for (let round = 0, largest = Infinity; largest > 1e-13 && round < maximumRounds; round++) {
      largest = 0;
      variables.forEach(({ name, at, floor, rateAndSlope }, index) => {
        rateAndSlope(values, results);
        // A rate that rises with its variable would turn the step round.
        const change = (results[0] * steps[index]) / (1 - Math.min(0, results[1]) * steps[index]) || 0;
        const moved =
          clamp(values[at] + change, floor, name.endsWith('.cover') ? 1 : 2 * values[at]) - values[at];
        // Long steps can leap to and fro across a kink.
        if (moved * last[index] < 0 && Math.abs(moved) > Math.abs(last[index]) / 2) steps[index] /= 4;
        values[at] = values[at] + moved;
        last[index] = moved;
        largest = Math.max(largest, Math.abs(moved));
      });
    }
    const litter = names.indexOf('litter');
    const stock = names.indexOf('stock');
    values[litter] = deadAndLiving(values)[1] / (site.litterDecay ?? 1);
    const [production, , decay, soil] = deadAndLiving(values);
    values[stock] += Math.max(0, production) / decay - soil;
    return values;
  };

  const changes = Object.fromEntries(
    Object.keys(equations.scales).map((name) => [name, new Float64Array(site.cells)]),
  );
  const known = new Map<string, Float64Array>();
  for (let cell = 0; cell < site.cells; cell++) {
    const start = valuesIn(given, names, cell);
    const key = start.join();
    const settled = known.get(key) ?? settle(start);
    if (known.size < 1000) known.set(key, settled);
    Object.values(changes).forEach((values, at) => (values[cell] = settled[at]));
    yield;
  }
  cycle.restart(changes);
}

/** The largest change of a cover or a carbon, as a share of its size where that is above 1, and whose it is. */
function largestChange({ names }: GrowthSite, before: Cells, after: Cells): [change: number, key: string] {
  let largest: [number, string] = [0, ''];
  for (const key of names.flatMap((name) => [`${name}.cover`, `${name}.carbon`])) {
    after[key].forEach((value, cell) => {
      const change = Math.abs(value - before[key][cell]) / Math.max(1, value);
      if (change > largest[0]) largest = [change, key];
    });
  }
  return largest;
}

/** The soil takes centuries, but is linear: it is set to what the span between two states would bring back. */
function balanceSoil(cycle: Cycle, before: Cells): void {
  const { site, equations, present, ledger } = cycle;
  const symbols = [...Object.keys(equations.scales), ...equations.inputs].map(
    (name) => [name, named(name)] as const,
  );
  const rate = compileValues(
    [equations.flows(Object.fromEntries(symbols)).soilDecay],
    equations.inputs,
    scope,
  );
  const decay = new Float64Array(site.cells);
  for (let time = before.time[0]; time < ledger.time;) {
    const [from, to] = site.periodAt(time);
    const inputs = site.inputsOver(from, to);
    const span = Math.min(to, ledger.time) - time;
    for (let cell = 0; cell < site.cells; cell++)
      decay[cell] += span * rate(valuesIn(inputs, equations.inputs, cell))[0];
    time = to;
  }
  const gain = (cell: number): number => present.soil[cell] - before.soil[cell];
  cycle.restart({
    stock: present.stock.map(
      (carbon, cell) => carbon + Math.max(-present.soil[cell], gain(cell) / Math.expm1(decay[cell])),
    ),
  });
}

/**
 * Finds the state that vegetation settles in, under forcing and fires that repeat. If it does not settle, it rejects with
 * a {@link VegetationError} of code `'no-convergence'`.
 *
 * @example
 * ```ts
 * const { stand } = await spinUp({ productivity: 0.5 });
 * ```
 */
export async function spinUp(options: SpinUpOptions): Promise<SpinUp> {
  const label = 'spinUp';
  checkOptions(label, options, [
    ...siteNames,
    ...fireNames,
    'initial',
    'period',
    'tolerance',
    'maximumPeriods',
    'onProgress',
    'signal',
  ]);
  const site = new GrowthSite(label, options);
  if (site.series.some(({ repeat }) => !repeat))
    throw invalid(`${label}: the repeat of each series`, 'true', false);
  const interval = (recipeOf(options.ignition)?.options as { interval?: number } | undefined)?.interval;
  const spans = site.series.map(({ from, to }) => Number((to - from).toPrecision(12)));
  const usual = interval ?? (options.ignition ? undefined : Math.max(...spans, spans.length ? 0 : 1));
  const period = checkNumber(`${label}: period (in years)`, options.period ?? usual, {
    minimum: 0.01,
    maximum: longestRun / 10,
  });
  const tolerance = checkNumber(`${label}: tolerance`, options.tolerance ?? (site.grid ? 1e-5 : 1e-7), {
    minimum: 1e-10,
    maximum: 0.01,
  });
  const most = Math.min(
    checkInteger(`${label}: maximumPeriods`, options.maximumPeriods ?? 2000, 1),
    Math.floor(longestRun / period),
  );
  const cycle = new Cycle(site, { ...options, tolerance: Math.min(1e-5, tolerance / 100) });
  const { ledger } = cycle;
  const longest = Math.max(period, interval ?? 0, ...spans);

  function* settle(): Steps<SpinUp> {
    // With fire, the state that is reached may depend on the start, so a given one is kept.
    if (!(options.ignition && options.initial)) yield* equilibriumMode(cycle, longest);
    const states = [cycle.present];
    for (let periods = 1, calm = 0; ; periods++) {
      yield* cycle.runTo(Number((periods * period).toPrecision(14)));
      states.unshift(cycle.present);
      const changes = states.slice(1).map((state) => largestChange(site, state, states[0]));
      // An oscillation that dies away comes back to itself after two periods first, and is not taken for a lasting one.
      const isAlternating = changes[1]?.[0] <= tolerance && changes[0][0] > 1000 * changes[1][0];
      const repeatsAfter = changes[0][0] <= tolerance ? 1 : isAlternating ? 2 : 0;
      // It must stay settled through all of the forcing, and until the first fire nothing changes either.
      calm = repeatsAfter > 0 ? calm + 1 : 0;
      if (calm * period >= longest && !(options.ignition && ledger.fires.length === 0)) {
        const message = `The vegetation does not settle in one state, but alternates between two, every ${brief(period)} years.`;
        if (repeatsAfter === 2) cycle.warn({ code: 'period-two', message });
        balanceSoil(cycle, states[repeatsAfter]);
        return cycle.result({ periods, repeatsAfter });
      }
      if (periods === most) {
        const [change, key] = changes[0];
        const cause =
          change > tolerance
            ? `${key} still changes by ${brief(change, 2)} in each, above the tolerance of ${tolerance}`
            : 'it has not been through all of the forcing and the fires';
        const message =
          `${label} has not settled after ${periods} periods of ${brief(period)} years: ${cause}. ` +
          'Check that the forcing and the fires repeat with that period, or raise maximumPeriods.';
        throw new VegetationError('no-convergence', message, { run: cycle.result() });
      }
      states.length = 2;
    }
  }
  return supervise(cycle, settle(), most * period, options);
}
