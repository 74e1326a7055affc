declare module 'shpjs' {
  /** A GeoJSON geometry, or `null`, for each record. */
  export function parseShp(shp: Uint8Array): unknown[];
  export function parseDbf(dbf: Uint8Array): Record<string, unknown>[];
}
