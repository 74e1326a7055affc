/** The fire cycle. Grass fills the ground after each fire, until the shrubs grow back over it. */
import { reisch2024 } from 'wildfire-pde';
import { combine, plotCarbon, plotCover } from 'wildfire-pde/plot';
import { fireCycle, lumpedFire, regularFires, triffid } from 'wildfire-pde/vegetation';

export default fireCycle({
  growth: triffid({ plants: ['shrub', 'c3Grass'] }),
  productivity: 0.5,
  fireRegime: regularFires({ interval: 20, first: 30 }),
  fire: lumpedFire({ model: reisch2024(), temperature: 470 }),
  until: 90,
  saveAt: { every: 0.25 },
}).then((run) => combine([plotCover(run), plotCarbon(run)]));
