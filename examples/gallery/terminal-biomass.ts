/** What a fire leaves. Most burns end with about a tenth of a full load, however they began. */
import { reisch2024, terminalBiomassMap } from 'wildfire-pde';
import { plotTerminalBiomass } from 'wildfire-pde/plot';

const temperature = Array.from({ length: 30 }, (_, index) => 410 + 20 * index);
const biomass = Array.from({ length: 20 }, (_, index) => 0.025 + 0.05 * index);

export default plotTerminalBiomass(terminalBiomassMap(reisch2024(), { temperature, biomass }));
