import { createField, createGrid } from 'wildfire-pde';
import { type Arrivals, encodeGeoJson, readWeather } from 'wildfire-pde/io';
import { duration, type Row, timeEach } from './timing.js';

/** Three cells in ten are unburnt, without a pattern. */
function raggedFire(side: number): Arrivals {
  const grid = createGrid({ size: [side, side], cells: [side, side] });
  const arrivalTime = createField(
    grid,
    (x, y) => Math.abs(43758.5453 * Math.sin(12.9898 * x + 78.233 * y)) % 1,
  );
  return { grid, time: 0.7, arrivalTime };
}

/** Ten years of 70 stations. */
function weatherFile(): Uint8Array {
  const rows = Array.from({ length: 70 * 3650 }, (_, row) => {
    const date = new Date((row % 3650) * 86_400_000).toISOString().slice(0, 10);
    return `Station ${Math.floor(row / 3650)},45.2,${date},${(row % 300) / 10},${20 + (row % 70)},${(row % 213) / 10},0.5`;
  });
  return new TextEncoder().encode(['station,lat,date,temp,rh,ws,prec', ...rows].join('\r\n'));
}

export async function files(): Promise<Row[]> {
  const small = raggedFire(316);
  const large = raggedFire(1000);
  const weather = weatherFile();
  const [few, many, reading] = await timeEach(
    3,
    () => encodeGeoJson(small),
    () => encodeGeoJson(large),
    () => readWeather(weather),
  );
  return [
    {
      name: '`encodeGeoJson`, 1000² cells with 30% unburnt at random',
      measured: `${duration(many)}; ${(many / few).toFixed(1)}× that of a tenth of the cells`,
      target: 'about 10×',
    },
    {
      name: `\`readWeather\`, ${(weather.length / 1e6).toFixed(0)} MB`,
      measured: duration(reading),
      target: 'under 2 s',
    },
  ];
}
