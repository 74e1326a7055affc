import { checkOptions, checkPair } from '../../core/checks.js';
import { type Field, toField } from '../../core/field.js';
import { placeOf, withPlace } from '../../core/place.js';
import { foot } from '../../models/spread/units.js';
import { checkTerrain, type LayerWindOptions } from './layer-options.js';
import { layerWind } from './layer-wind.js';

const layerNames = ['terrain', 'grid', 'lid', 'slipLength', 'roughness', 'slipCoefficients'] as const;

/** Options of {@link terrainWind}. */
export interface TerrainWindOptions extends Pick<LayerWindOptions, (typeof layerNames)[number]> {
  /** `[x, y]` of the place at which the general wind is measured, in m. By default that wind is the map's mean. */
  readonly station?: readonly number[];
}

const label = 'terrainWind';

/**
 * How the ground bends any wind at 20 ft, for the option `terrainWind` of a spread law. {@link layerWind} is linear in
 * the wind, so two solutions serve for every hour of the weather.
 *
 * @example
 * ```ts
 * const law = rothermelLaw({ fuelModel, terrain: elevation.values, ...weather, terrainWind: terrainWind({ terrain: elevation }) });
 * ```
 */
export function terrainWind(options: TerrainWindOptions): Record<'towardsEast' | 'towardsNorth', Field[]> {
  checkOptions(label, options, [...layerNames, 'station']);
  const { station, ...layer } = options;
  const place = station && checkPair(`${label}: station`, station);
  const { grid } = checkTerrain(label, layer);
  const [first, second] = [0, 1].map((axis) =>
    layerWind({ ...layer, wind: [1 - axis, axis], height: 20 * foot }),
  );
  const mean = ({ data }: Field): number => data.reduce((sum, value) => sum + value) / data.length;
  const [ofFirst, ofSecond] = [first, second].map(({ wind, at }) =>
    place ? at(place[0], place[1]) : wind.map(mean),
  );
  const determinant = ofFirst[0] * ofSecond[1] - ofFirst[1] * ofSecond[0];
  const where = placeOf((layer.terrain as { grid?: object } | undefined)?.grid ?? layer.grid ?? grid);
  const mixed = (firstShare: number, secondShare: number): Field[] =>
    [0, 1].map((axis) => {
      const values = first.wind[axis].data.map(
        (value, cell) => (firstShare * value + secondShare * second.wind[axis].data[cell]) / determinant,
      );
      return withPlace(toField(values, grid.cells), where);
    });
  return { towardsEast: mixed(ofSecond[1], -ofFirst[1]), towardsNorth: mixed(-ofSecond[0], ofFirst[0]) };
}
