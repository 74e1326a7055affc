/** Formulas as LaTeX. */
import { type Formula, isZero } from './formula.js';
import { isTypesettable } from './latex-symbols.js';

/** How tightly printed text holds together. */
export enum Binding {
  Sum,
  Product,
  Atom,
}

export type SymbolTable = ReadonlyMap<string, string | undefined>;

export function printSymbol(name: string, symbols: SymbolTable): string {
  const [owner, part] = name.split('.');
  const given = symbols.get(owner);
  const base = given && isTypesettable(given) ? given : `\\mathrm{${owner.replaceAll('_', '\\_')}}`;
  if (!part) return base;
  return part.length === 1 ? `{${base}}_${part}` : `\\partial_${part[1]} ${base}`;
}

function printNumber(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? '\\infty' : '-\\infty';
  const [mantissa, exponent] = value.toExponential(5).split('e').map(Number);
  if (Math.abs(exponent) < 5) return String(Number(value.toPrecision(6)));
  return `${mantissa} \\times 10^{${exponent}}`;
}

export function printFormula(formula: Formula, symbols: SymbolTable, needed = Binding.Sum): string {
  const [text, binding] = printNode(formula, symbols);
  return binding < needed ? `\\left(${text}\\right)` : text;
}

function printNode(node: Formula, symbols: SymbolTable): [string, Binding] {
  const at = (index: number, needed = Binding.Sum): string =>
    printFormula(node.operands[index], symbols, needed);
  switch (node.operation) {
    case 'constant': {
      const text = printNumber(node.value);
      return [text, node.value < 0 ? Binding.Sum : text.includes('times') ? Binding.Product : Binding.Atom];
    }
    case 'symbol':
      return [printSymbol(node.name, symbols), node.name.includes('.d') ? Binding.Product : Binding.Atom];
    case 'add':
      return [joinTerms([at(0), at(1)]), Binding.Sum];
    case 'subtract':
      return [`${at(0)} - ${at(1, Binding.Product)}`, Binding.Sum];
    case 'negate':
      return [`-${at(0, Binding.Product)}`, Binding.Sum];
    case 'multiply': {
      const right = at(1, Binding.Product);
      return [`${at(0, Binding.Product)}${/^\d/.test(right) ? ' \\cdot ' : '\\,'}${right}`, Binding.Product];
    }
    case 'divide':
      return [`\\frac{${at(0)}}{${at(1)}}`, Binding.Product];
    case 'power':
      return [`{${at(0, Binding.Atom)}}^{${at(1)}}`, Binding.Product];
    case 'sqrt':
      return [`\\sqrt{${at(0)}}`, Binding.Atom];
    case 'abs':
      return [`\\left|${at(0)}\\right|`, Binding.Atom];
    case 'atLeast':
    case 'above':
      return [`\\left[${at(0)} ${node.operation === 'above' ? '>' : '\\ge'} ${at(1)}\\right]`, Binding.Atom];
    case 'ignition':
      return [`\\left[${at(0)} \\ge ${at(1)}\\right]${at(2, Binding.Product)}`, Binding.Product];
    case 'where':
      if (isZero(node.operands[2])) return [`${at(0)}${at(1, Binding.Product)}`, Binding.Product];
      return [`\\begin{cases}${at(1)} & ${at(0)} \\\\ ${at(2)} & \\text{otherwise}\\end{cases}`, Binding.Sum];
    case 'call':
      return ['f(T, Y, \\ldots)', Binding.Atom];
    default: {
      const operands = node.operands.map((_, index) => at(index)).join(', ');
      return [
        `\\${node.operation === 'log' ? 'ln' : node.operation}\\left(${operands}\\right)`,
        Binding.Product,
      ];
    }
  }
}

export function joinTerms(terms: string[]): string {
  return terms.reduce((text, term) =>
    term.startsWith('-') ? `${text} - ${term.slice(1)}` : `${text} + ${term}`,
  );
}

/** Lines of equations, each aligned at its `&`, as one block without math delimiters. */
export function aligned(lines: readonly string[]): string {
  return `\\begin{aligned}\n${lines.join(' \\\\\n')}\n\\end{aligned}`;
}
