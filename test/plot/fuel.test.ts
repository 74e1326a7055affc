import { expect, test } from 'vitest';
import { burnSubgridCell, conditionFuel, degradeColumn, degradeFuel } from 'wildfire-pde/fuel';
import { plotConditioning, plotDegradation, plotSubgridBurn } from 'wildfire-pde/plot';
import { clearDays } from '../../examples/clear-days.js';
import { expectRefusal } from '../support.js';

test('each result of wildfire-pde/fuel has a labelled figure', async () => {
  expect(plotDegradation(degradeFuel({ until: 3 })).svg).toMatch(/Temperature \(K\).*Char/s);
  const column = await degradeColumn({
    depth: 0.04,
    packingRatio: 0.002,
    layers: 2,
    until: 1,
    saveAt: [0, 1],
  });
  expect(plotDegradation(column).svg).toContain('3 cm deep');
  expect(
    plotSubgridBurn(await burnSubgridCell({ upwind: 'high', wind: 4, moisture: 1, until: 2 })).svg,
  ).toContain('Wet fuel');
  const fuel = await conditionFuel({ weather: clearDays(), probes: [[0.5, 0.5]] });
  expect(plotConditioning(fuel, { names: ['<Flat>'] }).svg).toContain('&lt;Flat&gt;');
  expectRefusal(() => plotConditioning(column), 'invalid-value', /result of conditionFuel/);
  expectRefusal(() => plotConditioning(fuel, { names: [] }), 'invalid-value', /array of 1/);
});
