import { evaluate, namesIn, substitute } from '../../core/algebra.js';
import { type ConvolutionEquation, convolutionsIn } from '../../core/convolution.js';
import { enthalpyFromTemperature, temperatureFromEnthalpy } from '../../core/enthalpy.js';
import { type Equations, localFormulas } from '../../core/equations.js';
import { constant, type Formula } from '../../core/formula.js';
import { gradientsAlong, isFieldGradient } from '../../core/gradients.js';
import { isLagged } from '../../core/lagged-convolutions.js';
import { evenlySpaced } from '../../core/spacing.js';
import { alongNormal, isIsotropic } from '../../core/tensor.js';
import { tensorRounding } from '../../core/tensor-checks.js';
import { kernelOf, type RadialKernel } from '../nonlocal/kernel.js';
import { rootBetween } from '../solvers/roots.js';
import { componentAlong } from '../space/axes.js';
import { differentiatedFields } from '../space/differences.js';
import type { Conditions } from '../waves/frozen.js';

/** The uniform, steady medium that one plane front runs through. */

export type { Conditions };

/** The enthalpy and the fields of one cell. */
export type CellState = Readonly<Record<string, number>>;

/** Temperatures are tried at this many even steps between rest and the hottest flame. */
const samples = 24;
/** Fuel that burns at rest faster than this share of its rate in the flame is gone before a front can settle. */
const inert = 1e-4;
/** Fuel burns briskly at this share of its rate in a flame, which decides where there is no switch. */
const brisk = 0.5;
/** A front needs more than this many burning times to settle, so it finds no fuel that a source lights sooner. */
const settlingTimes = 3;

/** Rounds of finding a thickness from the slope that it gives. Each at least halves the error if k rises as |∇T| does. */
const slopeRounds = 6;

/** Whether fronts differ by their direction through gradients or tensors, and so also in calm air. */
export function dependsOnDirection(equations: Equations): boolean {
  const hasTensor = equations.transports.some(({ conductivity }) => !isIsotropic(conductivity));
  return hasTensor || differentiatedFields(equations).length > 0;
}

export class StripMedium {
  /** The temperature ahead of the front. */
  readonly rest: number;
  readonly ahead: CellState;
  /** How far above rest a flame roughly is. */
  readonly rise: number;
  /**
   * The least distance over which diffusion can balance the burning, in m, or `Infinity` if nothing diffuses. It only
   * says where to begin refining, and how far to go before giving a fire up for dead.
   */
  readonly thickness: number;
  /** How steeply the temperature falls ahead of a flame, in K/m, for the coefficients that depend on that. */
  private readonly steepness: number;
  private readonly fresh: Readonly<Record<string, number>>;
  private readonly enthalpy: Formula;
  private readonly temperature: Formula;

  constructor(
    readonly equations: Equations,
    readonly conditions: Conditions,
  ) {
    this.enthalpy = enthalpyFromTemperature(equations);
    this.temperature = temperatureFromEnthalpy(equations);
    const ambient = this.valueOf(equations.ambient, {});
    const fresh: Record<string, number> = {};
    for (const { name, initial } of equations.fields)
      fresh[name] = conditions.fields[name] ?? this.valueOf(initial, { ...fresh, temperature: ambient });
    this.fresh = fresh;
    this.rest = this.restingTemperature(ambient);
    this.ahead = this.stateAt(this.rest, 1);
    this.rise = this.flameRises()[1];
    this.steepness = this.rise;
    this.thickness = this.leastThickness();
    const rounds = differentiatedFields(equations).length > 0 ? slopeRounds : 0;
    for (let round = 0; round < rounds && this.thickness < Infinity; round++) {
      this.steepness = Math.sqrt((this.steepness * this.rise) / this.thickness);
      this.thickness = this.leastThickness();
    }
  }

  /** The same medium for a front that runs another way. */
  facing(direction: readonly number[]): StripMedium {
    if (dependsOnDirection(this.equations))
      return new StripMedium(this.equations, { ...this.conditions, direction });
    return Object.assign(Object.create(StripMedium.prototype) as StripMedium, this, {
      conditions: { ...this.conditions, direction },
    });
  }

  /** A convolution is taken to act where it arises. */
  private valueOf(formula: Formula, point: Readonly<Record<string, number>>): number {
    const { equations, conditions } = this;
    const otherwise = (name: string): number => {
      const convolution = equations.convolutions.find((each) => each.name === name);
      if (!convolution) return isFieldGradient(equations, name) ? 0 : NaN;
      return this.valueOf(convolution.source, point) * this.kernelOf(convolution).integral;
    };
    return evaluate(formula, ({ name }) => point[name] ?? conditions.values[name] ?? otherwise(name));
  }

  private kernelOf(convolution: ConvolutionEquation): RadialKernel {
    return kernelOf(convolution, ({ name }) => this.conditions.values[name], 1);
  }

  /** The largest radius that holds a share of a convolution's kernel, in m. 0 without any. */
  reachHolding(share: number): number {
    return Math.max(
      0,
      ...this.equations.convolutions.map((each) => this.kernelOf(each).radiusHolding(share)),
    );
  }

  /** How far convolutions take the heat of a flame, in m: their typical length, times the share of it that they carry. */
  get spreading(): number {
    const { heating, convolutions } = this.equations;
    if (convolutions.length === 0) return 0;
    const local = substitute(heating, Object.fromEntries(convolutions.map(({ name }) => [name, 0])));
    const flame = this.rest + this.rise;
    const released = this.at(heating, flame) - this.at(heating, flame, 0);
    const share = Math.abs(this.at(heating.minus(local), flame) / released);
    return Math.min(1, share || 0) * this.reachHolding(0.5);
  }

  /** A formula where the temperature falls along the normal, by so many K/m. Elsewhere all fields are taken to be level. */
  private onSlope(formula: Formula, steepness = this.steepness): Formula {
    const { equations, conditions } = this;
    if (differentiatedFields(equations).length === 0) return formula;
    const slopeOf = (field: string): Formula => constant(field === 'temperature' ? -steepness : 0);
    return substitute(formula, gradientsAlong(equations, conditions.direction, slopeOf));
  }

  /** The fields of fresh fuel that is brought to a temperature, with a share of it left. Flags are set as a step would. */
  private fieldsAt(temperature: number, share: number): Record<string, number> {
    const before = { ...this.fresh, temperature, biomass: share * this.fresh.biomass };
    const fields: Record<string, number> = { ...this.fresh, biomass: before.biomass };
    for (const field of this.equations.fields)
      if (field.update && !isLagged(this.equations, field))
        fields[field.name] = this.valueOf(field.update, before);
    return fields;
  }

  /** A formula at a temperature, with a share of the fuel left. */
  at(formula: Formula, temperature: number, share = 1): number {
    return this.valueOf(formula, { ...this.fieldsAt(temperature, share), temperature });
  }

  stateAt(temperature: number, share: number): CellState {
    return this.stateOf(temperature, this.fieldsAt(temperature, share));
  }

  stateOf(temperature: number, fields: Readonly<Record<string, number>>): CellState {
    return { enthalpy: this.valueOf(this.enthalpy, { ...fields, temperature }), ...fields };
  }

  /** Whether a run would say that the fire has arrived. */
  isReached(state: CellState): boolean {
    const { ignitionTemperature } = this.equations;
    if (!ignitionTemperature) return state.biomass <= this.fresh.biomass / 2;
    const temperature = this.temperatureOf(state);
    return temperature >= this.valueOf(ignitionTemperature, { ...state, temperature });
  }

  temperatureOf(state: CellState): number {
    return this.valueOf(this.temperature, state);
  }

  isBurning(state: CellState): boolean {
    const temperature = this.temperatureOf(state);
    return this.valueOf(this.equations.biomass.source, { ...state, temperature }) !== 0;
  }

  /** The ambient temperature, unless something such as the sun warms the fuel. */
  private restingTemperature(ambient: number): number {
    const heating = (temperature: number): number => this.at(this.equations.heating, temperature, 0);
    const way = Math.sign(heating(ambient));
    return (way && rootBetween(heating, ambient, ambient + (way * Math.max(1, ambient)) / 2)) || ambient;
  }

  /** The ignition temperature, or the temperature at rest if there is no switch. */
  get ignition(): number {
    const { ignitionTemperature } = this.equations;
    return ignitionTemperature ? this.at(ignitionTemperature, this.rest) : this.rest;
  }

  /** About the temperature at which the fuel takes off, with a switch or without. */
  get lighting(): number {
    return this.equations.ignitionTemperature ? this.ignition : this.rest + this.rise / 4;
  }

  /**
   * The adiabatic rise, and the same or less if losses balance the burning of half of the fuel before that. The second
   * is one of the samples, unless it is to be exact.
   */
  private flameRises(isExact = false): number[] {
    const { heating, capacity, biomass } = this.equations;
    const least = 1.5 * (this.ignition - this.rest);
    const hot = this.rest + Math.max(2 * least, 3 * this.rest, 1);
    const released = (this.at(heating, hot) - this.at(heating, hot, 0)) / this.at(capacity, hot);
    const adiabatic = (released * this.fresh.biomass) / Math.abs(this.at(biomass.source, hot));
    // A first step may take up heat, or leave it to the flames.
    if (!(adiabatic > 0 && adiabatic < Infinity)) {
      const rise = released === 0 && least > 0 ? least : hot - this.rest;
      return [rise, rise];
    }
    const gain = (rise: number): number => this.at(heating, this.rest + rise, 0.5);
    const tried = evenlySpaced(0, adiabatic, samples);
    const last = tried.findLastIndex((rise) => gain(rise) > 0);
    const isBetween = isExact && last > 0 && last + 1 < tried.length;
    const sustained = isBetween ? rootBetween(gain, tried[last], tried[last + 1]) : tried[last];
    return [Math.max(least, adiabatic), Math.max(least, sustained || adiabatic)];
  }

  private get flame(): number[] {
    return evenlySpaced(Math.max(this.rest, this.ignition), this.rest + this.rise, samples);
  }

  /**
   * A temperature at which the fuel burns briskly, and that is at least so many times as far above rest as ignition
   * is, unless no flame is so hot. It follows the parameters without steps. NaN if no heat makes the fresh fuel give more
   * at once.
   */
  briskTemperature(margin: number): number {
    const { rest, ignition, equations } = this;
    const [adiabatic, rise] = this.flameRises(true);
    const flame = rest + rise;
    const rateAt = (temperature: number): number => Math.abs(this.at(equations.biomass.source, temperature));
    const takesUpHeat = this.at(equations.heating, flame) < this.at(equations.heating, flame, 0);
    if (takesUpHeat || !(rise > 0 && rateAt(flame) > 0)) return NaN;
    const lowest = rest + Math.min(adiabatic, margin * Math.max(0, ignition - rest));
    if (lowest >= flame) return lowest;
    const excess = (temperature: number): number => rateAt(temperature) - brisk * rateAt(flame);
    const tried = evenlySpaced(lowest, flame, samples);
    const first = tried.findIndex((each) => excess(each) >= 0);
    return (first > 0 ? rootBetween(excess, tried[first - 1], tried[first]) : tried[first]) ?? flame;
  }

  /** Whether there is fuel that waits for a front, and can burn when one comes. */
  get canBurn(): boolean {
    const { biomass, ignitionTemperature } = this.equations;
    const rateAt = (temperature: number): number => Math.abs(this.at(biomass.source, temperature));
    const fastest = Math.max(...this.flame.map(rateAt));
    const isCold = ignitionTemperature ? this.ignition > this.rest : rateAt(this.rest) < inert * fastest;
    return fastest > 0 && isCold && !this.isLitWithin((settlingTimes * this.fresh.biomass) / fastest);
  }

  /** Whether a source such as a torch lights the fuel by itself, in a time in s. */
  private isLitWithin(time: number): boolean {
    const { heating, capacity } = this.equations;
    const lit = this.lighting;
    const warming = (temperature: number): number => this.at(heating.over(capacity), temperature, 0);
    return warming(lit) > 0 && warming(this.rest) * time > lit - this.rest;
  }

  /**
   * The speed at which warmth that is too faint to use any fuel spreads and grows, in m/s, or NaN if such warmth fades.
   * A front is at least so fast, and a pulled one is exactly so (van Saarloos 2003).
   */
  get linearSpeed(): number {
    const { heating, capacity } = this.equations;
    if (convolutionsIn(this.equations, heating).length > 0) return NaN;
    const nudge = 1e-7 * this.rise;
    const warming = (temperature: number): number => this.at(heating.over(capacity), temperature);
    const growth = (warming(this.rest + nudge) - warming(this.rest)) / nudge;
    const { conductivity } = this.equations.transports[0];
    const diffusivity = this.at(
      alongNormal(conductivity, this.conditions.direction).over(capacity),
      this.rest,
    );
    // Cold fuel that burns ever so slowly, as by Arrhenius's law, is met by the front long before that tells.
    const isFelt = growth * this.thickness ** 2 > inert * diffusivity;
    return isFelt
      ? this.velocitiesAt(this.rest, nudge / this.thickness)[0] + 2 * Math.sqrt(diffusivity * growth)
      : NaN;
  }

  /** The largest k/c of any quantity at a temperature, in m²/s. */
  diffusivityAt(temperature: number): number {
    return Math.max(...this.diffusivitiesAt(temperature));
  }

  diffusivitiesAt(temperature: number): number[] {
    return this.equations.transports.map(({ conductivity, capacity }) => {
      const valueOf = (part: Formula): number => this.at(this.onSlope(part).over(capacity), temperature, 0.5);
      const along = valueOf(alongNormal(conductivity, this.conditions.direction));
      if (isIsotropic(conductivity)) return along;
      // What rounding leaves of a singular tensor would make a front of next to no thickness.
      return along > tensorRounding * valueOf(conductivity.xx.plus(conductivity.yy)) ? along : 0;
    });
  }

  /** The entries xx, xy and yy of the conductivity at a temperature. */
  conductivityAt(temperature: number): number[] {
    const { xx, xy, yy } = this.equations.conductivity;
    return [xx, xy, yy].map((entry) => this.at(this.onSlope(entry), temperature, 0.5));
  }

  /** The share of its excess heat that burnt ground loses each second. */
  coolingAt(temperature: number): number {
    const { heating, capacity } = this.equations;
    return Math.max(0, -this.at(heating.over(capacity), temperature, 0) / (temperature - this.rest) || 0);
  }

  /** How fast each quantity is carried along the normal, in m/s. Heating by the temperature's gradient counts as a wind. */
  velocitiesAt(temperature: number, steepness = this.steepness): number[] {
    const { transports, heating, capacity } = this.equations;
    const velocities = transports.map(({ velocity }) =>
      this.at(this.onSlope(componentAlong(velocity, this.conditions), steepness), temperature),
    );
    const sloping = this.onSlope(heating, steepness);
    // On bare ground, since burning that is quicker on a slope carries nothing.
    if (sloping !== heating)
      velocities[0] += this.at(sloping.minus(heating).over(capacity), temperature, 0) / steepness || 0;
    return velocities;
  }

  private leastThickness(): number {
    const { heating, capacity, biomass } = this.equations;
    const widths = this.flame.map((temperature) => {
      const excess = temperature - this.rest;
      const left = 1 - excess / (2 * this.rise);
      const warming =
        (this.at(heating, temperature, left) - this.at(heating, temperature, 0)) /
        this.at(capacity, temperature) /
        excess;
      const burning = Math.abs(this.at(biomass.source, temperature, left)) / this.fresh.biomass;
      return Math.sqrt(this.diffusivityAt(temperature) / Math.max(warming, burning));
    });
    return Math.min(...widths.filter((width) => width > 0));
  }

  /** Equal for conditions that have the same exact front, such as all directions in calm air. */
  get key(): string {
    const { events, transports } = this.equations;
    const { values, direction } = this.conditions;
    const others = [
      ...localFormulas(this.equations),
      ...this.equations.constraints.map(({ formula }) => formula),
      ...this.equations.convolutions.flatMap(({ source, kernel }) => [source, kernel]),
    ];
    const reads = events.flatMap((event) => Object.values(event.reads));
    const names = [...namesIn(...others, ...reads, ...transports.map(({ rest }) => rest))];
    const isTurned = [...namesIn(...reads)].some((name) => name.includes('.') && values[name] !== 0);
    const velocities = [this.rest, this.rest + this.rise].flatMap((each) => this.velocitiesAt(each));
    return JSON.stringify([
      names.map((name) => values[name]),
      this.ahead,
      velocities.map((each) => Math.round(1e9 * each)),
      (isTurned || dependsOnDirection(this.equations)) && direction,
    ]);
  }
}

/** Whether heat is only carried, so that nothing but the cells gives a front its thickness. */
export function hasNoLimit({ equations, thickness }: StripMedium): boolean {
  const { transports, events, convolutions } = equations;
  return thickness === Infinity && transports.length === 1 && events.length + convolutions.length === 0;
}

/** Whether no heat passes along the normal at all, as across the one direction in which a singular tensor conducts. */
export function isSealed(medium: StripMedium): boolean {
  return hasNoLimit(medium) && medium.velocitiesAt(medium.lighting).every((velocity) => velocity === 0);
}
