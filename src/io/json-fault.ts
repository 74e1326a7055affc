/** Finds where a text stops being JSON. Engines tell that only in their messages, and each in words of its own. */

const token =
  /[ \t\r\n]*(?:([[\]{}:,])|("[^"\\\n\r\t]*(?:\\["\\/bfnrtu][^"\\\n\r\t]*)*")|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)/y;

type Expected = 'value' | 'key' | 'colon' | 'comma';

/** The length of the longest start of the text that JSON may have. */
function validLength(text: string): number {
  const closers: string[] = [];
  let expected: Expected = 'value';
  let mayClose = false;
  for (let length = 0; ; length = token.lastIndex) {
    token.lastIndex = length;
    const match = token.exec(text);
    if (!match) return length;
    const [, mark, string] = match as (string | undefined)[];
    if (mark !== undefined && mark === closers.at(-1) && mayClose) {
      closers.pop();
      expected = 'comma';
    } else if (expected === 'value' && (mark === '[' || mark === '{')) {
      closers.push(mark === '[' ? ']' : '}');
      expected = mark === '[' ? 'value' : 'key';
    } else if (expected === 'value' && mark === undefined) expected = 'comma';
    else if (expected === 'key' && string !== undefined) expected = 'colon';
    else if (expected === 'colon' && mark === ':') expected = 'value';
    else if (expected === 'comma' && mark === ',' && closers.length > 0)
      expected = closers.at(-1) === ']' ? 'value' : 'key';
    else return length;
    mayClose = expected === 'comma' || mark === '[' || mark === '{';
  }
}

/** The line, from 1, of the first fault in a text that `JSON.parse` has refused. */
export function lineOfFault(text: string): number {
  const length = validLength(text);
  const fault = length + Math.max(0, text.slice(length).search(/[^ \t\r\n]/));
  return text.slice(0, fault).split('\n').length;
}
