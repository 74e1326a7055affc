import { type Loop, segmentLengths } from '../polygon.js';

/**
 * Doubles the nodes when their mean distance exceeds the spacing, and halves them below 0.4 of it. A curve that is
 * caught on an obstacle cannot even itself out, so it gains and loses nodes one by one, as any does at a sharp corner.
 */
export function remesh(loop: Loop, spacing: number, isHeld: (x: number, y: number) => boolean): Loop {
  const lengths = segmentLengths(loop);
  const mean = lengths.reduce((total, length) => total + length, 0) / lengths.length;
  const held = loop.x.map((x, node) => isHeld(x, loop.y[node]));
  const free = !held.includes(true);
  const longestIfFree = mean > spacing ? 0.5 * mean : 2 * spacing;
  // Between obstacles the nodes must be close enough for one to find every gap of one cell.
  const longest = free ? longestIfFree : 0.7 * spacing;
  // Small loops keep their nodes until they are far below the spacing.
  const halve = free && mean < 0.4 * spacing && lengths.length >= 32;
  const shortest = Math.min(0.2 * spacing, Math.max(0.3 * mean, 0.02 * spacing));
  const x: number[] = [];
  const y: number[] = [];
  let lastX = loop.x[lengths.length - 1];
  let lastY = loop.y[lengths.length - 1];
  for (let node = 0; node < lengths.length; node++) {
    const alongX = loop.x[node] - lastX;
    const alongY = loop.y[node] - lastY;
    const gap = Math.sqrt(alongX ** 2 + alongY ** 2);
    if (gap < shortest || (halve && node % 2 === 1)) continue;
    if (gap > longest && !halve) {
      x.push(lastX + alongX / 2);
      y.push(lastY + alongY / 2);
    }
    lastX = loop.x[node];
    lastY = loop.y[node];
    x.push(lastX);
    y.push(lastY);
  }
  return { x, y };
}
