import { expect, test } from 'vitest';
import { checkAddress } from '../../src/execution/cluster/address.js';
import { expectRefusal } from '../support.js';

test.each([
  ['REDISS://:hush@host:1/2', 'rediss://:hush@host:1/2'],
  [' rediss://host ', 'rediss://host'],
  ['redis://me:50%off@host', 'redis://me:50%25off@host'],
  ['redis://:%ff%@host', 'redis://:%25ff%25@host'],
  ['redis://:a%2Fb@c@host', 'redis://:a%2Fb%40c@host'],
])('%s is given to the client as %s', (typed, url) => {
  expect(checkAddress('redis', typed).url).toBe(url);
});

test.each([
  'http://:hush@host',
  'redis://:hush',
  'redis://:hush/hush@host',
  'redis://hush:12/hush@host',
  'redis://:a@hush#hush@host',
  'redis://:a@hush?hush@host',
  'http://host?password=hush',
  [['redis://:hush@host']],
])('%s is refused without showing the password', (typed) => {
  const { message } = expectRefusal(() => checkAddress('redis', typed), 'invalid-value', /a URL such as/);
  expect(message).not.toContain('hush');
});
