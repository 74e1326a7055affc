import fc from 'fast-check';
import { checkOptions, defined, isRecord } from '../core/checks.js';
import { invalid } from '../core/errors.js';
import type { Grid } from '../core/grid.js';
import { createModel, type Material, type Model } from '../core/model.js';
import { createOperator, type Operator } from '../core/operator.js';
import { advection } from '../models/operators/advection.js';
import { newtonCooling } from '../models/operators/cooling.js';
import { diffusion } from '../models/operators/diffusion.js';
import { moisture } from '../models/operators/moisture.js';
import { arrhenius, heaviside } from '../models/operators/reaction.js';
import type { Initial } from '../numerics/pde/initial.js';
import type { SolverOptions } from '../numerics/pde/settings.js';
import { schemes } from '../numerics/space/weno.js';
import type { Integrator } from '../numerics/time/integrator.js';
import { checkIntegrator } from '../numerics/time/integrators.js';
import {
  arbitraryGrid,
  arbitraryPattern,
  fieldOf,
  literal,
  type RandomPattern,
  printedAs,
  readable,
} from './arbitraries.js';

/** A model and a run of it: `simulate(model, options)`. */
export interface Case {
  readonly model: Model;
  readonly options: SolverOptions & {
    readonly grid: Grid;
    readonly initial: Initial;
    readonly until: number;
  };
}

/** What every generated model or case must have. */
export interface Subject {
  /** Your operators. Each takes the place of any of the library's that it would clash with, and a reaction that of any reaction. */
  readonly operators?: readonly Operator[];
  /** The integrator of every case. The default one by default. */
  readonly integrator?: Integrator;
}

const builders = { advection, diffusion, newtonCooling, arrhenius, heaviside, moisture };

/** The options of a builder, in which patterns stand for fields. */
type BuilderOptions = readonly [builder: keyof typeof builders, options: Record<string, unknown>];

function arbitraryRecipes(
  perCell: boolean,
): fc.Arbitrary<{ material: Record<string, unknown>; recipes: BuilderOptions[] }> {
  const value = (low: number, high: number, plain: number): fc.Arbitrary<number | RandomPattern> =>
    perCell
      ? fc.oneof(
          { withCrossShrink: true },
          { arbitrary: readable(low, high, plain), weight: 3 },
          arbitraryPattern(low, high, plain),
        )
      : readable(low, high, plain);
  const recipe = (
    name: BuilderOptions[0],
    options: Record<string, fc.Arbitrary<unknown>>,
  ): fc.Arbitrary<BuilderOptions> => fc.record(options).map((values) => [name, values]);
  const sometimes = <Value>(arbitrary: fc.Arbitrary<Value>, freq = 2): fc.Arbitrary<Value | undefined> =>
    fc.option(arbitrary, { nil: undefined, freq });
  const combustion = { heatingValue: value(1e5, 1e7, 4e6), ignitionTemperature: value(400, 500, 400) };
  const operators = [
    recipe('advection', {
      wind: fc.tuple(value(-1, 1, 0), value(-1, 1, 0)),
      terrain: perCell ? sometimes(arbitraryPattern(0, 1)) : fc.constant(undefined),
      form: sometimes(fc.constant('conservative')),
    }),
    recipe('diffusion', { conductivity: value(0, 4000, 2000), opticalLength: sometimes(readable(0, 2)) }),
    recipe('newtonCooling', { cooling: value(100, 10000, 4000) }),
    fc.oneof(
      recipe('arrhenius', {
        preExponential: readable(0.01, 0.2, 0.05),
        activationTemperature: readable(400, 500),
        ...combustion,
      }),
      recipe('heaviside', { reactionRate: value(0.01, 0.1, 0.02), ...combustion }),
    ),
  ];
  const water = recipe('moisture', { moisture: value(0, 0.3, 0), variant: sometimes(fc.constant('S3M')) });
  return fc.record({
    material: fc.record({
      density: value(40, 200, 40),
      specificHeat: readable(1000, 3000),
      ambientTemperature: readable(280, 320, 300),
    }),
    recipes: fc
      .tuple(...operators.map((each) => sometimes(each, 5)), sometimes(water))
      .map((all) => all.filter((each) => each !== undefined)),
  });
}

function onGrid(options: Record<string, unknown>, grid?: Grid): never {
  const place = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.slice(0, grid?.cells.length).map(place);
    return isRecord(value) && grid ? fieldOf(value as unknown as RandomPattern, grid) : value;
  };
  return defined(
    Object.fromEntries(Object.entries(options).map(([name, value]) => [name, place(value)])),
  ) as never;
}

/** The model, and the code that makes it. */
function build(
  material: Record<string, unknown>,
  recipes: BuilderOptions[],
  own: readonly Operator[],
  grid?: Grid,
): [Model, string] {
  const bed: Material = onGrid(material, grid);
  const parts = recipes.map(([name, options]) => ({
    operator: builders[name](onGrid(options, grid)),
    code: `${name}(${literal(onGrid(options, grid))})`,
  }));
  const clashes = (operator: Operator): boolean => {
    // Two reactions would share one fuel, whose energy then has no one value.
    if (operator.kind === 'reaction' && own.some(({ kind }) => kind === 'reaction')) return true;
    try {
      createModel(bed, [operator, ...own]);
      return false;
    } catch (error) {
      return (error as { code?: string }).code === 'operator-clash';
    }
  };
  const kept = own.length > 0 ? parts.filter(({ operator }) => !clashes(operator)) : parts;
  const list = [...kept.map(({ code }) => code), ...own.map(({ name }) => name)]
    .map((code) => `\n  ${code},`)
    .join('');
  return [
    createModel(bed, [...kept.map(({ operator }) => operator), ...own]),
    `createModel(${literal(bed)}, [${list}\n])`,
  ];
}

export function checkSubject(
  label: string,
  { operators = [], integrator }: Subject,
): Required<Pick<Subject, 'operators'>> & Subject {
  if (!Array.isArray(operators)) throw invalid(`${label}: operators`, 'an array', operators);
  return {
    operators: operators.map(createOperator),
    integrator: integrator && checkIntegrator(`${label}: integrator`, integrator),
  };
}

/** Random compositions of the library's operators and yours, with uniform coefficients and a 2D wind. */
export function arbitraryModel(options: Pick<Subject, 'operators'> = {}): fc.Arbitrary<Model> {
  checkOptions('arbitraryModel', options, ['operators']);
  const { operators } = checkSubject('arbitraryModel', options);
  return arbitraryRecipes(false).map(({ material, recipes }) => {
    const [model, code] = build(material, recipes, operators);
    // A model is frozen, so what prints it goes on an heir.
    return printedAs(Object.create(model) as Model, code);
  });
}

/** Short runs of random models on small random grids, with coefficients that may vary from cell to cell. */
export function arbitraryCase(options: Subject = {}): fc.Arbitrary<Case> {
  checkOptions('arbitraryCase', options, ['operators', 'integrator']);
  const { operators, integrator } = checkSubject('arbitraryCase', options);
  const choices = fc.record({
    grid: arbitraryGrid(),
    physics: arbitraryRecipes(true),
    start: fc.record({ temperature: arbitraryPattern(300, 900), biomass: arbitraryPattern(0, 1, 1) }),
    cold: fc.boolean(),
    until: readable(1, 10),
    scheme: fc.constantFrom(...schemes),
    ignition: fc.constantFrom('subcell' as const, 'pointwise' as const),
  });
  return choices.map(({ grid, physics, start, cold, ...rest }) => {
    const [model, code] = build(physics.material, physics.recipes, operators, grid);
    // Half of the cases are hot spots in fuel at rest, as real fires are.
    const background = cold ? physics.material.ambientTemperature : start.temperature.background;
    const initial: Initial = onGrid({ ...start, temperature: { ...start.temperature, background } }, grid);
    const run = { initial, ...rest };
    const method = integrator && printedAs({}, integrator.name);
    const text = `\nconst grid = ${literal(grid)};\nconst model = ${code};\nconst options = { grid, ...${literal({ ...run, integrator: method })} };\n`;
    return printedAs({ model, options: defined({ grid, ...run, integrator }) }, text);
  });
}
