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

test('each set has a panel, with its own score and without the burns that are not scored', async () => {
  const observations = [
    { set: 'grass', speed: 1 },
    { set: 'grass', speed: 2, missing: ['wind'] },
    { set: 'litter', speed: 0.8 },
  ];
  const { svg } = plotPredictions({ mine: await scoreSpread(() => 1.2, observations) });
  expect(svg).toMatch(/>grass<.*median error 20%.*>litter<.*median error 50%/s);
  expect(svg.match(/<circle/g)).toHaveLength(4);
});
