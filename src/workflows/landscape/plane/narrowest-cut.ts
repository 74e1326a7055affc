import type { Formula } from '../../../core/formula.js';

interface Edge {
  readonly to: Vertex;
  room: number;
  back?: Edge;
}

type Vertex = Edge[];

function connect(from: Vertex, to: Vertex, room: number): void {
  const edge: Edge = { to, room };
  edge.back = { to: from, room: 0, back: edge };
  from.push(edge);
  to.push(edge.back);
}

/** Each vertex that more can flow to, with the edge that leads there. */
function reachableFrom(start: Vertex): Map<Vertex, Edge | undefined> {
  const reached = new Map<Vertex, Edge | undefined>([[start, undefined]]);
  for (const vertex of reached.keys())
    for (const edge of vertex) if (edge.room > 0 && !reached.has(edge.to)) reached.set(edge.to, edge);
  return reached;
}

/**
 * The cheapest set of parts through which some formulas depend on all that varies. Of equal sets it is the one nearest
 * to the formulas themselves. It is a minimum cut of their graph, by the method of Edmonds and Karp (1972).
 */
export function narrowestCut(
  formulas: readonly Formula[],
  varies: (node: Formula) => boolean,
  costOf: (node: Formula) => number,
): Formula[] {
  const start: Vertex = [];
  const end: Vertex = [];
  const sides = new Map<Formula, { entry: Vertex; exit: Vertex }>();
  const entryOf = (node: Formula): Vertex => {
    const known = sides.get(node);
    if (known) return known.entry;
    const entry: Vertex = [];
    const exit: Vertex = [];
    sides.set(node, { entry, exit });
    connect(entry, exit, costOf(node));
    if (node.operands.length === 0) connect(exit, end, Infinity);
    for (const operand of node.operands.filter(varies)) connect(exit, entryOf(operand), Infinity);
    return entry;
  };
  for (const formula of formulas.filter(varies)) connect(start, entryOf(formula), Infinity);

  let reached = reachableFrom(start);
  for (; reached.has(end); reached = reachableFrom(start)) {
    for (let edge = reached.get(end); edge?.back; edge = reached.get(edge.back.to)) {
      edge.room--;
      edge.back.room++;
    }
  }
  return [...sides].flatMap(([node, { entry, exit }]) =>
    reached.has(entry) && !reached.has(exit) ? [node] : [],
  );
}
