/** The common map projections, as PROJ, GeoTIFF and well-known text name them and their parameters. */

export interface ProjectionMethod {
  readonly proj: string;
  /** The value of `ProjCoordTransGeoKey`. */
  readonly code: number;
  readonly wkt: string;
  /** From PROJ's names to those of well-known text. The false easting and northing go without saying. */
  readonly parameters: Readonly<Record<string, string>>;
}

const origin = { lat_0: 'latitude_of_origin', lon_0: 'central_meridian' };
const center = { lat_0: 'latitude_of_center', lon_0: 'longitude_of_center' };
const parallels = { lat_1: 'standard_parallel_1', lat_2: 'standard_parallel_2' };
const scaled = { ...origin, k: 'scale_factor' };
const cylinder = { lat_ts: 'standard_parallel_1', lon_0: 'central_meridian' };
const oblique = {
  lat_0: 'latitude_of_center',
  lonc: 'longitude_of_center',
  alpha: 'azimuth',
  gamma: 'rectified_grid_angle',
  k: 'scale_factor',
};

export const methods: readonly ProjectionMethod[] = [
  { proj: 'tmerc', code: 1, wkt: 'Transverse_Mercator', parameters: scaled },
  { proj: 'omerc +no_uoff', code: 3, wkt: 'Hotine_Oblique_Mercator', parameters: oblique },
  { proj: 'omerc', code: 9815, wkt: 'Hotine_Oblique_Mercator_Azimuth_Center', parameters: oblique },
  {
    proj: 'merc',
    code: 7,
    wkt: 'Mercator_1SP',
    parameters: { lon_0: 'central_meridian', k: 'scale_factor' },
  },
  { proj: 'merc', code: 7, wkt: 'Mercator_2SP', parameters: cylinder },
  { proj: 'lcc', code: 8, wkt: 'Lambert_Conformal_Conic_2SP', parameters: { ...parallels, ...origin } },
  { proj: 'lcc', code: 9, wkt: 'Lambert_Conformal_Conic_1SP', parameters: scaled },
  { proj: 'laea', code: 10, wkt: 'Lambert_Azimuthal_Equal_Area', parameters: center },
  { proj: 'aea', code: 11, wkt: 'Albers_Conic_Equal_Area', parameters: { ...parallels, ...center } },
  { proj: 'aeqd', code: 12, wkt: 'Azimuthal_Equidistant', parameters: center },
  { proj: 'eqdc', code: 13, wkt: 'Equidistant_Conic', parameters: { ...parallels, ...center } },
  { proj: 'stere', code: 14, wkt: 'Stereographic', parameters: scaled },
  { proj: 'sterea', code: 16, wkt: 'Oblique_Stereographic', parameters: scaled },
  { proj: 'cass', code: 18, wkt: 'Cassini_Soldner', parameters: origin },
  { proj: 'poly', code: 22, wkt: 'Polyconic', parameters: origin },
  { proj: 'sinu', code: 24, wkt: 'Sinusoidal', parameters: { lon_0: 'longitude_of_center' } },
  { proj: 'nzmg', code: 26, wkt: 'New_Zealand_Map_Grid', parameters: origin },
  { proj: 'cea', code: 28, wkt: 'Cylindrical_Equal_Area', parameters: cylinder },
];

/** The first method that has a place for each of the parameters. */
export function methodFor(
  names: readonly string[],
  matches: (method: ProjectionMethod) => boolean,
): ProjectionMethod | undefined {
  return methods.find((method) => matches(method) && names.every((name) => name in method.parameters));
}
