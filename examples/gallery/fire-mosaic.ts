/** A mosaic of burns. Fires that start at random places leave shrubland in patches of different ages. */
import { createGrid } from 'wildfire-pde';
import { rothermelLaw } from 'wildfire-pde/fronts';
import { plotField } from 'wildfire-pde/plot';
import { fireCycle, frontFire, regularFires, triffid } from 'wildfire-pde/vegetation';

const grid = createGrid({ size: [3000, 2000], cells: [120, 80] });
const law = rothermelLaw({
  fuelModel: 6,
  moisture: { dead1h: 0.06, dead10h: 0.07, dead100h: 0.08 },
  wind: [1, 0.4],
});

export default fireCycle({
  grid,
  growth: triffid({ plants: ['shrub', 'c3Grass'] }),
  productivity: 0.5,
  fireRegime: regularFires({ interval: 1, first: 25 }),
  fire: frontFire({ law, radius: 40, until: 4 * 3600, consumed: 0.9 }),
  until: 45,
}).then(({ map }) => plotField({ grid, values: map!.plants.shrub!.cover }, { label: 'Shrub cover' }));
