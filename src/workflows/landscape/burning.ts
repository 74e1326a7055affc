/** How the fire of any law that knows its heat burns in one cell. */
import type { Grid } from '../../core/grid.js';
import { flameLength } from '../../models/spread/rothermel.js';
import { type Burning, burningOf, type FireReader, firesOf } from '../../models/spread/surface-law.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import { type ModelFronts, modelFrontsOf } from './model-law.js';
import type { LocalFronts } from './plane/local-fronts.js';
import type { ResultName } from './plane/results.js';
import { PdeFire } from './site-law.js';

interface CellBurning extends Burning {
  /** Without the heat of the crowns, in W/m. */
  readonly surfaceIntensity: number;
  /** Of the PDE's plane front, if there is one. */
  readonly result?: (name: ResultName) => number;
}

/** Along a normal at an angle from east towards north, or without one at the head. Nothing, where no fuel burns. */
type BurningReader = (cell: number, time: number, angle?: number) => CellBurning | undefined;

function normalOf(fronts: LocalFronts, angle?: number): [number, number] {
  return angle === undefined ? fronts.head : [Math.cos(angle), Math.sin(angle)];
}

function ofSurfaceLaw(fireIn: FireReader): BurningReader {
  return (cell, time, angle) => {
    const fire = fireIn(cell, time);
    if (!fire) return undefined;
    const { surface } = fire;
    const burning = burningOf(fire, angle);
    const surfaceIntensity = surface.heatPerArea * burning.rate;
    if (!(surface instanceof PdeFire)) return { ...burning, surfaceIntensity };
    const normal = normalOf(surface.fronts, angle);
    return { ...burning, surfaceIntensity, result: (name) => surface.fronts.result(name, ...normal) };
  };
}

function ofModelLaw(model: ModelFronts): BurningReader {
  return (cell, time, angle) => {
    const fronts = model.at(cell, time);
    if (!fronts) return undefined;
    const normal = normalOf(fronts, angle);
    const result = (name: ResultName): number => fronts.result(name, ...normal);
    const rate = fronts.speed(...normal);
    const intensity = rate && rate * result('heatRelease') * model.depth(cell, time);
    return {
      rate,
      intensity,
      surfaceIntensity: intensity,
      flameLength: flameLength(intensity),
      type: 1,
      result,
    };
  };
}

export function burningReaderOf(law: SpreadLaw): ((grid: Grid) => BurningReader) | undefined {
  const firesOn = firesOf(law);
  const frontsOn = modelFrontsOf(law);
  if (firesOn) return (grid) => ofSurfaceLaw(firesOn(grid));
  return frontsOn && ((grid) => ofModelLaw(frontsOn(grid)));
}
