import { test } from 'vitest';
import { createField, createGrid } from 'wildfire-pde';
import { checkPlaces, withPlace } from '../../src/core/place.js';
import { expectRefusal } from '../support.js';

test('fields from different places are found wherever they lie among the parameters', () => {
  const grid = createGrid({ size: [60, 60], cells: [2, 2] });
  const at = (east) => withPlace(createField(grid, 1), { ...grid, origin: [east, 0] });
  const parameters = (east) => ({ terrain: at(900), wind: { times: [0], values: [[at(east), 0]] } });
  checkPlaces('sweep', parameters(901), grid);
  const both = /sweep: wind.values.0.0 covers x from 990 .* but sweep: terrain covers x from 900 /;
  expectRefusal(() => checkPlaces('sweep', parameters(990), grid), 'shape-mismatch', both);
});
