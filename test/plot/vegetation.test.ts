import { expect, test } from 'vitest';
import { plotCarbon, plotCover } from 'wildfire-pde/plot';

const stand = (time, shrub, c3Grass, soil, litter) => ({ time, plants: { shrub, c3Grass }, soil, litter });
const history = [
  stand(0, { cover: 0.5, carbon: 4 }, { cover: 0.25, carbon: 2 }, 0, 1),
  stand(1, { cover: 0.8, carbon: 5 }, { cover: 0.1, carbon: 3 }, 10, 3),
];

/** The height of each point of each curve, in pixels from the top. */
const heightsIn = ({ svg }) =>
  [...svg.matchAll(/aria-label="line".*?<path[^>]* d="M([^"]+)"/gs)].map(([, path]) =>
    path.split('L').map((point) => Number(point.split(',')[1])),
  );
const close = (curves) => curves.map((values) => values.map((value) => expect.closeTo(value, 3)));

test("plotCarbon weights each plant's carbon by its cover, and the soil and the litter by nothing", () => {
  // The lines after these are the legend's.
  const curves = heightsIn(plotCarbon({ history })).slice(0, 4);
  // The soil goes from 0 to 10, which gives the scale.
  const [zero, ten] = curves[2];
  const values = curves.map((heights) => heights.map((height) => (10 * (height - zero)) / (ten - zero)));
  expect(values).toEqual(
    close([
      [2, 4],
      [0.5, 0.3],
      [0, 10],
      [1, 3],
    ]),
  );
});

test('plotCover draws the covers as they are', () => {
  const [shrub, grass] = heightsIn(plotCover({ history }));
  const coverAt = (height) => 0.5 + (0.3 * (height - shrub[0])) / (shrub[1] - shrub[0]);
  expect([grass.map(coverAt)]).toEqual(close([[0.25, 0.1]]));
});
