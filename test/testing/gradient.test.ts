import { expect, test } from 'vitest';
import * as w from 'wildfire-pde';
import { checkInvariants, gradientAgreement } from 'wildfire-pde/testing';

const invariants = [gradientAgreement()];

const oxygen = w.symbol('oxygen');
const rate = w.formula`biomass^${w.parameter('order', 1.3)} * ${oxygen} * exp(-1500 / temperature)`;
const ripple = w.formula`1e3 * sin(temperature / 90) * cos(x) * log(1 + ${oxygen})`;
const draught = w.formula`${w.parameter('draught', 30)} * tanh(temperature.dx / 50)`;

/** It takes the place of the library's reaction, and uses every function that a formula has. */
const smoothReaction = w.createOperator({
  name: 'smoothReaction',
  kind: 'reaction',
  fields: { oxygen: { initial: w.formula`${w.parameter('fresh', 0.8)} + 0.1 * biomass`, minimum: 0 } },
  transport: { oxygen: { diffusivity: w.formula`${w.parameter('mixing', 0.02)} * sqrt(temperature / 300)` } },
  heating: rate.times(w.parameter('heat', 4e6)).plus(ripple, draught),
  sources: { biomass: rate.times(-0.1), oxygen: rate.times(oxygen, -0.2) },
});

test('the gradient of random smooth models equals differences', () => {
  checkInvariants({ operators: [smoothReaction], invariants, runs: 2 });
});

test.each([
  ['the default integrator', undefined],
  ['euler', w.euler()],
  ['rk4', w.rk4()],
  ['strang', w.strang()],
])(
  "so it does in more cases, and for the library's operators, with %s",
  { tags: 'slow' },
  (_, integrator) => {
    checkInvariants({ operators: [smoothReaction], integrator, invariants, runs: 12, seed: 2 });
    checkInvariants({ integrator, invariants, runs: 12, seed: 3 });
  },
);

test('a parameter that lies on a kink fails, and is named', () => {
  const heating = w.formula`-1e4 * max(${w.parameter('loss', 2)}, 2) * (temperature - 300)`;
  const operator = w.createOperator({ name: 'kinked', kind: 'cooling', heating });
  const options = { grid: w.createGrid({ size: [4], cells: [8] }), initial: {}, until: 1 };
  expect(() => gradientAgreement().check({ model: w.reisch2024().with(operator), options })).toThrow(
    /relative change of loss is .* but differences give/,
  );
});
