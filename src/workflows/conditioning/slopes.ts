import { gapFraction, slantOfSky } from '../../models/fuel/diurnal/sky.js';
import { towardsSun } from '../../models/fuel/diurnal/sun.js';
import { fromLand } from '../../models/fuel/diurnal/weather.js';
import type { Cover } from './cover.js';
import type { SunlitScene } from './days.js';

/** Pieces of sloping ground. One whose normal is NaN is a hole. */
interface Slopes extends Pick<SunlitScene, 'normal' | 'warming' | 'bearingDegrees' | 'describe'> {
  readonly cover: Cover;
  /** The share of each that lies under trees. */
  readonly canopyCover?: Float64Array;
  /** Writes 0 for each that other ground hides from the sun, and 1 for the others. */
  readonly shade?: (sun: readonly number[], lit: Uint8Array) => void;
}

export function slopeScene({ cover, canopyCover, shade, ...slopes }: Slopes): SunlitScene {
  const { normal, warming, bearingDegrees } = slopes;
  const [east, north, up] = normal;
  const skyView = up.map(
    (cosine, patch) => ((1 + cosine) / 2) * (canopyCover ? gapFraction(canopyCover[patch], slantOfSky) : 1),
  );
  const lit = new Uint8Array(up.length).fill(1);
  return {
    ...slopes,
    covers: [cover],
    rainShare: up,
    skyView,
    coverOf: Int16Array.from(up, (cosine) => (Number.isNaN(cosine) ? -1 : 0)),
    area: up.map((cosine) => 1 / cosine),
    irradiate(sky, _, sunshine, thermal) {
      const sun = towardsSun(sky.sun, bearingDegrees);
      const { reflected, radiated } = fromLand(sky, sun[2], cover.albedo);
      if (sky.direct > 0) shade?.(sun, lit);
      for (let patch = 0; patch < up.length; patch++) {
        const open = skyView[patch];
        const facing = Math.max(0, east[patch] * sun[0] + north[patch] * sun[1] + up[patch] * sun[2]);
        let beam = lit[patch] * facing * sky.direct;
        let ofLand = (1 - open) * reflected;
        if (canopyCover?.[patch]) {
          if (beam > 0) beam *= gapFraction(canopyCover[patch], 1 / sun[2]);
          // The crowns radiate as the land does, but their undersides are dark.
          ofLand = (open * (1 - up[patch]) * reflected) / (1 + up[patch]);
        }
        sunshine[patch] = beam + open * sky.diffuse + ofLand;
        thermal[patch] = open * sky.longwave + (1 - open) * radiated;
        if (warming) thermal[patch] *= (1 + warming[patch] / sky.air.temperature) ** 4;
      }
    },
  };
}
