/** The fronts of four papers. Each is an exact travelling wave, which runs to the right. */
import { mandel2008, montenegro1997, navasMontilla2024, reisch2024, travellingWave } from 'wildfire-pde';
import { combine, plotProfiles } from 'wildfire-pde/plot';

const models = [
  ['Reisch et al. (2024)', reisch2024(), 30],
  ['Navas-Montilla et al. (2024)', navasMontilla2024({ moisture: 0.2 }), 12],
  ['Montenegro et al. (1997)', montenegro1997({ ignitionTemperature: 400 }), 0.4],
  ['Mandel et al. (2008)', mandel2008(), 60],
] as const;

export default combine(
  models.map(([title, model, length]) =>
    plotProfiles(travellingWave(model)!, { title, width: 400, xRange: [-length, length / 4] }),
  ),
);
