/** The state that vegetation settles in, by the two stages of Cox (2001, section 7). */
import { checkOptions } from '../../core/checks.js';
import { brief, invalid } from '../../core/errors.js';
import { named } from '../../core/formula.js';
import { readValues } from '../../core/options.js';
import { mapValues } from '../../core/records.js';
import type { Steps } from '../../core/steps.js';
import { recipeOf } from '../../models/vegetation/recipe.js';
import { type Cells, type Formulas, solveEachCell, valuesIn } from '../../numerics/cells/cells.js';
import { watchRecurrence } from '../../numerics/cells/recurrence.js';
import { compileRelaxation } from '../../numerics/cells/relaxation.js';
import { compileValues } from '../../numerics/kernel/pointwise.js';
import { supervisionNames } from '../../numerics/run/supervision.js';
import { type CycleFireOptions, fireNames, regimeOf } from './burning.js';
import type { InitialStand } from './cells.js';
import { Cycle } from './cycle.js';
import type { GrowthEquations } from './equations.js';
import { VegetationError, type VegetationRun } from './result.js';
import { type CycleSupervision, inBackground } from './run.js';
import { GrowthSite, longestRun, siteNames, type SiteOptions } from './site.js';

/** Options of {@link spinUp}. */
export interface SpinUpOptions extends SiteOptions, CycleFireOptions, CycleSupervision {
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
const scope = { valueOf: () => NaN };

/** Every variable and then every input, by its name. */
function symbolsOf({ scales, inputs }: GrowthEquations): Formulas {
  return Object.fromEntries([...Object.keys(scales), ...inputs].map((name) => [name, named(name)]));
}

/** Brings each cell near its rest under the mean forcing (equation 29), and its dead carbon into balance with that. */
function* equilibriumMode(cycle: Cycle, period: number): Steps<void> {
  const { site, equations, present } = cycle;
  const symbols = symbolsOf(equations);
  const names = Object.keys(symbols);
  const variables = Object.entries(equations.freeRates(symbols))
    .filter(([name]) => !name.endsWith('.leafShare'))
    .map(([name, rate]) => ({
      name,
      rate,
      floor: equations.floors[name],
      ceiling: name.endsWith('.cover') ? 1 : undefined,
    }));
  const relax = compileRelaxation(variables, names, longStep);

  const { production, fineLitterfall, soilDecay } = equations.flows(symbols);
  const litterAtRest = fineLitterfall.over(site.litterDecay ?? 1);
  const { soil } = equations.outputs({ ...symbols, litter: litterAtRest });
  const stockAtRest = symbols.stock.plus(production.max(0).over(soilDecay).minus(soil));
  const deadCarbon = compileValues([litterAtRest, stockAtRest], names, scope);

  const given = { ...present, ...site.inputsOver({ from: 0, to: period }) };
  const rested = yield* solveEachCell(given, names, site.cells, (values) => {
    relax(values);
    const [litter, stock] = deadCarbon(values);
    values[names.indexOf('litter')] = litter;
    values[names.indexOf('stock')] = stock;
  });
  cycle.restart(mapValues(equations.scales, (_, name) => rested[name]));
}

/** The soil takes centuries, but is linear: it is set to what the span between two states would bring back. */
function balanceSoil(cycle: Cycle, before: Cells): void {
  const { site, equations, present, ledger } = cycle;
  const rate = compileValues([equations.flows(symbolsOf(equations)).soilDecay], equations.inputs, scope);
  const decay = new Float64Array(site.cells);
  for (let time = before.time[0]; time < ledger.time;) {
    const period = site.periodAt(time);
    const inputs = site.inputsOver(period);
    const span = Math.min(period.to, ledger.time) - time;
    for (let cell = 0; cell < site.cells; cell++)
      decay[cell] += span * rate(valuesIn(inputs, equations.inputs, cell))[0];
    time = period.to;
  }
  const gain = (cell: number): number => present.soil[cell] - before.soil[cell];
  cycle.restart({
    stock: present.stock.map(
      (carbon, cell) => carbon + Math.max(-present.soil[cell], gain(cell) / Math.expm1(decay[cell])),
    ),
  });
}

/** After how many years each series repeats. */
function repeatingSpans({ series }: GrowthSite): number[] {
  return series.map(({ label, given, means }) => {
    if (means.repeats) return Number((means.to - means.from).toPrecision(12));
    const remedy =
      'times' in given
        ? 'Write { ...resampleForcing(series, interval), repeat: true }.'
        : 'Give it repeat: true.';
    throw invalid(label, 'a series that repeats', given, remedy);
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
    ...supervisionNames,
  ]);
  const site = new GrowthSite(label, options);
  const regime = regimeOf(label, options);
  const interval = (recipeOf(regime)?.options as { interval?: number } | undefined)?.interval;
  const spans = repeatingSpans(site);
  const ofForcing = spans.length > 0 ? Math.max(...spans) : 1;
  const { period, tolerance, maximumPeriods } = readValues(label, options, {
    period: {
      default: regime ? interval : ofForcing,
      unit: 'years',
      minimum: 0.01,
      maximum: longestRun / 10,
    },
    tolerance: { default: site.grid ? 1e-5 : 1e-7, minimum: 1e-10, maximum: 0.01 },
    maximumPeriods: { default: 2000, integer: true, minimum: 1 },
  });
  const most = Math.min(maximumPeriods, Math.floor(longestRun / period));
  const cycle = new Cycle(site, { ...options, tolerance: Math.min(1e-5, tolerance / 100) });
  const longest = Math.max(period, interval ?? 0, ...spans);

  function* settle(): Steps<SpinUp> {
    // With fire, the state that is reached may depend on the start, so a given one is kept.
    if (!(regime && options.initial)) yield* equilibriumMode(cycle, longest);
    const watched = site.names.flatMap((name) => [`${name}.cover`, `${name}.carbon`]);
    const compare = watchRecurrence(watched, cycle.present, tolerance);
    let calmPeriods = 0;
    for (let periods = 1; ; periods++) {
      yield* cycle.runTo(Number((periods * period).toPrecision(14)));
      const { change, repeat } = compare(cycle.present);
      // It must stay settled through all of the forcing, and until the first fire nothing changes either.
      calmPeriods = repeat ? calmPeriods + 1 : 0;
      const awaitsFire = regime && cycle.ledger.fires.length === 0;
      if (repeat && calmPeriods * period >= longest && !awaitsFire) {
        const message = `The vegetation does not settle in one state, but alternates between two, every ${brief(period)} years.`;
        if (repeat.periods === 2) cycle.warn({ code: 'period-two', message });
        balanceSoil(cycle, repeat.state);
        return cycle.result({ periods, repeatsAfter: repeat.periods });
      }
      if (periods === most) {
        const cause =
          change.size > tolerance
            ? `${change.name} still changes by ${brief(change.size, 2)} in each, above the tolerance of ${tolerance}`
            : 'it has not been through all of the forcing and the fires';
        const message =
          `${label} has not settled after ${periods} periods of ${brief(period)} years: ${cause}. ` +
          'Check that the forcing and the fires repeat with that period, or raise maximumPeriods.';
        throw new VegetationError('no-convergence', message, { run: cycle.result() });
      }
    }
  }
  return inBackground(cycle, settle(), most * period, options);
}
