export type { WeatherHour } from '../../models/weather/hour.js';
export type { DateOrder } from './dates.js';
export type { WeatherColumns } from './header.js';
export { readHourlyWeather } from './read-hourly.js';
export { readSolarWeather, type ReadSolarWeatherOptions } from './read-solar.js';
export { readWeather } from './read-weather.js';
export type { ReadWeatherOptions, WeatherRecords } from './records.js';
export { type TimeSeries, weatherSeries, type WeatherSeries, type WeatherSeriesOptions } from './series.js';
export type { WeatherUnits } from './units.js';
