import type { Formula } from '../../../core/formula.js';

interface FlowEdge {
  readonly to: FlowVertex;
  room: number;
  back?: FlowEdge;
}

type FlowVertex = FlowEdge[];

function connect(from: FlowVertex, to: FlowVertex, room: number): void {
  const edge: FlowEdge = { to, room };
  edge.back = { to: from, room: 0, back: edge };
  from.push(edge);
  to.push(edge.back);
}

/** Each vertex that more can flow to, with the edge that leads there. */
function reachableFrom(start: FlowVertex): Map<FlowVertex, FlowEdge | undefined> {
  const reached = new Map<FlowVertex, FlowEdge | undefined>([[start, undefined]]);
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
  const start: FlowVertex = [];
  const end: FlowVertex = [];
  const sides = new Map<Formula, { entry: FlowVertex; exit: FlowVertex }>();
  const entryOf = (node: Formula): FlowVertex => {
    const known = sides.get(node);
    if (known) return known.entry;
    const entry: FlowVertex = [];
    const exit: FlowVertex = [];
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
