import { derivative, rewriter, substitute } from '../../core/algebra.js';
import { checkAxes } from '../../core/checks.js';
import { brief, invalid } from '../../core/errors.js';
import { constant, type Formula, isComparison, isZero, named, sum } from '../../core/formula.js';
import { symbols } from '../../core/parameter.js';
import { rootBetween } from '../../numerics/solvers/roots.js';
import { requireReaction } from '../lumped/burn.js';
import { type Point, switched, type UniformModel } from '../uniform.js';

/**
 * A front of speed c is steady in s = ct − x, which grows from the point of ignition into the fire. There
 *
 *     T′ = q/k        q′ = carry·T′ − heating        f′ = source/c
 *
 * where q is the conducted flux and `carry` is the heat capacity times c − v.
 */
export const flux = named('@flux');
/** The temperature above that of the fuel at rest. */
export const excess = named('@excess');
/**
 * What stands for c: how much faster heat decays ahead of the front than if it stood still, in 1/m. With a tailwind,
 * all waves lie in a narrow range of c just above v, but in a wide range of this.
 */
export const decay = named('@decay');

/** The terms of the equations on one side of the ignition temperature. */
export interface Zone {
  readonly conductivity: Formula;
  readonly heating: Formula;
  /** Given the apparent heat capacity over the dry one. */
  carry(apparent: Formula): Formula;
}

/** A unit vector, east and north. */
export function checkDirection(label: string, direction: unknown = [1]): [number, number] {
  const [east, north = 0] = checkAxes(`${label}: direction`, direction);
  const length = Math.hypot(east, north);
  if (length === 0) throw invalid(`${label}: direction`, 'a vector that is not zero', direction);
  return [east / length, north / length];
}

/** The rate at which a disturbance of the flux grows along s. */
export function growthRate(carry: Formula, conductivity: Formula, loss: Formula): Formula {
  const root = carry.pow(2).plus(conductivity.times(loss, 4)).sqrt();
  // The two forms are equal; each avoids cancellation for one sign.
  return carry
    .max(0)
    .over(conductivity)
    .plus(loss.times(2).over(root.plus(carry.abs()).max(1e-300)));
}

/** The equations of a steady front in a model, and the states between which it runs. */
export class WaveProblem {
  readonly rest: number;
  readonly ignition: number;
  /** The fuel ahead of the front, and just behind the point of ignition. */
  readonly ahead: Point;
  readonly ignited: Point;
  /** The fields that have sources. */
  readonly changing: readonly string[];
  /** c, as a formula in `decay`. */
  readonly speed: Formula;
  /** A typical `decay`. It is 0 if no front can exist, for want of fuel or of any transport. */
  readonly typicalDecay: number;
  readonly cold: Zone;
  readonly hot: Zone;
  /** The rate of each changing field along s, in the burning zone. */
  readonly fieldRates: Readonly<Record<string, Formula>>;
  /** What adds to q′ because the changing fields change the heat that the wind carries. */
  readonly carriedChange: Formula;

  constructor(
    readonly uniform: UniformModel,
    biomass: number | undefined,
    readonly direction: readonly [number, number],
  ) {
    const { equations, admit } = uniform;
    requireReaction(uniform);
    const { capacity, ignitionTemperature } = equations;
    if (!ignitionTemperature) {
      throw uniform.refusal(
        'the reaction has no ignition temperature, so the fuel ahead of a front is not at rest. Cut it off with onceIgnited',
      );
    }
    const fuel = uniform.complete({ temperature: uniform.at(equations.ambient), biomass });
    this.ignition = uniform.at(ignitionTemperature, fuel);
    const coldHeating = switched(admit(equations.heating), false);
    this.rest = this.restTemperature((temperature) => uniform.at(coldHeating, { ...fuel, temperature }));
    this.ahead = uniform.updated({ ...fuel, temperature: this.rest });
    const rise = this.ignition - this.rest;
    const [below, above] = [this.ignition - 1e-9 * rise, this.ignition + 1e-9 * rise];
    this.ignited = uniform.updated({ ...this.ahead, temperature: above });

    const sources = equations.fields.filter(({ source }) => !isZero(source));
    this.changing = sources.map(({ name }) => name);
    const velocity = admit(sum(direction.map((share, axis) => equations.velocity[axis].times(share))));
    const carried = velocity.times(capacity, symbols.temperature.minus(equations.ambient));
    const at = (formula: Formula): number => uniform.at(formula, this.ignited);
    const [wind, volumetric] = [at(velocity), at(capacity)];
    const release = Math.abs(at(equations.heating) - at(coldHeating)) / volumetric / rise;
    const cooling = Math.max(0, -at(coldHeating) / volumetric / rise);
    // Without conduction a front can only ride on the wind. It is the limit of those that outrun it by a hair.
    const spreading = at(equations.conductivity) / volumetric || (1e-7 * Math.max(0, wind)) ** 2 / release;
    const possible = spreading > 0 && release > 0;
    const diffusivity = possible ? spreading : 1;
    this.typicalDecay = possible ? Math.sqrt(release / diffusivity) : 0;

    // A linear tail that decays at the rate μ has c = v + αμ − β/μ.
    const still = at(growthRate(constant(-wind), constant(diffusivity), constant(cooling)));
    const lead = decay
      .plus(still)
      .times(diffusivity)
      .minus(constant(cooling).over(decay.plus(still)));
    this.speed =
      still > 0
        ? decay.times(
            constant(cooling / still)
              .over(decay.plus(still))
              .plus(diffusivity),
          )
        : lead.plus(wind);

    const inZone = (formula: Formula, burning: boolean): Formula => {
      const held = burning ? symbols.temperature.max(above) : symbols.temperature.min(below);
      const smooth = rewriter((node) =>
        isComparison(node) ? substitute(node, { temperature: held }) : undefined,
      );
      return smooth(switched(admit(formula), burning));
    };
    const least = volumetric * diffusivity * (at(equations.conductivity) > 0 ? 1e-9 : 1);
    [this.cold, this.hot] = [false, true].map((burning) => ({
      conductivity: inZone(equations.conductivity, burning).max(least),
      heating: inZone(equations.heating, burning),
      carry: (apparent) => {
        const blown =
          equations.form === 'conservative'
            ? derivative(carried, 'temperature').over(capacity)
            : apparent.times(velocity);
        return inZone(capacity.times(apparent.times(lead).plus(apparent.times(wind).minus(blown))), burning);
      },
    }));
    this.fieldRates = Object.fromEntries(
      sources.map(({ name, source }) => [name, inZone(source, true).over(this.speed)]),
    );
    this.carriedChange = sum(
      this.changing.map((name) =>
        equations.form === 'conservative'
          ? derivative(inZone(carried, true), name).times(this.fieldRates[name]).negate()
          : 0,
      ),
    );
  }

  /** Where cold fuel neither heats nor cools: the ambient temperature, unless something like the sun heats it. */
  restTemperature(heating: (temperature: number) => number): number {
    const { uniform, ignition } = this;
    const ambient = uniform.at(uniform.equations.ambient);
    const push = heating(ambient);
    const floor = uniform.model.parts.dimensionless
      ? ambient - 1e3 * Math.abs(ignition - ambient)
      : 1e-3 * ambient;
    const rest = push === 0 ? ambient : rootBetween(heating, ambient, push > 0 ? ignition : floor);
    if (rest !== undefined && rest < ignition) return rest;
    throw uniform.refusal(
      `the fuel does not rest below its ignition temperature of ${brief(ignition)}, so no front runs into it`,
    );
  }

  speedAt(value: number): number {
    return this.uniform.at(this.speed, { [decay.name]: value });
  }

  /** A formula in `excess` and the changing fields, for the burning zone. */
  readonly burning = (formula: Formula): Formula => {
    const steady = Object.entries(this.ignited).filter(([name]) => !this.changing.includes(name));
    return substitute(formula, { ...Object.fromEntries(steady), temperature: excess.plus(this.rest) });
  };

  /** The rates of `excess`, `flux` and the changing fields along s, in the burning zone. */
  burningRates(): Record<string, Formula> {
    const { hot } = this;
    const slope = flux.over(hot.conductivity);
    const rates = {
      [excess.name]: slope,
      [flux.name]: hot.carry(constant(1)).times(slope).minus(hot.heating).plus(this.carriedChange),
      ...this.fieldRates,
    };
    return Object.fromEntries(Object.entries(rates).map(([name, rate]) => [name, this.burning(rate)]));
  }

  /** In the burning zone: the heat lost per kelvin, and the growth rate of disturbances. */
  linearisation(): { loss: Formula; growth: Formula } {
    const { hot, uniform } = this;
    const loss = this.burning(switched(uniform.admit(uniform.equations.heating), false))
      .negate()
      .over(excess)
      .max(0);
    return { loss, growth: this.burning(growthRate(hot.carry(constant(1)), hot.conductivity, loss)) };
  }

  /** The whole point, given the values of the changing fields in the burning zone or behind it. */
  pointOf(temperature: number, values: ArrayLike<number>): Point {
    return {
      ...this.ignited,
      temperature,
      ...Object.fromEntries(this.changing.map((name, index) => [name, values[index]])),
    };
  }
}
