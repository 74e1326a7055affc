import { checkNumber, checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { Convection, type ConvectionOptions } from '../../models/fuel/diurnal/convection.js';
import { checkLitter, type Litter } from '../../models/fuel/diurnal/litter-properties.js';
import {
  checkConductor,
  checkLayers,
  type Conductor,
  dampingDepth,
  divided,
  type SolidLayer,
} from '../../models/fuel/diurnal/solids.js';
import { kelvinRange } from '../../models/fuel/forcing.js';
import { ConductionColumn, depthsOf } from '../../numerics/column/conduction.js';

/** What a piece of ground, a wall or a roof is made of. By default it is litter on deep, dry soil. */
export interface Surface {
  /** `false` for a bare surface, which holds no water. */
  readonly litter?: Litter | false;
  /** For sunshine. By default 0.27 for litter and 0.2 without. */
  readonly albedo?: number;
  /** For thermal radiation. 0.95 by default. */
  readonly emissivity?: number;
  readonly convection?: ConvectionOptions;
  /** Solid layers under the litter, from the top. None by default. */
  readonly layers?: readonly SolidLayer[];
  /** What lies under all that: a deep soil, nothing that conducts, or a room at a temperature in K. Dry sand by default. */
  readonly below?: Conductor | 'insulated' | number;
}

/** A checked surface. */
export interface Cover {
  readonly litter?: Required<Litter>;
  readonly albedo: number;
  readonly emissivity: number;
  readonly convection: Convection;
  readonly column: ConductionColumn;
  /** Of each cell's middle and then of the back, in damping depths. */
  readonly depths: readonly number[];
  /** The back's temperature, if it is held. */
  readonly held?: number;
}

/** After Oke (1987), Table 2.1. */
const drySand: Conductor = { conductivity: 0.3, density: 1600, specificHeat: 800 };
/** In damping depths. The daily wave is down to 5% there. */
const soilDepth = 3;
/** The top cell, as a share of the damping depth. With `growth`, the daily wave is right to about 2%. */
const firstCell = 0.08;
/** Each cell is this many times as thick as the one above it. */
const growth = 1.5;

export function checkCover(label: string, surface: Surface = {}): Cover {
  checkOptions(label, surface, ['litter', 'albedo', 'emissivity', 'convection', 'layers', 'below']);
  const { below = drySand } = surface;
  const litter = surface.litter === false ? undefined : checkLitter(`${label}.litter`, surface.litter);
  const layers = surface.layers === undefined ? [] : checkLayers(`${label}.layers`, surface.layers);
  if (typeof below === 'object')
    layers.push({ ...checkConductor(`${label}.below`, below), thickness: soilDepth * dampingDepth(below) });
  else if (below !== 'insulated')
    checkNumber(`${label}.below (a soil, 'insulated' or a temperature in K)`, below, kelvinRange);
  if (layers.length === 0)
    throw invalid(`${label}.layers`, 'given where there is no soil below', surface.layers);
  const cells = layers.flatMap((layer) => {
    const inFirstCells = layer.thickness / (firstCell * dampingDepth(layer));
    return divided(
      layer,
      Math.max(1, Math.round(Math.log1p(inFirstCells * (growth - 1)) / Math.log(growth))),
      growth,
    );
  });
  return {
    litter,
    albedo: checkNumber(`${label}.albedo`, surface.albedo ?? (litter ? 0.27 : 0.2), {
      minimum: 0,
      maximum: 0.95,
    }),
    emissivity: checkNumber(`${label}.emissivity`, surface.emissivity ?? 0.95, { minimum: 0.05, maximum: 1 }),
    convection: new Convection(`${label}.convection`, surface.convection),
    column: new ConductionColumn(cells, below === 'insulated'),
    depths: depthsOf(cells.map((cell) => cell.thickness / dampingDepth(cell))),
    held: typeof below === 'number' ? below : undefined,
  };
}
