/** Arrays as text, with every bit kept. JSON's own numbers are twice as long and have no infinity. */
import { invalid } from '../../core/errors.js';

/** More arguments than this could overflow the stack. */
const chunk = 8192;

function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += chunk)
    text += String.fromCharCode.apply(null, bytes.subarray(start, start + chunk) as unknown as number[]);
  return btoa(text);
}

export function checkPacked(label: string, text: unknown, bytes: number): asserts text is string {
  if (typeof text !== 'string' || text.length !== 4 * Math.ceil(bytes / 3) || /[^A-Za-z0-9+/=]/.test(text))
    throw invalid(label, `${bytes} bytes in base64`, text);
}

function fromBase64(text: string): Uint8Array {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return bytes;
}

export function packNumbers({ buffer, byteOffset, byteLength }: Float64Array): string {
  return toBase64(new Uint8Array(buffer, byteOffset, byteLength));
}

export function unpackNumbers(text: string): Float64Array {
  return new Float64Array(fromBase64(text).buffer);
}

/** One bit for each value: whether it is finite. */
export function packFinite(values: Float64Array): string {
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  for (let index = 0; index < values.length; index++)
    if (Number.isFinite(values[index])) bits[index >> 3] |= 1 << (index & 7);
  return toBase64(bits);
}

/** Adds the bits of {@link packFinite} to a count for each. */
export function addBits(counts: Float64Array, text: string): void {
  const bits = fromBase64(text);
  for (let index = 0; index < counts.length; index++) counts[index] += (bits[index >> 3] >> (index & 7)) & 1;
}
