// npm run bench [-- SECTION…] prints the tables of docs/performance.md.
import { cpus } from 'node:os';
import { accuracy } from './accuracy.js';
import { analyses } from './analyses.js';
import { calibration } from './calibration.js';
import { convolutions } from './convolution.js';
import { files } from './files.js';
import { fronts } from './fronts.js';
import { fuel } from './fuel.js';
import { gas } from './gas.js';
import { gradients } from './gradients.js';
import { implicit } from './implicit.js';
import { inversion } from './inversion.js';
import { laws } from './laws.js';
import { measuring } from './measuring.js';
import { peer } from './peer.js';
import { phyfire } from './phyfire.js';
import { landscape, refinement } from './refinement.js';
import { solver } from './solver.js';
import { studies } from './studies.js';
import type { Row } from './timing.js';
import { vegetation } from './vegetation.js';
import { reducedBasis, wind } from './wind.js';

const sections: Record<string, () => Promise<Row[]>> = {
  solver,
  peer,
  accuracy,
  measuring,
  landscape,
  refinement,
  analyses,
  implicit,
  convolution: convolutions,
  phyfire,
  gradients,
  studies,
  calibration,
  inversion,
  wind,
  basis: reducedBasis,
  vegetation,
  gas,
  fronts,
  laws,
  fuel,
  files,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
const unknown = chosen.find((name) => !Object.hasOwn(sections, name));
if (unknown)
  throw new Error(`There is no section '${unknown}'. Choose from: ${Object.keys(sections).join(', ')}.`);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const section of chosen) {
  console.log(`\n| ${section} | Measured | Target |\n| --- | --- | --- |`);
  for (const { name, measured, target = '' } of await sections[section]())
    console.log(`| ${name} | ${measured} | ${target} |`);
}
