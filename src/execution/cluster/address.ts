/** Where a queue is. No message made here or from it shows the password. */
import { invalid, WildfireError } from '../../core/errors.js';

export const defaultQueue = 'wildfire-pde';

/** A Redis server. */
export interface Address {
  /** In the one spelling that the client reads rightly. */
  readonly url: string;
  /** For messages. */
  readonly host: string;
  /** Takes the password out of a text from elsewhere. */
  readonly redact: (text: string) => string;
}

/** A % that begins no escape stands for itself. */
function decoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** Only what can be no password: a host, and perhaps a scheme and a port. */
function refusal(label: string, url: unknown): WildfireError {
  const expected = 'a URL such as "redis://:password@host:6379"';
  const remedy = 'In a password, write / as %2F, ? as %3F and # as %23.';
  const shown = typeof url === 'string' ? url.replace(/^.*@/s, '…@') : undefined;
  if (url === undefined || (shown !== undefined && /^(…@|\w+:\/\/)?[\w.-]*(:\d{1,5})?$/.test(shown)))
    return invalid(label, expected, shown, shown?.includes('@') ? remedy : '');
  return new WildfireError('invalid-value', `${label} must be ${expected}. ${remedy}`);
}

export function checkAddress(label: string, url: unknown): Address {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.host || !['redis:', 'rediss:'].includes(parsed.protocol)) throw refusal(label, url);
  const inQuery = parsed.searchParams.get('password');
  // A bare / ? or # in a password ends the host early, and part of the password would pass for it.
  const isCutShort = parsed.hash !== '' || (inQuery === null && parsed.search.includes('@'));
  if (isCutShort || !/^(\/\d*)?$/.test(parsed.pathname)) throw refusal(label, url);
  const password = decoded(parsed.password);
  parsed.username = encodeURIComponent(decoded(parsed.username));
  parsed.password = encodeURIComponent(password);
  const secret = password || inQuery;
  return {
    url: parsed.href,
    host: parsed.host,
    // Redis quotes the arguments of a command that it does not know, and may cut them short.
    redact: (text) => (secret ? text.replace(/, with args beginning.*/s, '').replaceAll(secret, '…') : text),
  };
}

export function checkQueue(label: string, name: unknown = defaultQueue): string {
  if (typeof name === 'string' && /^[\w.-]+$/.test(name)) return name;
  const shown = typeof name === 'string' ? name.replace(/^.*@/s, '…@') : name;
  throw invalid(label, 'a name of letters, digits, dots and dashes', shown);
}
