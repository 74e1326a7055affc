/** Conduction below a surface: equations (26) to (29) of Saxena et al. */
import { checkNumber, checkOptions } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';

/** A solid that conducts heat. */
export interface Conductor {
  /** k, in W/(m K). */
  readonly conductivity: number;
  /** In kg/m³. */
  readonly density: number;
  /** In J/(kg K). */
  readonly specificHeat: number;
}

/** A layer of one. */
export interface SolidLayer extends Conductor {
  /** In m. */
  readonly thickness: number;
}

export const secondsPerDay = 86_400;

export function checkConductor<Solid extends Conductor>(
  label: string,
  solid: Solid,
  more: readonly string[] = [],
): Solid {
  const names = ['conductivity', 'density', 'specificHeat', ...more];
  checkOptions(label, solid, names);
  for (const name of names) checkNumber(`${label}.${name}`, solid[name as keyof Solid], { positive: true });
  checkNumber(`${label}.specificHeat (in J/(kg K))`, solid.specificHeat, { minimum: 20 });
  return solid;
}

export function checkLayers(label: string, layers: readonly SolidLayer[]): SolidLayer[] {
  if (!(layers instanceof Array) || layers.length === 0 || layers.length > 100)
    throw invalid(label, 'an array of 1 to 100 { thickness, conductivity, density, specificHeat }', layers);
  return Array.from(layers, (layer, index) => checkConductor(`${label}[${index}]`, layer, ['thickness']));
}

/** D, in m: the depth over which the daily wave of temperature falls by a factor e. */
export function dampingDepth({ conductivity, density, specificHeat }: Conductor): number {
  return Math.sqrt((conductivity * secondsPerDay) / (density * specificHeat * Math.PI));
}

export interface DailyWave {
  readonly cosine: number;
  readonly sine: number;
}

/** A daily course of temperature, in K: its mean, and the amplitudes of the two waves. */
export interface DailyCourse extends DailyWave {
  readonly mean: number;
}

/** Equation (29): what the daily cosine and sine at the surface have become, some damping depths below it. */
export function dailyWave(time: number, depths: number): DailyWave {
  const phase = (2 * Math.PI * time) / secondsPerDay - depths;
  const damping = Math.exp(-depths);
  return { cosine: damping * Math.cos(phase), sine: damping * Math.sin(phase) };
}

/** A layer as cells, each `growth` times as thick as the one above. */
export function divided(layer: SolidLayer, count: number, growth = 1): SolidLayer[] {
  const weights = Array.from({ length: count }, (_, index) => growth ** index);
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => ({ ...layer, thickness: (layer.thickness * weight) / total }));
}
