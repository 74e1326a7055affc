import { namesIn, rewriter } from './algebra.js';
import type { ModelParts } from './declarations.js';
import { assemble, formulasOfEquations } from './equations.js';
import { constant, Formula, isZero } from './formula.js';
import { isTypesettable } from './latex-symbols.js';
import { checkLength } from './long-formulas.js';
import { ownerOf } from './parameter.js';
import { advectionForms, moves, type Transport } from './transport.js';

/** How tightly printed text holds together. */
enum Binding {
  Sum,
  Product,
  Atom,
}

type Symbols = ReadonlyMap<string, string | undefined>;

function printSymbol(name: string, symbols: Symbols): string {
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

function print(formula: Formula, symbols: Symbols, needed = Binding.Sum): string {
  const [text, binding] = printNode(formula, symbols);
  return binding < needed ? `\\left(${text}\\right)` : text;
}

function printNode(node: Formula, symbols: Symbols): [string, Binding] {
  const at = (index: number, needed = Binding.Sum): string => print(node.operands[index], symbols, needed);
  switch (node.operation) {
    case 'constant': {
      const text = printNumber(node.value);
      return [text, node.value < 0 ? Binding.Sum : text.includes('times') ? Binding.Product : Binding.Atom];
    }
    case 'symbol':
      return [printSymbol(node.name, symbols), Binding.Atom];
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

function joinTerms(terms: string[]): string {
  return terms.reduce((text, term) =>
    term.startsWith('-') ? `${text} - ${term.slice(1)}` : `${text} + ${term}`,
  );
}

/** The balance law of one quantity, whose velocity is written as `velocity`. */
function balanceLine(
  {
    name,
    capacity,
    conservative,
    conductivity,
    ...transport
  }: Pick<Transport, 'name' | 'capacity' | 'conservative' | 'conductivity' | 'velocity'>,
  source: Formula,
  symbols: Symbols,
  hasLatentHeat = false,
): string {
  const isHeat = name === 'temperature';
  const [value, velocity] = [printSymbol(name, symbols), velocitySymbol(name, symbols)];
  const dry = isHeat ? `${print(capacity, symbols, Binding.Product)}\\,` : '';
  const apparent = hasLatentHeat ? 'c_\\mathrm{app}\\,' : dry;
  const rate = `\\frac{\\partial ${value}}{\\partial t}`;
  let left = `${apparent}${rate}`;
  if (!transport.velocity.every(isZero)) {
    const carried = `${rate} + ${velocity}\\cdot\\nabla ${value}`;
    if (conservative)
      left += ` + \\nabla\\cdot\\left(${velocity}\\,${dry}${isHeat ? '(T - T_\\infty)' : value}\\right)`;
    else left = isHeat ? `${apparent.slice(0, -2)}\\left(${carried}\\right)` : carried;
  }
  const terms = isZero(source) ? [] : [print(source, symbols)];
  if (!isZero(conductivity))
    terms.unshift(
      `\\nabla\\cdot\\left(${print(conductivity, symbols, Binding.Product)}\\,\\nabla ${value}\\right)`,
    );
  return `${left} &= ${terms.length > 0 ? joinTerms(terms) : 0}`;
}

function velocitySymbol(name: string, symbols: Symbols): string {
  return name === 'temperature' ? '\\mathbf{v}' : `\\mathbf{v}_{${printSymbol(name, symbols)}}`;
}

/** The balance laws, then whatever they refer to that is itself a formula. */
export function modelToLatex({ operators, declarations }: ModelParts): string {
  const dropZeros = rewriter(({ name }) => {
    const value = name === 'ambientTemperature' ? undefined : declarations.get(ownerOf(name))?.value;
    const flat = typeof value === 'number' && /\.d[xy]$/.test(name);
    return value === 0 || flat ? 0 : undefined;
  });
  const equations = assemble(operators, declarations, dropZeros);
  const symbols: Symbols = new Map([
    ...Object.entries({ temperature: 'T', time: 't', x: 'x', y: 'y' }),
    ...[...declarations.values(), ...equations.fields].map(({ name, symbol }) => [name, symbol] as const),
  ]);
  const used = [equations.capacity, equations.conductivity, equations.heating];
  const show = (formula: Formula): string => {
    used.push(formula);
    return print(formula, symbols);
  };

  for (const formula of formulasOfEquations(equations)) checkLength('toLatex: a formula', formula);
  const lines = [
    balanceLine(equations.transports[0], equations.heating, symbols, equations.latentHeat.length > 0),
  ];
  for (const field of equations.fields) {
    const { name, source, update, diffusivity, form } = field;
    const transport = { ...field, ...advectionForms[form], conductivity: diffusivity, capacity: constant(1) };
    if (!isZero(source) || moves(field)) lines.push(balanceLine(transport, source, symbols));
    used.push(diffusivity, source);
    if (update) lines.push(`${printSymbol(name, symbols)} &\\leftarrow ${show(update)}`);
  }
  for (const { name, velocity } of equations.transports) {
    if (!velocity.every(isZero))
      lines.push(`${velocitySymbol(name, symbols)} &= \\left(${velocity.map(show).join(',\\; ')}\\right)`);
  }
  if (equations.latentHeat.length > 0) {
    const bands = equations.latentHeat.map(({ from, to, heat }) => {
      const [low, high] = [show(from), show(to)];
      if (low === high) return `${show(heat)}\\,\\delta(T - ${print(from, symbols, Binding.Product)})`;
      return `${show(heat.over(to.minus(from)))}\\left[${low} \\le T < ${high}\\right]`;
    });
    lines.push(`c_\\mathrm{app} &= ${joinTerms([show(equations.capacity), ...bands])}`);
  }
  if (equations.maximumTemperature) lines.push(`T &\\le ${show(equations.maximumTemperature)}`);
  const printed = new Set<string>();
  for (const formula of used) {
    for (const name of namesIn(formula)) {
      const value = declarations.get(ownerOf(name))?.value;
      if (!(value instanceof Formula) || printed.has(ownerOf(name))) continue;
      printed.add(ownerOf(name));
      lines.push(`${printSymbol(ownerOf(name), symbols)} &= ${show(equations.expand(value))}`);
    }
  }
  return `\\begin{aligned}\n${lines.join(' \\\\\n')}\n\\end{aligned}`;
}
