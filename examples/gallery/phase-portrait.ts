/** A fire without transport. Each burn heats up until it meets the tipping line, and then goes out. */
import { phasePortrait, reisch2024 } from 'wildfire-pde';
import { plotPhasePortrait } from 'wildfire-pde/plot';

const starts = [0.2, 0.4, 0.6, 0.8, 1].map((biomass) => ({ temperature: 470, biomass }));

export default plotPhasePortrait(phasePortrait(reisch2024(), starts));
