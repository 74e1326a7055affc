/** Each function fills a block's bytes, and returns how many it found. */
import { Unzlib } from 'fflate';
import { awaited, type Steps } from '../../core/steps.js';

export type Decompressor = (packed: Uint8Array, block: Uint8Array) => Steps<number>;

/** How many bytes are made between two chances to be interrupted. */
const stride = 1 << 20;

function* copy(packed: Uint8Array, block: Uint8Array): Steps<number> {
  yield block.set(packed.subarray(0, block.length));
  return packed.length;
}

function* unpackBits(packed: Uint8Array, block: Uint8Array): Steps<number> {
  let length = 0;
  for (let at = 0, runs = 1; at < packed.length && length < block.length; runs++) {
    const header = packed[at++];
    if (header === 128) continue;
    const count = Math.min(header < 128 ? header + 1 : 257 - header, block.length - length);
    if (at + (header < 128 ? count : 1) > packed.length) break;
    if (header < 128) for (let item = 0; item < count; item++) block[length + item] = packed[at++];
    else block.fill(packed[at++], length, length + count);
    length += count;
    if (runs % 65536 === 0) yield;
  }
  return length;
}

const clearCode = 256;
const endCode = 257;
const tableSize = 4096;

/** An entry of the table is a stretch of what has been written already. */
function* decodeLzw(packed: Uint8Array, block: Uint8Array): Steps<number> {
  if (packed[0] !== clearCode >> 1) throw new Error('its LZW data do not start with a clear code');
  const starts = new Int32Array(tableSize);
  const lengths = new Int32Array(tableSize);
  let at = 0;
  let held = 0;
  let bits = 0;
  let width = 9;
  let next = endCode + 1;
  let length = 0;
  let previous = 0;
  const decodeUpTo = (limit: number): boolean => {
    while (length < limit) {
      while (bits < width) {
        if (at === packed.length) return false;
        held = (held << 8) | packed[at++];
        bits += 8;
      }
      bits -= width;
      const code = (held >>> bits) & ((1 << width) - 1);
      if (code === endCode) return false;
      if (code === clearCode) {
        width = 9;
        next = endCode + 1;
        previous = 0;
        continue;
      }
      if (previous > 0 && next < tableSize) {
        starts[next] = length - previous;
        lengths[next++] = previous + 1;
        // TIFF widens its codes one entry early.
        if (next === (1 << width) - 1 && width < 12) width++;
      }
      if (code >= next) throw new Error('its LZW data hold a code that is not defined');
      previous = code < clearCode ? 1 : lengths[code];
      if (code < clearCode) block[length] = code;
      else for (let item = 0; item < previous; item++) block[length + item] = block[starts[code] + item];
      length += previous;
    }
    return length < block.length;
  };
  while (decodeUpTo(Math.min(block.length, length + stride))) yield;
  return length;
}

/** Carries on the checksum that ends a zlib stream, which fflate does not verify. */
function adler32(sum: number, bytes: Uint8Array): number {
  let low = sum & 0xffff;
  let high = sum >>> 16;
  for (let from = 0; from < bytes.length; from += 2048) {
    const to = Math.min(bytes.length, from + 2048);
    for (let at = from; at < to; at++) high += low += bytes[at];
    low %= 65521;
    high %= 65521;
  }
  return ((high << 16) | low) >>> 0;
}

function* inflate(packed: Uint8Array, block: Uint8Array): Steps<number> {
  let length = 0;
  let sum = 1;
  const stream = new Unzlib((piece) => {
    if (length + piece.length > block.length) throw new Error('a block holds more than its cells');
    block.set(piece, length);
    length += piece.length;
    sum = adler32(sum, piece);
  });
  // Deflate expands by at most a thousand.
  const step = 8192;
  for (let at = 0; at < packed.length; at += step)
    yield stream.push(packed.subarray(at, at + step), at + step >= packed.length);
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  // Some writers pad a block.
  for (let at = packed.length - 4; at >= 0; at--) if (view.getUint32(at) === sum) return length;
  throw new Error('a block fails its checksum');
}

function* decodeZstd(packed: Uint8Array, block: Uint8Array): Steps<number> {
  // Loaded on demand, since it compiles WebAssembly.
  const { ZSTDDecoder } = yield* awaited(import('zstddec/stream'));
  const decoder = new ZSTDDecoder();
  yield decoder.init();
  let length = 0;
  let idle = 0;
  for (const piece of decoder.decodeStreaming([packed])) {
    // The decoder would try damaged data for ever.
    if (piece.length === 0 && ++idle > 8) throw new Error('its Zstandard data make no sense');
    if (length + piece.length > block.length) throw new Error('a block holds more than its cells');
    yield block.set(piece, length);
    length += piece.length;
  }
  return length;
}

export const lercCode = 34887;

/** By the code of the tag Compression. */
export const decompressors: Partial<Record<number, Decompressor>> = {
  1: copy,
  5: decodeLzw,
  8: inflate,
  32773: unpackBits,
  32946: inflate,
  50000: decodeZstd,
};

export const compressionNames: Partial<Record<number, string>> = {
  2: 'CCITT',
  3: 'CCITT',
  4: 'CCITT',
  6: 'JPEG',
  7: 'JPEG',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};

/** What a LERC block may be wrapped in, by the second of its parameters. */
export const lercWrappers: readonly Decompressor[] = [copy, inflate, decodeZstd];
