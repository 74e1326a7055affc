import { expect, test } from 'vitest';
import { FivePointSolver } from '../../../src/numerics/linear/solver.js';
import { distance, total } from '../../support.js';

test.each([
  ['no mass', 96, 96, {}],
  ['no mass, a large grid', 400, 400, {}],
  ['a line', 5001, 1, { mass: 1e-6 }],
  ['a ring of odd sizes', 67, 45, { mass: 1e-3, periodic: true }],
  ['strong anisotropy', 80, 80, { vertical: 1e6, mass: 1e-2 }],
  ['a jump in the coefficient', 100, 100, { jump: 1e3, mass: 1e-2 }],
  ['upwinding', 100, 100, { mass: 0.01, wind: 3 }],
])(
  '%s is solved in few iterations',
  (_, columns, rows, { mass = 0, periodic = false, vertical = 1, jump = 1, wind = 0 }) => {
    const solver = new FivePointSolver(columns, rows);
    const [west, east, south, north] = solver.operator.couplings;
    const wanted = new Float64Array(columns * rows).map(
      (_, cell) => Math.sin(cell ** 2) + Math.cos((5 * cell) / columns / rows),
    );
    // Assembled face by face, independently of the operator.
    const source = wanted.map((value) => mass * value);
    const link = (side, cell, other, coupling) => {
      side[cell] = coupling;
      source[cell] += coupling * (wanted[cell] - wanted[other]);
    };
    solver.operator.mass.fill(mass);
    wanted.forEach((_, cell) => {
      const i = cell % columns;
      const j = Math.floor(cell / columns);
      const left = j * columns + ((i || columns) - 1);
      const below = ((j || rows) - 1) * columns + i;
      const conductance = Math.hypot(i - 40, j - 50) < 20 ? jump : 1;
      if (i > 0 || periodic) link(west, cell, left, conductance + wind);
      if (i > 0 || periodic) link(east, left, cell, conductance);
      if (j > 0 || periodic) link(south, cell, below, vertical * conductance);
      if (j > 0 || periodic) link(north, below, cell, vertical * conductance);
    });
    solver.prepare();
    const solution = new Float64Array(wanted.length);
    const iterations = solver.solve(source, solution, 1e-13, wind === 0);
    expect(iterations).toBeLessThan(40);
    const offset = mass > 0 ? 0 : (total(wanted) - total(solution)) / wanted.length;
    expect(
      distance(
        solution.map((value) => value + offset),
        wanted,
      ),
    ).toBeLessThan(1e-6);
  },
);
