import { encode } from 'fast-png';
import type { Field, Run } from 'wildfire-pde';

function mix(from: number[], to: number[], share: number): number[] {
  return from.map((level, channel) => level + share * (to[channel] - level));
}

/** A PNG of the arrival time, from dark red to yellow, over the fuel in green, with 20 m contours of the terrain. */
export function drawFire({ grid, arrivalTime, time }: Run, fuel: Field, terrain?: Field): Uint8Array {
  const [width, height] = grid.cells;
  const data = new Uint8Array(3 * width * height);
  const band = (i: number, j: number): number =>
    Math.floor((terrain?.get(Math.max(0, i), Math.max(0, j)) ?? 0) / 20);
  for (let j = 0; j < height; j++) {
    for (let i = 0; i < width; i++) {
      const arrival = arrivalTime.get(i, j);
      const ground = mix([240, 240, 220], [20, 100, 50], fuel.get(i, j));
      const colour = arrival < Infinity ? mix([90, 0, 30], [255, 220, 60], arrival / time) : ground;
      const onContour = band(i, j) !== band(i - 1, j) || band(i, j) !== band(i, j - 1);
      data.set(mix(colour, [0, 0, 0], onContour ? 0.6 : 0), 3 * ((height - 1 - j) * width + i));
    }
  }
  return encode({ width, height, data, channels: 3 });
}
