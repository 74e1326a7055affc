import { expect, test } from 'vitest';
import { createModel, createOperator, modelFromJSON, moisture, phyFire, reisch2024 } from 'wildfire-pde';
import { expectRefusal } from '../support.js';

const authors = ({ citations }) => citations.map((each) => each.split(/[, ]/)[0]);

test('a model cites its preset and the operators that it has, once each, also after a trip through JSON', () => {
  const own = createOperator({ name: 'own', kind: 'own', citations: ['Ourselves (2026).'] });
  const model = reisch2024()
    .with(moisture({ moisture: 0.1 }), own)
    .set({ cooling: 3000 });
  expect(authors(modelFromJSON(JSON.stringify(model)))).toEqual(['Reisch', 'Navas-Montilla', 'Ourselves']);
  expect(authors(model.without('moisture', 'own'))).toEqual(['Reisch']);
  expect(authors(phyFire())).toEqual(['Asensio']);
});

test('citations must be a list of strings', () => {
  const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };
  expectRefusal(() => createModel(material, [], { citations: 'One paper' }), 'invalid-value', /citations/);
});
