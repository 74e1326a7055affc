import { createVectorReaders } from '../../core/cell-reader.js';
import { checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import type { OptionTable } from '../../core/options.js';
import { isSteady } from '../../core/varying.js';
import { checkVector, type SteadyVector, type Vector } from '../../core/vector.js';

/** How the ground bends a wind: the wind in each cell when the general one is 1 m/s. Any other is a sum of the two. */
export interface TerrainWind {
  /** When the general wind blows along x. */
  readonly towardsEast: SteadyVector;
  /** When it blows along y. */
  readonly towardsNorth: SteadyVector;
}

/** What is done to the wind of a landscape. */
export interface LandscapeWindOptions {
  /** Multiplies `wind`, whatever its form. 1 by default. */
  readonly windScale?: number;
  /** Turns `wind` clockwise, whatever its form: 90 makes a west wind a north wind. 0 by default. */
  readonly windTurnDegrees?: number;
  /** Bends the wind over the ground, after those two. The function `terrainWind` of `wildfire-pde/wind` makes one. */
  readonly terrainWind?: TerrainWind;
}

type GivenWind = LandscapeWindOptions & { readonly wind?: Vector };

function checkTerrainWind(label: string, value: TerrainWind): TerrainWind {
  checkOptions(label, value, ['towardsEast', 'towardsNorth']);
  const [towardsEast, towardsNorth] = (['towardsEast', 'towardsNorth'] as const).map((name) => {
    if (!Array.isArray(value[name]) || !isSteady(value[name]))
      throw invalid(`${label}.${name}`, 'a steady [east, north]', value[name]);
    return checkVector(`${label}.${name}`, value[name]) as SteadyVector;
  });
  return { towardsEast, towardsNorth };
}

export const landscapeWindOptions = {
  wind: { default: 0, check: (name: string, value: unknown) => checkVector(name, value) },
  windScale: { optional: true, minimum: 0 },
  windTurnDegrees: { optional: true },
  terrainWind: { optional: true, check: checkTerrainWind },
} as const satisfies OptionTable<GivenWind>;

/** `[east, north]` in each cell, for checked options. */
export function windReader(
  label: string,
  { wind = 0, windScale = 1, windTurnDegrees = 0, terrainWind }: GivenWind,
  grid: Grid,
): (cell: number, time: number) => number[] {
  const [eastIn, northIn] = createVectorReaders(`${label}: wind`, wind, grid);
  const cosine = windScale * Math.cos((windTurnDegrees * Math.PI) / 180);
  const sine = windScale * Math.sin((windTurnDegrees * Math.PI) / 180);
  const general = (cell: number, time: number): number[] => {
    const east = eastIn(cell, time);
    const north = northIn(cell, time);
    return [cosine * east + sine * north, cosine * north - sine * east];
  };
  if (!terrainWind) return general;
  const perEast = createVectorReaders(`${label}: terrainWind.towardsEast`, terrainWind.towardsEast, grid);
  const perNorth = createVectorReaders(`${label}: terrainWind.towardsNorth`, terrainWind.towardsNorth, grid);
  return (cell, time) => {
    const [east, north] = general(cell, time);
    return [0, 1].map((axis) => east * perEast[axis](cell, 0) + north * perNorth[axis](cell, 0));
  };
}
