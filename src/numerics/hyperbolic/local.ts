/** Stages that stay within a cell, and that no step is too long for. */
import { checkFunction, checkNumbers, checkOptions } from '../../core/checks.js';
import { stefanBoltzmann } from '../../core/constants.js';
import { invalid } from '../../core/errors.js';
import { constant, Formula, type Operand, sum } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import { fieldOf, tiny, valueOf } from './formulas.js';
import { checkQuantity, type FieldFormulas, type Quantity, type Stage } from './system.js';

/** The share that decays at a rate within a step. */
const decayed = (rate: Formula, timeStep: Formula): Formula =>
  constant(1).minus(rate.times(timeStep).negate().exp());

/** Options of {@link quadraticRelaxation}. */
export interface QuadraticRelaxationOptions {
  /** `'relaxation'` by default. */
  readonly name?: string;
  /** The fields that hold the components of ρV. */
  readonly momentum: readonly string[];
  /** ρ. 1 by default. */
  readonly density?: Quantity;
  /** ξ, in 1/m. */
  readonly coefficient: Quantity;
  /** V₀, in m/s. Rest by default. */
  readonly target?: readonly Operand[];
  /** A field that includes the kinetic energy, and so changes with it. */
  readonly energy?: string;
}

/** ∂V/∂t = −ξ (V − V₀) |V − V₀|, solved exactly: a drag, or a wind that pulls. */
export function quadraticRelaxation(options: QuadraticRelaxationOptions): Stage {
  const label = 'quadraticRelaxation';
  checkOptions(label, options, ['name', 'momentum', 'density', 'coefficient', 'target', 'energy']);
  const { name = 'relaxation', momentum, density = 1, coefficient, energy } = options;
  if (!(momentum instanceof Array))
    throw invalid(`${label}: momentum`, 'an array of names of fields', momentum);
  checkQuantity(`${label}: coefficient (in 1/m)`, coefficient);
  checkQuantity(`${label}: density`, density, { positive: true });
  const { target = momentum.map(() => 0) } = options;
  if (!(target instanceof Array && target.every((part) => part instanceof Formula)))
    checkNumbers(`${label}: target`, target);
  if (target.length !== momentum.length)
    throw invalid(`${label}: target`, 'one number for each field of momentum', target);
  const squared = (parts: Formula[]): Formula => sum(parts.map((part) => part.times(part)));
  return {
    name,
    terms(fields) {
      const mass = valueOf(density, fields);
      const velocity = momentum.map((key) => fields[key].times(constant(1).over(mass)));
      const excess = velocity.map((part, axis) => part.minus(target[axis]));
      const resistance = mass.times(
        valueOf(coefficient, fields),
        sum(excess.map((part) => part.pow(2))).sqrt(),
      );
      const sources = Object.fromEntries(
        momentum.map((key, axis) => [key, resistance.times(excess[axis]).negate()]),
      );
      if (energy !== undefined)
        sources[energy] = resistance
          .times(sum(excess.map((part, axis) => part.times(velocity[axis]))))
          .negate();
      return { sources };
    },
    step({ fields, timeStep }) {
      const mass = valueOf(density, fields);
      const volume = constant(1).over(mass);
      const before = momentum.map((key) => fieldOf(name, fields, key));
      const excess = before.map((part, axis) => part.minus(mass.times(target[axis])));
      const kept = constant(1).over(
        squared(excess).sqrt().times(volume, valueOf(coefficient, fields), timeStep).plus(1),
      );
      const after = excess.map((part, axis) => part.times(kept).plus(mass.times(target[axis])));
      const changed = Object.fromEntries(momentum.map((key, axis) => [key, after[axis]]));
      if (energy === undefined) return changed;
      return {
        ...changed,
        [energy]: fieldOf(name, fields, energy).plus(
          squared(after).minus(squared(before)).times(volume, 0.5),
        ),
      };
    },
  };
}

/** Something that holds heat. */
export interface HeatStore {
  /** The field that gains what it gains, in J/m³. */
  readonly field: string;
  /** In K. */
  readonly temperature: Quantity;
  /** In J/(m³ K). */
  readonly capacity: Quantity;
}

/** Options of {@link heatExchange}. */
export interface HeatExchangeOptions {
  /** `'exchange'` by default. */
  readonly name?: string;
  readonly first: HeatStore;
  /** Another store, or a fixed temperature in K. */
  readonly second: HeatStore | Operand;
  /** α, in W/(m³ K). 0 by default. */
  readonly conductance?: Quantity;
  /** κ, in 1/m. 0 by default. */
  readonly absorption?: Quantity;
}

/** The flow of heat α (T₂ − T₁) + σκ (T₂⁴ − T₁⁴). It is exact without radiation, and never overshoots. */
export function heatExchange(options: HeatExchangeOptions): Stage {
  const label = 'heatExchange';
  checkOptions(label, options, ['name', 'first', 'second', 'conductance', 'absorption']);
  const { name = 'exchange', first, second, conductance = 0, absorption = 0 } = options;
  const isFixed = typeof second === 'number' || second instanceof Formula;
  const stores = isFixed ? [first] : [first, second];
  for (const store of stores) {
    checkOptions(`${label}: a store`, store, ['field', 'temperature', 'capacity']);
    for (const key of ['temperature', 'capacity'] as const)
      checkQuantity(`${label}: a store's ${key}`, store[key]);
  }
  for (const [key, value] of Object.entries({ conductance, absorption }))
    checkQuantity(`${label}: ${key}`, value);
  const temperaturesOf = (fields: FieldFormulas): { own: Formula; other: Formula } => ({
    own: valueOf(first.temperature, fields),
    other: valueOf(isFixed ? second : second.temperature, fields),
  });
  return {
    name,
    terms(fields) {
      const { own, other } = temperaturesOf(fields);
      const radiated = valueOf(absorption, fields).times(stefanBoltzmann, other.pow(4).minus(own.pow(4)));
      const flow = valueOf(conductance, fields).times(other.minus(own)).plus(radiated);
      return {
        sources: Object.fromEntries(stores.map(({ field }, at) => [field, at ? flow.negate() : flow])),
      };
    },
    step({ fields, timeStep }) {
      const { own, other } = temperaturesOf(fields);
      const ownCapacity = valueOf(first.capacity, fields);
      const otherCapacity = isFixed ? undefined : valueOf(second.capacity, fields);
      const inSeries = otherCapacity
        ? ownCapacity.times(otherCapacity).over(ownCapacity.plus(otherCapacity, tiny))
        : ownCapacity;
      const joint = inSeries.max(tiny);
      const radiation = own
        .times(own)
        .plus(other.times(other))
        .times(own.plus(other), valueOf(absorption, fields), stefanBoltzmann);
      const rate = radiation.plus(valueOf(conductance, fields)).over(joint);
      const heat = other.minus(own).times(joint, decayed(rate, timeStep));
      return Object.fromEntries(
        stores.map(({ field }, at) => [field, fieldOf(name, fields, field).plus(at ? heat.negate() : heat)]),
      );
    },
  };
}

/** Options of {@link venting}. */
export interface VentingOptions {
  /** `'venting'` by default. */
  readonly name?: string;
  /** ω, in 1/s. */
  readonly rate: Quantity;
  /** For each field that is vented, what ω multiplies: usually the field itself, and for an energy the enthalpy. */
  readonly removed: (fields: FieldFormulas) => FieldFormulas;
}

/** A sink that takes the same share of several fields. */
export function venting(options: VentingOptions): Stage {
  checkOptions('venting', options, ['name', 'rate', 'removed']);
  const { name = 'venting', rate, removed } = options;
  checkQuantity('venting: rate (in 1/s)', rate);
  checkFunction('venting: removed', removed);
  return {
    name,
    terms: (fields) => ({
      sources: mapValues(removed(fields), (amount) => valueOf(rate, fields).times(amount).negate()),
    }),
    step({ fields, timeStep }) {
      const share = decayed(valueOf(rate, fields), timeStep);
      return mapValues(removed(fields), (amount, key) =>
        fieldOf(name, fields, key).minus(share.times(amount)),
      );
    },
  };
}
