/** A CSV file of places, such as the detections of NASA's Fire Information for Resource Management System (FIRMS). */
import { inRange } from '../../core/checks.js';
import { describe } from '../../core/errors.js';
import { findTable } from '../delimited.js';
import { badFile, parseDecimal } from '../text.js';
import { simplify } from '../weather/table.js';
import type { Layer, MapShape } from './shape.js';

const axes = [
  { heading: /^(lon|long|lng|longitude)(dd|deg)?$/, limit: 360 },
  { heading: /^(lat|latitude)(dd|deg)?$/, limit: 90 },
];

const columnsIn = (cells: readonly string[]): number[] =>
  axes.map(({ heading }) => cells.findIndex((name) => heading.test(simplify(name))));

/** `undefined` if the text has no such headings. */
export function readPoints(label: string, text: string): Layer | undefined {
  const table = findTable(text, (cells) => !columnsIn(cells).includes(-1));
  if (!table) return undefined;
  const names = table.header.cells;
  const columns = columnsIn(names);
  const shapes = table.rows.map(({ number, cells }): MapShape => {
    if (cells.slice(names.length).some(Boolean))
      throw badFile(
        label,
        `row ${number} has more cells than the ${names.length} headings. If it has decimal commas, separate the cells with semicolons`,
      );
    const point = columns.map((column, axis) => {
      const { limit } = axes[axis];
      const degrees = parseDecimal(cells[column] ?? '');
      if (inRange(degrees, { minimum: -limit, maximum: limit })) return degrees;
      throw badFile(
        label,
        `row ${number}, column ${column + 1} (${names[column]}) is ${describe(cells[column] ?? '')}. Give it in decimal degrees, up to ${limit}`,
      );
    });
    return {
      kind: 'point',
      paths: [{ where: `row ${number}`, points: [point] }],
      attributes: {
        values: Object.fromEntries(names.map((name, column) => [name, cells[column]])),
        where: (name) => `row ${number}, column ${name}`,
      },
    };
  });
  return { shapes };
}
