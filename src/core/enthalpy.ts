import { derivative, substitute } from './algebra.js';
import type { Band, Equations } from './equations.js';
import { constant, type Formula, named, sum, where } from './formula.js';
import { symbols } from './parameter.js';

/**
 * Solvers advance the enthalpy, so that no step can skip latent heat. It is held in kelvin: the temperature plus
 * the latent heat taken up so far over the heat capacity. Without latent heat it is the temperature itself.
 */
export const enthalpy = named('enthalpy');

const { temperature } = symbols;

function depth({ heat }: Band, { capacity }: Equations): Formula {
  return heat.over(capacity);
}

/** Keeps a band of no width, or of no heat, from dividing zero by zero. */
const tiny = 1e-300;

function unitClamp(share: Formula): Formula {
  return share.max(0).min(1);
}

/** The enthalpy as a formula in the temperature. At a sharp phase change, that before the change. */
export function enthalpyFromTemperature(equations: Equations): Formula {
  const taken = equations.latentHeat.map((band) =>
    depth(band, equations).times(
      unitClamp(temperature.minus(band.from).over(band.to.minus(band.from).max(tiny))),
    ),
  );
  return temperature.plus(...taken);
}

/** The temperature as a formula in the enthalpy. */
export function temperatureFromEnthalpy(equations: Equations): Formula {
  let result = enthalpy;
  let earlier = constant(0);
  for (const band of equations.latentHeat) {
    const latent = depth(band, equations);
    const span = band.to.minus(band.from).plus(latent).max(tiny);
    result = result.minus(latent.times(unitClamp(enthalpy.minus(band.from.plus(earlier)).over(span))));
    earlier = earlier.plus(latent);
  }
  return equations.maximumTemperature ? result.min(equations.maximumTemperature) : result;
}

/** Whether the enthalpy says more than the temperature. */
export function holdsHiddenHeat({ latentHeat, maximumTemperature }: Equations): boolean {
  return latentHeat.length > 0 || maximumTemperature !== undefined;
}

/** The equations of a fuel whose enthalpy is its temperature. */
export function withoutHiddenHeat(equations: Equations): Equations {
  return { ...equations, latentHeat: [], maximumTemperature: undefined };
}

/** The rates of the enthalpy and of each field from the local terms alone, as formulas in the temperature. */
export function localRates(equations: Equations): Record<string, Formula> {
  const { heating, capacity, fields } = equations;
  const sources = Object.fromEntries(fields.map(({ name, source }) => [name, source]));
  const drift = sum(
    Object.entries(sources).map(([name, rate]) => enthalpyPerUnit(equations, name).times(rate)),
  );
  return { enthalpy: heating.over(capacity).plus(drift), ...sources };
}

/** Where the enthalpy depends on another field, it follows that field by this much, so that the temperature does not. */
export function enthalpyPerUnit(equations: Equations, field: string): Formula {
  return derivative(enthalpyFromTemperature(equations), field);
}

/**
 * The enthalpy and the fields after the operators' updates, which keep the temperature. What is to be differentiated must
 * not guard against rounding, since the guard has no slope where an update changes nothing.
 */
export function updatedState(equations: Equations, isGuarded = true): Record<string, Formula> {
  const updates = Object.fromEntries(
    equations.fields.flatMap(({ name, update }) => (update ? [[name, update]] : [])),
  );
  const before = enthalpyFromTemperature(equations);
  const after = substitute(before, updates);
  // Rounding must not leave a cell that has just reached a threshold below it again.
  const moved = enthalpy.plus(after.minus(before));
  const guarded = isGuarded ? where(after.minus(before).abs(), moved.max(after), enthalpy) : moved;
  const kept = after === before ? enthalpy : guarded;
  const { maximumTemperature } = equations;
  if (!maximumTemperature) return kept === enthalpy ? updates : { enthalpy: kept, ...updates };
  const changed = sum(Object.entries(updates).map(([name, update]) => update.minus(named(name)).abs()));
  return {
    enthalpy: where(temperature.atLeast(maximumTemperature), where(changed, after, kept), kept),
    ...updates,
  };
}
