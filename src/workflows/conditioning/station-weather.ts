/** From a station's rows, with their gaps and without radiation, to the weather that conditioning needs. */
import { buck1981, saturationPressure, zeroCelsius } from '../../core/constants.js';
import { errorFrom, type Warning, warningFrom } from '../../core/errors.js';
import { type TimeSeries, valueAt } from '../../core/series.js';
import { airRange } from '../../models/fuel/diurnal/air.js';
import { longwaveUnder, sunshineUnder } from '../../models/fuel/diurnal/sky.js';
import { radiansPerDegree, type Site, sunAt } from '../../models/fuel/diurnal/sun.js';
import { radiationRanges, type SolarHour } from '../../models/fuel/diurnal/weather.js';
import { minutesPerDay, timeOf, type WeatherHour, windAt20ft } from '../../models/weather/hour.js';

/** Checked rows, and their times in minutes since 1970 by their own clock. */
export interface StationRows {
  readonly hours: readonly WeatherHour[];
  readonly minutes: readonly number[];
}

function seriesOf(
  { hours, minutes }: StationRows,
  read: (hour: WeatherHour) => number | undefined,
): TimeSeries<number> {
  return {
    times: minutes.filter((_, row) => read(hours[row]) !== undefined),
    values: hours.flatMap((hour) => read(hour) ?? []),
  };
}

/** Refuses a run through rows that lack the temperature or the humidity. Before the run, gaps are bridged. */
export function checkAirKnown(
  label: string,
  { hours, minutes }: StationRows,
  from: number,
  to: number,
): void {
  const lacking = hours.find(
    ({ temperatureC, humidityPercent }, row) =>
      (minutes[row + 1] ?? Infinity) > from &&
      (minutes[row - 1] ?? -Infinity) < to &&
      (temperatureC === undefined || humidityPercent === undefined),
  );
  if (!lacking) return;
  throw errorFrom('invalid-value', {
    caller: label,
    problem: `the weather at ${lacking.time} has no ${lacking.temperatureC === undefined ? 'temperature' : 'humidity'}.`,
    remedy: {
      text: "Fill it in, or give the law the dead fuel's moisture yourself.",
      option: 'deadMoisture',
    },
  });
}

/** A clear sky in the mountains, or the edge of a cloud, gives up to this much more than Haurwitz's. */
const brightestSky = 1.25;
/** In km/h. The laws of convection hold up to it. */
const strongestWind = 180;

/** The weather at other times, in minutes by the same clock. Its wind is at 20 ft. */
export function solarHours(
  rows: StationRows,
  times: readonly number[],
  site: Site & { readonly utcOffsetHours: number },
): SolarHour[] {
  const temperatures = seriesOf(rows, (hour) => hour.temperatureC);
  const humidities = seriesOf(rows, (hour) => hour.humidityPercent);
  const winds = seriesOf(rows, windAt20ft);
  const clouds = seriesOf(rows, (hour) => hour.cloudPercent);
  const sunshines = seriesOf(rows, (hour) => hour.global);
  let total = 0;
  const fallen = seriesOf(rows, ({ rainMm = 0 }) => rainMm);
  const totals = { times: fallen.times, values: fallen.values.map((rain) => (total += rain)) };
  const covers = ({ times: known }: TimeSeries<number>, time: number): boolean =>
    time >= known[0] && time <= known[known.length - 1];
  return times.map((time, index) => {
    const temperatureC = Math.max(airRange.minimum, Math.min(airRange.maximum, valueAt(temperatures, time)));
    const temperature = temperatureC + zeroCelsius;
    const humidityPercent = valueAt(humidities, time);
    const vapourPressure = (humidityPercent / 100) * saturationPressure(temperature, buck1981).value;
    const rainMm = Math.max(0, valueAt(totals, time) - valueAt(totals, times[index - 1] ?? time));
    const cloud = clouds.times.length > 0 ? valueAt(clouds, time) / 100 : Number(rainMm > 0);
    const sun = sunAt(new Date(60_000 * (time - 60 * site.utcOffsetHours)), site);
    const height = Math.cos(sun.zenithDegrees * radiansPerDegree);
    return {
      time: timeOf(time),
      temperatureC,
      humidityPercent,
      windKmh: Math.min(strongestWind, 3.6 * valueAt(winds, time)),
      rainMm,
      global: covers(sunshines, time)
        ? Math.max(0, Math.min(valueAt(sunshines, time), brightestSky * sunshineUnder(0, height)))
        : sunshineUnder(cloud, height),
      longwave: Math.max(radiationRanges.longwave.minimum, longwaveUnder(cloud, temperature, vapourPressure)),
    };
  });
}

/** The hours of solar time between which the daily wave of the air's temperature peaks, with some to spare. */
const warmestHours = { from: 11, to: 19 };
/** In K. A smaller daily wave may be lost in the weather. */
const clearWave = 3;

/** A day whose warmest hour is not in the afternoon shows a clock in another zone, usually UTC. */
export function clockWarnings(rows: StationRows, longitude: number, utcOffsetHours: number): Warning[] {
  const temperatures = seriesOf(rows, (hour) => hour.temperatureC);
  const { times } = temperatures;
  const days = Math.floor((times[times.length - 1] - times[0] + 60) / minutesPerDay);
  let cosine = 0;
  let sine = 0;
  for (let hour = 0; hour < 24 * days; hour++) {
    const time = times[0] + 60 * hour;
    const phase = (2 * Math.PI * time) / minutesPerDay;
    cosine += (valueAt(temperatures, time) * Math.cos(phase)) / (12 * days);
    sine += (valueAt(temperatures, time) * Math.sin(phase)) / (12 * days);
  }
  const byClock = ((12 * Math.atan2(sine, cosine)) / Math.PI + 24) % 24;
  const bySun = (byClock - utcOffsetHours + longitude / 15 + 48) % 24;
  if (Math.hypot(cosine, sine) < clearWave || (bySun >= warmestHours.from && bySun <= warmestHours.to))
    return [];
  const problem =
    `The air is warmest at about ${Math.round(byClock) % 24}:00 by the weather's clock, which was taken to be ` +
    `UTC${utcOffsetHours < 0 ? '' : '+'}${utcOffsetHours}. So the sun may shine on the fuel at the wrong hours.`;
  const remedy = { text: "Give the clock's utcOffsetHours, which is 0 for UTC.", option: 'utcOffsetHours' };
  return [warningFrom('time-zone', { problem, remedy })];
}
