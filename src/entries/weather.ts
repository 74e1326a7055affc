/**
 * The Canadian Fire Weather Index system, and the fuel moisture that follows from it.
 *
 * @module wildfire-pde/weather
 */

export type { MoistureCodes } from '../models/weather/codes.js';
export type { WeatherDay } from '../models/weather/day.js';
export {
  deadFuelMoisture,
  type FireWeather,
  fireWeatherIndex,
  type FireWeatherOptions,
} from '../models/weather/fire-weather.js';
export { overwinter, type OverwinterOptions } from '../models/weather/overwinter.js';
