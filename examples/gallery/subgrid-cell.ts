/** Wet and dry fuel in one cell. Gusts of hot gas dry live fuel bit by bit, and the dry part burns while the rest is still wet. */
import { burnSubgridCell } from 'wildfire-pde/fuel';
import { plotSubgridBurn } from 'wildfire-pde/plot';

export default plotSubgridBurn(
  await burnSubgridCell({ upwind: 'oscillating', wind: 2, moisture: 1, until: 150 }),
);
