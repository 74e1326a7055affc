/** The fuel models of `wildfire-pde spread`, from the codes of its map. */
import { brief, partsOf, reworded, WildfireError } from '../core/errors.js';
import type { Field } from '../core/field.js';
import type { Grid } from '../core/grid.js';
import { loadFuels, type MapFuels } from '../io/fuels/load.js';
import { holdsMoistures } from '../io/fuels/moistures.js';
import { standardModels, unburnableCodes } from '../models/spread/fuel-models.js';
import { listed, report, say } from './messages.js';
import type { LandscapeFiles } from './spread-landscape.js';
import type { ListedMoisture } from './spread-moisture.js';
import type { Arguments } from './spread-options.js';
import type { RunWeather } from './spread-weather.js';

function describeFuels({ data }: Field, { spacing }: Grid, customFuels: MapFuels['customFuels'] = {}): void {
  const counts = new Map<number, number>();
  for (const model of data) counts.set(model, (counts.get(model) ?? 0) + 1);
  const standard = standardModels();
  const hectares = (count: number): string => `${brief((count * spacing[0] * spacing[1]) / 1e4, 3)} ha`;
  const describe = ([model, count]: [number, number]): string => {
    const name =
      model in customFuels ? `${model} (custom)` : standard.get(model)?.name.replace('fuel model ', '');
    return `${name ?? model} on ${hectares(count)}`;
  };
  const largestFirst = [...counts].filter(([model]) => !Number.isNaN(model)).sort((a, b) => b[1] - a[1]);
  const isBare = ([model]: [number, number]): boolean =>
    unburnableCodes.includes(model) && !(model in customFuels);
  const bare = largestFirst.filter(isBare);
  const burnable = largestFirst.filter((entry) => !isBare(entry));
  say(
    'Fuel models',
    `${listed(burnable.map(describe), 60) || 'none'}.`,
    bare.length > 0 && `Unburnable: ${bare.map(describe).join(', ')}.`,
    counts.has(NaN) && `No data: ${hectares(counts.get(NaN)!)}.`,
  );
}

export async function loadFuelModels(
  given: Arguments,
  { path, fuel, isUniform }: LandscapeFiles,
  weather?: RunWeather,
): Promise<Pick<MapFuels, 'fuelModel' | 'customFuels'> & { listed?: ListedMoisture }> {
  const moistures =
    given['fuel-moistures'] ?? (weather && holdsMoistures(weather.bytes) ? weather.path : undefined);
  const options = {
    legend: given.legend ?? (isUniform ? 'standard' : undefined),
    models: given['fuel-models'],
    moistures,
  };
  const fuels = await loadFuels(fuel, options).catch((error: unknown) => {
    const isOfMap = error instanceof WildfireError && partsOf(error).caller === 'loadFuels';
    throw isOfMap ? reworded(error, { caller: isUniform ? '--fuel' : path }) : error;
  });
  const { fuelModel, customFuels, moisture } = fuels;
  report(path, fuels.warnings);
  describeFuels(fuelModel, fuel.grid, customFuels);
  return { fuelModel, customFuels, listed: moisture && { path: moistures!, moisture } };
}
