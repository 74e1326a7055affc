// Central differences of whole runs, to hold gradients to.
import * as w from 'wildfire-pde';

export const hotSpot =
  (east, north = 0, rise = 500) =>
  (x, y = north) =>
    300 + rise * Math.exp(-((((x - east) ** 2 + (y - north) ** 2) / 6) ** 2));

export const dot = (one, other) => one.data.reduce((sum, value, cell) => sum + value * other.data[cell], 0);

/** The slope of a function of a change, at no change. */
export async function slopeOf(valueAt, change) {
  return ((await valueAt(change)) - (await valueAt(-change))) / (2 * change);
}

/** The slope of something read from a run, by a parameter that is a number. */
export function slopeBy(name, model, options, { read = (run) => run.burntFraction, change = 1e-6 } = {}) {
  const value = model.parameters[name];
  const valueAt = async (step) =>
    read(await w.simulate(model.set({ [name]: value + step }), { ...options, accuracy: false }));
  return slopeOf(valueAt, change * value);
}

/** A map, plus some times a pattern. */
export function moved(grid, map, pattern, change) {
  const field = w.createField(grid, map);
  field.data.forEach((value, cell) => (field.data[cell] = value + change * pattern.data[cell]));
  return field;
}
