/** A front that pulsates. Weber's solid settles on its wave below β = 6.56, and surges and stalls above it. */
import { createGrid, createSimulation, travellingWave, weber1997 } from 'wildfire-pde';
import { plotCurves } from 'wildfire-pde/plot';

const curves = [6.2, 6.9].map((consumption) => {
  const model = weber1997({ consumption });
  const wave = travellingWave(model)!;
  const grid = createGrid({ size: [2500], cells: [1250] });
  // Starting from the wave of another β gives the front a push.
  const initial = travellingWave(weber1997({ consumption: consumption - 0.05 }))!.initialAt(200);
  const simulation = createSimulation(model, { grid, initial });
  const distances = Array.from({ length: 400 }, (_, index) => 4 * (index + 1));
  const fuel = distances.map((distance) => {
    simulation.advanceTo(distance / wave.speed);
    return 2 * simulation.state.biomass.data.reduce((sum, value) => sum + value);
  });
  const y = fuel.slice(1).map((left, index) => (fuel[index] - left) / 4);
  return { label: `β = ${consumption}`, x: distances.slice(1), y };
});

export default plotCurves(curves, { xLabel: "Time × the wave's speed", yLabel: "Speed ÷ the wave's speed" });
