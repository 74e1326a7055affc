import { namesIn, rewriter } from './algebra.js';
import type { ModelParts } from './declarations.js';
import { assemble, type Equations } from './equations.js';
import { Formula, isZero } from './formula.js';
import { ownerOf } from './parameter.js';

/** How tightly printed text holds together. */
enum Binding {
  Sum,
  Product,
  Atom,
}

type Symbols = ReadonlyMap<string, string | undefined>;

const greek =
  'alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta kappa lambda mu nu xi pi rho sigma tau phi ' +
  'varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega';
const symbolCommands = new Set(
  `${greek} ell infty mathrm mathcal mathbf text bar hat tilde dot star`.split(' '),
);

/** A symbol from a file could hold any command, so only those that draw a letter get through. */
function isHarmless(symbol: string): boolean {
  let depth = 0;
  for (const character of symbol) {
    depth += character === '{' ? 1 : character === '}' ? -1 : 0;
    if (depth < 0) return false;
  }
  const plain = symbol.replace(/\\([A-Za-z]+)/g, (command, word: string) =>
    symbolCommands.has(word) ? '' : command,
  );
  return depth === 0 && /^[\p{L}\p{N}_^{}',*+\- ]*$/u.test(plain);
}

function printSymbol(name: string, symbols: Symbols): string {
  const [owner, part] = name.split('.');
  const given = symbols.get(owner);
  const base = given && isHarmless(given) ? given : `\\mathrm{${owner.replaceAll('_', '\\_')}}`;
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

function energyLine(equations: Equations, symbols: Symbols): string {
  const { capacity, velocity, form, conductivity, heating } = equations;
  const dry = print(capacity, symbols, Binding.Product);
  const apparent = equations.latentHeat.length > 0 ? 'c_\\mathrm{app}' : dry;
  const rate = '\\frac{\\partial T}{\\partial t}';
  let left = `${apparent}\\,${rate}`;
  if (!velocity.every(isZero)) {
    left =
      form === 'conservative'
        ? `${left} + \\nabla\\cdot\\left(\\mathbf{v}\\,${dry}\\,(T - T_\\infty)\\right)`
        : `${apparent}\\left(${rate} + \\mathbf{v}\\cdot\\nabla T\\right)`;
  }
  const terms = isZero(heating) ? [] : [print(heating, symbols)];
  if (!isZero(conductivity)) {
    terms.unshift(`\\nabla\\cdot\\left(${print(conductivity, symbols, Binding.Product)}\\,\\nabla T\\right)`);
  }
  return `${left} &= ${terms.length > 0 ? joinTerms(terms) : 0}`;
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

  const lines = [energyLine(equations, symbols)];
  for (const { name, source, update } of equations.fields) {
    const field = printSymbol(name, symbols);
    if (!isZero(source)) lines.push(`\\frac{\\partial ${field}}{\\partial t} &= ${show(source)}`);
    if (update) lines.push(`${field} &\\leftarrow ${show(update)}`);
  }
  if (!equations.velocity.every(isZero)) {
    lines.push(`\\mathbf{v} &= \\left(${equations.velocity.map(show).join(',\\; ')}\\right)`);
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
