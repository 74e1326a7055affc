/**
 * The ranges of the fires to which `fuelBed` was fitted. They come in three kinds, which the width tells apart: litter in
 * a trough 15 cm wide, laboratory beds 1 m wide, and grass and shrubs in the field, from 10 m on.
 */
import type { Validity } from '../../core/validity.js';

type Ranges = NonNullable<Validity['ranges']>;

const troughWidths = [0, 0.49];
const laboratoryWidths = [0, 9.99];

function byWidth(ranges: Record<'trough' | 'laboratory' | 'field', Ranges>, hint = ''): Validity {
  const noted = (sentence: string): string => `${sentence} ${hint}`.trim();
  return {
    ranges: ranges.field,
    note: noted('That is for fires 10 m wide or more.'),
    cases: [
      {
        when: { width: troughWidths },
        ranges: ranges.trough,
        note: noted('That is for fires under 0.5 m wide.'),
      },
      {
        when: { width: laboratoryWidths },
        ranges: ranges.laboratory,
        note: noted('That is for laboratory beds: give a fire in the field its width.'),
      },
    ],
  };
}

/** The same limits, but none where there is no live fuel for them to bear on. */
function ofLiveFuel(validity: Validity): Validity {
  return { ...validity, cases: [{ when: { liveLoad: [0, 0] } }, ...(validity.cases ?? [])] };
}

const surfaceToVolume = byWidth(
  {
    trough: [[600, 9300]],
    // Sticks, and three fine fuels. Most values per foot lie in the gap.
    laboratory: [
      [600, 800],
      [3000, 8000],
    ],
    field: [[4900, 12_300]],
  },
  'If it is per foot, multiply it by 3.281.',
);

const wind = byWidth({ trough: [[0, 0]], laboratory: [[0, 3.2]], field: [[0, 6.8]] });

export const bedValidity = {
  surfaceToVolume,
  depth: byWidth({ trough: [[0.02, 0.11]], laboratory: [[0.015, 0.31]], field: [[0.08, 4.7]] }),
  packingRatio: byWidth({ trough: [[0.035, 0.2]], laboratory: [[0.002, 0.1]], field: [[0.00017, 0.012]] }),
  particleDensity: { ranges: [[390, 520]] },
  // Some litter burnt at up to 0.74, but the model's does not.
  moisture: { ranges: [[0.02, 0.3]], note: 'It is a share, not per cent, and of dead fuel.' },
  liveLoad: byWidth({ trough: [[0, 0]], laboratory: [[0, 0]], field: [[0, 2]] }),
  liveMoisture: ofLiveFuel({ ranges: [[0.67, 2.4]], note: 'It is a share, not per cent.' }),
  liveSurfaceToVolume: ofLiveFuel(surfaceToVolume),
  width: { ranges: [[0.15, 200]] },
  wind: {
    ...wind,
    factor: 'heightFactor',
    cases: wind.cases?.map((each) => ({ ...each, factor: 'heightFactor' })),
  },
  terrain: {
    uniform: true,
    steepest: 0.05,
    note: 'Steeper ones were burnt only in the laboratory, in calm air.',
    cases: [{ when: { width: laboratoryWidths, wind: [0, 0] }, uniform: true, steepest: 0.37 }],
  },
} satisfies Record<string, Validity>;
