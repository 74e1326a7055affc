/** The Fire Weather Index. It climbs through a dry spell, and each shower knocks it back. */
import { plotCurves } from 'wildfire-pde/plot';
import { fireWeatherIndex } from 'wildfire-pde/weather';

const showers: Record<number, number> = { 12: 8, 13: 3, 31: 20, 48: 5 };
const days = Array.from({ length: 60 }, (_, day) => ({
  date: new Date(Date.UTC(2024, 5, 1 + day)).toISOString().slice(0, 10),
  temperatureC: day in showers ? 17 : 26,
  humidityPercent: day in showers ? 80 : 35,
  windKmh: 15,
  rainMm: showers[day] ?? 0,
}));
const results = fireWeatherIndex(days);

export default plotCurves(
  (['fwi', 'isi'] as const).map((name) => ({
    x: [...days.keys()],
    y: results.map((result) => result[name]),
    label: name.toUpperCase(),
  })),
  { xLabel: 'Day', yLabel: 'Index' },
);
