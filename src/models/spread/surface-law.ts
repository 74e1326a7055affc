/** Makes a law of any model of surface fire, by adding the crowns, spotting, burn periods and barriers of its landscape. */
import { brief, type Warning } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { type NormalSpeed, type SpotSource, type SpreadLaw, standstill } from '../../numerics/fronts/law.js';
import {
  activeEllipse,
  crownFraction,
  type Crowns,
  crownsOver,
  flameLengthWithCrowns,
} from './crown-fire.js';
import { limited } from './fire-limits.js';
import type { FuelSite, Landscape, RothermelLawOptions } from './landscape.js';
import { normalSpeed, seenFromAbove } from './map-speed.js';
import { type LawRecipe, ParametricLaw } from './parametric-law.js';
import { calmFire, type FireEllipse } from './rothermel.js';
import { spotSource } from './spotting.js';

/** The fire on the ground of one site. */
export interface SurfaceFire {
  /** On the map. */
  readonly speed: NormalSpeed;
  /** In the fastest direction, along the ground, in m/s. */
  readonly headRate: number;
  /** The fireline intensity over the rate along the ground, in J/m². */
  readonly heatPerArea: number;
}

export interface SurfaceModel<Fire extends SurfaceFire> {
  /** It gives `null` for a site that can never burn, and `undefined` for one that cannot at that time. */
  on(grid: Grid): (site: FuelSite) => Fire | null | undefined;
  /** Warnings about a sample of the fires of a run. */
  review?(fires: readonly Fire[]): Warning[];
  prepare?: SpreadLaw['prepare'];
  readonly spreadsAsFromPoint?: boolean;
}

/** The whole fire of one site. */
export interface LocalFire<Fire extends SurfaceFire = SurfaceFire> {
  readonly site: FuelSite;
  readonly surface: Fire;
  readonly crowns?: Crowns;
  /** Of the fire in the crowns, if they carry one. */
  readonly active?: FireEllipse;
  readonly speed: NormalSpeed;
}

/** `null` where the cell can never burn, and `undefined` where it cannot at that time. */
export type FireReader<Fire extends SurfaceFire = SurfaceFire> = (
  cell: number,
  time: number,
) => LocalFire<Fire> | null | undefined;

/** The names that `set` takes of a surface law. */
export type SurfaceParameter =
  | Exclude<keyof RothermelLawOptions, 'moisture'>
  | keyof RothermelLawOptions['moisture']
  | 'wind.x'
  | 'wind.y';

function fireReader<Fire extends SurfaceFire>(
  landscape: Landscape,
  model: SurfaceModel<Fire>,
  grid: Grid,
): FireReader<Fire> {
  const { crownFuel } = landscape;
  const { foliarMoisture = 1 } = landscape.options;
  const sites = landscape.on(grid);
  const surfaceAt = model.on(grid);
  return (cell, time) => {
    const site = sites.at(cell, time);
    if (!site) return site;
    const surface = surfaceAt(site);
    if (!surface) return surface;
    const crowns = site.stand && crownsOver(site.stand, foliarMoisture, surface.heatPerArea);
    const active =
      crowns && surface.headRate > crowns.torchingRate
        ? activeEllipse(
            crowns,
            surface.headRate,
            calmFire(crownFuel, sites.moistureOf(crownFuel, site)),
            site,
          )
        : undefined;
    if (!active) return { site, surface, crowns, active, speed: surface.speed };
    const inCrowns = normalSpeed(active, site.gradient);
    const speed: NormalSpeed = (east, north) => Math.max(surface.speed(east, north), inCrowns(east, north));
    return { site, surface, crowns, active, speed };
  };
}

/** How a fire burns in one direction. */
export interface Burning {
  /** Along the ground, in m/s. */
  readonly rate: number;
  /** In W/m. */
  readonly intensity: number;
  /** In m. */
  readonly flameLength: number;
  /** 1 on the surface, 2 where trees torch, and 3 in an active crown fire. */
  readonly type: 1 | 2 | 3;
}

/** Along a normal at an angle from east towards north, or without one at the head. */
export function burningOf({ site, surface, crowns, active, speed }: LocalFire, angle?: number): Burning {
  let rate = (active ?? surface).headRate;
  if (angle !== undefined) {
    const east = Math.cos(angle);
    const north = Math.sin(angle);
    rate = speed(east, north) / Math.hypot(...seenFromAbove(site.gradient, east, north));
  }
  const fraction = crowns ? crownFraction(crowns, rate) : 0;
  const intensity = (surface.heatPerArea + fraction * (crowns?.heatPerArea ?? 0)) * rate;
  const type = fraction === 0 ? 1 : rate < crowns!.activeRate ? 2 : 3;
  return { rate, intensity, flameLength: flameLengthWithCrowns(intensity, fraction), type };
}

/** A count among a sample of a run's cells, for a message. */
export const shareOfFire = (count: number, all: number): string =>
  `${brief((100 * count) / all, 2)}% of the burnt area`;

function crownWarnings(fires: readonly LocalFire[]): Warning[] {
  const count = fires.filter(({ active }) => active).length;
  if (count === 0) return [];
  const message =
    `On ${shareOfFire(count, fires.length)} the crowns could carry the fire's head. ` +
    'Real crown fires often run two or three times as fast as this model of them.';
  return [{ code: 'crown-fire', message }];
}

const readers = new WeakMap<object, (grid: Grid) => FireReader>();

/** The fires of a law that {@link surfaceLaw} made. */
export function firesOf(law: SpreadLaw): ((grid: Grid) => FireReader) | undefined {
  return readers.get(law);
}

export function surfaceLaw<Fire extends SurfaceFire>(
  landscape: Landscape,
  model: SurfaceModel<Fire>,
  recipe: Pick<LawRecipe, 'rebuild'> & Partial<LawRecipe>,
): ParametricLaw {
  const { label, parameters, options } = landscape;
  const firesOn = (grid: Grid): FireReader<Fire> => fireReader(landscape, model, grid);
  const unlimited: SpreadLaw = {
    ...landscape.timing,
    ...(model.prepare && { prepare: model.prepare }),
    ...(model.spreadsAsFromPoint && { spreadsAsFromPoint: true }),
    on(grid) {
      const fireIn = firesOn(grid);
      return (cell, time) => {
        const fire = fireIn(cell, time);
        return fire === undefined ? standstill : fire && fire.speed;
      };
    },
    review(grid, passed) {
      const fireIn = firesOn(grid);
      const fires = passed.flatMap(({ cell, time }) => fireIn(cell, time) ?? []);
      return [...(model.review?.(fires.map(({ surface }) => surface)) ?? []), ...crownWarnings(fires)];
    },
  };
  const spotsOn = (grid: Grid): SpotSource => {
    const fireIn = firesOn(grid);
    return spotSource(options, grid, (cell, time, normal) => {
      const fire = fireIn(cell, time);
      return fire ? { intensity: burningOf(fire, normal).intensity, wind: fire.site.openWind } : undefined;
    });
  };
  const whole = { ...limited(label, unlimited, options), ...(options.spotsPerHectare ? { spotsOn } : {}) };
  const law = new ParametricLaw(whole, {
    name: label,
    parameters,
    vectors: ['wind'],
    ...recipe,
  });
  readers.set(law, firesOn);
  return law;
}
