// Is loaded before a page's samples. It notes what they print and what their results warn of, with the line of each.
import { writeFileSync } from 'node:fs';
import { format } from 'node:util';

const record = { prints: [], tables: [], warnings: [] };

function noteWarnings(line, value) {
  for (const result of Array.isArray(value) ? value : [value]) {
    if (!Array.isArray(result?.warnings)) continue;
    for (const { code, message } of result.warnings) {
      // Results that build on each other repeat their warnings.
      if (!record.warnings.some((known) => known.message === message))
        record.warnings.push({ line, code, message });
    }
  }
  return value;
}

function consoleAt(line) {
  return {
    log(...values) {
      record.prints.push({ line, text: format(...values) });
    },
    table(rows, columns = [...new Set(rows.flatMap(Object.keys))]) {
      const cells = rows.map((row) => columns.map((name) => format(row[name] ?? '')));
      record.tables.push({ line, rows: [columns, ...cells] });
    },
  };
}

globalThis.sampleRecorder = { noteWarnings, consoleAt };
process.on('exit', () => writeFileSync('record.json', JSON.stringify(record)));
