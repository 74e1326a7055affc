import {
  airGasConstant,
  buck1981,
  molarMassRatio,
  saturationPressure,
  saxenaAirSpecificHeat,
} from '../../../core/constants.js';
import type { Formula } from '../../../core/formula.js';
import { createModel, type Model } from '../../../core/model.js';
import { createOperator } from '../../../core/operator.js';
import { symbol, symbols } from '../../../core/parameter.js';
import { formula } from '../../../core/parser.js';
import { latentHeat, pressureAt, surfaceHumidity } from './air.js';
import { filmConductance, type Litter, waterSpecificHeat } from './litter-properties.js';

interface OpenAir {
  /** The air's temperature in K, and its relative humidity. */
  readonly air: Formula;
  readonly humidity: Formula;
  /** The fuel's at the start, in K and in kg/kg. */
  readonly temperature: number;
  readonly moisture: number;
}

/** The particles of a litter, which exchange heat and vapour with the open air. */
export function openLitterModel(litter: Required<Litter>, { air, humidity, ...start }: OpenAir): Model {
  const moisture = symbol('moisture');
  const { temperature } = symbols;
  const atFuel = saturationPressure(temperature, buck1981).times(
    surfaceHumidity(temperature, moisture, litter.isothermA, litter.isothermB),
  );
  const excess = atFuel.minus(humidity.times(saturationPressure(air, buck1981)));
  const unlimited = formula`${litter.surfaceToVolume * litter.surfaceConductance * molarMassRatio} * ${excess} / (${airGasConstant} * ${air})`;
  // The isotherm has some humidity left at no moisture, so drier air may take only what is there, within a second.
  const evaporation = unlimited.min(moisture.times(litter.particleDensity));
  const film = formula`${litter.surfaceToVolume * filmConductance(litter) * saxenaAirSpecificHeat * pressureAt(0)} / (${airGasConstant} * ${air})`;
  const sorption = createOperator({
    name: 'sorption',
    kind: 'moisture',
    fields: { moisture: { initial: start.moisture, minimum: 0 } },
    heatCapacity: formula`density * (specificHeat + ${waterSpecificHeat} * ${moisture})`,
    heating: formula`${film} * (${air} - temperature) - ${latentHeat} * ${evaporation}`,
    sources: { moisture: evaporation.over(symbols.density).negate() },
  });
  const material = {
    density: litter.particleDensity,
    specificHeat: litter.specificHeat,
    ambientTemperature: start.temperature,
  };
  return createModel(material, [sorption]);
}
