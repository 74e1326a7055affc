import { suggest } from '../../core/checks.js';
import { sample } from '../../core/coefficient.js';
import { WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import type { Model } from '../../core/model.js';
import type { OperatorEvent } from '../../core/operator.js';
import { temperatureRange } from './initial.js';
import type { Storage } from './storage.js';
import { type FieldReaders, lazyFields } from './view.js';

/** Runs an event on copies of the fields, and takes back those that it touched once all have been checked. */
export function runEvent(
  event: OperatorEvent,
  time: number,
  model: Model,
  storage: Storage,
  readers: FieldReaders,
): void {
  const { equations, grid, inputs } = storage.space;
  const touched = new Map<string, Field>();
  const fields = lazyFields(Object.keys(readers), touched, (name) => toField(readers[name](), grid.cells));
  inputs.setTime(time);
  event.run({
    time,
    grid,
    fields,
    parameter(name) {
      const value = inputs.read(name);
      if (value !== undefined) return typeof value === 'number' ? value : toField(value, grid.cells);
      const remedy = suggest(name, inputs.names());
      throw new WildfireError(
        'unknown-parameter',
        `An event asked for the parameter '${name}', which has no value. ${remedy}`,
      );
    },
  });
  // With latent heat, a change to any field may change what enthalpy the temperature means.
  if (touched.size > 0 && equations.latentHeat.length > 0) touched.set('temperature', fields.temperature);
  const checked = new Map(
    [...touched].map(([name, field]) => {
      const range = equations.fields.find((each) => each.name === name) ?? temperatureRange(model);
      return [name, sample(`After an event at ${time} s, ${name}`, field, grid, range)];
    }),
  );
  for (const [name, values] of checked)
    if (name !== 'temperature') storage.write(storage.current[name], values);
  const temperature = checked.get('temperature');
  if (temperature) storage.setTemperature(temperature);
}
