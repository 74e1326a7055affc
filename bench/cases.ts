import { createGrid, disc, type Grid, type Model, reisch2024, type SimulateOptions } from 'wildfire-pde';

export const windy = (): Model => reisch2024({ conductivity: 3000, wind: [0.5, 0.5] });

/** The paper's 2D fire on 1 m cells, solved as the C baseline solves it. */
export function fire(cells = 500, until = 500): SimulateOptions & { initial: object } {
  return {
    grid: createGrid({ size: [cells, cells], cells: [cells, cells] }),
    initial: { temperature: disc({ center: [50, 50], radius: 15, inside: 470, outside: 300 }) },
    ...({ until, timeStep: 0.2, ignitionSwitch: 'pointwise', threads: 1, accuracy: false } as const),
  };
}

/** The same with every cell burning throughout. */
export function hot(cells = 500, until = 70): SimulateOptions {
  return {
    ...fire(cells, until),
    initial: { temperature: (x: number, y: number) => 700 + 100 * Math.sin(x / 9) * Math.cos(y / 7) },
  };
}

export const breezy = (): Model => reisch2024({ wind: [0.1, 0.05] });

/** A smooth hot spot that burns a quarter of 48 m × 32 m, or less of a domain that is so many times as wide. */
export function spot(scale = 1): SimulateOptions & { grid: Grid } {
  return {
    grid: createGrid({ size: [48 * scale, 32 * scale], cells: [192 * scale, 128 * scale] }),
    initial: {
      temperature: (x: number, y: number) =>
        300 + 500 * Math.exp(-((((x - 14) ** 2 + (y - 14) ** 2) / 9) ** 2)),
    },
    until: 75,
    timeStep: 0.125,
    threads: 1,
    accuracy: false,
  };
}
