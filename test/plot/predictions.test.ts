import { expect, test } from 'vitest';
import { scoreSpread } from 'wildfire-pde';
import { plotPredictions } from 'wildfire-pde/plot';
import { expectRefusal } from '../support.js';

test('each burn is a dot, or a cross where the model does not spread, and a name stays text', async () => {
  const observations = [0.01, 0.1, 1].map((speed) => ({ speed, conditions: { speed } }));
  const score = await scoreSpread(({ speed }) => (speed < 1 ? 1.2 * speed : 0), observations);
  const { svg } = plotPredictions({ '<b>': score });
  // One more circle stands in the legend.
  expect(svg.match(/<circle/g)).toHaveLength(3);
  expect(svg).toContain('&lt;b&gt;: median error 20%');
  expectRefusal(() => plotPredictions(score.table), 'invalid-value', /scoreSpread/);
});
