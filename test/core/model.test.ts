import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  advection,
  createGrid,
  createModel,
  createOperator,
  diffusion,
  disc,
  heaviside,
  modelFromJSON,
  newtonCooling,
  parameter,
  reisch2024,
  symbol,
  symbols,
} from 'wildfire-pde';
import { expectRefusal, run } from '../support.js';

const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };

describe('composition', () => {
  test('with, without and set return new models', () => {
    const base = reisch2024();
    const changed = base
      .without('advection', 'cooling')
      .with(newtonCooling({ cooling: 100 }))
      .set({ conductivity: 500 });
    expect(changed.operators.map(({ kind }) => kind)).toEqual(['diffusion', 'reaction', 'cooling']);
    expect(changed.parameters).toMatchObject({ cooling: 100, conductivity: 500 });
    expect(changed.parameters).not.toHaveProperty('wind');
    expect(base.parameters).toMatchObject({ cooling: 4000, conductivity: 2000 });
  });

  test.each([
    [
      () => newtonCooling({ cooling: -1 }),
      'invalid-value',
      /cooling \(in W\/\(m³ K\)\) must be .* at least 0, but got -1/,
    ],
    [() => diffusion({ conductivity: NaN }), 'invalid-value', /conductivity.*NaN/],
    [() => diffusion({}), 'invalid-value', /conductivity.*missing/],
    [() => diffusion({ conductivty: 1 }), 'unknown-option', /Did you mean 'conductivity'/],
    [() => advection({ wind: (time) => [time, 0] }), 'invalid-value', /atTime/],
    [() => createModel(material, [diffusion]), 'invalid-value', /Call it/],
    [() => reisch2024({ colling: 1 }), 'unknown-option', /Did you mean 'cooling'/],
    [() => reisch2024().set({ h: 1 }), 'unknown-parameter', /no parameter 'h'/],
    [() => reisch2024().without('wind'), 'unknown-option', /advection/],
    [() => reisch2024().with(newtonCooling({ cooling: 1 })), 'operator-clash', /without/],
    [
      () => reisch2024().with(heaviside({ reactionRate: 1, heatingValue: 1, ignitionTemperature: 1 })),
      'operator-clash',
      /heatingValue/,
    ],
    [
      () => reisch2024().with(createOperator({ name: 'own', kind: 'own', heating: symbol('nothing') })),
      'unknown-parameter',
      /'nothing'/,
    ],
    [() => reisch2024().set({ cooling: symbol('cooling').plus(1) }), 'invalid-value', /refers to itself/],
    [() => createGrid({ size: [1, 1], cells: [4] }), 'shape-mismatch', /one entry for each axis/],
    [
      () => createGrid({ size: [1], cells: [4], boundary: { west: 'periodic' } }),
      'invalid-value',
      /both periodic/,
    ],
  ])('refuses %s', (action, code, message) => {
    expectRefusal(action, code, message);
  });
});

describe('LaTeX', () => {
  test('shows the terms that the model has, and no others', () => {
    expect(reisch2024().without('reaction').toLatex()).toBe(
      '\\begin{aligned}\n\\rho\\,C\\,\\frac{\\partial T}{\\partial t} &= \\nabla\\cdot\\left(k\\,\\nabla T\\right) - h\\,\\left(T - T_\\infty\\right)\n\\end{aligned}',
    );
    expect(reisch2024({ wind: 1, opticalLength: 1 }).toLatex()).toMatch(
      /\\mathbf\{v\}\\cdot\\nabla T.*\\delta.*T_\\mathrm\{pc\}/,
    );
  });

  test("a user's symbol cannot run commands", () => {
    const heating = parameter('source', 1, { symbol: '\\href{x}{y}' });
    const text = createModel(material, [createOperator({ name: 'own', kind: 'own', heating })]).toLatex();
    expect(text).toContain('\\mathrm{source}');
    expect(text).not.toContain('href');
  });
});

describe('JSON', () => {
  const grid = createGrid({ size: [3, 2], cells: [3, 2] });
  const options = {
    grid,
    initial: { temperature: disc({ center: [1, 1], radius: 1, inside: 600, outside: 300 }) },
    until: 5,
  };
  const model = reisch2024({
    wind: {
      times: [0, 5],
      values: [
        [0, 0],
        [0.5, 0.1],
      ],
    },
    terrain: { data: Float64Array.of(0, 0.1, 0.2, 0.1, 0.3, 0.5), shape: [3, 2], stride: [1, 3], offset: 0 },
    conductivity: symbols.temperature.times(parameter('slope', 5)),
    cooling: disc({ center: [0, 0], radius: 1, inside: 1000, outside: 4000 }),
  }).with(
    createOperator({
      name: 'ash',
      kind: 'tracer',
      fields: { ash: { minimum: 0, unit: 'kg' } },
      sources: { ash: symbols.biomass.sqrt() },
      latentHeat: [{ from: 350, to: 360, heat: 1e5 }],
    }),
  );
  const fields = (each) => Object.values(run(each, options).fields).map(({ data }) => data);

  test('a model survives the round trip', () => {
    const copy = modelFromJSON(JSON.stringify(model));
    expect(copy.toJSON()).toEqual(model.toJSON());
    expect(fields(copy)).toEqual(fields(model));
  });

  test('version 1 still opens', () => {
    const saved = readFileSync(new URL('../fixtures/model-v1.json', import.meta.url), 'utf8');
    expect(fields(modelFromJSON(`\uFEFF${saved}`))).toEqual(fields(model));
  });

  test('a function cannot be saved', () => {
    expectRefusal(
      () => reisch2024({ cooling: () => 1 }).toJSON(),
      'not-serialisable',
      /cooling is a JavaScript function/,
    );
  });

  test.each([
    ['{"format":', /not JSON/],
    [{ name: 'package' }, /model\.toJSON/],
    [{ ...model.toJSON(), version: 99 }, /Update/],
    [
      { ...model.toJSON(), operators: [{ name: 'a', kind: 'a', heating: { $formula: ['constructor', 1] } }] },
      /not a formula/,
    ],
  ])('a damaged file is refused (%#)', (json, message) => {
    expectRefusal(() => modelFromJSON(json), 'invalid-file', message);
  });
});
