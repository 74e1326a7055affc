// Every law through `invert`: a fit to its own fire finds where that was lit.
import { expect, test } from 'vitest';
import { createGrid, inProcess } from 'wildfire-pde';
import { levelSetFront } from 'wildfire-pde/fronts';
import { invert } from 'wildfire-pde/inverse';
import { subjects } from './subjects.js';

const laws = subjects.filter(({ kind }) => kind === 'law');

test.each(laws)(
  '$name is fitted to its own arrival times',
  { tags: 'slow' },
  async ({ system, spacing, pace }) => {
    const setup = {
      grid: createGrid({ size: [40 * spacing, 40 * spacing], cells: [40, 40] }),
      until: 8 * pace,
    };
    const litAt = (x) => ({ center: [x * spacing, 20 * spacing], radius: 5 * spacing });
    const { arrivalTime } = await levelSetFront(system, { ...setup, ignition: litAt(18) });
    const arrivals = Array.from({ length: 40 }, (_, column) => ({
      position: [(column + 0.5) * spacing, 20.5 * spacing],
      time: arrivalTime.get(column, 20),
      uncertainty: pace / 2,
    })).filter(({ time }) => time > 0 && time < 0.8 * setup.until);
    const { values } = await invert(system, {
      ...setup,
      ignition: litAt(20),
      unknowns: ['x'],
      observations: { arrivals },
      executor: inProcess(),
    });
    expect(Math.abs(values.x / spacing - 18)).toBeLessThan(0.1);
  },
);
