// Runs one call at its limit, in a process of its own. Usage: node --max-old-space-size=1024 file-limits.js NAME
import { Buffer } from 'node:buffer';
import { createField, createGrid } from '../../dist/index.js';
import * as io from '../../dist/io.js';

const square = (side) =>
  createGrid({ origin: [400_000, 4_800_000], size: [30 * side, 30 * side], cells: [side, side] });
const noise = (index) => -Math.abs(Math.sin(index * 12.9898) * 43758.5453) % 1;
const filled = (field, value) => (field.data.forEach((_, cell) => (field.data[cell] = value(cell))), field);

const calls = {
  csv() {
    const column = new Float64Array(5e6).map((_, row) => noise(row));
    return io.encodeCsv({ a: column, b: column, c: column, d: column }).length;
  },
  geoJson() {
    const grid = square(2400);
    const arrivalTime = filled(createField(grid, 0), (cell) =>
      noise(cell) > -0.3 ? Infinity : -noise(cell + 1),
    );
    return io.encodeGeoJson({ grid, time: 1, arrivalTime }).length;
  },
  async asciiGrid() {
    const header = Buffer.from('ncols 5000 nrows 5000 xllcorner 0 yllcorner 0 cellsize 30\r\n');
    const row = Buffer.from(`${'-1234.5678901234567 '.repeat(4999)}1234\r\n`);
    const { values } = await io.readRaster(Buffer.concat([header, ...Array(5000).fill(row)]));
    return values.data.filter((value) => value === -1234.5678901234567).length;
  },
  hourlyWeather() {
    const stamp = (hour) => new Date(hour * 3_600_000).toISOString().slice(0, 16);
    const parts = Array.from({ length: 140 }, (_, part) =>
      Buffer.from(
        Array.from(
          { length: 1e4 },
          (_, hour) => `${stamp(1e4 * part + hour)},21.5,45,12,0,${hour % 360}\n`,
        ).join(''),
      ),
    );
    return io.readHourlyWeather(Buffer.concat([Buffer.from('date,temp,rh,ws,prec,wd\n'), ...parts])).length;
  },
  weather() {
    const dates = Array.from({ length: 15_000 }, (_, day) =>
      new Date(day * 86_400_000).toISOString().slice(0, 10),
    );
    const stations = Array.from({ length: 99 }, (_, station) =>
      Buffer.from(dates.map((date, day) => `S${station},${date},${day % 30}.5,45,12.5,0.5\n`).join('')),
    );
    return io.readWeather(Buffer.concat([Buffer.from('id,date,temp,rh,ws,prec\n'), ...stations])).length;
  },
};

console.log(String(await calls[process.argv[2]]()));
