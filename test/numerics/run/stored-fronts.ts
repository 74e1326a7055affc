// The fronts in test/fixtures/fronts-v1, each of which was run until 2.5 s with a snapshot at 1 s.
import { createField } from 'wildfire-pde';
import { exponentialLaw, lagrangianFront, levelSetFront, randomisedFront } from 'wildfire-pde/fronts';
import { circle, plain } from '../fronts/support.js';

export const patches = (x, y) => (Math.sin(7 * x * y + x) > 0 ? 1 : 0.3);
export const turning = {
  times: [0, 3, 6],
  values: [
    [2, 0],
    [0, 2],
    [-1, 0],
  ],
};

const grid = plain(-9, 9, 9);
const options = { grid, ignition: [circle(2), { ...circle(1, 6, -6), time: 4 }] };
const law = exponentialLaw({ rate: 1, wind: turning });

export const storedFronts = {
  smooth: { solve: levelSetFront, law, options },
  patchy: { solve: levelSetFront, law: law.set({ rate: createField(grid, patches) }), options },
  curve: { solve: lagrangianFront, law, options },
  randomised: { solve: randomisedFront, law, options: { ...options, diffusivity: 0.2, ignitionDelay: 2 } },
};
