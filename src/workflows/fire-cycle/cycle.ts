/** Growth and fires in turn, as a solver for the run loop. */
import { checkNumbers } from '../../core/checks.js';
import { brief, invalid, type Warning } from '../../core/errors.js';
import { readValues } from '../../core/options.js';
import { createRandom } from '../../core/random.js';
import { finish, type Steps } from '../../core/steps.js';
import { total } from '../../models/vegetation/inputs.js';
import type { Stand } from '../../models/vegetation/stand.js';
import { CellStepper } from '../../numerics/cells/cell-steps.js';
import type { Cells } from '../../numerics/cells/cells.js';
import { RunLoop } from '../../numerics/run/loop.js';
import type { Schedule } from '../../numerics/time/schedule.js';
import type { Solver } from '../../numerics/time/solver.js';
import { Burner, type CycleFireOptions, regimeOf } from './burning.js';
import { greatestCover, initialCells, type InitialStand, meanOf, meanStand, standMap } from './cells.js';
import { GrowthEquations } from './equations.js';
import { createRun, type Ledger, readLedger, type VegetationRun } from './result.js';
import type { GrowthSite } from './site.js';

interface CycleStart extends CycleFireOptions {
  readonly initial?: InitialStand;
  readonly resume?: unknown;
  readonly tolerance?: number;
  readonly signal?: AbortSignal;
}

/** A shrub that overgrows grass overlaps it by some 3% for a while, which is no cause for a warning. */
const mostCover = 1.05;

/**
 * Growth is computed from one fixed time to the next. The state between two of them, at a fire or a snapshot, is worked
 * out on the side, and only the cells that burn go on from there. So all others never learn of the fire.
 */
export class Cycle implements Solver<Stand, Stand> {
  readonly equations: GrowthEquations;
  readonly ledger: Ledger;
  /** Every cell at the ledger's time, with its outputs. */
  present: Cells;
  private readonly stepper: CellStepper;
  private readonly burner?: Burner;
  private readonly seed: number;

  constructor(
    readonly site: GrowthSite,
    private readonly options: CycleStart,
  ) {
    const { label, cells } = site;
    const { seed, tolerance } = readValues(label, options, {
      seed: { default: 0, integer: true, maximum: 2 ** 32 - 1 },
      tolerance: { default: site.grid ? 1e-5 : 1e-9, minimum: 1e-12, maximum: 1e-3 },
    });
    this.seed = seed;
    if (regimeOf(label, options) !== undefined || options.fire !== undefined)
      this.burner = new Burner(site, options, this.warn);
    this.equations = new GrowthEquations(site);
    this.stepper = new CellStepper(this.equations, cells, tolerance);
    if (options.resume === undefined) {
      const base = initialCells(site, options.initial);
      this.ledger = {
        time: 0,
        base,
        drawn: -1,
        pending: [],
        initialCarbon: meanOf(base.stock),
        history: [],
        snapshots: [],
        fires: [],
        warnings: [],
      };
    } else {
      this.ledger = readLedger(site, options.resume);
    }
    this.present = finish(this.grown(this.ledger.base, this.ledger.time));
    this.record();
  }

  /** In years. */
  get time(): number {
    return this.ledger.time;
  }

  readonly warn = (warning: Warning): void => {
    const { warnings } = this.ledger;
    if (!warnings.some(({ code }) => code === warning.code)) warnings.push(warning);
  };

  /** Within the present period. */
  private grown(state: Cells, until: number): Steps<Cells> {
    const { site } = this;
    return this.stepper.advance(state, site.inputsOver(site.periodAt(this.time)), until);
  }

  /** Goes on from other values, as if it had started with the carbon that they add. */
  restart(changes: Cells): void {
    const { ledger, present } = this;
    ledger.base = { ...present, ...changes };
    ledger.initialCarbon += meanOf(ledger.base.stock) - meanOf(present.stock);
    this.present = finish(this.grown(ledger.base, ledger.time));
    ledger.history.pop();
    this.record(true);
  }

  private record(isNew = false): Stand {
    const { history, time } = this.ledger;
    if (isNew || history.at(-1)?.time !== time) {
      history.push(meanStand(this.site, this.present));
      const { cover } = greatestCover(this.site.names, this.present);
      const message =
        `The covers add up to ${brief(cover, 3)} in year ${brief(time)}, which overstates carbon and fuel. ` +
        'In TRIFFID a type overlaps one that it is fast overgrowing. Two trees or two grasses do so for good, unless it has limitCover: true.';
      if (cover > mostCover) this.warn({ code: 'overlapping-cover', message });
    }
    return history[history.length - 1];
  }

  state(): Stand {
    return meanStand(this.site, this.present);
  }

  /** The stand goes into the ledger's history and the map into its snapshots, since the ledger is what gets stored. */
  snapshot(): Stand {
    const { snapshots, time } = this.ledger;
    if (this.site.grid && snapshots.at(-1)?.time !== time) snapshots.push(standMap(this.site, this.present));
    return this.record();
  }

  finish(): void {
    this.record();
  }

  /** One stream for each year and each fire, so that a resumed run draws the same numbers. */
  private randomFor(stream: number): () => number {
    // Large odd factors, from Knuth and from MurmurHash, keep the streams of nearby seeds apart.
    const seed = (Math.imul(this.seed, 0x9e3779b1) + Math.imul(stream, 0x85ebca6b)) | 0;
    let random: (() => number) | undefined;
    return () => {
      random ??= createRandom(seed);
      return random();
    };
  }

  private drawFires({ regime }: Burner): void {
    const { ledger } = this;
    const year = Math.floor(ledger.time);
    if (ledger.drawn === year) return;
    const lastFire = ledger.fires.at(-1)?.time ?? -Infinity;
    const label = `${this.site.label}: the fire regime's times`;
    const times = checkNumbers(
      label,
      regime({ year, stand: this.record(), lastFire, random: this.randomFor(2 * year) }),
    );
    if (times.some((time) => Math.floor(time) !== year))
      throw invalid(label, `from ${year} up to but not including ${year + 1}`, times);
    ledger.drawn = year;
    ledger.pending = times.filter((time) => time >= ledger.time).sort((a, b) => a - b);
  }

  /** Nothing changes until all has succeeded. */
  private *burn(burner: Burner): Steps<void> {
    const { ledger, present } = this;
    const { time, fires } = ledger;
    const before = this.record();
    const moment = { time, random: this.randomFor(2 * fires.length + 1), signal: this.options.signal };
    const { changed, reached, ...measures } = yield* burner.burn(present, moment);
    const burnt = yield* this.grown({ ...present, ...changed }, time);
    const merged = Object.entries(ledger.base).map(([key, values]) => {
      const copy = values.slice();
      for (const cell of reached) copy[cell] = burnt[key][cell];
      return [key, copy] as const;
    });
    ledger.base = Object.fromEntries(merged);
    this.present = burnt;
    ledger.pending.shift();
    fires.push({ time, ...measures, before, after: this.record(true) });
  }

  /** To the next fire or the end of the period, but not beyond `latest`. */
  private *grow(latest: number): Steps<void> {
    const { ledger, site } = this;
    const end = site.periodAt(ledger.time).to;
    const stop = Math.min(end, latest, ledger.pending[0] ?? end);
    // Within rounding of a period's end, a stop would count as part of the next period.
    const isEnd = stop === end || site.periodAt(stop).to !== end;
    this.present = yield* this.grown(ledger.base, stop);
    ledger.time = stop;
    if (isEnd) ledger.base = this.present;
    if (Number.isInteger(stop)) this.record();
  }

  /** A step is one fire, which takes no time, or growth. So a fire at the end of a run is left to a resumed one. */
  step(stop: number): Steps<void> {
    const { ledger, burner } = this;
    if (burner) this.drawFires(burner);
    else ledger.pending = [];
    return burner && ledger.pending[0] <= ledger.time ? this.burn(burner) : this.grow(stop);
  }

  /** The work of going on to a time. */
  runTo(until: number, saveAt?: Schedule): Steps<void> {
    const { label, grid, names, cells } = this.site;
    this.site.checkSeries({ from: this.time, to: until }, this.warn);
    // A map has six fields for each plant type, and the litter and the soil.
    const snapshotSize = { fields: grid ? 6 * names.length + 2 : names.length, cells };
    return new RunLoop({ label, start: this.time, until, snapshotSize }, { saveAt }, () => this).run();
  }

  result<Extra>(extra?: Extra): VegetationRun & Extra {
    const { site, present, ledger } = this;
    const stand = meanStand(site, present);
    const stored =
      stand.litter + stand.soil + total(Object.values(stand.plants), ({ cover, carbon }) => cover * carbon);
    const budget = {
      initial: ledger.initialCarbon,
      production: meanOf(present.production),
      respiration: meanOf(present.respiration),
      emission: meanOf(present.emission),
      stored,
    };
    return createRun(site, ledger, {
      stand,
      map: site.grid && standMap(site, present),
      budget,
      ...(extra as Extra),
    });
  }
}
