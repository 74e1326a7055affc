/** Keeps a Canadian fuel map from passing for a US one. */
import { errorFrom, type Remedy, type Warning, warningFrom } from '../../core/errors.js';
import { canadianLikelihood, canadianMeanings } from '../../models/spread/canadian-codes.js';
import { windingNumber } from '../../numerics/fronts/polygon.js';
import { converterOf, systemOf } from '../coordinates/locate.js';
import type { Raster } from '../raster.js';

/** Longitudes and latitudes, within some tens of kilometres of the border. */
const outline = [
  [-141, 84],
  [-141, 60.3],
  [-135.5, 59.8],
  [-130, 56],
  [-130.5, 54.7],
  [-134, 54.5],
  [-125, 48.5],
  [-123.2, 48.25],
  [-123.2, 49],
  [-95.2, 49],
  [-89.5, 48],
  [-88.4, 48.3],
  [-84.6, 46.5],
  [-82.4, 45.3],
  [-82.4, 43],
  [-83.1, 42.2],
  [-82.6, 41.7],
  [-79, 42.8],
  [-79.1, 43.5],
  [-76.8, 43.6],
  [-74.8, 45],
  [-71.5, 45],
  [-69.2, 47.45],
  [-67.8, 47.1],
  [-67.8, 45.7],
  [-66.5, 43],
  [-50, 45],
  [-61, 67],
  [-74, 78.5],
  [-60, 83],
];

function isInCanada({ grid, georeference }: Raster): boolean {
  if (!georeference || !systemOf(georeference)) return false;
  const center = grid.origin.map((low, axis) => low + grid.size[axis] / 2);
  const [longitude, latitude] = converterOf('', georeference).toLonLat(center);
  const loop = { x: outline.map(([x]) => x), y: outline.map(([, y]) => y) };
  return windingNumber(loop, longitude, latitude) !== 0;
}

const remedy: Remedy = {
  text: "Give loadFuels a table from its codes to fuel models as legend, or { legend: 'standard' } if they are the US ones.",
  option: 'legend',
  values: ['standard'],
};

/** Of two signs, its codes and its place, one draws a warning. A map that shows both is refused. */
export function checkNotCanadian(map: Raster, codes: Iterable<number>): Warning[] {
  const likelihood = canadianLikelihood(codes);
  const signs = [
    likelihood && isInCanada(map) && 'lies in Canada',
    likelihood === 'likely' && "mixes Anderson's numbers with Scott and Burgan's",
  ].filter(Boolean);
  const doubt = `fuel map ${signs.join(' and ')}, so its codes may not be the US models. ${canadianMeanings}.`;
  if (signs.length === 2)
    throw errorFrom('invalid-value', { caller: 'loadFuels', problem: `the ${doubt}`, remedy });
  return signs.length === 1 ? [warningFrom('canadian-fuels', { problem: `The ${doubt}`, remedy })] : [];
}
