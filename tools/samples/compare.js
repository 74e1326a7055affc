// Compares what a page shows with the record of its run. CONTRIBUTING.md states the convention.

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const oneLine = (text) => text.replace(/\s+/g, ' ').trim();
const linesOf = (text) => text.replace(/^\s*\n|\s+$/g, '').split(/ *\n/);

/** An ellipsis stands for the remaining digits after a decimal point, and for any text where it begins a word. */
function matches(shown, printed) {
  const pattern = escaped(shown)
    .replace(/(?<=\d\\\.\d*)…/g, '\\d*')
    .replace(/(?<=^|[ (])…/g, '.*');
  return new RegExp(`^${pattern}$`).test(printed);
}

/** A remark such as a unit may follow in parentheses. It has no digits, since nothing would check them. */
const withoutRemark = (shown) => shown.replace(/ \([^\d()]*\)$/, '');

function matchesComment(shown, printed) {
  return [shown, withoutRemark(shown)].some((text) => matches(oneLine(text), oneLine(printed)));
}

const matchPairwise = (shown, printed, match) =>
  shown.length === printed.length && shown.every((item, index) => match(item, printed[index]));

const matchesText = (shown, printed) => matchPairwise(linesOf(shown), linesOf(printed), matches);

/** The numbers of a table are rounded. */
function matchesCell(shown, printed) {
  const number = /^-?\d+(?:\.(\d+))?$/.exec(shown);
  if (!number) return matchesComment(shown, printed);
  return printed !== '' && Number(Number(printed).toFixed(number[1]?.length ?? 0)) === Number(shown);
}

const matchesRow = (shown, printed) => matchPairwise(shown, printed, matchesCell);
const textOf = (prints) => prints.map(({ text }) => text).join('\n');
const tableText = (rows) => rows?.map((row) => `| ${row.join(' | ')} |`).join('\n');

function difference(line, shown, printed) {
  return {
    line,
    problem: `The page shows\n${shown || '(nothing)'}\nbut the run prints\n${printed || '(nothing)'}`,
  };
}

function* checkPrints({ line, outputs, text }, prints) {
  for (const [callLine, shown] of outputs) {
    const own = prints.filter((print) => print.line === callLine);
    if (own.length === 0 || !matchesComment(shown, textOf(own)))
      yield difference(callLine, shown, textOf(own));
  }
  const rest = textOf(prints.filter((print) => !outputs.has(print.line)));
  if (!matchesText(text ?? '', rest)) yield difference(line, text, rest);
  for (const print of prints)
    if (/NaN|undefined/.test(print.text)) yield { line: print.line, problem: `The run prints ${print.text}` };
}

function* checkTable({ line, table }, tables) {
  const rows = tables.flatMap((each) => each.rows);
  if (!matchPairwise(table ?? [], rows, matchesRow))
    yield difference(line, tableText(table), tableText(rows));
}

/** The sample that first draws a warning shows its code, or the first words of its message. */
function* checkWarnings({ outputs, text, table }, warnings) {
  let shown = oneLine([...outputs.values(), text, tableText(table)].join(' '));
  for (const { line, code, message } of warnings) {
    const firstWords = message.split(' ').slice(0, 4).join(' ');
    const sign = [firstWords, code].find((each) => shown.includes(each));
    // Each mention serves one warning.
    if (sign) shown = shown.replace(sign, '');
    else yield { line, problem: `The sample does not show the warning '${code}': ${message}` };
  }
}

function* checkComments({ otherComments }) {
  for (const { line, text } of otherComments)
    if (/^([-−]?\d|[[{]|(true|false|null|Infinity)\b)|\d…/.test(text))
      yield { line, problem: `Nothing prints the value in this comment: ${text}` };
}

function* checkPage({ samples, commands, otherBlocks }, record) {
  for (const sample of samples) {
    const isOwn = ({ line }) => line > sample.line && line <= sample.lastLine;
    yield* checkPrints(sample, record.prints.filter(isOwn));
    yield* checkTable(sample, record.tables.filter(isOwn));
    yield* checkWarnings(sample, record.warnings.filter(isOwn));
    yield* checkComments(sample);
  }
  for (const [index, { line, text }] of commands.entries()) {
    const printed = record.commandOutputs[index];
    if (!matchesText(text, printed)) yield difference(line, text, printed);
  }
  // A page without samples may use blocks of text for diagrams.
  for (const { line, code, isText } of otherBlocks) {
    if (isText && samples.length > 0)
      yield { line, problem: 'This output does not directly follow a sample.' };
    if (code.includes('console.')) yield { line, problem: 'This code prints, but only `js` blocks are run.' };
  }
  if (record.otherOutput)
    yield {
      line: 1,
      problem: `Besides console.log and console.table, the run writes\n${record.otherOutput}`,
    };
}

/** Every way in which a page and the record of its run differ, as `{ line, problem }`. */
export const compare = (page, record) => [...checkPage(page, record)];
