/** The surface law of a PDE model on a landscape, whose sites give some of the model's symbols their values. */
import { invalid, type Warning } from '../../core/errors.js';
import { describeCell, type Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { uniformValue } from '../../core/resolve.js';
import type { FuelModel } from '../../models/spread/fuel-models.js';
import type { FuelSite, Landscape } from '../../models/spread/landscape.js';
import { seenFromAbove } from '../../models/spread/map-speed.js';
import type { ParametricLaw } from '../../models/spread/parametric-law.js';
import { type SurfaceFire, surfaceLaw } from '../../models/spread/surface-law.js';
import type { NormalSpeed } from '../../numerics/fronts/law.js';
import { spreadOver } from '../../numerics/fronts/problem.js';
import { load } from './plane/equations.js';
import type { LocalFronts } from './plane/local-fronts.js';
import { prefill } from './plane/prefill.js';
import { reviewFronts } from './plane/review.js';
import { PlaneSpeeds } from './plane/speeds.js';
import type { FrontSupply } from './plane/supply.js';

/** What a fuel fixes. */
export interface FuelValues {
  /** Of some of the model's symbols. */
  readonly values: Readonly<Record<string, number>>;
  /** That of the bed, times the share of its load that burns in the front, in m. */
  readonly depth: number;
}

export interface SiteModel {
  /** Its parameters are numbers or formulas. */
  readonly model: Model;
  /** The symbols that a site fixes, and their values there. */
  readonly symbols: readonly string[];
  valuesAt(site: FuelSite): number[];
  /** Those of them that differ from site to site within a fuel. */
  readonly smooth: readonly string[];
  ofFuel(fuel: FuelModel): FuelValues;
  /** Of the parameter `wind`. */
  readonly gustiness: number;
  /** Warnings about a sample of the sites that burnt. */
  review(sites: readonly FuelSite[]): readonly Warning[];
}

/** How many burnt cells are reviewed. */
const reviewedCells = 20;

export class PdeFire implements SurfaceFire {
  readonly speed: NormalSpeed;

  constructor(
    readonly site: FuelSite,
    readonly fronts: LocalFronts,
    private readonly depth: number,
  ) {
    const { gradient } = site;
    this.speed = (east, north) => {
      const [x, y] = seenFromAbove(gradient, east, north);
      return fronts.speed(east, north) * Math.sqrt(x * x + y * y);
    };
  }

  get headRate(): number {
    return this.fronts.speed(...this.fronts.head);
  }

  get heatPerArea(): number {
    return this.depth * this.fronts.steadyResult('heatRelease', ...this.fronts.head) || 0;
  }
}

function fireReader(
  landscape: Landscape,
  source: SiteModel,
  speeds: PlaneSpeeds,
  grid: Grid,
): (site: FuelSite) => PdeFire | null | undefined {
  const places = source.symbols
    .map((name, from) => ({ from, to: speeds.symbols.indexOf(name) }))
    .filter(({ to }) => to >= 0);
  const ofFuels = new Map<FuelModel, { values: Float64Array; depth: number }>();
  const valuesOf = (fuel: FuelModel): { values: Float64Array; depth: number } => {
    const { values: own, depth } = source.ofFuel(fuel);
    const values = Float64Array.from(speeds.symbols, (name) =>
      name === load.name ? 1 : (own[name] ?? uniformValue(source.model.equations, name)),
    );
    ofFuels.set(fuel, { values, depth });
    return { values, depth };
  };
  return (site) => {
    const local = source.valuesAt(site);
    if (local.some(Number.isNaN)) return landscape.hasSteadyFuel ? null : undefined;
    const { values, depth } = ofFuels.get(site.fuel) ?? valuesOf(site.fuel);
    for (const { from, to } of places) values[to] = local[from];
    const fronts = speeds.at(values, () => ` for ${site.fuel.name} in ${describeCell(grid, site.cell)}`);
    return fronts && new PdeFire(site, fronts, depth);
  };
}

export function siteLaw(
  landscape: Landscape,
  source: SiteModel,
  supply: FrontSupply,
  recipe: Parameters<typeof surfaceLaw>[2],
): ParametricLaw {
  const { label } = landscape;
  const { model, smooth, gustiness } = source;
  if (landscape.options.windLimit)
    throw invalid(`${label}: windLimit`, "false, since the limit is part of Rothermel's model", true);
  const variation = { zeros: [], smooth, gusty: gustiness > 0 ? ['wind'] : [] };
  const speeds = new PlaneSpeeds(label, model, variation, gustiness, supply);
  const law: ParametricLaw = surfaceLaw<PdeFire>(
    landscape,
    {
      spreadsAsFromPoint: true,
      on: (grid) => fireReader(landscape, source, speeds, grid),
      prepare: (grid, starts, until) =>
        prefill({ supply, spread: law.on(grid), model: () => model, variation }, grid, starts, until),
      review(fires) {
        const sample = spreadOver([...fires.keys()], reviewedCells).map((index) => fires[index]);
        const sites = sample.map(({ site }) => site);
        const places = sample.map(({ fronts }) => fronts);
        return [...source.review(sites), ...reviewFronts(label, places)];
      },
    },
    recipe,
  );
  return law;
}
