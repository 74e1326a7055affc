import { adaptiveHeat, createGrid } from 'wildfire-pde';

const { sin, cos, exp, sqrt, PI } = Math;

let clock = { time: 0, s: 0, c: 1 };

/** The peak of Cascón et al. (2006), moved so that it circles the middle of the square [0, 3]². */
function peak(x, y, time) {
  if (time !== clock.time) clock = { time, s: sin((PI * time) / 2), c: cos((PI * time) / 2) };
  const { s, c } = clock;
  const east = x - 1.5 - 0.75 * c;
  const north = y - 1.5 - 0.75 * s;
  const square = east * east + north * north;
  return { s, c, east, north, square, shape: exp(-20 * square) };
}

function source(x, y, time) {
  const { s, c, east, north, square, shape } = peak(x, y, time);
  return shape * ((PI / 2) * c + s * (15 * PI * (north * c - east * s) + 80 - 1600 * square));
}

const rule = [
  [0.5 - sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + sqrt(0.15), 5 / 18],
];

/** The L² errors of u and of p. */
function errorsOf({ time, cells }) {
  let value = 0;
  let flux = 0;
  for (const { from, to, value: own, flux: sides } of cells) {
    const width = to[0] - from[0];
    const height = to[1] - from[1];
    for (const [across, first] of rule) {
      for (const [along, second] of rule) {
        const { s, east, north, shape } = peak(from[0] + across * width, from[1] + along * height, time);
        const weight = first * second * width * height;
        value += weight * (s * shape - own) ** 2;
        flux += weight * (40 * s * shape * east - sides[0] - across * (sides[1] - sides[0])) ** 2;
        flux += weight * (40 * s * shape * north - sides[2] - along * (sides[3] - sides[2])) ** 2;
      }
    }
  }
  return { value: sqrt(value), flux: sqrt(flux) };
}

export const square = (cells) => createGrid({ size: [3, 3], cells: [cells, cells] });

/** The run of the circling peak, whose steps hold their true errors as `value` and `flux`. */
export async function circlingPeak({ cells = 8, ...options }) {
  const errors = [];
  const observe = (state) => errors.push(errorsOf(state));
  const result = await adaptiveHeat({ grid: square(cells), source, until: 4, observe, ...options });
  const steps = result.steps.map((step, index) => ({ ...step, ...errors[index] }));
  return { ...result, steps, largest: (name) => Math.max(...steps.map((step) => step[name])) };
}

/** The mean over time of error / estimate, and the correlation of the two over the steps. */
export function effectivity({ steps }, name) {
  const mean = (of) => steps.reduce((total, step) => total + of(step), 0) / steps.length;
  const [error, estimate] = [name, 'estimate'].map((key) => {
    const middle = mean((step) => step[key]);
    return (step) => step[key] - middle;
  });
  return {
    ratio: mean((step) => (step.timeStep * step[name]) / step.estimate) / mean((step) => step.timeStep),
    correlation:
      mean((step) => error(step) * estimate(step)) /
      sqrt(mean((step) => error(step) ** 2) * mean((step) => estimate(step) ** 2)),
  };
}
