/** From the bytes of a row of a strip or tile to its numbers. */

/** How a row is stored. */
export interface RowFormat {
  readonly littleEndian: boolean;
  /** 1 for unsigned integers, 2 for signed ones and 3 for floating point. */
  readonly format: number;
  readonly bits: number;
  /** 1 for none, 2 for differences of integers and 3 for differences of bytes, sorted by significance. */
  readonly predictor: number;
  /** How many samples make a pixel. */
  readonly interleaved: number;
}

const arrayTypes = {
  '1/8': Uint8Array,
  '1/16': Uint16Array,
  '1/32': Uint32Array,
  '1/64': BigUint64Array,
  '2/8': Int8Array,
  '2/16': Int16Array,
  '2/32': Int32Array,
  '2/64': BigInt64Array,
  '3/16': Uint16Array,
  '3/32': Float32Array,
  '3/64': Float64Array,
};

type TypeName = keyof typeof arrayTypes;

/** Programs disagree on the order of the bytes of 24 bits. */
export function isReadable({ format, bits, predictor }: RowFormat): boolean {
  if (`${format}/${bits}` in arrayTypes)
    return predictor === 1 || predictor === 2 || (predictor === 3 && format === 3);
  return format === 1 && bits > 0 && bits < 32 && bits !== 24 && predictor === 1;
}

function fromHalf(half: number): number {
  const exponent = (half >> 10) & 31;
  const fraction = half & 1023;
  const size =
    exponent === 31 ? NaN : exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return half >> 15 ? -size : size;
}

/** What a number becomes as a float of so many bits. Some writers round a half float, and others cut it off. */
export function asStored(value: number, bits: number): number[] {
  if (bits === 64 || value === 0 || !(Math.abs(value) <= 1e30)) return [value];
  if (bits === 32) return [Math.fround(value)];
  const step = 2 ** (Math.max(-14, Math.floor(Math.log2(Math.abs(value)))) - 10);
  return [Math.trunc(value / step) * step, Math.sign(value) * Math.round(Math.abs(value) / step) * step];
}

/** Samples that do not fill whole bytes follow each other, highest bit first. */
function unpack(row: Uint8Array, bits: number, samples: Uint32Array): Uint32Array {
  for (let index = 0; index < samples.length; index++) {
    const from = index * bits;
    const to = (index + 1) * bits;
    let value = 0;
    for (let byte = from >>> 3; byte * 8 < to; byte++) value = value * 256 + row[byte];
    samples[index] = Math.floor(value / (1 << (-to & 7))) % 2 ** bits;
  }
  return samples;
}

function accumulate(values: { length: number; [index: number]: number }, stride: number): void {
  for (let index = stride; index < values.length; index++) values[index] += values[index - stride];
}

/** Returns the reader of rows of `count` samples. Each result lasts until the next call, and the row is overwritten. */
export function createRowReader(
  { littleEndian, format, bits, predictor, interleaved }: RowFormat,
  count: number,
): (row: Uint8Array) => ArrayLike<number> {
  const type = arrayTypes[`${format}/${bits}` as TypeName] as (typeof arrayTypes)[TypeName] | undefined;
  if (!type) {
    const unpacked = new Uint32Array(count);
    return (row) => unpack(row, bits, unpacked);
  }
  const size = bits / 8;
  // Typed arrays are little-endian on every machine that runs JavaScript today.
  const bytes = new Uint8Array(size * count);
  const samples = new type(bytes.buffer);
  const integers = new arrayTypes[`1/${bits}` as TypeName](bytes.buffer);
  return (row) => {
    if (predictor === 3) {
      accumulate(row, interleaved);
      for (let byte = 0; byte < size; byte++)
        for (let index = 0; index < count; index++)
          bytes[size * index + byte] = row[(size - 1 - byte) * count + index];
    } else if (littleEndian) bytes.set(row);
    else for (let at = 0; at < bytes.length; at++) bytes[at] = row[at ^ (size - 1)];
    // Adding works alike on the big integers of 64 bits.
    if (predictor === 2) accumulate(integers as Uint32Array, interleaved);
    if (format === 3 && bits === 16) return Float64Array.from(samples as Uint16Array, fromHalf);
    return format !== 3 && bits === 64
      ? Float64Array.from(samples as BigInt64Array, Number)
      : (samples as Float64Array);
  };
}
