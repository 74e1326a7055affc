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

/** Equation (29): what the daily cosine and sine at the surface have become, some damping depths below it. */
export function dailyWave(time: number, depths: number): [cosine: number, sine: number] {
  const phase = (2 * Math.PI * time) / secondsPerDay - depths;
  return [Math.exp(-depths) * Math.cos(phase), Math.exp(-depths) * Math.sin(phase)];
}

/** A layer as cells, each `growth` times as thick as the one above. */
export function divided(layer: SolidLayer, count: number, growth = 1): SolidLayer[] {
  const weights = Array.from({ length: count }, (_, index) => growth ** index);
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => ({ ...layer, thickness: (layer.thickness * weight) / total }));
}

/**
 * Steps of Crank and Nicolson's method, for any number of columns of the same cells. They share one elimination, which
 * runs from the bottom up, so that the flux into the top can be found afterwards, together with the surface's balance.
 */
export class ConductionColumn {
  readonly count: number;
  /** Of each cell, in J/(m² K). */
  readonly capacities: Float64Array;
  /** From each cell to the next, and from the last to the back, in W/(m² K). */
  readonly conductances: Float64Array;
  /** From the surface to the first cell's middle, in m² K/W. */
  readonly topResistance: number;
  /** Of each cell's middle, in m. */
  readonly depths: readonly number[];
  /** Cell i ends a step at `rests[i] + gains[i] ×` the temperature above it; for the first cell, × the flux into it. */
  private readonly gains: Float64Array;
  private readonly rests: Float64Array;
  private readonly inverses: Float64Array;
  private perSecond = 0.5;

  constructor(cells: readonly SolidLayer[], insulated: boolean) {
    const halves = cells.map(({ thickness, conductivity }) => thickness / (2 * conductivity));
    this.count = cells.length;
    this.capacities = Float64Array.from(cells, (cell) => cell.thickness * cell.density * cell.specificHeat);
    this.conductances = Float64Array.from(
      halves,
      (half, index) => 1 / (half + (halves[index + 1] ?? (insulated ? Infinity : 0))),
    );
    this.topResistance = halves[0];
    let bottom = 0;
    this.depths = cells.map(({ thickness }) => (bottom += thickness) - thickness / 2);
    [this.gains, this.rests, this.inverses] = [0, 1, 2].map(() => new Float64Array(cells.length + 1));
  }

  setStep(timeStep: number): void {
    const { capacities, conductances, gains, inverses } = this;
    this.perSecond = 1 / timeStep;
    for (let cell = this.count - 1; cell >= 0; cell--) {
      const above = cell > 0 ? conductances[cell - 1] / 2 : 0;
      inverses[cell] =
        1 / (capacities[cell] / timeStep + above + (conductances[cell] / 2) * (1 - gains[cell + 1]));
      gains[cell] = (cell > 0 ? above : 1) * inverses[cell];
    }
  }

  /** How much each W/m² warms the first cell over a step, in K. */
  get response(): number {
    return this.gains[0];
  }

  /** Begins a step of the column that lies in `state` from `at` on. It returns the first cell's temperature if no heat enters. */
  begin(state: Float64Array, at: number, backBefore: number, backAfter: number): number {
    const { capacities, conductances, rests, inverses, count, perSecond } = this;
    let rest = backAfter;
    let leaving = conductances[count - 1] * (state[at + count - 1] - backBefore);
    for (let cell = count - 1; cell >= 0; cell--) {
      const entering = cell > 0 ? conductances[cell - 1] * (state[at + cell - 1] - state[at + cell]) : 0;
      const side =
        capacities[cell] * perSecond * state[at + cell] +
        (entering - leaving + conductances[cell] * rest) / 2;
      rests[cell] = rest = side * inverses[cell];
      leaving = entering;
    }
    return rest;
  }

  /** Ends that step, given the mean flux into the top, in W/m². */
  end(state: Float64Array, at: number, flux: number): void {
    const { rests, gains, count } = this;
    for (let cell = 0, above = flux; cell < count; cell++)
      state[at + cell] = above = rests[cell] + gains[cell] * above;
  }
}
