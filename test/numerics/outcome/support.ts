import {
  box,
  createField,
  createGrid,
  navasMontilla2024,
  reisch2024,
  simulate,
  travellingWave,
} from 'wildfire-pde';
import { createRandom } from '../../../src/core/random.js';

export const line = (length, spacing, more) =>
  createGrid({ size: [length], cells: [Math.round(length / spacing)], ...more });

export const band = (from, to, inside, outside) => box({ from: [from], to: [to], inside, outside });

/** Each cell's exact mean of a value that is `outside` but in some stretches `[from, to, value]`, which do not overlap. */
export function meansOf(grid, outside, stretches) {
  const [width] = grid.spacing;
  return createField(grid, (x) =>
    stretches.reduce((mean, [from, to, value]) => {
      const overlap = Math.max(0, Math.min(to, x + width / 2) - Math.max(from, x - width / 2));
      return mean + Math.min(1, overlap / width) * (value - outside);
    }, outside),
  );
}

/** A model, about the widest break that it crosses in m, and a temperature that lights it well in K. */
function randomFuel(random) {
  const between = (low, high) => low + (high - low) * random();
  const choice = random();
  if (choice < 0.4) return { model: reisch2024(), critical: 0.9, hot: 900 };
  if (choice < 0.6) {
    const wind = between(0.02, 0.15);
    return { model: reisch2024({ wind, cooling: between(3000, 5000) }), critical: 0.9 + 12 * wind, hot: 900 };
  }
  if (choice < 0.8) {
    const model = reisch2024({ activationTemperature: 5000, preExponential: 10, ignitionTemperature: 550 });
    return { model, critical: 0.5, hot: 1300 };
  }
  return { model: navasMontilla2024({ moisture: between(0.05, 0.2) }), critical: 1.4, hot: 1100 };
}

export const kinds = ['break', 'ignition', 'patchy fuel'];

/** A seeded fire on a line of 24 m whose outcome may hang on something narrow, and cells that may be far too wide for it. */
export function randomOutcome(seed) {
  const random = createRandom(seed);
  const between = (low, high) => low * (high / low) ** random();
  const oneOf = (...choices) => choices[Math.floor(random() * choices.length)];
  const kind = kinds[seed % kinds.length];
  const { model, critical, hot } = randomFuel(random);
  const length = 24;
  const spacing = oneOf(0.1, 0.125, 0.2, 0.25, 0.4, 0.5, 0.75, 1, 1.2, 1.5, 2);
  let heat = [[0, 6, hot]];
  const fuel = [];
  let until = (1.3 * length) / travellingWave(model).speed;
  if (kind === 'break') {
    const from = between(10, 14);
    fuel.push([from, from + critical * between(0.3, 2.5), oneOf(0, 0, 0, 0.15)]);
  } else if (kind === 'ignition') {
    const from = between(10, 14);
    heat = [[from, from + between(0.1, 3), 300 + (hot - 300) * between(0.25, 1)]];
    until /= 5;
  } else {
    for (let from = 8; from < 21;) {
      const to = from + between(0.3, 2.5);
      fuel.push([from, to, between(0.15, 1)]);
      from = to + oneOf(0, between(0.2, 2));
    }
  }
  const isDrawn = random() < 0.3;
  const coefficient = (outside, stretches) =>
    isDrawn
      ? (x) => stretches.find(([from, to]) => x >= from && x <= to)?.[2] ?? outside
      : stretches.reduce((rest, [from, to, value]) => band(from, to, value, rest), outside);
  const fine = line(length, 0.025);
  return {
    kind,
    model,
    options: {
      grid: line(length, spacing),
      initial: { temperature: coefficient(300, heat), biomass: coefficient(1, fuel) },
      until,
    },
    tolerance: oneOf(0.02, 0.02, 0.05),
    /** The burnt share on cells of 0.025 m. */
    async reference() {
      const initial = { temperature: meansOf(fine, 300, heat), biomass: meansOf(fine, 1, fuel) };
      return (await simulate(model, { grid: fine, initial, until, accuracy: false })).burntFraction;
    },
  };
}

export const isRight = (burnt, right) => Math.abs(burnt - right) <= 0.1 * Math.max(right, 0.05);
