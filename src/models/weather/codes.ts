// Equation numbers are those of Van Wagner and Pickett (1985).
import type { WeatherDay } from './day.js';

/** The state of the system: three measures of dryness, which each day hands to the next. */
export interface MoistureCodes {
  /** Fine Fuel Moisture Code, F: the litter, from 0 (soaked) to 101. */
  readonly ffmc: number;
  /** Duff Moisture Code, P: the loose organic layer. */
  readonly dmc: number;
  /** Drought Code, D: the deep organic layer. */
  readonly dc: number;
}

/** Equation 1: the litter's water, m, in % of its dry mass. */
export function litterMoisture(ffmc: number, scale: number): number {
  return (scale * (101 - ffmc)) / (59.5 + ffmc);
}

/** Equations 2 and 3. */
function wetLitter(moisture: number, rainMm: number): number {
  if (rainMm <= 0.5) return moisture;
  const rain = rainMm - 0.5;
  const absorbed = 42.5 * rain * Math.exp(-100 / (251 - moisture)) * (1 - Math.exp(-6.93 / rain));
  const surplus = 0.0015 * Math.max(0, moisture - 150) ** 2 * Math.sqrt(rain);
  return Math.min(250, moisture + absorbed + surplus);
}

/** Equations 4 to 10: the litter relaxes towards the nearer of two equilibria, and rests between them. */
export function nextFfmc(ffmc: number, day: WeatherDay, scale: number): number {
  const { temperatureC, humidityPercent: humidity, windKmh, rainMm } = day;
  const start = wetLitter(litterMoisture(ffmc, scale), rainMm);
  const saturation = Math.exp((humidity - 100) / 10);
  const coolness = 0.18 * (21.1 - temperatureC) * (1 - Math.exp(-0.115 * humidity));
  const drying = 0.942 * humidity ** 0.679 + 11 * saturation + coolness;
  const wetting = 0.618 * humidity ** 0.753 + 10 * saturation + coolness;
  const approach = (equilibrium: number, hindrance: number): number => {
    const rate = 0.424 * (1 - hindrance ** 1.7) + 0.0694 * Math.sqrt(windKmh) * (1 - hindrance ** 8);
    return equilibrium + (start - equilibrium) * 10 ** (-rate * 0.581 * Math.exp(0.0365 * temperatureC));
  };
  let moisture = start;
  if (start > drying) moisture = approach(drying, humidity / 100);
  else if (start < wetting) moisture = approach(wetting, 1 - humidity / 100);
  return Math.min(101, Math.max(0, (59.5 * (250 - moisture)) / (scale + moisture)));
}

/** The report's b, of equation 13. */
function duffSlope(dmc: number): number {
  if (dmc <= 33) return 100 / (0.5 + 0.3 * dmc);
  if (dmc <= 65) return 14 - 1.3 * Math.log(dmc);
  return 6.2 * Math.log(dmc) - 17.2;
}

/** Equations 11 to 15, with 12 and 15 in the form of the report's program, which its sample table comes from. */
function wetDuff(dmc: number, rainMm: number): number {
  if (rainMm <= 1.5) return dmc;
  const rain = 0.92 * rainMm - 1.27;
  const slope = duffSlope(dmc);
  const freeWater = 280 * Math.exp(-0.023 * dmc) + (1000 * rain) / (48.77 + slope * rain);
  return Math.max(0, 43.43 * (5.6348 - Math.log(freeWater)));
}

/** Equations 16 and 17. */
export function nextDmc(dmc: number, day: WeatherDay, dayLength: number): number {
  const warmth = Math.max(0, day.temperatureC + 1.1);
  return wetDuff(dmc, day.rainMm) + 1.894e-4 * warmth * (100 - day.humidityPercent) * dayLength;
}

/** Equation 19: the deep layer's water, Q, in units of 0.254 mm. */
export function storedWater(dc: number): number {
  return 800 * Math.exp(-dc / 400);
}

/** Equation 21. */
export function droughtCode(water: number): number {
  return Math.max(0, 400 * Math.log(800 / water));
}

/** Equations 18 to 23. */
export function nextDc(dc: number, { temperatureC, rainMm }: WeatherDay, dayLength: number): number {
  const wetted = rainMm > 2.8 ? droughtCode(storedWater(dc) + 3.937 * (0.83 * rainMm - 1.27)) : dc;
  return wetted + 0.5 * Math.max(0, 0.36 * Math.max(0, temperatureC + 2.8) + dayLength);
}
