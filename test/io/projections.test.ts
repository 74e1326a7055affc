import { describe, expect, test } from 'vitest';
import { reisch2024, simulate } from 'wildfire-pde';
import { exponentialLaw, levelSetFront } from 'wildfire-pde/fronts';
import {
  encodeAsciiGrid,
  encodeGeoTiff,
  encodePrj,
  fromLonLat,
  readRaster,
  resample,
  toLonLat,
} from 'wildfire-pde/io';
import { expectRejection, expectWithin, warningCodes } from '../support.js';
import { rasterIn } from './support.js';

const centerOf = ({ grid }) => grid.origin.map((low, axis) => low + grid.size[axis] / 2);

describe('a projection that distorts', () => {
  // At 56° N, where its widths are 1.55 times the truth.
  const ease = () => rasterIn('EPSG:6933', [-11_097_000, 6_079_000], 100, [20, 20], (x) => x);
  // At 120° W, 39° N.
  const modis = () => rasterIn('+proj=sinu +R=6371007.181', [-10_371_000, 4_335_600], 100, [20, 20], () => 7);

  test('is stretched until a metre is a metre, if it has no shear', async () => {
    const map = await ease();
    expect(warningCodes(map)).toEqual(['distorted-map']);
    const [longitude, latitude] = toLonLat(map, centerOf(map));
    const [x, y] = fromLonLat(map, [longitude + 0.005, latitude + 0.005]).map(
      (value, axis) => value - centerOf(map)[axis],
    );
    // A degree at 56° is 62.39 km along the parallel and 111.34 km along the meridian.
    expectWithin(x, 0.005 * 62_390, 0.006);
    expectWithin(y, 0.005 * 111_340, 0.006);
  });

  test('is written in its own coordinates again', async () => {
    const map = await ease();
    expectWithin(Number(/xllcorner (\S+)/.exec(encodeAsciiGrid(map))[1]), -11_097_000, 1e-12);
    const copy = await readRaster(await encodeGeoTiff(map));
    for (const axis of [0, 1]) expectWithin(copy.grid.origin[axis], map.grid.origin[axis], 1e-12);
  });

  test('with a shear can be resampled, but no fire runs on it', async () => {
    const map = await modis();
    expect(warningCodes(map)).toEqual(['distorted-map']);
    const options = { grid: map.grid, ignition: { center: centerOf(map), radius: 200 }, until: 10 };
    const refusal = /grid is that of a map whose lengths differ by up to 8\d%.*gdalwarp/;
    await expectRejection(levelSetFront(exponentialLaw({ rate: 0.1 }), options), 'invalid-value', refusal);
    await expectRejection(simulate(reisch2024(), options), 'invalid-value', refusal);
    const utm = await rasterIn('EPSG:32611', [240_100, 4_320_900], 30, [2, 2], () => 0);
    expect([...resample(map, utm, { method: 'nearest' }).data]).toEqual([7, 7, 7, 7]);
  });

  test.each([
    ['the sinusoidal grid on its meridian', '+proj=sinu +R=6371007.181', [0, 4_335_600], []],
    ['Albers at the edge of the United States', 'EPSG:5070', [1_550_000, 350_000], []],
    [
      "Canada's Lambert in the Northwest Territories",
      'EPSG:3978',
      [-1_000_000, 1_700_000],
      ['distorted-map'],
    ],
  ])('is judged where the raster lies: %s', async (_, crs, origin, codes) => {
    const map = await rasterIn(crs, origin, 100, [5, 5], () => 1);
    expect([warningCodes(map), map.grid.origin]).toEqual([codes, origin]);
  });
});

describe('a system is known by', () => {
  const place = async (crs, point) => toLonLat(await rasterIn(crs, point, 30, [2, 2], () => 1), point);

  test.each([
    ['ESRI:102039', 'EPSG:5070'],
    ['EPSG:102003', '+proj=aea +lat_0=37.5 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=NAD83'],
    ['ESRI:102008', '+proj=aea +lat_0=40 +lon_0=-96 +lat_1=20 +lat_2=60 +datum=NAD83'],
    ['EPSG:26911+5703', 'EPSG:26911'],
    ['urn:ogc:def:crs,crs:EPSG::26911,crs:EPSG::5703', 'EPSG:26911'],
    ['EPSG:5972', 'EPSG:25832'],
    ['+proj=utm +zone=11 +datum=NAD83 +geoidgrids=g2012a_conus.gtx +vunits=m', 'EPSG:26911'],
  ])('%s', async (crs, same) => {
    const expected = await place(same, [400_000, 1_000_000]);
    expect(await place(crs, [400_000, 1_000_000])).toEqual(expected.map((angle) => expect.closeTo(angle, 7)));
  });
});

test('a compound system tells of heights in feet', async () => {
  const wkt = encodePrj((await rasterIn('EPSG:26911', [5e5, 4e6], 30, [1, 1], () => 1)).georeference);
  const vertical =
    'VERTCS["NAVD_1988",VDATUM["North_American_Vertical_Datum_1988"],UNIT["Foot_US",0.3048006096012192]]';
  for (const crs of ['EPSG:26911+6360', `${wkt},${vertical}`])
    expect(warningCodes(await rasterIn(crs, [5e5, 4e6], 30, [2, 2], () => 1))).toEqual(['heights-in-feet']);
});
