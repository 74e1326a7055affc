/** A table from the codes of any map to fuel models. */
import { describe } from '../../core/errors.js';
import {
  numberOfCode,
  standardChoices,
  standardModels,
  unburnableCodes,
} from '../../models/spread/fuel-models.js';
import { findTable } from '../delimited.js';
import { linesOf } from '../farsite-inputs.js';
import { badFile, parseDecimal } from '../text.js';
import { simplify } from '../weather/table.js';
import type { CustomModel } from './models.js';

export interface Legend {
  readonly models: ReadonlyMap<number, number>;
  /** FARSITE's conversion file lists only the codes that change. */
  readonly mayOmit: boolean;
}

/** A code and its fuel model as they were written, and their place. */
export interface LegendEntry {
  readonly where: string;
  readonly code: string;
  readonly model: string;
}

const label = 'loadFuels';
const water = 98;
export const bareGround = 99;

/** Simplified, in the order in which they are preferred. */
const codeHeadings = [
  'gridvalue',
  'value',
  'gridcode',
  'pixelvalue',
  'mapcode',
  'code',
  'from',
  'class',
  'id',
];
const modelHeadings = ['fuelmodel', 'fbfm40', 'fbfm13', 'fbfm', 'model', 'fm', 'to', 'fuel', 'fueltype'];

function columnOf(cells: readonly string[], headings: readonly string[]): number | undefined {
  const keys = cells.map(simplify);
  return headings.map((heading) => keys.indexOf(heading)).find((index) => index >= 0);
}

export function entriesIn(text: string): { entries: LegendEntry[]; mayOmit: boolean } {
  const table = findTable(text, (cells) =>
    [codeHeadings, modelHeadings].every((headings) => columnOf(cells, headings) !== undefined),
  );
  const entryOf = (number: number, code = '', model = ''): LegendEntry => ({
    where: `row ${number}`,
    code,
    model,
  });
  if (table) {
    const [code, model] = [codeHeadings, modelHeadings].map((headings) =>
      columnOf(table.header.cells, headings)!,
    );
    return {
      entries: table.rows.map(({ number, cells }) => entryOf(number, cells[code], cells[model])),
      mayOmit: false,
    };
  }
  const lines = linesOf(text);
  const first = lines.findIndex(({ cells }) => parseDecimal(cells[0]) !== undefined);
  const pairs = first < 0 ? [] : lines.slice(first);
  if (pairs.length === 0 || pairs.some(({ cells }) => cells.length > 2))
    throw badFile(
      label,
      "the legend has no columns headed code and fuel_model. Head them so, or keep only two: the map's code, and its fuel model",
    );
  return {
    entries: pairs.map(({ number, cells }) => entryOf(number, cells[0], cells[1])),
    mayOmit: first === 0,
  };
}

function modelNamed(text: string, custom: readonly CustomModel[]): number | undefined {
  const own = custom.find(({ code }) => code?.toLowerCase() === text.toLowerCase());
  if (own) return own.number;
  const name = simplify(text);
  if (name === 'water') return water;
  if (/^(none|no(n|t)?fuel|(non|un)burnable|nb|nodata|barren|urban|snowice|agriculture)$/.test(name))
    return bareGround;
  return parseDecimal(text.replace(/^(fbfm|fm) ?/i, '')) ?? numberOfCode(text);
}

export function isKnownModel(custom: readonly CustomModel[]): (number: number) => boolean {
  const known = new Set([
    ...standardModels().keys(),
    ...unburnableCodes,
    ...custom.map(({ number }) => number),
  ]);
  return (number) => known.has(number);
}

export function legendOf(
  entries: readonly LegendEntry[],
  custom: readonly CustomModel[],
): Map<number, number> {
  const isKnown = isKnownModel(custom);
  const models = new Map<number, number>();
  for (const { where, code, model } of entries) {
    const from = parseDecimal(code);
    const to = modelNamed(model, custom);
    if (from === undefined)
      throw badFile(label, `${where} has ${describe(code)} for the map's code. Give a number`);
    if (to === undefined || !isKnown(to)) {
      const canadian = /^[CDMSO]-?\d/i.test(model)
        ? ', which is a Canadian FBP type and has no equal among the US models'
        : '';
      throw badFile(
        label,
        `${where} has ${describe(model)} for the fuel model${canadian}. In a column fuel_model give ${standardChoices}, a custom model, or none`,
      );
    }
    if ((models.get(from) ?? to) !== to)
      throw badFile(label, `${where} gives the code ${code} another fuel model than before. Keep one`);
    models.set(from, to);
  }
  return models;
}
