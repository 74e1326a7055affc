/** Sun and shade. After three autumn days, the litter on a hill's south side is warmer and drier than that on its north side. */
import { createGrid } from 'wildfire-pde';
import { conditionFuel } from 'wildfire-pde/fuel';
import { combine, plotConditioning, plotField } from 'wildfire-pde/plot';
import { clearDays } from '../clear-days.js';

const fuel = await conditionFuel({
  weather: clearDays(),
  grid: createGrid({ size: [1500, 1500], cells: [60, 60] }),
  terrain: (x, y) => 220 * Math.exp(-((x - 750) ** 2 + (y - 650) ** 2) / 300 ** 2),
  time: '2020-10-04T14:00',
  probes: [
    [750, 440],
    [750, 860],
  ],
});
const maps = combine([
  plotField(fuel, { label: 'Moisture (kg/kg)', title: 'At 14:00 on the last day', width: 320 }),
  plotField(fuel, { field: 'temperature', title: ' ', width: 320 }),
]);

export default combine([maps, plotConditioning(fuel, { names: ['South side', 'North side'] })], {
  columns: 1,
});
