// Files that are built here. test/integration/gdal-shapes.test.ts has GDAL write others.
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { encodePrj, fromLonLat, loadIgnition, loadShapes, toLonLat } from 'wildfire-pde/io';
import { expectRejection, warningCodes } from '../support.js';
import { rasterIn } from './support.js';

const corner = [500_000, 4_500_000];
const map = await rasterIn('EPSG:32611', corner, 100, [10, 10], () => 1);
const onMap = ([x, y]) => [corner[0] + x, corner[1] + y];
const lonLat = (place) => toLonLat(map, onMap(place));
const near = (places) => places.map((place) => onMap(place).map((value) => expect.closeTo(value, 2)));

/** Clockwise, as a shapefile's outlines are. */
const box = (west, south, east, north) => [
  [west, south],
  [west, north],
  [east, north],
  [east, south],
  [west, south],
];

/** Each record is a list of parts. Type 3 is lines and 5 is polygons. */
function shapefile(type, records, place = onMap) {
  const bodies = records.map((parts, index) => {
    const points = parts.flat().map(place);
    const body = Buffer.alloc(52 + 4 * parts.length + 16 * points.length);
    body.writeInt32BE(index + 1, 0);
    body.writeInt32BE((body.length - 8) / 2, 4);
    body.writeInt32LE(type, 8);
    body.writeInt32LE(parts.length, 44);
    body.writeInt32LE(points.length, 48);
    parts.forEach((_, part) => body.writeInt32LE(parts.slice(0, part).flat().length, 52 + 4 * part));
    points.flat().forEach((value, at) => body.writeDoubleLE(value, 52 + 4 * parts.length + 8 * at));
    return body;
  });
  const file = Buffer.concat([Buffer.alloc(100), ...bodies]);
  file.writeInt32BE(9994, 0);
  file.writeInt32BE(file.length / 2, 24);
  file.writeInt32LE(type, 32);
  return file;
}

/** One numeric field. A negative value stands for a row that is deleted. */
function dbf(name, values) {
  const head = Buffer.alloc(65);
  head.writeUInt32LE(values.length, 4);
  head.writeUInt16LE(65, 8);
  head.writeUInt16LE(9, 10);
  head.write(name, 32);
  head.write('N', 43);
  head[48] = 8;
  head[64] = 13;
  const rows = values.map((value) => (value < 0 ? '*' : ' ') + String(value).padStart(8));
  return Buffer.concat([head, Buffer.from(rows.join(''))]);
}

describe('a shapefile', () => {
  const square = box(100, 100, 300, 300);

  test("without a .prj is in the map's coordinates, or else in degrees", async () => {
    for (const place of [onMap, lonLat])
      expect(await loadIgnition(shapefile(5, [[square]], place), map)).toEqual([{ polygon: near(square) }]);
  });

  test('lies on a map that has no system', async () => {
    const local = await rasterIn(undefined, corner, 100, [10, 10], () => 1);
    expect((await loadShapes(shapefile(3, [[square]]), local)).lines).toEqual([near(square)]);
  });

  test('in an archive brings its system and its fields, but not its deleted rows', async () => {
    const wide = await rasterIn('EPSG:32612', [-100_000, 4_400_000], 100_000, [3, 3], () => 1);
    const archive = zipSync({
      'fire/Start.SHP': shapefile(5, [[square], [box(0, 0, 50, 50)]], (place) =>
        fromLonLat(wide, lonLat(place)),
      ),
      'fire/start.prj': Buffer.from(encodePrj(wide.georeference)),
      'fire/start.dbf': dbf('DELAY', [600, -1]),
      '__MACOSX/fire/._Start.SHP': Buffer.alloc(10),
    });
    expect(await loadIgnition(archive, map, { timeProperty: 'delay' })).toEqual([
      { polygon: near(square), time: 600 },
    ]);
  });

  test('gives each hole to the ring that holds it, and an island in a hole burns', async () => {
    // The hole lies within the bounding box of the bent part, which is the smaller, but belongs to the other.
    const bent = [
      [0, 0],
      [0, 500],
      [20, 500],
      [20, 20],
      [500, 20],
      [500, 0],
      [0, 0],
    ];
    const outline = box(100, 100, 900, 900);
    const hole = box(200, 200, 400, 400).toReversed();
    const island = box(250, 250, 300, 300);
    for (const turn of [(ring) => ring, (ring) => ring.toReversed()]) {
      const { polygons } = await loadShapes(shapefile(5, [[island, hole, bent, outline].map(turn)]), map);
      expect(polygons).toEqual([
        { polygon: near(turn(outline)), holes: [near(turn(hole))] },
        { polygon: near(turn(bent)) },
        { polygon: near(turn(island)) },
      ]);
    }
  });

  test('of roads may reach beyond the map, but an ignition may not', async () => {
    const roads = shapefile(3, [
      [
        [
          [-500, 500],
          [1500, 500],
        ],
      ],
      [
        [
          [5000, 0],
          [5000, 900],
        ],
      ],
    ]);
    expect((await loadShapes(roads, map)).lines).toHaveLength(1);
    await expectRejection(
      loadIgnition(roads, map),
      'invalid-value',
      /record 2 is \[505000, 4500000\].*off the map/,
    );
  });

  test.each([
    [shapefile(5, [[square], [square]]).subarray(0, -8), /truncated/],
    [shapefile(31, [[square]]), /type 31/],
    [shapefile(5, []), /holds no point/],
    [zipSync({ 'a.shp': shapefile(5, []), 'b.shp': shapefile(5, []) }), /several shapefiles: a.shp, b.shp/],
    [
      zipSync({ 'a.shp': shapefile(5, [[square]]), 'a.dbf': dbf('ID', [1, 2]) }),
      /\.dbf file does not have a row/,
    ],
    [zipSync({ 'a.shp': shapefile(5, [[square]]) }).subarray(0, 60), /archive is damaged/],
  ])('is refused with the reason (%#)', (file, message) =>
    expectRejection(loadIgnition(file, map), 'invalid-file', message),
  );
});

describe('KML', () => {
  const coordinates = (places, comma = ',') =>
    `<coordinates>\n${places.map((place) => [...lonLat(place), 0].join(comma)).join(' ')}\n</coordinates>`;
  const ring = (side, places) =>
    `<${side}BoundaryIs><LinearRing>${coordinates(places)}</LinearRing></${side}BoundaryIs>`;
  const outline = box(100, 100, 900, 900);
  const hole = box(200, 200, 300, 300);
  const road = [
    [0, 50],
    [700, 80],
  ];
  const text = `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<GroundOverlay><LatLonBox><north>41</north><south>40</south><east>-116</east><west>-118</west></LatLonBox></GroundOverlay>
<Placemark><name>Fire</name><description><![CDATA[<b>Lit<br>at noon]]></description>
<Polygon>${ring('outer', outline)}${ring('inner', hole)}</Polygon></Placemark>
<Placemark><MultiGeometry><Point>${coordinates([[40, 60]])}</Point>
<LineString>${coordinates(road, ', ')}</LineString></MultiGeometry></Placemark>
</Folder></Document></kml>`;

  test.each([
    ['as it is', Buffer.from(text)],
    ['in a KMZ file', zipSync({ 'doc.kml': Buffer.from(text), 'files/icon.png': Buffer.alloc(9) })],
    ['with a prefix on each tag', Buffer.from(text.replace(/<(\/?)(?=[a-zA-Z]{3})/g, '<$1kml:'))],
  ])('gives its places, and not its pictures, %s', async (_, file) =>
    expect(await loadShapes(file, map)).toEqual({
      points: near([[40, 60]]),
      lines: [near(road)],
      polygons: [{ polygon: near(outline), holes: [near(hole)] }],
      warnings: [],
    }),
  );

  test.each([
    [text.slice(0, -30), /breaks off in line/],
    [text.replace('-116.', '-116,'), /coordinates from line 5/],
    ['<kml><NetworkLink><Link><href>fires.kml</href></Link></NetworkLink></kml>', /only links/],
  ])('is refused with the reason (%#)', (faulty, message) =>
    expectRejection(loadIgnition(Buffer.from(faulty), map), 'invalid-file', message),
  );
});

describe("FIRMS's detections", () => {
  const row = (place, date, time, type = 0) => `${lonLat(place).toReversed()},${date},${time},n,${type}`;
  const file = (...rows) =>
    Buffer.from(['latitude,longitude,acq_date,acq_time,confidence,type', ...rows].join('\n'));
  const passes = file(
    row([100, 200], '2024-08-02', 945),
    row([90_000, 0], '2024-08-02', 945),
    row([500, 600], '2024-08-02', 2030),
  );
  const [first, second] = near([
    [100, 200],
    [500, 600],
  ]);

  test('light at their own times, and those elsewhere are left out', async () => {
    const patches = await loadIgnition(passes, map, { start: '2024-08-02T12:00-07:00' });
    expect(patches).toEqual([
      { center: first, radius: 100 },
      { center: second, radius: 100, time: 5400 },
    ]);
    expect(patches.warnings).toEqual([]);
  });

  test('draw a warning if several passes are lit at once, or one is no fire', async () => {
    expect((await loadIgnition(passes, map)).warnings[0].message).toMatch(
      /2024-08-02T09:45 to 2024-08-02T20:30 UTC/,
    );
    expect(warningCodes(await loadIgnition(file(row([1, 1], '2024-08-02', 945, 2)), map))).toEqual([
      'suspicious-file',
    ]);
  });

  test('are refused with their row', async () => {
    await expectRejection(
      loadIgnition(file('#VALUE!,-117,2024-08-02,945'), map),
      'invalid-file',
      /row 2, column 1 \(latitude\)/,
    );
    const start = '2024-08-02T12:00Z';
    await expectRejection(
      loadIgnition(file(row([1, 1], '8/2/24', 945)), map, { start }),
      'invalid-file',
      /row 2 has the acq_date/,
    );
    await expectRejection(
      loadIgnition(passes, map, { start: '2024-08-02T12:00' }),
      'invalid-value',
      /with its zone/,
    );
  });
});
