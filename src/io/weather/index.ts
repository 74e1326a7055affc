export type { WeatherHour } from '../../models/weather/hour.js';
export type { DateOrder } from './dates.js';
export type { WeatherColumns } from './columns.js';
export {
  type HourlyWeather,
  readHourlyWeather,
  type ReadHourlyWeatherOptions,
  type WeatherDetails,
} from './read-hourly.js';
export type { WeatherPeriod } from './schedule.js';
export type { WeatherSite } from './site.js';
export type { WindHeight } from './wind-height.js';
export { readSolarWeather, type ReadSolarWeatherOptions } from './read-solar.js';
export { readWeather } from './read-weather.js';
export type { RainKind, ReadWeatherOptions, WeatherRecords } from './records.js';
export type { TimeSeries } from '../../core/series.js';
export { weatherSeries, type WeatherSeries, type WeatherSeriesOptions } from './series.js';
export type { WeatherUnits } from './units.js';
