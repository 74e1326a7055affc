"""Has GDAL write a seeded spread of GeoTIFFs, and beside each the values that it reads back. Arguments: folder, count, seed."""
import json
import random
import sys

import numpy
from osgeo import gdal, osr

folder, count, seed = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
gdal.PushErrorHandler('CPLQuietErrorHandler')
gdal.SetConfigOption('GDAL_TIFF_INTERNAL_MASK', 'YES')
gdal.SetConfigOption('GDAL_PAM_ENABLED', 'NO')
numpy.seterr(all='ignore')
pick = random.Random(seed)
noise = numpy.random.default_rng(seed)
chance = lambda share: pick.random() < share
widths = {'Byte': 8, 'Int16': 16, 'UInt16': 16, 'Int32': 32, 'UInt32': 32, 'Int64': 64, 'Float32': 32, 'Float64': 64}


def write(path):
    kind = pick.choice([*widths, 'Float32', 'Float32'])
    is_float, bits = kind.startswith('Float'), widths[kind]
    compression = pick.choice('NONE LZW LZW DEFLATE DEFLATE PACKBITS ZSTD LERC LERC_DEFLATE LERC_ZSTD'.split())
    options = {'COMPRESS': 'JPEG' if kind == 'Byte' and chance(0.05) else compression}
    options['ENDIANNESS'] = pick.choice(['LITTLE', 'LITTLE', 'BIG'])
    options['INTERLEAVE'] = pick.choice(['PIXEL', 'BAND'])
    options['BIGTIFF'] = pick.choice(['NO', 'NO', 'YES'])
    options['SPARSE_OK'] = pick.choice(['NO', 'YES'])
    if kind in ('Byte', 'UInt16', 'UInt32', 'Float32') and chance(0.25):
        bits = options['NBITS'] = 16 if is_float else pick.randint(1 if bits == 8 else bits // 2 + 1, bits - 1)
    elif compression in ('LZW', 'DEFLATE', 'ZSTD'):
        options['PREDICTOR'] = pick.choice([1, 2, 3] if is_float else [1, 2])
    if chance(0.4):
        options.update(TILED='YES', BLOCKXSIZE=pick.choice([16, 48]), BLOCKYSIZE=pick.choice([16, 32]))
    elif chance(0.6):
        options['BLOCKYSIZE'] = pick.choice([1, 7, 1000])
    bands = pick.choice([1, 1, 1, 2, 3, 4])
    has_alpha = bands in (2, 4) and chance(0.5)
    if has_alpha:
        options.update(ALPHA='YES', PHOTOMETRIC='RGB' if bands == 4 else 'MINISBLACK')
    columns, rows = (pick.randint(150, 400), pick.randint(150, 400)) if chance(0.05) else (pick.randint(1, 70), pick.randint(1, 50))

    listed = [f'{name}={value}' for name, value in options.items()]
    file = gdal.GetDriverByName('GTiff').Create(path, columns, rows, bands, gdal.GetDataTypeByName(kind), listed)
    system = osr.SpatialReference()
    system.SetFromUserInput(pick.choice(['EPSG:32612', 'EPSG:32612', 'EPSG:32612+5703']))
    file.SetSpatialRef(system)
    file.SetGeoTransform([4e5, 30, 0, 48e5, 0, -30])
    top = 2 ** min(bits - (kind.startswith('Int')), 40) - 1
    nodata = pick.choice([None, None, 0, 1] + ([-9999, float('nan'), -3.40282e38] if is_float and bits > 16 else []))
    for index in range(bands):
        band = file.GetRasterBand(index + 1)
        if is_float:
            values = noise.normal(100, 300, (rows, columns))
            values[noise.random((rows, columns)) < pick.choice([0, 0.1])] = numpy.nan
        else:
            values = noise.integers(-top if kind.startswith('Int') else 0, top + 1, (rows, columns)).astype(float)
        if chance(0.3):
            values = numpy.sort(values // 8, axis=1)
        if chance(0.5):
            is_short = nodata == -3.40282e38 and kind == 'Float32'
            values[: rows * 2 // 3, :50] = numpy.finfo('float32').min if is_short else nodata or 0
        if nodata is not None:
            band.SetNoDataValue(nodata)
        if chance(0.3):
            band.SetScale(pick.choice([0.1, 2.5]))
            band.SetOffset(pick.choice([0, -40]))
        if chance(0.2):
            band.SetMetadataItem(pick.choice(['SCALE', 'OFFSET']), '24000')
        band.WriteArray(values)
    if nodata is None and chance(0.25):
        file.CreateMaskBand(gdal.GMF_PER_DATASET)
        file.GetRasterBand(1).GetMaskBand().WriteArray(255 * (noise.random((rows, columns)) < 0.8))
    if chance(0.15):
        file.BuildOverviews('NEAREST', [2])
    return {'kind': kind, **options, 'band': pick.randint(1, bands - has_alpha), 'nodata': str(nodata), 'bands': bands}


def record(path, number):
    file = gdal.Open(path)
    band = file.GetRasterBand(number)
    values = band.ReadAsArray().astype(float) * (band.GetScale() or 1) + (band.GetOffset() or 0)
    values[(band.GetMaskBand().ReadAsArray() == 0) | ~numpy.isfinite(values)] = numpy.nan
    values[::-1].tofile(path + '.f64')


written = []
for index in range(count):
    path = f'{folder}/{index}.tif'
    gdal.ErrorReset()
    try:
        case = write(path)
        record(path, case['band'])
    except Exception:
        continue  # GDAL does not take this mix of options.
    if gdal.GetLastErrorType() < gdal.CE_Failure:
        written.append({'path': path, **case})
json.dump(written, sys.stdout)
