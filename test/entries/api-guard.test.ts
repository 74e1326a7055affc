import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { breaches } from '../../tools/api-lines.js';

const released = readFileSync(new URL('../../api/released/d0d84e0/index.api.md', import.meta.url), 'utf8');
const ignition = "export type Ignition = 'subcell' | 'pointwise';";

test.each([
  ['a removed function', 'export function rk4(): Integrator;', '', /rk4 has lost/],
  ['a hidden type', 'export interface Grid {', 'interface Grid {', /Grid has lost/],
  ['a narrowed type', ignition, "export type Ignition = 'subcell';", /Ignition has lost/],
  ['an option that became required', 'readonly timeStep?:', 'readonly timeStep:', /SolverOptions has lost/],
  [
    'a new required option',
    'readonly timeStep?:',
    'readonly mode: string;\n    $&',
    /SolverOptions now requires/,
  ],
])('the API guard reports %s', (_, before, after, message) => {
  expect(breaches(released, released.replace(before, after)).join()).toMatch(message);
});

test('the API guard accepts additions, and a widening only if it is listed', () => {
  const added = released.replace('readonly timeStep?:', 'readonly mode?: string;\n    $&');
  expect(breaches(released, `${added}\nexport function fresh(): void;`)).toEqual([]);
  const wider = ignition.replace(';', " | 'smooth';");
  expect(breaches(released, released.replace(ignition, wider))).toHaveLength(1);
  expect(breaches(released, released.replace(ignition, wider), { Ignition: { [ignition]: wider } })).toEqual(
    [],
  );
});
