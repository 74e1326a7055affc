/** The columns of sunshine and cloud. */
import { inRange } from '../../core/checks.js';
import { radiationRanges } from '../../models/fuel/diurnal/weather.js';
import { parseDecimal } from '../text.js';
import type { WeatherTable } from './header.js';
import { columnHeaded } from './site.js';
import { cellOf, type Column, type Row, simplify } from './table.js';

export type Radiation = keyof typeof radiationRanges;

/** Simplified headings. */
const radiationHeadings: Record<Radiation, string> = {
  direct: 'dni|directnormal(irradiance)?',
  diffuse: 'dhi|diffuse(horizontal)?(irradiance|radiation)?',
  global: 'ghi|global(horizontal)?(irradiance|radiation)?|(solar|shortwave)(radiation|irradiance)?|solrad',
  longwave: '(downwelling|downward)?longwave(radiation)?|lwdown',
};

export const radiationKinds = Object.keys(radiationHeadings) as Radiation[];

export const radiationHeading = (kind: Radiation): RegExp =>
  new RegExp(`^(${radiationHeadings[kind]})(instant|set1)?(wm2?)?$`);

/** In W/m². A pyranometer reads a little below zero at night. */
const nightOffset = -20;

/** In W/m², if the cell holds a possible value. */
export function radiationIn(row: Row, kind: Radiation, column: Column): number | undefined {
  const { minimum, maximum } = radiationRanges[kind];
  const value = parseDecimal(cellOf(row, column));
  return inRange(value, { minimum: minimum || nightOffset, maximum }) ? Math.max(0, value) : undefined;
}

export function cloudIn(row: Row, column: Column): number | undefined {
  const value = parseDecimal(cellOf(row, column).replace(/\s?%$/, ''));
  return inRange(value, { minimum: 0, maximum: 100 }) ? value : undefined;
}

/** Those whose units are sure. Cloud is also counted in eighths and tenths, so it must say that it is in per cent. */
export function skyColumns(table: WeatherTable): { global?: Column; cloud?: Column } {
  const unitOf = (column: Column): string => simplify(table.unitRow ? cellOf(table.unitRow, column) : '');
  const global = columnHeaded(table, radiationHeading('global'));
  const cloud = columnHeaded(table, /^(total)?clouds?(cov|cover)?(total)?(percent|pct)?$/);
  const isPercent = cloud && /(percent|pct)$/.test(simplify(cloud.name) + unitOf(cloud));
  return {
    global: global && /^(w(atts)?m2)?$/.test(unitOf(global)) ? global : undefined,
    cloud: table.cloud ?? (isPercent ? cloud : undefined),
  };
}
