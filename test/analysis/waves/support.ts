import { createGrid, createSimulation } from 'wildfire-pde';
import { total } from '../../support.js';

/** Runs a wave on from its own profile, and returns the speed at which fuel is consumed in each of some intervals. */
export function speedsInRun(
  model,
  wave,
  { spacing, behind, ahead, until, intervals, biomass = 1, ...options },
) {
  const cells = Math.ceil((behind + wave.speed * until + ahead) / spacing);
  const simulation = createSimulation(model, {
    grid: createGrid({ size: [cells * spacing], cells: [cells] }),
    initial: wave.initialAt(behind),
    ...options,
  });
  const left = Array.from({ length: intervals + 1 }, (_, index) => {
    if (index > 0) simulation.advanceTo((until * index) / intervals);
    return spacing * total(simulation.result().biomass.data);
  });
  return left
    .slice(1)
    .map((now, index) => ((left[index] - now) * intervals) / until / (biomass - wave.terminalBiomass));
}
