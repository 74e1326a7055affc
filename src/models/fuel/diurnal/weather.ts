import { checkNumber, checkOptions, isRecord } from '../../../core/checks.js';
import { stefanBoltzmann, zeroCelsius } from '../../../core/constants.js';
import { brief, invalid, type Warning, WildfireError } from '../../../core/errors.js';
import { indexAfter, type TimeSeries, valueAt } from '../../../core/series.js';
import {
  anemometerHeight,
  checkHours,
  minuteNumber,
  minutesPerDay,
  timeOf,
  usualStep,
} from '../../weather/hour.js';
import { type SurfaceAir, airOf, airRange, roughnessLength } from './air.js';
import { checkSite, diffuseShare, radiansPerDegree, type Site, sunAt, type SunPosition } from './sun.js';

/** The weather at one instant. Give at least `global`, or both `direct` and `diffuse`. */
export interface SolarHour {
  /** By the station's clock, as `'2017-07-04T14:00'`. */
  readonly time: string;
  readonly temperatureC: number;
  /** Relative humidity, in %. */
  readonly humidityPercent: number;
  readonly windKmh: number;
  /** The bearing that the wind blows from. Only the laws `'tarp'` and `'doe2'` use it. */
  readonly windFromDegrees?: number;
  /** Rain since the row before, in mm. None by default. */
  readonly rainMm?: number;
  /** The sun's beam on a surface that faces it (DNI), in W/m². */
  readonly direct?: number;
  /** Skylight on level ground (DHI), in W/m². */
  readonly diffuse?: number;
  /** All sunshine on level ground (GHI), in W/m². */
  readonly global?: number;
  /** The sky's thermal radiation on level ground, in W/m². By default that of a black body at the air's temperature. */
  readonly longwave?: number;
}

/** A station's weather with its sunshine, as `readSolarWeather` gives it. */
export interface SolarWeather extends Site {
  /** How far the station's clock is ahead of UTC: −7 for Mountain Standard Time. */
  readonly utcOffsetHours: number;
  /** Of the station, in m. Sea level by default. */
  readonly elevation?: number;
  /** Of the anemometer above the ground, in m. 10 by default. */
  readonly windHeight?: number;
  /** In order, evenly spaced, and at most three hours apart. */
  readonly hours: readonly SolarHour[];
  readonly warnings?: readonly Warning[];
}

/** The weather at one time. Radiation is in W/m². */
export interface Sky {
  readonly air: SurfaceAir;
  readonly windFromDegrees?: number;
  /** In kg/(m² s). */
  readonly rain: number;
  readonly sun: SunPosition;
  readonly direct: number;
  readonly diffuse: number;
  readonly longwave: number;
}

/** In W/m². The edges of clouds can add to a clear sky's sunshine. */
export const radiationRanges = {
  direct: { minimum: 0, maximum: 1420 },
  diffuse: { minimum: 0, maximum: 1200 },
  global: { minimum: 0, maximum: 1900 },
  longwave: { minimum: 40, maximum: 750 },
};
export const offsetRange = { minimum: -12, maximum: 14 };

const rowNames = [
  'time',
  'temperatureC',
  'humidityPercent',
  'windKmh',
  'windFromDegrees',
  'rainMm',
  'station',
  // Rows of readHourlyWeather may have these.
  'cloudPercent',
  'windHeight',
  'windHeightM',
  ...Object.keys(radiationRanges),
];
const interpolated = [
  'temperatureC',
  'humidityPercent',
  'windKmh',
  'direct',
  'diffuse',
  'global',
  'longwave',
] as const;
type Interpolated = (typeof interpolated)[number];

/** In minutes. A line across a longer step would miss the course of the day. */
export const longestRowStep = 180;
/** In days. */
const spinUp = 3;

/** The stretch of a station's weather that a run needs. Times are in s from its start. */
export class Timeline {
  readonly duration: number;
  /** Of the rows that cover the run. */
  readonly times: readonly number[];
  readonly hours: readonly SolarHour[];
  readonly site: Site;
  /** In minutes since 1970, by the station's clock. */
  private readonly start: number;
  private readonly series: Partial<Record<Interpolated, TimeSeries<number>>> = {};

  constructor(
    private readonly label: string,
    readonly weather: SolarWeather,
    span: { readonly start?: string; readonly time?: string },
    /** Between rows, in minutes. By default a step that is much longer than the others is a gap. */
    longestStep?: number,
  ) {
    const name = `${label}: weather`;
    if (!isRecord(weather))
      throw invalid(
        name,
        '{ latitude, longitude, utcOffsetHours, hours }',
        weather,
        'Read it with readSolarWeather.',
      );
    checkOptions(name, weather, [
      'latitude',
      'longitude',
      'utcOffsetHours',
      'elevation',
      'windHeight',
      'hours',
      'warnings',
    ]);
    this.site = checkSite(`${name}.`, weather);
    checkNumber(`${name}.utcOffsetHours (the time zone of its clock)`, weather.utcOffsetHours, offsetRange);
    checkNumber(`${name}.elevation (in m)`, weather.elevation ?? 0, { minimum: -500, maximum: 9000 });
    checkNumber(`${name}.windHeight (in m)`, weather.windHeight ?? 10, {
      minimum: 10 * roughnessLength,
      maximum: 200,
    });
    const minutes = checkHours(`${name}.hours`, weather.hours);
    const first = minutes[0];
    const last = minutes[minutes.length - 1];
    const end = span.time === undefined ? last : this.minuteOf('time', span.time, first + 1, last);
    this.start =
      span.start === undefined
        ? Math.max(first, end - spinUp * minutesPerDay)
        : this.minuteOf('start', span.start, first, end - 1);
    if (end === first) throw invalid(`${name}.hours`, 'at least two rows', weather.hours);
    this.duration = 60 * (end - this.start);
    const from = indexAfter(minutes, this.start) - 1;
    const to = indexAfter(minutes, end - 0.5) + 1;
    this.times = minutes.slice(from, to).map((minute) => 60 * (minute - this.start));
    this.hours = weather.hours.slice(from, to);
    this.checkRows(longestStep ?? Math.min(longestRowStep, 1.5 * usualStep(minutes)));
    this.checkDaylight();
    for (const name of interpolated) {
      const values = this.hours.flatMap((hour) => hour[name] ?? []);
      if (values.length > 0) this.series[name] = { times: this.times, values };
    }
  }

  private minuteOf(option: string, time: unknown, first: number, last: number): number {
    const minute = minuteNumber(time);
    if (minute !== undefined && minute >= first && minute <= last) return minute;
    throw invalid(
      `${this.label}: ${option}`,
      `a time by the weather's clock from '${timeOf(first)}' to '${timeOf(last)}'`,
      time,
    );
  }

  /** In s, of a time by the station's clock that must lie within the run. */
  secondsAt(option: string, time: unknown): number {
    return 60 * (this.minuteOf(option, time, this.start, this.start + this.duration / 60) - this.start);
  }

  clockAt(time: number): string {
    return timeOf(Math.round(this.start + time / 60));
  }

  private checkRows(longest: number): void {
    const { label, hours, times } = this;
    const used = (['rainMm', 'direct', 'diffuse', 'global', 'longwave'] as const).filter((name) =>
      hours.some((hour) => hour[name] !== undefined),
    );
    if (!used.includes('global') && !(used.includes('direct') && used.includes('diffuse')))
      throw new WildfireError(
        'invalid-value',
        `${label}: the weather has no sunshine. Give each row global, or direct and diffuse, in W/m².`,
      );
    hours.forEach((hour, index) => {
      const at = `${label}: at ${hour.time}, the weather's`;
      checkOptions(`${at} row`, hour, rowNames);
      if (times[index] - times[index - 1] > 60 * longest) {
        const gap = `the weather has a gap from ${hours[index - 1].time} to ${hour.time}`;
        throw new WildfireError(
          'invalid-value',
          `${label}: ${gap}. Fill it, or choose a start and a time that avoid it.`,
        );
      }
      checkNumber(`${at} temperatureC (for Buck's vapour pressure over water)`, hour.temperatureC, airRange);
      checkNumber(`${at} humidityPercent`, hour.humidityPercent);
      checkNumber(`${at} windKmh (for the laws of convection)`, hour.windKmh, { maximum: 180 });
      for (const name of used)
        checkNumber(`${at} ${name}`, hour[name], name === 'rainMm' ? {} : radiationRanges[name]);
    });
    if (hours.every(({ humidityPercent }) => humidityPercent <= 1))
      throw invalid(
        `${label}: the weather's humidityPercent`,
        'in per cent',
        hours[0].humidityPercent,
        'It is never above 1: multiply it by 100.',
      );
  }

  /** Sunshine in the dark shows a wrong time zone, or a longitude of the wrong sign. */
  private checkDaylight(): void {
    const { hours, times, weather } = this;
    const dark = hours.findIndex(({ global = 0, direct = 0, diffuse = 0 }, index) => {
      // A row may hold the mean since the row before, or up to the next.
      const around = [times[index - 1], times[index], times[index + 1]].filter((time) => time !== undefined);
      return (
        Math.max(global, direct, diffuse) > 50 && around.every((time) => this.sunAt(time).zenithDegrees > 92)
      );
    });
    if (dark < 0) return;
    throw new WildfireError(
      'invalid-value',
      `${this.label}: the weather has sunshine at ${hours[dark].time}, when the sun is ${brief(this.sunAt(times[dark]).zenithDegrees - 90, 2)}° below the horizon. ` +
        `Check its time zone (utcOffsetHours is ${weather.utcOffsetHours}) and its place (latitude ${weather.latitude}, longitude ${weather.longitude}; west is negative).`,
    );
  }

  private sunAt(time: number): SunPosition {
    return sunAt(new Date(1000 * (time + 60 * this.start - 3600 * this.weather.utcOffsetHours)), this.site);
  }

  /** Between rows it changes linearly, and the rain is steady. */
  at(time: number): Sky {
    const { times, hours, weather, series } = this;
    const next = Math.min(times.length - 1, Math.max(1, indexAfter(times, time - 1e-6)));
    const before = hours[next - 1];
    const after = hours[next];
    const span = times[next] - times[next - 1];
    const share = (time - times[next - 1]) / span;
    const value = (name: Interpolated): number | undefined => series[name] && valueAt(series[name], time);
    const air = airOf({
      temperature: value('temperatureC')! + zeroCelsius,
      humidity: value('humidityPercent')! / 100,
      wind: value('windKmh')! / 3.6,
      windHeight: weather.windHeight ?? anemometerHeight(weather.hours[0]),
      elevation: weather.elevation ?? 0,
    });
    const sun = this.sunAt(time);
    const height = Math.max(0, Math.cos(sun.zenithDegrees * radiansPerDegree));
    const global = value('global') ?? 0;
    const measured = value('direct');
    let diffuse =
      value('diffuse') ??
      (measured === undefined
        ? global * diffuseShare(global, height)
        : Math.max(0, global - measured * height));
    const direct = height > 0 ? (measured ?? Math.min(1100, Math.max(0, global - diffuse) / height)) : 0;
    if (measured === undefined) diffuse = global - direct * height;
    return {
      air,
      sun,
      direct,
      diffuse,
      rain: (after.rainMm ?? 0) / span,
      windFromDegrees: (share < 0.5 ? before : after).windFromDegrees,
      longwave: value('longwave') ?? stefanBoltzmann * air.temperature ** 4,
    };
  }
}

/** The sunshine and the thermal radiation from the land around a scene, in W/m². It is level, and as warm as the air. */
export function fromLand(
  { direct, diffuse, air }: Sky,
  sunHeight: number,
  albedo: number,
): { reflected: number; radiated: number } {
  return {
    reflected: albedo * (direct * Math.max(0, sunHeight) + diffuse),
    radiated: stefanBoltzmann * air.temperature ** 4,
  };
}
