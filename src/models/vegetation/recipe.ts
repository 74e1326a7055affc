/** How one of the library's laws or rules was made, so that a worker can make it again without being sent code. */
export interface Recipe {
  readonly made: string;
  readonly options: object;
}

// Kept apart from the values, so that a user's changed copy has no recipe.
const recipes = new WeakMap<object, Recipe>();

export function withRecipe<Value extends object>(made: string, options: object, value: Value): Value {
  recipes.set(value, { made, options: { ...options } });
  return Object.freeze(value);
}

export function recipeOf(value: unknown): Recipe | undefined {
  return recipes.get(value as object);
}
