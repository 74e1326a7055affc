// Every PDE model through `invert`: a fit to its own fire finds a parameter again, unless its run has no gradient.
import { expect, test } from 'vitest';
import { createGrid, runGradient, simulate } from 'wildfire-pde';
import { invert } from 'wildfire-pde/inverse';
import { expectRejection, expectWithin } from '../../support.js';
import { subjects } from './subjects.js';

const models = subjects.filter(({ kind }) => kind === 'model');

test.each(models)(
  '$name is fitted to its own fire',
  { tags: 'slow' },
  async ({ system, spacing, pace, varied }) => {
    const setup = {
      grid: createGrid({ size: [80 * spacing], cells: [80] }),
      ignition: { center: [0], radius: 24 * spacing },
      until: 30 * pace,
      accuracy: false,
    };
    const at = { every: 3 * pace };
    const sensors = [20, 26, 32].map((cell) => ({ position: [cell * spacing], fields: ['temperature'], at }));
    const truth = await simulate(system, { ...setup, sensors });
    const uncertainty = 0.01 * Math.max(...truth.peakTemperature.data);
    const arrivals = Array.from(truth.arrivalTime.data, (time, cell) => ({
      position: [(cell + 0.5) * spacing],
      time,
      uncertainty: pace / 2,
    }));
    const value = system.parameters[varied];
    const fitting = () =>
      invert(system.set({ [varied]: 1.1 * value }), {
        ...setup,
        unknowns: [varied],
        observations: { arrivals, sensors: truth.sensors.map((sensor) => ({ ...sensor, uncertainty })) },
      });
    const gradient = await runGradient(system, { ...setup, objective: 'burntFraction' }).catch(
      (error) => error,
    );
    if (gradient instanceof Error)
      return void (await expectRejection(fitting(), 'not-applicable', /the run has no gradient/));
    const fit = await fitting();
    expect(fit.converged).toBe(true);
    expectWithin(fit.values[varied], value, 0.01);
  },
);
