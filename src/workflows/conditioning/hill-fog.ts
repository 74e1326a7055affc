import { buck1981, saturationPressure, stefanBoltzmann } from '../../core/constants.js';
import { fogDeposition, sunshineUnder } from '../../models/fuel/diurnal/sky.js';
import { radiansPerDegree } from '../../models/fuel/diurnal/sun.js';
import type { SunlitScene } from './days.js';

/** Ground that lies above the height at which the station's air is saturated is in cloud: it gets no beam, and is wetted. */
export function withHillFog(scene: SunlitScene): SunlitScene {
  const { warming, skyView } = scene;
  if (!warming) return scene;
  const fogDrip = new Float64Array(warming.length);
  const levels = [...new Set(warming)];
  return {
    ...scene,
    fogDrip,
    irradiate(sky, surfaces, sunshine, thermal) {
      scene.irradiate(sky, surfaces, sunshine, thermal);
      const { temperature, vapour, vapourPerPascal } = sky.air;
      const condensed = (warmer: number): number =>
        warmer < 0 ? vapour - vapourPerPascal * saturationPressure(temperature + warmer, buck1981).value : 0;
      const droplets = new Map(levels.map((warmer) => [warmer, Math.max(0, condensed(warmer))]));
      const overcast = sunshineUnder(1, Math.cos(sky.sun.zenithDegrees * radiansPerDegree));
      warming.forEach((warmer, patch) => {
        fogDrip[patch] = fogDeposition * droplets.get(warmer)!;
        if (fogDrip[patch] === 0) return;
        sunshine[patch] = Math.min(sunshine[patch], skyView[patch] * overcast);
        thermal[patch] = stefanBoltzmann * (temperature + warmer) ** 4;
      });
    },
  };
}
