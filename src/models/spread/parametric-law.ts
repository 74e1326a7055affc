import { defined, isRecord, suggest } from '../../core/checks.js';
import { hide } from '../../core/display.js';
import { invalid, type Warning, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { writeValue } from '../../core/model-json.js';
import type { ParameterChanges, ParameterValues } from '../../core/parameter-types.js';
import { ownerOf } from '../../core/parameter.js';
import type { LocalSpread, SpreadLaw } from '../../numerics/fronts/law.js';

/** A law as plain data, from which {@link lawFromJSON} rebuilds it. */
export interface LawJSON {
  readonly format: 'wildfire-pde/law';
  readonly version: number;
  /** The function that made it, such as `'rothermelLaw'`. */
  readonly law: string;
  readonly parameters: Readonly<Record<string, unknown>>;
}

export const lawFormat = 'wildfire-pde/law';
export const lawVersion = 1;

export type LawParameters = Readonly<Record<string, unknown>>;

/** How a law is made from its parameters. */
export interface LawRecipe {
  readonly name: string;
  /** Every parameter by name; `undefined` for one that was left out. */
  readonly parameters: LawParameters;
  /** The parameters whose components can be set alone. */
  readonly vectors: readonly string[];
  rebuild(parameters: LawParameters): ParametricLaw;
  /** What to save, if not the parameters. */
  saved?(): LawParameters;
}

/** One of the library's laws. Like a model, it has named parameters, and can be saved or sent to a worker. */
export class ParametricLaw<Parameter extends string = string> implements SpreadLaw {
  // Own properties, so that `{ ...law, curvatureLength: 3 }` is a law too, though no longer a parametric one.
  declare readonly on: (grid: Grid) => LocalSpread;
  declare readonly steady?: boolean;
  declare readonly knots?: readonly number[];
  declare readonly curvatureLength?: number;
  declare readonly warnings?: readonly Warning[];
  /** @internal */
  declare readonly review?: SpreadLaw['review'];
  /** @internal */
  declare readonly spotsOn?: SpreadLaw['spotsOn'];
  /** @internal */
  declare readonly isGradual?: boolean;
  declare private readonly recipe: LawRecipe;

  /** @internal */
  constructor(law: SpreadLaw, recipe: LawRecipe) {
    Object.assign(this, law);
    hide(this, 'recipe', recipe);
  }

  /** The function that made it, such as `'rothermelLaw'`. */
  get name(): string {
    return this.recipe.name;
  }

  /** The value of each parameter that has one. */
  get parameters(): ParameterValues<Parameter, never, unknown> {
    return defined(this.recipe.parameters);
  }

  /** All that {@link set} takes, with components such as `'wind.x'`. */
  get parameterNames(): string[] {
    const { parameters, vectors } = this.recipe;
    return Object.keys(parameters).flatMap((name) =>
      vectors.includes(name) ? [name, `${name}.x`, `${name}.y`] : [name],
    );
  }

  /** This law with other values for some parameters. */
  set<Given>(values: ParameterChanges<Given, Parameter, unknown>): ParametricLaw<Parameter>;
  set(values: Readonly<Record<string, unknown>>): ParametricLaw {
    if (!isRecord(values)) throw invalid('set: its argument', 'an object { name: value }', values);
    const known = this.parameterNames;
    const changed = { ...this.recipe.parameters };
    // Whole vectors first, so that a component changes the new one.
    for (const name of Object.keys(defined(values)).sort((a, b) => a.length - b.length)) {
      if (!known.includes(name)) {
        const message = `set: ${this.name} has no parameter '${name}'. ${suggest(name, known)}`;
        throw new WildfireError('unknown-parameter', message);
      }
      const owner = ownerOf(name);
      changed[owner] = name === owner ? values[name] : withComponent(changed[owner], name, values[name]);
    }
    return this.recipe.rebuild(changed);
  }

  /** The law as versioned plain data, for {@link lawFromJSON}. Fails if it holds a JavaScript function. */
  toJSON(): LawJSON {
    const saved = Object.entries(this.recipe.saved?.() ?? this.parameters);
    const parameters = Object.fromEntries(
      saved.map(([name, value]) => [name, writeValue(value, `The law's ${name}`)]),
    );
    return { format: lawFormat, version: lawVersion, law: this.name, parameters };
  }
}

function withComponent(vector: unknown, name: string, value: unknown): unknown[] {
  if (typeof vector !== 'number' && !Array.isArray(vector))
    throw invalid(`To set ${name}, ${ownerOf(name)}`, 'a steady [east, north]', vector);
  const [east, north = 0] = [vector].flat() as unknown[];
  return name.endsWith('.x') ? [value, north] : [east, value];
}
