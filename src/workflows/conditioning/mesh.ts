import { checkInteger, checkNumbers, checkOptions } from '../../core/checks.js';
import { stefanBoltzmann } from '../../core/constants.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import { Obstacles } from '../../models/fuel/diurnal/obstacles.js';
import { dot, type Facet, minus } from '../../models/fuel/diurnal/polygons.js';
import { towardsSun } from '../../models/fuel/diurnal/sun.js';
import { checkFacet, checkPoint } from '../../models/fuel/diurnal/view-factor.js';
import { fromLand, Timeline } from '../../models/fuel/diurnal/weather.js';
import { type Conditioned, conditioningNames, type ConditioningOptions } from './conditioning.js';
import { checkCover, type Cover, type Surface } from './cover.js';
import type { SunlitScene } from './days.js';
import { Enclosure } from './enclosure.js';
import { condition, type Conditioning } from './run.js';

/** Options of {@link conditionMesh}. */
export interface ConditionMeshOptions extends ConditioningOptions {
  /** Each `[east, north, up]`, in m. */
  readonly vertices: readonly (readonly number[])[];
  /** Each three places in `vertices`, counter-clockwise as seen from the air. At most 5000. */
  readonly triangles: readonly (readonly number[])[];
  /** One for all triangles, or one for each. Triangles that are alike should share the object. */
  readonly surface?: Surface | readonly Surface[];
  /** Places in `triangles`, whose course to keep in `history.probes`. */
  readonly probes?: readonly number[];
}

const label = 'conditionMesh';
/** Memory and time grow with the square of their number. */
const mostTriangles = 5000;
/** Of the land beyond the mesh: the soil of the paper's Table 11. */
const landAlbedo = 0.2;

function facetsOf({ vertices, triangles }: ConditionMeshOptions): Facet[] {
  if (!(vertices instanceof Array) || vertices.length < 3)
    throw invalid(`${label}: vertices`, 'an array of [east, north, up]', vertices);
  if (!(triangles instanceof Array) || triangles.length === 0)
    throw invalid(`${label}: triangles`, 'an array of [a, b, c]', triangles);
  if (triangles.length > mostTriangles)
    throw new WildfireError(
      'too-large',
      `${label}: ${triangles.length} triangles are above the limit of ${mostTriangles}. Use conditionFuel for a terrain.`,
    );
  const points = Array.from(vertices, (vertex, index) => checkPoint(`${label}: vertices[${index}]`, vertex));
  return Array.from(triangles, (triangle, index) => {
    const name = `${label}: triangles[${index}]`;
    if (checkNumbers(name, triangle).length !== 3) throw invalid(name, 'three places in vertices', triangle);
    // Counted from one corner, since coordinates on a map have few digits to spare.
    return checkFacet(
      name,
      triangle.map((vertex) =>
        minus(points[checkInteger(`Each of ${name}`, vertex, 0, points.length - 1)], points[0]),
      ),
    );
  });
}

function coversOf(
  surface: ConditionMeshOptions['surface'],
  count: number,
): Pick<SunlitScene, 'covers' | 'coverOf'> {
  if (!(surface instanceof Array))
    return { covers: [checkCover(`${label}: surface`, surface)], coverOf: new Int16Array(count) };
  if (surface.length !== count)
    throw invalid(`${label}: surface`, `one surface, or one for each of the ${count} triangles`, surface);
  const distinct = [...new Set(surface)];
  return {
    covers: distinct.map((each) => checkCover(`${label}: surface[${surface.indexOf(each)}]`, each)),
    coverOf: Int16Array.from(surface, (each) => distinct.indexOf(each)),
  };
}

function warningsOf(facets: readonly Facet[], filled: Float64Array, skyView: Float64Array): Warning[] {
  const warnings: Warning[] = [];
  const worst = filled.findIndex((share) => share > 1.1);
  if (worst >= 0) {
    const message = `The view factors of triangle ${worst} add up to ${brief(filled[worst], 3)}, since some triangles are partly hidden. Use smaller ones.`;
    warnings.push({ code: 'coarse-grid', message });
  }
  if (facets.every(({ normal }) => normal[2] < -0.01) || skyView.every((share) => share < 0.01))
    warnings.push({
      code: 'suspicious-mesh',
      message:
        'No triangle faces the open sky. Their corners must run counter-clockwise as seen from the air.',
    });
  return warnings;
}

/** A scene whose view factors are yet to be found, and the work that finds them. */
interface MeshScene {
  readonly scene: SunlitScene;
  readonly preparation: NonNullable<Conditioning<unknown>['preparation']>;
  /** The work adds to them. */
  readonly warnings: readonly Warning[];
}

function sceneOf(facets: readonly Facet[], surface: ConditionMeshOptions['surface']): MeshScene {
  const { covers, coverOf } = coversOf(surface, facets.length);
  const obstacles = new Obstacles(facets);
  const enclosure = new Enclosure(facets, obstacles);
  const each = (value: (facet: Facet, cover: Cover, patch: number) => number): Float64Array =>
    Float64Array.from(facets, (facet, patch) => value(facet, covers[coverOf[patch]], patch));
  const open = new Float64Array(facets.length);
  const skyView = new Float64Array(facets.length);
  const albedo = each((_, cover) => cover.albedo);
  const reflectivity = each((_, cover) => 1 - cover.emissivity);
  const dark = each(() => 0);
  const exposure = (patch: number, way: readonly number[]): number => {
    const facing = dot(facets[patch].normal, way);
    return facing > 0 && !obstacles.block(facets[patch].middle, way, Infinity, patch) ? facing : 0;
  };
  const scene: SunlitScene = {
    covers,
    coverOf,
    skyView,
    bearingDegrees: 0,
    area: each(({ area }) => area),
    normal: [0, 1, 2].map((axis) => each(({ normal }) => normal[axis])),
    rainShare: dark.map((_, patch) => exposure(patch, [0, 0, 1])),
    describe: (patch) => `triangle ${patch}`,
    irradiate(sky, surfaces, sunshine, thermal) {
      const sun = towardsSun(sky.sun);
      const { reflected, radiated } = fromLand(sky, sun[2], landAlbedo);
      const diffuse = (above: number, below: number): Float64Array =>
        skyView.map((share, patch) => share * above + (open[patch] - share) * below);
      const first = diffuse(sky.diffuse, reflected).map(
        (flux, patch) => flux + (sky.direct && sky.direct * exposure(patch, sun)),
      );
      if (first.every((flux) => flux === 0)) sunshine.fill(0);
      else enclosure.settle(first, dark, albedo, sunshine);
      const emitted = surfaces.map(
        (temperature, patch) => (1 - reflectivity[patch]) * stefanBoltzmann * temperature ** 4,
      );
      enclosure.settle(diffuse(sky.longwave, radiated), emitted, reflectivity, thermal);
    },
  };
  const warnings: Warning[] = [];
  let linked = 0;
  function* findViewFactors(): Steps<void> {
    for (; linked < facets.length; linked++) yield enclosure.link(linked);
    const filled = enclosure.close();
    open.set(filled.map((share) => Math.max(0, 1 - share)));
    skyView.set(each(({ normal }, _, patch) => Math.min(open[patch], (1 + normal[2]) / 2)));
    warnings.push(...warningsOf(facets, filled, skyView));
  }
  const preparation = { work: findViewFactors(), fraction: () => (linked / facets.length) ** 2 };
  return { scene, preparation, warnings };
}

/**
 * As {@link conditionFuel}, for a mesh of triangles that shade each other and exchange radiation, such as a house with the
 * litter around it. Each result has a value for each triangle.
 */
export async function conditionMesh(options: ConditionMeshOptions): Promise<Conditioned<Float64Array>> {
  checkOptions(label, options, [...conditioningNames, 'vertices', 'triangles', 'surface', 'probes']);
  const timeline = new Timeline(label, options.weather, options);
  const facets = facetsOf(options);
  const { scene, preparation, warnings } = sceneOf(facets, options.surface);
  const probes = checkNumbers(`${label}: probes`, options.probes ?? []).map((probe) =>
    checkInteger(`Each of ${label}: probes`, probe, 0, facets.length - 1),
  );
  const result = await condition(
    { label, timeline, scene, probes, wrap: (values) => values, preparation },
    options,
  );
  return { ...result, warnings: [...warnings, ...result.warnings] };
}
