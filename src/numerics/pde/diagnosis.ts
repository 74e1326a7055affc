import { brief, type Warning } from '../../core/errors.js';
import { indexOfLargest } from '../../core/field.js';
import { constant, isZero, where } from '../../core/formula.js';
import { Load } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import type { Ignition } from '../space/cell.js';
import { frontSharpness } from '../space/switch.js';
import type { FireState } from './state.js';

/** The largest cells, in front thicknesses, that keep the error in the speed of the base model near 3%. */
const adequateSpacing = { subcell: 1.5, pointwise: 0.5 };

/** Warns if the cells are wider than the front. */
export function resolutionWarnings(storage: Storage): Warning[] {
  const { cell } = storage;
  const { equations } = cell.space;
  const { ignitionTemperature, conductivity } = equations;
  if (!ignitionTemperature || isZero(conductivity)) return [];
  const [inverseSquare] = storage.compile(() => {
    // Just above ignition, where a degenerate conductivity is not zero.
    const hot = ignitionTemperature.times(1 + 1e-9);
    const sharpness = cell.at(frontSharpness({ ...equations, ignitionTemperature: hot }));
    return { maxima: [where(cell.at(conductivity, { temperature: cell.at(hot) }).above(0), sharpness, 0)] };
  })();
  return coarseness(storage, inverseSquare, storage.space.ignition);
}

/** The same without an ignition switch, when the thickness is √(α/λ) for the rate λ near the highest temperature reached. */
export function flameWarnings(storage: Storage): Warning[] {
  const { cell, peak, arrival } = storage;
  const { ignitionTemperature, conductivity, capacity, ambient, biomass } = cell.space.equations;
  if (ignitionTemperature || isZero(conductivity) || isZero(biomass.source)) return [];
  const [inverseSquare] = storage.compile(() => {
    const flame = {
      temperature: new Load(peak).times(0.8).plus(cell.at(ambient).times(0.2)),
      biomass: constant(1),
    };
    const sharpness = cell.at(
      where(conductivity, biomass.source.abs().times(capacity).over(conductivity), 0),
      flame,
    );
    return { maxima: [where(constant(Number.MAX_VALUE).above(new Load(arrival)), sharpness, 0)] };
  })();
  return coarseness(storage, inverseSquare, 'pointwise');
}

function coarseness({ space: { grid } }: Storage, inverseSquare: number, ignition: Ignition): Warning[] {
  const thickness = inverseSquare ** -0.5;
  const spacing = Math.max(...grid.spacing.filter((_, axis) => grid.cells[axis] > 1));
  const adequate = adequateSpacing[ignition] * thickness;
  if (spacing <= adequate) return [];
  const digit = 10 ** Math.floor(Math.log10(adequate) - 1);
  const advice = brief(Math.floor(adequate / digit) * digit);
  return [
    {
      code: 'coarse-grid',
      message:
        `The cells are ${brief(spacing)} m wide but the front is only about ${brief(thickness, 2)} m thick, ` +
        `so its speed depends on the grid, and it may stall. Use a spacing of ${advice} m or less.`,
    },
  ];
}

/** Warns if a model that can burn did not. */
export function ignitionWarnings(
  { space }: Storage,
  { arrivalTime, peakTemperature, burntFraction }: FireState,
): Warning[] {
  const { ignitionTemperature, biomass } = space.equations;
  if (isZero(biomass.source) || arrivalTime.data.some(Number.isFinite)) return [];
  if (!ignitionTemperature && burntFraction > 1e-3) return [];
  const hottest = brief(peakTemperature.data[indexOfLargest(peakTemperature.data)]);
  return [
    {
      code: 'no-ignition',
      message:
        `The fire never ignited; the highest temperature was ${hottest} K. ` +
        'Check that the initial hot spot is hot enough, covers the centre of a cell, and lies on fuel.',
    },
  ];
}
