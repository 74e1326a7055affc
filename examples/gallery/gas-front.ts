/** A front of the two-phase model. The fire vents gas through the top of the layer, and so draws in air from both sides. */
import { box, cellCenters, createGrid } from 'wildfire-pde';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { combine, type Curve, plotCurves } from 'wildfire-pde/plot';

const radiation = { radiationLength: 5, absorption: 0.25 };
const gas = twoPhaseGas({
  wind: [5, 0],
  depth: 4,
  mixingLength: 0.4,
  windCoupling: 0.1,
  heatTransfer: 50,
  ...radiation,
  soundSlowing: 4,
});
const grid = createGrid({ size: [120], cells: [120] });
const initial = { fuel: 0.6, temperature: box({ from: [8], to: [16], inside: 850, outside: 300 }) };

export default simulateSystem(gas, { grid, initial, until: 60 }).then(({ fields }) => {
  const curve = (name: string, label = ''): Curve => ({ x: cellCenters(grid), y: fields[name].data, label });
  const axes = { xLabel: 'x (m)', xRange: [30, 100] };
  return combine([
    plotCurves([curve('temperature', 'Gas'), curve('solidTemperature', 'Solid')], {
      ...axes,
      yLabel: 'Temperature (K)',
    }),
    plotCurves([curve('velocityX')], { ...axes, yLabel: 'Velocity (m/s)' }),
  ]);
});
