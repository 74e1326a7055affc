import { invalid, WildfireError } from '../core/errors.js';

/** The contents of a file. In Node, what `readFile` returns. */
export type Bytes = ArrayBuffer | ArrayBufferView;

export function toBytes(label: string, input: unknown): Uint8Array {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  throw invalid(`${label}: its argument`, 'the bytes of a file', input, 'Pass the result of readFile(path).');
}

export function badFile(label: string, problem: string, cause?: unknown): WildfireError {
  return new WildfireError(
    'invalid-file',
    `${label}: ${problem}.`,
    cause === undefined ? undefined : { cause },
  );
}

/** It throws if the encoding is unknown, or the bytes are not valid in it. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Unless it streams, Node reads Windows-1252 as Latin-1, which has no ’, Š or œ.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** By its byte-order mark or its zero bytes UTF-16; else UTF-8 if it is valid as such; else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeAs(bytes, 'windows-1252');
  }
}

/** A number with a decimal point or a decimal comma, or `undefined`. Unlike `Number`, it refuses '' and '0x1'. */
export function parseDecimal(text: string): number | undefined {
  const plain = text.replace(',', '.').replace('\u2212', '-');
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : undefined;
}
