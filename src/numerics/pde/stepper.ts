import { evaluate } from '../../core/algebra.js';
import { formulasOfEquations, variesInTime } from '../../core/equations.js';
import { brief, WildfireError } from '../../core/errors.js';
import { isLagged } from '../../core/lagged-convolutions.js';
import { indexAfter } from '../../core/series.js';
import { isSteady, knotsOf } from '../../core/varying.js';
import type { Kernel } from '../kernel/engine.js';
import type { Physics, Storage } from '../mesh/storage.js';
import { Tiles } from '../mesh/tiles.js';
import { differentiatedFields } from '../space/differences.js';
import type { Integrator } from '../time/integrator.js';
import { sspRk3, strang } from '../time/integrators.js';
import type { Method, StepVerdict, PassHook } from '../time/method.js';
import {
  changePerStep,
  implicitTransportStep,
  localStep,
  type Rates,
  stabilityLimit,
  transportStep,
} from '../time/step-size.js';
import { SwitchTimeline } from '../time/switches/timeline.js';
import { checkStepCount } from '../time/step-count.js';
import { createFaultCheck, type Fault, faultFormula } from './faults.js';
import type { Heating, Journal, JournalEntry, TakenStep } from './journal.js';
import { RateMonitor } from './rate-monitor.js';
import { defineGradients, defineRecord, recordsConvolution } from './record.js';
import type { SolverSettings } from './settings.js';

/** A fault that a thousandth of the step does not cure is not the step's. */
const maximumHalvings = 10;
/** The share of the stability limit that a step may take, since the rates change during it. */
const safety = 0.8;
/** A variable that relaxes by at most this share in a step stays positive in each stage of an explicit method. */
const mildStiffness = 0.5;
/** The most by which a variable may change itself in a step by way of convolutions, as a share. */
const mildFeedback = 0.3;
/** Nothing says how fast a function of time varies, so it is sampled at least this often, in s. */
const forcedStep = 1;
/** Events that follow every step may wait longer on large cells: a front of 0.25 m/s crosses a tenth of one meanwhile. */
const eventStepPerMetre = 0.4;

/**
 * The integrators that a run may use, the most accurate first and the safest last. An unsplit method is the more
 * accurate, but its stages would trip a pointwise switch early.
 */
export function integratorsFor(
  { equations }: Physics,
  { integrator, ignition }: SolverSettings,
): Integrator[] {
  if (integrator) return [integrator];
  return ignition === 'pointwise' && equations.ignitionTemperature ? [strang()] : [sspRk3(), strang()];
}

/** Rounds a step down by at most 4%. If steps followed the state closely, a switch would amplify rounding errors. */
function quantised(step: number): number {
  return 2 ** (Math.floor(16 * Math.log2(step)) / 16);
}

/** To 32 bits, by Veltkamp's splitting. */
function shortened(value: number): number {
  const large = value * (2 ** 21 + 1);
  return large - (large - value);
}

/** The longest step, in s, at which lagged fields, and events that have no schedule, are still looked at often enough. */
function stepBetweenEvents({ equations, axes, inputs }: Storage['space']): number {
  const lags = equations.fields.some((field) => isLagged(equations, field));
  if (!lags && equations.events.every((event) => event.every)) return Infinity;
  const finest = Math.min(...axes.map(({ spacing }) => evaluate(spacing, inputs.uniform)));
  return Math.max(forcedStep, eventStepPerMetre * finest);
}

/** Chooses each step, takes it, checks it, and takes it again if need be. */
export class Stepper {
  rejected = 0;
  cellSteps = 0;
  /** When the fields were last as rough as a user can make them, in s. */
  origin = 0;
  journal?: Journal;
  private readonly tiles?: Tiles;
  private readonly monitor: RateMonitor;
  private readonly takeStep: ((time: number, step: number) => StepVerdict)[];
  private readonly findFault: () => Fault | undefined;
  private readonly recordStep: Kernel;
  private readonly keepGradients?: Kernel;
  private readonly recordsConvolution: boolean;
  private readonly unsteady: boolean;
  private betweenEvents = { revision: NaN, step: NaN };
  /** The shares of a step at which its stages lie. */
  private readonly clocks: number[];
  /** The times at which a series turns. */
  private readonly knots: number[];
  /** Only if something changes in time. */
  private readonly timeline?: SwitchTimeline;

  constructor(
    private readonly storage: Storage,
    private readonly settings: SolverSettings,
    private readonly until: number,
    dimensionless: boolean,
    hookFor?: (method: Method) => PassHook,
    /** Called with the time at the end of a step, once its results are the current state. */
    private readonly afterStep?: (time: number) => void,
  ) {
    const { methods, cell, engine } = storage;
    const { equations } = cell.space;
    const measured: (keyof Rates)[] = ['courant', 'exchange'];
    if (settings.timeStep === undefined) measured.push('stiffness', 'cooling', 'activity', 'onset');
    else if (methods[0].stability.range.local < Infinity) measured.push('stiffness');
    if (differentiatedFields(equations).length > 0) measured.push('gradients');
    this.monitor = new RateMonitor(storage, measured);
    this.tiles = Tiles.of(storage, settings.quietTolerance);
    const faultIn = faultFormula(storage);
    this.takeStep = methods.map((method) => method.compile(engine, faultIn, hookFor?.(method)));
    this.findFault = createFaultCheck(storage, true);
    this.recordStep = storage.compileActive(() => defineRecord(storage, dimensionless));
    if (Object.keys(storage.gradients).length > 0)
      this.keepGradients = storage.compileActive(() => defineGradients(storage));
    this.recordsConvolution = recordsConvolution(equations);
    const boundaries: unknown[] = Object.values(cell.space.grid.boundary);
    const unsteady = variesInTime(equations, ...formulasOfEquations(equations)) || !isSteady(boundaries);
    this.clocks = unsteady
      ? [...new Set([...methods.flatMap(({ clocks }) => clocks), 1])].filter((clock) => clock > 0)
      : [];
    this.knots = knotsOf(
      boundaries,
      [...equations.parameters.values()].map(({ value }) => value),
    );
    this.unsteady = unsteady;
    const { grid, inputs } = cell.space;
    // Chosen steps land on every knot of a series anyway.
    if (unsteady && !inputs.frozen)
      this.timeline = new SwitchTimeline(equations, grid, { start: inputs.now, until }, settings.timeStep);
  }

  /** In s. It depends on the cells, which a strip changes from one use to the next. */
  private get longest(): number {
    if (this.unsteady) return forcedStep;
    const { space } = this.storage;
    const { revision } = space.inputs;
    if (revision !== this.betweenEvents.revision)
      this.betweenEvents = { revision, step: stepBetweenEvents(space) };
    return this.betweenEvents.step;
  }

  /** Call before the next `count` steps. It returns where they must end: at `stop`, or at a switch before that. */
  confine(time: number, stop: number, count = 1): number {
    if (!this.timeline) return stop;
    const reach = (count + 1) * (this.settings.timeStep ?? this.longest);
    const stretch = this.timeline.stretchFrom(time, stop, reach);
    this.storage.space.inputs.stretch = stretch;
    return stretch.stop;
  }

  /** Brings the records up to date with a state that no step led to. */
  settle(time: number, heating?: Heating): void {
    const { previous, current } = this.storage;
    for (const name in current) previous[name].buffer = current[name].buffer;
    this.tiles?.activateAll();
    const maxima = this.record(time, 0);
    this.journal?.add({ time, heating, maxima: [...maxima] });
  }

  private record(time: number, step: number): Float64Array {
    const { inputs } = this.storage.space;
    inputs.setTime(time);
    inputs.setTimeStep(step);
    this.keepGradients?.();
    if (this.recordsConvolution) this.storage.convolve();
    const maxima = this.recordStep();
    this.storage.convolve();
    this.tiles?.update(maxima);
    return maxima;
  }

  /** Takes a step of the journal again, from the state that it started from. Its bookkeeping is at `time`. */
  repeat({ start, length, method, stretch }: TakenStep, time: number): void {
    const { storage } = this;
    storage.space.inputs.stretch = stretch;
    this.takeStep[method](start, length);
    storage.swap(storage.methods[method]);
    this.record(time, length);
  }

  /** Call after writing the state with which an entry of the journal ended. */
  returnTo({ time, maxima }: JournalEntry): void {
    this.storage.space.inputs.setTime(time);
    this.storage.convolve();
    this.tiles?.activateAll();
    this.tiles?.update(Float64Array.from(maxima));
  }

  /** An update may act only between two switches, so at one it is first given the side that the step came from. */
  private recordEnd(start: number, end: number, length: number, method: number): void {
    const { equations, inputs } = this.storage.space;
    const { stretch } = inputs;
    const isAtSwitch = end > stretch.latest && equations.fields.some(({ update }) => update);
    const time = isAtSwitch ? stretch.latest : end;
    const maxima = this.record(time, length);
    this.journal?.add({ time, step: { start, length, method, stretch }, maxima: [...maxima] });
    if (isAtSwitch) this.settle(end);
  }

  /** The step to take from the current state. It refuses a fixed one that is unstable, and a run without end. */
  propose(time: number): number {
    const rates = this.monitor.measure(time);
    const { methods } = this.storage;
    const safest = methods[methods.length - 1];
    const { timeStep, scheme } = this.settings;
    const limit = stabilityLimit(safest, rates);
    if (timeStep !== undefined && timeStep > limit * (1 + 1e-9)) {
      throw new WildfireError(
        'unstable-time-step',
        `timeStep is ${timeStep} s, above the stability limit of ${brief(limit)} s at time ${brief(time, 7)} s. ` +
          'Use a smaller one, or leave it out to have it chosen.',
      );
    }
    const transport = transportStep(safest, rates, scheme === 'upwind');
    const implicit = safest.stability.range.diffusion === Infinity;
    const reach = (at: number): number =>
      implicit ? implicitTransportStep(safest, rates, scheme === 'upwind', at - this.origin) : transport;
    const ceiling = timeStep ?? Math.min(reach(time), safety * limit);
    checkStepCount(
      time,
      this.until,
      implicit ? (timeStep ?? reach(this.until)) : ceiling,
      timeStep === undefined ? 'Check the wind, the conductivity and the cell size' : 'Use a larger timeStep',
    );
    if (timeStep !== undefined) return timeStep;
    const stepFor = ({ integrator }: Method): number => {
      const smooth =
        this.settings.ignition === 'subcell' || !this.storage.space.equations.ignitionTemperature;
      const tolerance = changePerStep(smooth ? integrator.order : Math.min(2, integrator.order));
      return Math.min(
        this.longest,
        quantised(
          Math.min(
            ceiling,
            mildFeedback / rates.feedback,
            localStep(rates, transport, time - this.origin, tolerance),
          ),
        ),
      );
    };
    const step = stepFor(methods[0]);
    return this.firstMethod(step) === 0 ? step : stepFor(safest);
  }

  /** Shortens a step until it suits the wind at every time at which a stage sees it. */
  private throughout(time: number, step: number): number {
    const suited = this.clocks.reduce(
      (least, clock) => Math.min(least, this.propose(time + clock * step)),
      step,
    );
    return suited < step ? this.throughout(time, Math.max(suited, step / 4)) : step;
  }

  private faultAfter(outcome: StepVerdict): Fault | undefined {
    if (outcome === 'sound') return undefined;
    return outcome === 'doubtful' ? this.findFault() : unconverged;
  }

  private firstMethod(step: number): number {
    const { methods } = this.storage;
    const mild =
      step * this.monitor.rates.stiffness <= mildStiffness &&
      step <= stabilityLimit(methods[0], this.monitor.rates);
    return mild ? 0 : methods.length - 1;
  }

  /**
   * Takes one step, which ends at `stop` at the latest, and returns the new time. If it fails, nothing has changed.
   * With `evenly`, it is the first of the fewest equal steps that reach `stop`.
   */
  advance(time: number, stop: number, evenly = false): number {
    const { storage } = this;
    const automatic = this.settings.timeStep === undefined;
    let step = this.propose(time);
    if (step === Infinity && stop === Infinity) step = forcedStep;
    if (automatic && this.longest < Infinity) {
      stop = Math.min(stop, this.knots[indexAfter(this.knots, time)] ?? stop);
      step = this.throughout(time, Math.min(step, stop - time));
      step = this.timeline?.resolving(time, step, storage.space.inputs.stretch) ?? step;
    }
    if (evenly) step = (stop - time) / Math.max(1, Math.ceil((stop - time) / step - 1e-6));
    let index = this.firstMethod(Math.min(step, stop - time));
    for (let halvings = 0; ; this.rejected++) {
      // The allowance keeps rounding in the clock from leaving a sliver of a step.
      const lands = stop - time <= step * (1 + 1e-6);
      if (lands) step = stop - time;
      const end = lands ? stop : time + step;
      // Equal steps differ by the rounding of the clock, and each new value costs every kernel its table.
      if (evenly) step = shortened(step);
      const method = storage.methods[index];
      const outcome = this.takeStep[index](time, step);
      storage.swap(method);
      this.afterStep?.(end);
      const fault = this.faultAfter(outcome);
      if (!fault) {
        this.cellSteps += storage.engine.active.cells;
        this.recordEnd(time, end, step, index);
        return end;
      }
      storage.swap(method);
      if (index < storage.methods.length - 1) index++;
      else if (automatic && halvings++ < maximumHalvings) step /= 2;
      else throw failure(fault, end, automatic);
    }
  }
}

const unconverged: Fault = { code: 'no-convergence', description: 'the implicit step does not converge' };

function failure({ code, description }: Fault, time: number, automatic: boolean): WildfireError {
  const remedy = automatic
    ? "Shorter steps do not help: check the operators' formulas."
    : "Use a smaller timeStep or leave it out, and check the operators' formulas.";
  const unstable = code === 'invalid-value' && !automatic;
  return new WildfireError(
    unstable ? 'unstable-time-step' : code,
    `At time ${brief(time, 7)} s, ${description}. ${remedy}`,
  );
}
