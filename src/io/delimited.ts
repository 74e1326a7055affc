import { finish } from '../core/steps.js';
import { firstRows, isSheetError, parseRows, type Row } from './weather/table.js';

/** The rows of a CSV file under the first row that `isHeader`, whatever its delimiter. Comments are left out. */
export function findTable(
  contents: string,
  isHeader: (cells: readonly string[]) => boolean,
): { header: Row; rows: Row[] } | undefined {
  const text = contents.replace(/\r\n?/g, '\n').replace('\x1a', '');
  // A spreadsheet's errors begin with # too.
  const isComment = ({ cells: [first] }: Row): boolean => /^(#|```)/.test(first) && !isSheetError(first);
  for (const delimiter of [',', ';', '\t', '|']) {
    const found = firstRows(text.slice(0, 100_000), delimiter, 50).filter(({ cells }) => isHeader(cells));
    const header = found.find((row) => !isComment(row)) ?? found.at(0);
    if (!header) continue;
    // Files that were joined repeat their headings.
    const rows = finish(parseRows(text, delimiter)).filter(
      (row) => row.number > header.number && !isComment(row) && !isHeader(row.cells),
    );
    return { header, rows };
  }
  return undefined;
}
