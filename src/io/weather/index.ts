export type { DateOrder } from './dates.js';
export type { WeatherColumns } from './header.js';
export { readWeather, type ReadWeatherOptions } from './read-weather.js';
export type { WeatherUnits } from './units.js';
