// An independent answer for steady elliptical laws: Dijkstra's method between points on the cells' sides, with straight
// paths within each cell. Every path that it finds can be travelled, so its times are never too early.

/** The time that a fire from a point takes to cover a vector, from the fire's ellipse `{ headRate, … }` on flat ground. */
export function travelTime({ headRate, backRate, direction: [east, north] }) {
  const eccentricity = (headRate - backRate) / (headRate + backRate);
  return (x, y) =>
    (Math.sqrt(x * x + y * y) - eccentricity * (x * east + y * north)) / (headRate * (1 - eccentricity));
}

function push(heap, entry) {
  let place = heap.length;
  for (; place > 0 && heap[(place - 1) >> 1][0] > entry[0]; place = (place - 1) >> 1)
    heap[place] = heap[(place - 1) >> 1];
  heap[place] = entry;
}

function pop(heap) {
  const first = heap[0];
  const moved = heap.pop();
  let place = 0;
  for (let child = 1; child < heap.length; place = child, child = 2 * child + 1) {
    if (heap[child + 1]?.[0] < heap[child][0]) child++;
    if (heap[child][0] >= moved[0]) break;
    heap[place] = heap[child];
  }
  if (heap.length > 0) heap[place] = moved;
  return first;
}

/**
 * The arrival time at each cell's centre, from the points where `isLit(x, y)`. `timeIn(cell)` is a
 * {@link travelTime} or null. No point lies on a corner, so fire does not slip between cells that cannot burn.
 */
export function dijkstra({ cells: [columns, rows], spacing: [width, height] }, timeIn, isLit, until, points) {
  const shares = Array.from({ length: points }, (_, point) => 1e-7 + ((1 - 2e-7) * point) / (points - 1));
  const ring = shares.flatMap((share, point) => [
    { x: share * width, y: 0, offset: 2 * point },
    { x: share * width, y: height, offset: 2 * point + 2 * points * (columns + 1) },
    { x: 0, y: share * height, offset: 2 * point + 1 },
    { x: width, y: share * height, offset: 2 * point + 1 + 2 * points },
  ]);
  const firstNode = (column, row) => 2 * points * (row * (columns + 1) + column);
  const times = new Float64Array(firstNode(0, rows + 1)).fill(Infinity);
  const arrivals = new Float64Array(columns * rows).fill(Infinity);
  const laws = [];
  const lawIn = (column, row) =>
    column >= 0 &&
    row >= 0 &&
    column < columns &&
    row < rows &&
    (laws[row * columns + column] ??= timeIn(row * columns + column));
  const heap = [];
  const reach = (node, time) =>
    time < times[node] && time <= until && push(heap, [(times[node] = time), node]);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      if (!lawIn(column, row)) continue;
      if (isLit((column + 0.5) * width, (row + 0.5) * height)) arrivals[row * columns + column] = 0;
      for (const { x, y, offset } of ring)
        if (isLit(column * width + x, row * height + y)) reach(firstNode(column, row) + offset, 0);
    }
  }
  while (heap.length > 0) {
    const [time, node] = pop(heap);
    if (time > times[node]) continue;
    const corner = Math.floor(node / (2 * points));
    const upright = node % 2;
    const share = shares[(node % (2 * points)) >> 1];
    for (const back of [0, 1]) {
      const column = (corner % (columns + 1)) - back * upright;
      const row = Math.floor(corner / (columns + 1)) - back * (1 - upright);
      const across = lawIn(column, row);
      if (!across) continue;
      const [x, y] = upright ? [back * width, share * height] : [share * width, back * height];
      for (const to of ring) reach(firstNode(column, row) + to.offset, time + across(to.x - x, to.y - y));
      const middle = time + across(width / 2 - x, height / 2 - y);
      if (middle <= until)
        arrivals[row * columns + column] = Math.min(arrivals[row * columns + column], middle);
    }
  }
  return arrivals;
}
