/** The cells of one image of a TIFF, which are stored in blocks: strips or tiles. */
import { WildfireError } from '../../core/errors.js';
import { awaited, inRanges, type Steps } from '../../core/steps.js';
import { compressionNames, decompressors, lercCode, lercWrappers } from './compression.js';
import { type Directory, refuse, type TagName, unsupported } from './directory.js';
import { createRowReader, isReadable, type RowFormat } from './samples.js';

/** Columns and rows, counted as the file stores them. */
export interface PixelWindow {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface Image extends RowFormat {
  /** If it is there, the blocks that hold several bands are kept in it. */
  readonly unpacked?: Map<number, Uint8Array>;
  readonly directory: Directory;
  readonly width: number;
  readonly height: number;
  readonly bands: number;
  readonly compression: number;
  readonly blockWidth: number;
  readonly blockHeight: number;
  readonly offsets: Float64Array;
  readonly lengths: Float64Array;
}

/** In bytes. A block is unpacked as a whole. */
const largestBlock = 2 ** 30;
/** Grey, either way round; RGB; a palette; a mask. GDAL converts the other colour models. */
const plainPhotometrics = [0, 1, 2, 3, 4];
/** Deflate, LZW and Zstandard. With the others, the tag Predictor means nothing. */
const predictedCompressions = [5, 8, 32946, 50000];

const rowLength = ({ blockWidth, interleaved, bits }: Image): number =>
  Math.ceil((blockWidth * interleaved * bits) / 8);

function checkDecodable(image: Image): void {
  const { directory, compression, format, bits, predictor } = image;
  if (!decompressors[compression] && compression !== lercCode)
    throw unsupported(`has ${compressionNames[compression] ?? `an unknown (${compression})`} compression`);
  if (!isReadable(image)) {
    const kind = ['unsigned', 'signed', 'floating-point'][format - 1] ?? 'complex';
    throw unsupported(
      `has ${kind} samples of ${bits} bits${predictor === 1 ? '' : ` with predictor ${predictor}`}`,
    );
  }
  // GDAL 3.6 writes such files so that not even it reads their values back.
  if (!image.littleEndian && predictor === 3) throw unsupported('is big-endian with predictor 3');
  // GDAL swaps the bytes before LERC sees them as numbers.
  if (!image.littleEndian && bits > 8 && compression === lercCode)
    throw unsupported('is big-endian with LERC compression');
  // The lerc package fails on some of their blocks.
  if (format === 1 && bits === 32 && compression === lercCode)
    throw unsupported('has LERC compression of unsigned 32-bit samples');
  if (!plainPhotometrics.includes(directory.numbers('photometric')?.[0] ?? 1))
    throw unsupported('is a picture in another colour model than RGB');
  if (directory.numbers('fillOrder')?.[0] === 2) throw unsupported('has the bits of each byte reversed');
}

function checkComplete(image: Image): void {
  const { directory, width, height, blockWidth, blockHeight, bands, interleaved, offsets, lengths } = image;
  const { length } = directory.file;
  const blocks = (Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight) * bands) / interleaved;
  const isWhole = image.compression === 1 && !lengths.includes(0);
  if (
    !(blocks > 0 && blocks <= Math.min(offsets.length, lengths.length)) ||
    (isWhole && (width * height * image.bits) / 8 > length)
  )
    throw refuse(
      `the header promises ${width} × ${height} cells, but the file does not hold that many. It may be truncated`,
    );
  const end = offsets.reduce((last, offset, index) => Math.max(last, offset + (lengths[index] ?? 0)), 0);
  if (end > length)
    throw refuse(`the file is truncated: it has ${length} bytes, but its cells run to byte ${end}`);
  if (rowLength(image) * blockHeight > largestBlock) throw unsupported('has a strip or tile of over 1 GiB');
}

export function openImage(directory: Directory): Image {
  const common = (tag: TagName, otherwise: number): number => {
    const [first = otherwise, ...rest] = directory.numbers(tag)?.subarray(0, 65536) ?? [];
    if (rest.some((value) => value !== first)) throw unsupported('has bands of different types');
    return first;
  };
  const width = common('width', 0);
  const height = common('height', 0);
  const bands = common('samplesPerPixel', 1);
  const isTiled = common('tileWidth', 0) > 0;
  const compression = common('compression', 1);
  const blocks = (tile: TagName, strip: TagName): Float64Array =>
    directory.numbers(tile) ?? directory.numbers(strip) ?? new Float64Array();
  const image = {
    directory,
    width,
    height,
    bands,
    compression,
    littleEndian: directory.littleEndian,
    format: common('sampleFormat', 1),
    bits: common('bitsPerSample', 1),
    predictor: predictedCompressions.includes(compression) ? common('predictor', 1) : 1,
    interleaved: common('planarConfiguration', 1) === 2 ? 1 : bands,
    blockWidth: isTiled ? common('tileWidth', 0) : width,
    blockHeight: isTiled
      ? common('tileHeight', 0)
      : Math.min(height, common('rowsPerStrip', height) || height),
    offsets: blocks('tileOffsets', 'stripOffsets'),
    lengths: blocks('tileLengths', 'stripLengths'),
  };
  checkDecodable(image);
  checkComplete(image);
  return image;
}

type Rows = (row: number) => ArrayLike<number>;

function* decodeLerc(image: Image, packed: Uint8Array, rows: number): Steps<Rows> {
  const { blockWidth, interleaved, format } = image;
  const unwrap = lercWrappers[image.directory.numbers('lercParameters')?.[1] ?? 0];
  // LERC may be a little longer than the plain samples.
  const blob = new Uint8Array(Math.max(packed.length, 1000 + 2 * rowLength(image) * image.blockHeight));
  const length = yield* unwrap(packed, blob);
  const { default: lerc } = yield* awaited(import('lerc'));
  const { width, pixels, mask } = lerc.decode(blob.buffer.slice(0, length), {
    returnPixelInterleavedDims: true,
  });
  const samples = pixels[0];
  const count = blockWidth * interleaved;
  const hasGaps = mask?.includes(0);
  if (
    pixels.length !== 1 ||
    width !== blockWidth ||
    samples.length < rows * count ||
    (hasGaps && format !== 3)
  )
    throw unsupported('has LERC compression with an alpha band or a mask for each band');
  if (hasGaps)
    mask!.forEach(
      (valid, pixel) => valid || samples.fill(NaN, pixel * interleaved, (pixel + 1) * interleaved),
    );
  return (row) => samples.subarray(row * count, (row + 1) * count);
}

/** Returns the decoder of blocks, of which the first `rows` rows must be there. */
function createDecoder(image: Image): (packed: Uint8Array, rows: number, index: number) => Steps<Rows> {
  if (image.compression === lercCode) return (packed, rows) => decodeLerc(image, packed, rows);
  const length = rowLength(image);
  const block = new Uint8Array(length * image.blockHeight);
  const readRow = createRowReader(image, image.blockWidth * image.interleaved);
  const { unpacked } = image;
  return function* (packed, rows, index) {
    const known = unpacked?.get(index);
    if (known) block.set(known);
    else if ((yield* decompressors[image.compression]!(packed, block)) < rows * length)
      throw new Error('a block holds too few cells');
    else if (image.interleaved > 1) unpacked?.set(index, block.slice());
    return (row) => readRow(block.subarray(row * length, (row + 1) * length));
  };
}

/** A band's samples in a window, row by row. The blocks that a sparse file leaves out hold `absent`. */
export function* readBand(
  image: Image,
  band: number,
  window: PixelWindow,
  absent: number,
): Steps<Float64Array> {
  const { blockWidth, blockHeight, interleaved, offsets, lengths } = image;
  const across = Math.ceil(image.width / blockWidth);
  const down = Math.ceil(image.height / blockHeight);
  const [plane, sample] = interleaved === 1 ? [band, 0] : [0, band];
  const right = window.left + window.width;
  const bottom = window.top + window.height;
  const values = new Float64Array(window.width * window.height);
  const decode = createDecoder(image);

  function* readBlock(x: number, y: number): Steps<void> {
    const index = (plane * down + y / blockHeight) * across + x / blockWidth;
    const packed = image.directory.file.subarray(offsets[index], offsets[index] + lengths[index]);
    const rowAt =
      packed.length > 0 ? yield* decode(packed, Math.min(blockHeight, image.height - y), index) : undefined;
    const from = Math.max(x, window.left);
    const to = Math.min(x + blockWidth, right);
    const top = Math.max(y, window.top);
    const copyRows = (first: number, last: number): void => {
      for (let row = top + first; row < top + last; row++) {
        const samples = rowAt?.(row - y);
        const start = (row - window.top) * window.width - window.left;
        for (let column = from; column < to; column++)
          values[start + column] = samples ? samples[(column - x) * interleaved + sample] : absent;
      }
    };
    yield* inRanges(Math.min(y + blockHeight, bottom) - top, copyRows, 32);
  }

  for (let y = window.top - (window.top % blockHeight); y < bottom; y += blockHeight) {
    for (let x = window.left - (window.left % blockWidth); x < right; x += blockWidth) {
      try {
        yield* readBlock(x, y);
      } catch (cause) {
        if (cause instanceof WildfireError) throw cause;
        const reason = cause instanceof Error ? cause.message : String(cause);
        throw refuse(`the GeoTIFF is damaged or truncated at column ${x}, row ${y}: ${reason}`, cause);
      }
    }
  }
  return values;
}
