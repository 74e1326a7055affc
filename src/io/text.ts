import { errorFrom, invalid, type WildfireError } from '../core/errors.js';
import { finish, type Steps } from '../core/steps.js';

/** The contents of a file. In Node, what `readFile` returns. */
export type Bytes = ArrayBuffer | ArrayBufferView;

export function toBytes(
  label: string,
  input: unknown,
  remedy = 'Pass the result of readFile(path).',
): Uint8Array {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  throw invalid(`${label}: its argument`, 'the bytes of a file', input, remedy);
}

export function badFile(label: string, problem: string, cause?: unknown): WildfireError {
  return errorFrom('invalid-file', { caller: label, problem: `${problem}.` }, cause);
}

/** It throws if the encoding is unknown, or the bytes are not valid in it. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Unless it streams, Node reads Windows-1252 as Latin-1, which has no ’, Š or œ.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** In bytes. Decoding stops for a moment after each. */
const pieceLength = 1 << 22;

/** As {@link decodeText}, in pieces of a few million letters. */
export function* decodePieces(bytes: Uint8Array): Steps<string[]> {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  function* decode(encoding: string, fatal: boolean): Steps<string[]> {
    const decoder = new TextDecoder(encoding, { fatal });
    const pieces: string[] = [];
    for (let at = 0; at < bytes.length; at += pieceLength) {
      pieces.push(decoder.decode(bytes.subarray(at, at + pieceLength), { stream: true }));
      yield;
    }
    return [...pieces, decoder.decode()];
  }
  if (isLittle || isBig) return yield* decode(isLittle ? 'utf-16le' : 'utf-16be', false);
  try {
    return yield* decode('utf-8', true);
  } catch {
    return yield* decode('windows-1252', true);
  }
}

/** By its byte-order mark or its zero bytes UTF-16; else UTF-8 if it is valid as such; else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  return finish(decodePieces(bytes)).join('');
}

const plainNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A number with a decimal point or a decimal comma, or `undefined`. Unlike `Number`, it refuses '' and '0x1'. */
export function parseDecimal(text: string): number | undefined {
  if (plainNumber.test(text)) return Number(text);
  const plain = text.replace(',', '.').replace('\u2212', '-');
  return plainNumber.test(plain) ? Number(plain) : undefined;
}
