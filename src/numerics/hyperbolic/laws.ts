/** The equations of a split system, put together from the terms of its stages. */
import { rewriter } from '../../core/algebra.js';
import { constant, type Formula, isZero, named } from '../../core/formula.js';
import { joinTerms } from '../../core/latex.js';
import { mapValues } from '../../core/records.js';
import type { PrintedLaws } from '../../core/system-family.js';
import type { FieldFormulas, SplitSystem, StageTerms } from './system.js';

/** How a system's quantities are written. */
export interface Notation {
  /** The LaTeX of each field, and of each quantity whose slope a stage reads. */
  readonly symbols: Readonly<Record<string, string>>;
  /** Quantities that are worth a name, by their LaTeX. Each may hold those before it. */
  readonly definitions: (fields: FieldFormulas) => FieldFormulas;
}

/** Equal for formulas that are written alike. */
function spelling({ operation, name, value, operands }: Formula): string {
  return operands.length > 0 ? `${operation}(${operands.map(spelling).join()})` : name || String(value);
}

/** Gives each definition in terms of those before it, and a function that does so for any formula. */
function abbreviating(definitions: FieldFormulas): {
  defined: FieldFormulas;
  abbreviate: (formula: Formula) => Formula;
} {
  const names = new Map<string, Formula>();
  const abbreviate = (formula: Formula): Formula => rewriter((node) => names.get(spelling(node)))(formula);
  const defined = mapValues(definitions, (formula, symbol) => {
    const short = abbreviate(formula);
    names.set(spelling(short), named(symbol));
    return short;
  });
  return { defined, abbreviate };
}

function balanceLine(
  field: string,
  terms: readonly StageTerms[],
  print: (formula: Formula) => string,
): string[] {
  const outflows = terms.flatMap(({ fluxes = [] }) =>
    fluxes.flatMap((flux, axis) =>
      field in flux ? `\\partial_${'xy'[axis]}\\left(${print(flux[field])}\\right)` : [],
    ),
  );
  const gains = terms.flatMap(({ diffusion = {}, sources = {} }) => {
    const parts = field in sources && !isZero(sources[field]) ? [print(sources[field])] : [];
    if (!(field in diffusion)) return parts;
    const { conductivity, potential } = diffusion[field];
    return [
      `\\nabla\\cdot\\left(\\left(${print(constant(conductivity))}\\right)\\nabla ${print(potential)}\\right)`,
      ...parts,
    ];
  });
  if (outflows.length + gains.length === 0) return [];
  const change = `\\partial_t\\left(${print(named(field))}\\right)`;
  const signed = gains.map((gain, index) => (index === 0 ? gain : joinTerms(['{}', gain])));
  const flow = outflows.map((outflow) => `{} - ${outflow}`);
  return [`${change} &= ${[...signed, ...flow].join(' \\\\\n&\\quad ')}`];
}

/** A line for each field that has a law, and then one for each definition. */
export function lawsOf(system: SplitSystem, notation: Notation): PrintedLaws {
  const fields = Object.fromEntries(system.fields.map((name) => [name, named(name)]));
  const terms = system.stages.flatMap((stage) => stage.terms?.(fields) ?? []);
  const definitions = terms.reduce(
    (all, each) => ({ ...all, ...each.definitions }),
    notation.definitions(fields),
  );
  const { defined, abbreviate } = abbreviating(definitions);
  return {
    symbols: { ...notation.symbols, ...mapValues(defined, (_, symbol) => symbol) },
    lines: (print) => [
      ...system.fields.flatMap((field) => balanceLine(field, terms, (formula) => print(abbreviate(formula)))),
      ...Object.entries(defined).map(([symbol, formula]) => `${symbol} &= ${print(formula)}`),
    ],
  };
}
