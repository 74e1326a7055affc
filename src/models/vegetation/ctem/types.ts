/** The plant types of CTEM 2.0: Tables 1 and A7 of Melton and Arora (2016). */
import { checkChoice } from '../../../core/checks.js';
import { type ByPlant, plantEntries, type PlantName } from '../plants.js';

/** Needleleaf or broadleaf; evergreen, or deciduous in cold or drought; and grasses. */
export type CtemType =
  'NDL-EVG' | 'NDL-DCD' | 'BDL-EVG' | 'BDL-DCD-COLD' | 'BDL-DCD-DRY' | 'C3-GRASS' | 'C4-GRASS';

const names: CtemType[] = [
  'NDL-EVG',
  'NDL-DCD',
  'BDL-EVG',
  'BDL-DCD-COLD',
  'BDL-DCD-DRY',
  'C3-GRASS',
  'C4-GRASS',
];

/** Of the grasses' two values for the mortality of poor growth, these are the first. */
const table = {
  saplingFactor: [0.32, 0.2, 0.08, 0.14, 0.13, 0.2, 0.2],
  minimumLeafArea: [1, 1, 1.5, 1, 1, 0.01, 0.01],
  maximumLeafArea: [4, 3, 6, 5, 5, 4, 4],
  maximumAge: [800, 500, 700, 450, 500, Infinity, Infinity],
  stressMortality: [0.005, 0.005, 0.005, 0.005, 0.005, 0, 0],
  topSpeedKmh: [0.54, 0.54, 0.4, 0.4, 0.4, 0.72, 0.72],
  leavesBurnt: [0.21, 0.21, 0.21, 0.21, 0.21, 0.24, 0.24],
  stemsBurnt: [0.06, 0.06, 0.06, 0.03, 0.03, 0, 0],
  litterBurnt: [0.15, 0.15, 0.18, 0.18, 0.18, 0.21, 0.21],
  leavesKilled: [0.06, 0.06, 0.06, 0.06, 0.06, 0.03, 0.03],
  stemsKilled: [0.15, 0.15, 0.15, 0.09, 0.09, 0, 0],
  rootsKilled: [0.03, 0.03, 0.03, 0.03, 0.03, 0.08, 0.08],
  standReplacing: [0.2, 0.2, 0.5, 0.2, 0.15, 0.25, 0.25],
};

export type CtemConstants = Record<keyof typeof table, number>;

export function ctemConstants(label: string, type: unknown): CtemConstants {
  const column = names.indexOf(checkChoice(label, type, names));
  return Object.fromEntries(Object.entries(table).map(([name, row]) => [name, row[column]])) as CtemConstants;
}

/** Ours. CTEM has no shrub, and its tree of dry lands comes nearest. */
export const usualCtemTypes: Readonly<Record<PlantName, CtemType>> = {
  broadleaf: 'BDL-EVG',
  needleleaf: 'NDL-EVG',
  c3Grass: 'C3-GRASS',
  c4Grass: 'C4-GRASS',
  shrub: 'BDL-DCD-DRY',
};

/** The CTEM type that stands for each of TRIFFID's. */
export function ctemTypes(label: string, given: ByPlant<CtemType> = {}): Record<PlantName, CtemType> {
  const entries = plantEntries(`${label}: types`, given);
  for (const [name, type] of entries) checkChoice(`${label}: types.${name}`, type, names);
  return { ...usualCtemTypes, ...Object.fromEntries(entries) };
}
