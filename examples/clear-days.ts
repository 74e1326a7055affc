import { type SolarWeather, sunPosition } from 'wildfire-pde/fuel';

/** Made-up weather, hour by hour: four cloudless autumn days at 45° N, from 1 October 2020. */
export function clearDays(): SolarWeather {
  const site = { latitude: 45, longitude: 0 };
  const hours = Array.from({ length: 97 }, (_, hour) => {
    const time = new Date(Date.UTC(2020, 9, 1, hour));
    const height = Math.cos((sunPosition({ ...site, time }).zenithDegrees * Math.PI) / 180);
    const warmth = Math.cos((Math.PI * (hour - 15)) / 12);
    return {
      time: time.toISOString().slice(0, 16),
      temperatureC: 16 + 7 * warmth,
      humidityPercent: 58 - 23 * warmth,
      windKmh: 10,
      direct: height > 0 ? 1050 * Math.exp(-0.14 / height) : 0,
      diffuse: 110 * Math.max(0, height),
    };
  });
  return { ...site, utcOffsetHours: 0, hours };
}
