import type { NdArray } from 'ndarray';
import { invalid } from '../core/errors.js';
import { copyField, isNdArray } from '../core/field.js';

const magic = [0x93, ...new TextEncoder().encode('NUMPY'), 1, 0];

/** NumPy's .npy format. `numpy.load(path)[i, j]` is `field.get(i, j)`. */
export function encodeNpy(field: NdArray): Uint8Array {
  if (!isNdArray(field) || field.shape.length < 1 || field.shape.length > 2)
    throw invalid('encodeNpy: its argument', 'a 1D or 2D field', field);
  const { data, shape } = copyField(field);
  const header = `${`{'descr': '<f8', 'fortran_order': True, 'shape': (${shape.join(', ')},), }`.padEnd(117)}\n`;
  const file = new Uint8Array(128 + data.byteLength);
  file.set([...magic, header.length, 0, ...new TextEncoder().encode(header)]);
  file.set(new Uint8Array(data.buffer), 128);
  return file;
}

/** The values of a file that {@link encodeNpy} wrote. */
export function decodeOwnNpy(file: Uint8Array): Float64Array {
  return new Float64Array(file.slice(128).buffer);
}
