/** The places of `wildfire-pde spread`: where its fire starts, and what stops it. */
import { partsOf, type Warning, WildfireError } from '../core/errors.js';
import { describeExtent } from '../core/place.js';
import type { BurntPatch } from '../core/burnt-patch.js';
import { fromLonLat, isOnGrid } from '../io/coordinates/lon-lat.js';
import { naming } from '../io/files.js';
import { loadIgnition, loadShapes } from '../io/shapes/load.js';
import { alongLine } from '../io/shapes/place.js';
import { minuteNumber, timeOf } from '../models/weather/hour.js';
import { confine, type Confined, type Kindling } from '../numerics/fronts/confined-ignition.js';
import type { SpreadLaw } from '../numerics/fronts/law.js';
import { report, say } from './messages.js';
import type { LandscapeFiles } from './spread-landscape.js';
import { type Arguments, misuse, numberIn, numbersIn, timedIn } from './spread-options.js';
import { utcOffsetIn, type RunWeather } from './spread-weather.js';

/** One `--ignition`. */
export interface NamedIgnition {
  readonly name: string;
  readonly parts: readonly Kindling[];
}

function pointOn({ fuel, rasters }: LandscapeFiles, place: string): Promise<number[]> {
  const point = numbersIn('--ignition', place, '-113.03,43.40', [{}, {}]);
  const { offset, scale } = fuel.georeference;
  return naming('--ignition', () => {
    if (!rasters.isLocal) return fromLonLat(fuel, point);
    const center = point.map((value, axis) => (value - offset[axis]) / scale[axis]);
    if (isOnGrid(fuel.grid, center)) return center;
    throw new WildfireError(
      'invalid-value',
      `${place} is off the map, which has ${describeExtent(fuel.grid)}.`,
    );
  });
}

const kindlingOf = (patch: BurntPatch): Kindling => ({
  patches: [patch],
  corners: 'center' in patch ? [patch.center] : undefined,
});

/** The start with its zone, if that is known. */
function startInUtc(given: Arguments, weather?: RunWeather): string | undefined {
  const minute = minuteNumber(weather?.start ?? given.start);
  const offset = utcOffsetIn(given, weather);
  return minute === undefined || offset === undefined ? undefined : `${timeOf(minute - 60 * offset)}Z`;
}

async function loadParts(
  path: string,
  { fuel }: LandscapeFiles,
  radius: number,
  start?: string,
): Promise<Kindling[]> {
  const patches = await loadIgnition(path, fuel, { radius, start });
  const text = 'Pass --start and its --utc-offset, to light each at its own time.';
  const reworded = (warning: Warning): Warning =>
    partsOf(warning).remedy?.option === 'start'
      ? { ...warning, message: `${partsOf(warning).problem} ${text}` }
      : warning;
  report(path, patches.warnings.map(reworded));
  // A line has become discs and strips, which are kept to its side of a road as one.
  const shapes = patches.some((patch) => 'polygon' in patch) ? await loadShapes(path, fuel) : undefined;
  if (!shapes?.lines.length) return patches.map(kindlingOf);
  return [
    ...[...shapes.points.map((center) => ({ center, radius })), ...shapes.polygons].map(kindlingOf),
    ...shapes.lines.map((corners) => ({ patches: alongLine(corners, radius), corners })),
  ];
}

export async function loadIgnitions(
  given: Arguments,
  ground: LandscapeFiles,
  until: number,
  weather?: RunWeather,
): Promise<NamedIgnition[]> {
  if (!given.ignition) throw misuse('Say where the fire starts, with --ignition LON,LAT or --ignition FILE.');
  const radius =
    numberIn('--radius', given.radius || undefined, '50', { positive: true }) ??
    Math.max(...ground.fuel.grid.spacing);
  const ignitions = given.ignition.map(async (entry) => {
    const [place, delay] = timedIn('--ignition', entry);
    if (delay >= until) throw misuse(`--ignition ${entry} comes after the end of the run.`);
    const parts = /^[-+\d.,\s]+$/.test(place)
      ? [kindlingOf({ center: await pointOn(ground, place), radius })]
      : await loadParts(place, ground, radius, startInUtc(given, weather));
    const delayed = (patch: BurntPatch): BurntPatch =>
      delay > 0 ? { ...patch, time: Math.max(delay, patch.time ?? 0) } : patch;
    const timely = parts.filter(({ patches }) => (patches[0].time ?? 0) < until);
    if (timely.length === 0) throw misuse(`All of --ignition ${entry} comes after the end of the run.`);
    if (timely.length < parts.length)
      say(
        'Ignition',
        `${parts.length - timely.length} detections in ${place} come after the end of the run.`,
      );
    return { name: place, parts: timely.map((part) => ({ ...part, patches: part.patches.map(delayed) })) };
  });
  return Promise.all(ignitions);
}

export const nothingBurnt = ({ path }: LandscapeFiles): WildfireError =>
  new WildfireError(
    'invalid-value',
    `Nothing burnt. Check that the ignition lies in fuel on ${path}, and that the fuel is dry enough.`,
  );

/** The patches to light under a law. None reaches across ground that cannot burn. */
export function patchesOf(
  ignitions: readonly NamedIgnition[],
  law: SpreadLaw,
  ground: LandscapeFiles,
): BurntPatch[] {
  const { fuel } = ground;
  const spread = law.on(fuel.grid);
  const burns = (cell: number): boolean => spread(cell, 0) !== null;
  const patches = ignitions.flatMap(({ name, parts }) => {
    const confined = parts.map((part) => confine(part, fuel.grid, burns));
    const subject = (change: Confined['change']): string | undefined => {
      const count = confined.filter((part) => part.change === change).length;
      if (count === 0) return undefined;
      return parts.length > 1
        ? `The ignition ${name}, in ${count} of its ${parts.length} parts,`
        : `The ignition ${name}`;
    };
    const warn = (change: Confined['change'], predicate: string): void =>
      report(
        '',
        subject(change) ? [{ code: 'no-ignition', message: `${subject(change)} ${predicate}` }] : [],
      );
    warn('lost', 'lies where nothing can burn, and lights no fire there.');
    warn('moved', 'lies where nothing can burn. It lights the nearest fuel beside it.');
    if (subject('cut'))
      say('Ignition', subject('cut'), 'is kept to its own side of the unburnable ground beside it.');
    return confined.flatMap((part) => part.patches);
  });
  if (patches.length > 0) return patches;
  throw nothingBurnt(ground);
}

/** The lines and the outlines in the files of `--barrier`. */
export async function loadBarriers(
  { barrier: paths }: Arguments,
  { fuel }: LandscapeFiles,
): Promise<(readonly (readonly number[])[])[] | undefined> {
  if (!paths) return undefined;
  const barriers = [];
  for (const path of paths) {
    const { points, lines, polygons, warnings } = await loadShapes(path, fuel);
    const rings = polygons
      .flatMap(({ polygon, holes = [] }) => [polygon, ...holes])
      .map((ring) => [...ring, ring[0]]);
    if (lines.length + rings.length === 0)
      throw new WildfireError(
        'invalid-file',
        `${path} holds only points, and a --barrier needs lines or polygons.`,
      );
    report(path, warnings);
    say(
      'Barriers',
      `${path} has ${lines.length} lines and ${rings.length} outlines.`,
      points.length > 0 && `Ignored: ${points.length} points.`,
    );
    barriers.push(...lines, ...rings);
  }
  return barriers;
}
