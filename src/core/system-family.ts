/** Systems whose form the library fixes, such as the gas and the laws of growth. Their parameters are uniform and steady. */
import { evaluate } from './algebra.js';
import { checkNumber, checkOptions, checkPair, isRecord } from './checks.js';
import type { Declarations } from './declarations.js';
import { hide } from './display.js';
import { describe, invalid, type Warning, WildfireError } from './errors.js';
import { Formula } from './formula.js';
import { aligned, printFormula, type SymbolTable } from './latex.js';
import { readValue, writeValue } from './model-json.js';
import { summariseSystem } from './model-summary.js';
import { type Declaration, Declared, labelOf, type ParameterValue } from './parameter.js';
import { mapValues } from './records.js';
import { DeclaredSystem, type System, valuesOf, withValues } from './system.js';
import { validityWarnings } from './validity.js';

/** A gas or a law of growth as plain data. The format is described in docs/files.md. */
export interface SystemJSON {
  readonly format: 'wildfire-pde/system';
  readonly version: number;
  /** The function that made it, such as `'twoPhaseGas'`. */
  readonly system: string;
  /** Those of its options that decide the form of its equations. */
  readonly form: Readonly<Record<string, unknown>>;
  readonly parameters: Readonly<Record<string, unknown>>;
}

export const systemFormat = 'wildfire-pde/system';
const version = 1;

/** Each parameter as a symbol that carries its present value. The components of a vector are `wind.x` and `wind.y`. */
export type ParameterSymbols = Readonly<Record<string, Formula>>;

/** Equations for people to read. */
export interface PrintedLaws {
  /** The LaTeX of each symbol that is no parameter, such as a field, by its name. */
  readonly symbols: Readonly<Record<string, string>>;
  /** Each is a line, aligned at its `&`. */
  lines(print: (formula: Formula) => string): string[];
}

/** How the systems of one kind are made. `Form` is plain data, and `Physics` is what their solver reads. */
export interface SystemFamily<Form extends object = object, Physics extends object = object> {
  /** That of the public function which makes them. */
  readonly name: string;
  /** Checks a form, which may come from a file, and fills in its defaults. */
  checkForm(label: string, form: Form): Form;
  /** The parameters of a form, with their defaults. A default may be a formula in the others. */
  declare(form: Form): readonly Declaration[];
  build(form: Form, parameters: ParameterSymbols): Physics;
  /** It should be derived from the formulas that `build` gives, and not written a second time. */
  laws(form: Form, parameters: ParameterSymbols): PrintedLaws;
  citations(form: Form): readonly string[];
}

/** The value of a symbol that carries one, for a solver's table of uniform values. `undefined` for any other. */
export function carriedValue(symbol: Formula): number | undefined {
  if (!(symbol instanceof Declared)) return undefined;
  const { value, isVector } = symbol.declaration;
  const part: unknown = isVector ? ([value].flat()[symbol.name.endsWith('.y') ? 1 : 0] ?? 0) : value;
  return typeof part === 'number' ? part : undefined;
}

/** The value of a formula in such symbols. */
export function valueOfFormula(formula: Formula): number {
  return evaluate(formula, (symbol) => carriedValue(symbol) ?? NaN);
}

/** The one number, or pair of numbers, that a parameter stands for. */
function settle(
  declaration: Declaration,
  declarations: Declarations,
  open: readonly string[],
): ParameterValue {
  const { name, value, isVector } = declaration;
  const label = labelOf(declaration);
  if (isVector) return checkPair(label, value);
  if (!(value instanceof Formula)) {
    if (typeof value === 'number') return value;
    throw invalid(label, 'a number', value, 'This parameter cannot vary in space or in time.');
  }
  const valueOf = (symbol: Formula): number => {
    const other = declarations.get(symbol.name);
    if (!other || other.isVector || other === declaration || open.includes(other.name))
      throw invalid(`Each symbol in the formula for ${name}`, 'another scalar parameter', symbol.name);
    return settle(other, declarations, [...open, name]) as number;
  };
  return checkNumber(label, evaluate(value, valueOf), declaration);
}

function symbolsOf(declarations: Declarations): ParameterSymbols {
  const entries = [...declarations.values()].flatMap((declaration) => {
    const { name, isVector } = declaration;
    const settled = { ...declaration, value: settle(declaration, declarations, []) };
    const names = isVector ? [`${name}.x`, `${name}.y`] : [name];
    return names.map((each) => [each, new Declared(each, settled)] as const);
  });
  return Object.fromEntries(entries);
}

/** What a system was made from. */
interface SystemOrigin {
  readonly family: SystemFamily;
  readonly form: object;
  readonly declarations: Declarations;
}

/** Its physics are its own properties, so `{ ...system, stages }` can be solved too. Such a copy is no longer a system. */
class FamilySystem extends DeclaredSystem implements System {
  declare readonly parameters: System['parameters'];
  declare readonly warnings: readonly Warning[];
  declare private readonly made: {
    readonly origin: SystemOrigin;
    readonly names: readonly string[];
    readonly parts: readonly unknown[];
  };

  constructor(origin: SystemOrigin) {
    super();
    const { family, form, declarations } = origin;
    const physics = family.build(form, symbolsOf(declarations));
    Object.assign(this, physics);
    hide(this, 'made', { origin, names: Object.keys(physics), parts: Object.values(physics).flat() });
    hide(this, 'parameters', valuesOf(declarations));
    hide(this, 'warnings', Object.freeze(validityWarnings(declarations.values())));
  }

  /** Whether its physics are still those that its family built. A user may have replaced or added a stage. */
  get isIntact(): boolean {
    const { names, parts } = this.made;
    const present = names.flatMap((name): unknown => Reflect.get(this, name));
    return present.length === parts.length && present.every((part, index) => part === parts[index]);
  }

  /** What `set`, JSON and LaTeX go by, so they would lose any change in silence. */
  get origin(): SystemOrigin {
    const { origin } = this.made;
    if (this.isIntact) return origin;
    throw new WildfireError(
      'not-serialisable',
      `This ${origin.family.name} has been changed in place, so it cannot be set, saved or printed. Do that first, and then change a copy.`,
    );
  }

  get citations(): string[] {
    return [...this.made.origin.family.citations(this.made.origin.form)];
  }

  set(values: Readonly<Record<string, ParameterValue>>): FamilySystem {
    return new FamilySystem({ ...this.origin, declarations: withValues(this.origin.declarations, values) });
  }

  toLatex(): string {
    const { family, form, declarations } = this.origin;
    const laws = family.laws(form, symbolsOf(declarations));
    const table: SymbolTable = new Map([
      ...[...declarations.values()].map(({ name, symbol }) => [name, symbol] as const),
      ...Object.entries(laws.symbols),
    ]);
    return aligned(laws.lines((formula) => printFormula(formula, table)));
  }

  toJSON(): SystemJSON {
    const { family, form } = this.origin;
    return {
      format: systemFormat,
      version,
      system: family.name,
      form: writeValue(form, family.name) as SystemJSON['form'],
      parameters: mapValues(this.parameters, writeValue),
    };
  }

  protected summary(): string {
    const { family, declarations } = this.made.origin;
    return summariseSystem(`System ${family.name}`, declarations, this.warnings);
  }
}

/** A system of a family. Parameters that `values` leaves out keep their defaults. */
export function createSystem<Form extends object, Physics extends object>(
  family: SystemFamily<Form, Physics>,
  given: Form,
  values: Readonly<Record<string, unknown>> = {},
): Physics & System {
  const form = family.checkForm(family.name, given);
  const defaults = new Map(family.declare(form).map((declaration) => [declaration.name, declaration]));
  const system = new FamilySystem({ family, form, declarations: withValues(defaults, values, family.name) });
  return system as System as Physics & System;
}

/** The name of the family that a value belongs to. A user's own system has none, and nor has a changed copy. */
export function familyOf(value: unknown): string | undefined {
  return value instanceof FamilySystem && value.isIntact ? value.origin.family.name : undefined;
}

/** The reverse of `toJSON`, from its result or from the text of that. */
export function readSystem(label: string, json: unknown, families: readonly SystemFamily[]): System {
  const malformed = (problem: string, cause?: unknown): WildfireError =>
    new WildfireError('invalid-file', `${label}: ${problem}.`, { cause });
  let data = json;
  try {
    if (typeof json === 'string') data = JSON.parse(json.trim());
  } catch (error) {
    throw malformed(`the text is not JSON (${(error as Error).message})`, error);
  }
  if (!isRecord(data) || data.format !== systemFormat)
    throw malformed(
      `expected the result of toJSON(), with format '${systemFormat}', but got ${describe(data)}`,
    );
  if (data.version !== version)
    throw malformed(
      `this release reads version ${version}, not ${describe(data.version)}. Update wildfire-pde`,
    );
  checkOptions('A saved system', data, ['format', 'version', 'system', 'form', 'parameters']);
  const { system, form, parameters } = data;
  const family = families.find(({ name }) => name === system);
  if (!family)
    throw malformed(`it reads ${families.map(({ name }) => name).join(', ')}, and not ${describe(system)}`);
  if (!isRecord(form) || !isRecord(parameters)) throw malformed('it lacks form or parameters');
  const read = createSystem(family, readValue(form) as object, mapValues(parameters, readValue));
  const missing = Object.keys(read.parameters).find((name) => !Object.hasOwn(parameters, name));
  if (missing !== undefined) throw malformed(`it lacks the parameter '${missing}'`);
  return read;
}
