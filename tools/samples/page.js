// Finds the samples of a page of the manual, and the outputs that the page shows for them. Lines count from 1.
import { marked } from 'marked';
import ts from 'typescript';

const lineBreaks = (text) => text.split('\n').length - 1;

/** The page's paragraphs, code blocks and tables, each with its first line. */
function blocksOf(markdown) {
  let position = 0;
  return marked
    .lexer(markdown)
    .filter(({ type }) => type !== 'space')
    .map((block) => {
      const start = markdown.indexOf(block.raw, position);
      position = start + block.raw.length;
      return { ...block, line: 1 + lineBreaks(markdown.slice(0, start)) };
    });
}

export const parse = (code) => ts.createSourceFile('sample.js', code, ts.ScriptTarget.Latest, true);

export const descendants = (node) => [node, ...node.getChildren().flatMap(descendants)];

export const isPrint = (node) =>
  ts.isCallExpression(node) && ['console.log', 'console.table'].includes(node.expression.getText());

/** Calls that print are known by the line on which they end, since that is where a comment follows them. */
export const lineAt = (tree, position) => tree.getLineAndCharacterOfPosition(position).line + 1;

function commentsOf(tree) {
  const ranges = descendants(tree).flatMap(({ pos }) => [
    ...(ts.getTrailingCommentRanges(tree.text, pos) ?? []),
    ...(ts.getLeadingCommentRanges(tree.text, pos) ?? []),
  ]);
  const comments = ranges.map(({ pos, end }) => ({
    line: lineAt(tree, pos),
    text: tree.text.slice(pos, end).replace(/^\/[/*]+\s*/, ''),
    alone: /(^|\n) *$/.test(tree.text.slice(0, pos)),
  }));
  return new Map(comments.map((comment) => [comment.line, comment]));
}

/** Parts a sample's comments into those that show an output, by the line of its call, and the others. */
function readComments(code) {
  const tree = parse(code);
  const comments = commentsOf(tree);
  const outputs = new Map();
  for (const call of descendants(tree).filter(isPrint)) {
    const line = lineAt(tree, call.end);
    const own = comments.has(line) ? [comments.get(line)] : [];
    for (let below = line + 1; comments.get(below)?.alone; below++) own.push(comments.get(below));
    for (const comment of own) comments.delete(comment.line);
    if (own.length > 0) outputs.set(line, own.map(({ text }) => text).join(' '));
  }
  return { outputs, otherComments: [...comments.values()] };
}

const isText = (block) => block?.type === 'code' && ['text', ''].includes(block.lang ?? '');

function tableIn(block) {
  if (block?.type !== 'table') return undefined;
  return [block.header, ...block.rows].map((row) => row.map(({ text }) => text));
}

/** A page's samples, its commands whose output it shows, and its other blocks of code or text. */
export function readPage(markdown) {
  const blocks = blocksOf(markdown);
  const page = { samples: [], commands: [], otherBlocks: [] };
  for (let index = 0; index < blocks.length; index++) {
    const { type, lang, line, text: code } = blocks[index];
    if (type !== 'code') continue;
    const isRun = lang === 'js' || (lang === 'sh' && isText(blocks[index + 1]));
    if (!isRun) {
      page.otherBlocks.push({ line, code, isText: isText(blocks[index]) });
      continue;
    }
    const text = isText(blocks[index + 1]) ? blocks[++index].text : undefined;
    if (lang === 'sh') {
      page.commands.push({ line, code, text });
      continue;
    }
    const table = code.includes('console.table(') ? tableIn(blocks[index + 1]) : undefined;
    // Blank lines put the code on the lines that it has in the page.
    const comments = readComments('\n'.repeat(line) + code);
    page.samples.push({ line, lastLine: line + 1 + lineBreaks(code), code, text, table, ...comments });
  }
  return page;
}
