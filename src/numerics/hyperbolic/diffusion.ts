import { checkFunction, checkOptions } from '../../core/checks.js';
import { constant, type Formula, named, type Operand, sum } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import { fieldOf } from './formulas.js';
import type { FieldFormulas, Stage } from './system.js';

/** How a field U spreads: ∂U/∂t = ∇·(k ∇θ). */
export interface DiffusionTerm {
  /** θ, such as the temperature for an energy. */
  readonly potential: Formula;
  /** k. */
  readonly conductivity: Operand;
  /** ∂U/∂θ. 1 by default. */
  readonly capacity?: Operand;
}

/** Options of {@link fieldDiffusion}. */
export interface FieldDiffusionOptions {
  /** `'diffusion'` by default. */
  readonly name?: string;
  /** Quantities whose gradients the conductivities need. */
  readonly sloped?: (fields: FieldFormulas) => FieldFormulas;
  /** For each field that spreads. `slopes[axis]` has the gradient of each of `sloped`, for x and y. */
  readonly terms: (
    fields: FieldFormulas,
    slopes: readonly FieldFormulas[],
  ) => Readonly<Record<string, DiffusionTerm>>;
}

/** Below 1, so that the shortest waves decay and do not merely stay bounded. */
const stepShare = 0.8;

/** Conservative diffusion with any coefficients, in as many explicit steps of its own as it needs. Nothing crosses an edge that is not periodic. */
export function fieldDiffusion(options: FieldDiffusionOptions): Stage {
  checkOptions('fieldDiffusion', options, ['name', 'sloped', 'terms']);
  const { name = 'diffusion', sloped, terms } = options;
  checkFunction('fieldDiffusion: terms', terms);
  return {
    name,
    terms(fields) {
      const slopes = ['dx', 'dy'].map((axis) =>
        mapValues(sloped?.(fields) ?? {}, (_, key) => named(`${key}.${axis}`)),
      );
      return { diffusion: terms(fields, slopes) };
    },
    step(cell) {
      const { fields, spacing, timeStep } = cell;
      if (spacing.length === 0) return {};
      const kept = sloped ? cell.keep(sloped(fields)) : {};
      const slopes = [0, 1].map((axis) =>
        mapValues(kept, (value) =>
          axis < spacing.length
            ? cell
                .neighbour(value, axis, 1)
                .minus(cell.neighbour(value, axis, -1))
                .over(2 * spacing[axis])
            : constant(0),
        ),
      );
      const given = terms(fields, slopes);
      const conductivities = cell.keep(mapValues(given, ({ conductivity }) => conductivity));
      /** The sum over a cell's faces of k/Δx² times something of the neighbour there. */
      const overFaces = (key: string, weight: (axis: number, offset: number) => Operand): Formula =>
        sum(
          spacing.flatMap((width, axis) =>
            [-1, 1].map((offset) =>
              conductivities[key]
                .plus(cell.neighbour(conductivities[key], axis, offset))
                .times(0.5 / width ** 2, weight(axis, offset)),
            ),
          ),
        );
      const rates = Object.entries(given).map(([key, { capacity = 1 }]) =>
        overFaces(key, () => 1).over(capacity),
      );
      cell.subdivide(rates.reduce((a, b) => a.max(b), constant(0)).over(stepShare));
      return mapValues(cell.keep(mapValues(given, ({ potential }) => potential)), (potential, key) => {
        const gain = overFaces(key, (axis, offset) =>
          cell.neighbour(potential, axis, offset).minus(potential),
        );
        return fieldOf(name, fields, key).plus(gain.times(timeStep));
      });
    },
  };
}
