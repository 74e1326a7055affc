import { expect, test } from 'vitest';
import { lineOfFault } from '../../src/io/json-fault.js';

const lines = ['{', '"a": [1, -2.5e3, {}, []],', '"b\\"": { "c": null },', '"d": "}"', '}'];
const withLine = (number, text) => lines.with(number - 1, text).join('\r\n');

test.each([
  [2, 'a: 1,'],
  [2, '"a": [1, 2,],'],
  [2, '"a": [1 2],'],
  [2, '"a": 01,'],
  [3, '"b": { "c": NaN },'],
  [3, '"b": { "c" },'],
  [3, '"b": [1},'],
  [4, '"d": "open'],
  [5, '} {'],
  [5, ', }'],
])('the fault in line %i of %s is found', (number, text) => {
  expect(() => JSON.parse(withLine(number, text))).toThrow();
  expect(lineOfFault(withLine(number, text))).toBe(number);
});
