import { checkOptions, isRecord } from '../../core/checks.js';
import { brief, errorFrom, type Remedy, type Warning, type WildfireError } from '../../core/errors.js';
import { copyField, type Field } from '../../core/field.js';
import { canadianLikelihood } from '../../models/spread/canadian-codes.js';
import { fuelClasses, unburnableCodes } from '../../models/spread/fuel-models.js';
import type { SurfaceFuel } from '../../models/spread/own-fuel.js';
import type { FuelMoisture } from '../../models/spread/rothermel.js';
import { withContents } from '../files.js';
import { checkGridded, describePixel } from '../map.js';
import type { Raster } from '../raster.js';
import { badFile, type Bytes, decodeText } from '../text.js';
import { checkNotCanadian } from './canada.js';
import { codesOf } from './codes.js';
import { bareGround, entriesIn, isKnownModel, type Legend, legendOf } from './legend.js';
import { type CustomModel, readCustomModels } from './models.js';
import { readMoistures } from './moistures.js';

/** Options of {@link loadFuels}. A file is given by its path, or as bytes. */
export interface LoadFuelsOptions {
  /**
   * From the map's codes to fuel models: a CSV file, FARSITE's conversion file (.cnv), or an object such as
   * `{ 1: 'TU5', 102: 'water' }`. `'standard'` says that the codes are those of the US models already.
   */
  readonly legend?: string | Bytes | Readonly<Record<number, number | string>>;
  /** FARSITE's file of custom fuel models (.fmd). */
  readonly models?: string | Bytes;
  /** FARSITE's file of moistures (.fms), or its inputs file. */
  readonly moistures?: string | Bytes;
}

/** Options of `rothermelLaw`. The `warnings` are not among its keys, so that it can be spread into them. */
export interface MapFuels {
  readonly fuelModel: Field;
  readonly customFuels?: Readonly<Record<number, SurfaceFuel>>;
  /** As fractions. A class is a map where it differs between the fuels. */
  readonly moisture?: Required<FuelMoisture<number | Field>>;
  readonly warnings: readonly Warning[];
}

const label = 'loadFuels';

function mapped(field: Field, convert: (value: number) => number): Field {
  const copy = copyField(field);
  for (let cell = 0; cell < copy.data.length; cell++) copy.data[cell] = convert(copy.data[cell]);
  return copy;
}

function listed(codes: readonly number[]): string {
  const shown = codes.toSorted((a, b) => a - b).slice(0, 12);
  return `${shown.map((code) => brief(code)).join(', ')}${codes.length > shown.length ? ' and more' : ''}`;
}

async function loadLegend(
  given: LoadFuelsOptions['legend'],
  custom: readonly CustomModel[],
): Promise<Legend | undefined> {
  if (given === undefined || given === 'standard') return undefined;
  if (isRecord(given) && !(given instanceof ArrayBuffer) && !ArrayBuffer.isView(given)) {
    const entries = Object.entries(given).map(([code, model]) => ({
      where: `legend[${code}]`,
      code,
      model: String(model),
    }));
    return { models: legendOf(entries, custom), mayOmit: false };
  }
  return withContents(label, given, (bytes) => {
    const { entries, mayOmit } = entriesIn(decodeText(bytes));
    return { models: legendOf(entries, custom), mayOmit };
  });
}

function refuseCodes(
  values: Field,
  cells: ReadonlyMap<number, number>,
  codes: readonly number[],
  fault: string,
  remedy: Remedy,
): WildfireError {
  const [first] = codes;
  const place = describePixel(values, cells.get(first)!);
  const problem = `the fuel map has codes that ${fault}: ${listed(codes)}. The code ${brief(first)} is in ${place}.`;
  return errorFrom('invalid-value', { caller: label, problem, remedy });
}

function remedyForUnknown(unknown: readonly number[], all: Iterable<number>): Remedy {
  if (unknown.some((code) => !Number.isInteger(code)))
    return {
      text: 'Codes are whole numbers. Give a map of them, resampled by the nearest cell.',
      option: 'fuel',
    };
  if (unknown.length === 1 && (unknown[0] < 0 || unknown[0] >= 9999))
    return { text: `Read the map with { nodata: ${unknown[0]} }.`, option: 'nodata', values: unknown };
  if (canadianLikelihood(all) && unknown.some((code) => code > 90))
    return {
      text: "They may be those of Canada's FBP System. Translate them with the option legend.",
      option: 'legend',
    };
  return {
    text: 'Define them with the option models, or translate them with the option legend.',
    option: 'models',
  };
}

function moistureOf(
  table: ReadonlyMap<number, readonly number[]>,
  fuelModel: Field,
  burnable: readonly number[],
): MapFuels['moisture'] {
  const rowOf = (model: number): readonly number[] | undefined => table.get(model) ?? table.get(0);
  const lacking = burnable.filter((model) => !rowOf(model));
  if (lacking.length > 0)
    throw badFile(
      label,
      `there are no moistures for the fuel models ${listed(lacking)}. Add their rows, or one for model 0, which serves all others`,
    );
  const usual = rowOf(burnable[0]) ?? [...table.values()][0];
  const classes = fuelClasses.map((name, index) => {
    const isUniform = burnable.every((model) => rowOf(model)![index] === usual[index]);
    return [name, isUniform ? usual[index] : mapped(fuelModel, (model) => (rowOf(model) ?? usual)[index])];
  });
  return Object.fromEntries(classes) as MapFuels['moisture'];
}

/**
 * Turns a map of codes into the fuel of `rothermelLaw`, with a legend, custom fuel models and their moistures. It refuses
 * codes that stand for no fuel model, and does not let a Canadian map pass for a US one.
 *
 * @example
 * ```ts
 * const fuels = await loadFuels(await loadRaster('fuel.tif'), { models: 'own.fmd', moistures: 'august.fms' });
 * const law = rothermelLaw({ ...fuels, moisture: fuels.moisture!, wind: [2, 0] });
 * ```
 */
export async function loadFuels(map: Raster, options: LoadFuelsOptions = {}): Promise<MapFuels> {
  checkGridded(`${label}: the fuel map`, map);
  const values = copyField(map.values);
  checkOptions(label, options, ['legend', 'models', 'moistures']);
  const custom =
    options.models === undefined
      ? []
      : await withContents(label, options.models, (bytes) => readCustomModels(decodeText(bytes)));
  const legend = await loadLegend(options.legend, custom);
  const cells = codesOf(label, values);
  const codes = [...cells.keys()];
  const warnings: Warning[] = [];

  const omitted = legend ? codes.filter((code) => !legend.models.has(code)) : [];
  if (omitted.length > 0 && !legend!.mayOmit)
    throw refuseCodes(values, cells, omitted, 'the legend lacks', {
      text: 'Add a row for each, with the model none where nothing burns.',
      option: 'legendRows',
    });
  const modelOf = (code: number): number => legend?.models.get(code) ?? code;
  const isKnown = isKnownModel(custom);
  const unknown = codes.filter((code) => !isKnown(modelOf(code)));
  const untranslated = codes.filter(
    (code) => !legend?.models.has(code) && !custom.some(({ number }) => number === code),
  );
  if (options.legend !== 'standard') warnings.push(...checkNotCanadian(map, untranslated));
  if (unknown.length > 0)
    throw refuseCodes(values, cells, unknown, 'are no fuel models', remedyForUnknown(unknown, codes));
  const burns = (model: number): boolean => !unburnableCodes.includes(model);
  if (omitted.some(burns)) {
    const message = `The legend lacks the codes ${listed(omitted.filter(burns))}, which were taken for the fuel models of those numbers.`;
    warnings.push({ code: 'assumed-value', message });
  }

  const used = custom.filter(({ number }) => codes.some((code) => modelOf(code) === number));
  const empty = used.filter(({ bed }) => !bed).map(({ number }) => number);
  const finalOf = (code: number): number => (empty.includes(modelOf(code)) ? bareGround : modelOf(code));
  const fuelModel = mapped(values, finalOf);
  const beds = custom.flatMap(({ number, bed }) => (bed ? [[number, bed] as const] : []));
  const moisture =
    options.moistures === undefined
      ? undefined
      : await withContents(label, options.moistures, (bytes) =>
          moistureOf(
            readMoistures(decodeText(bytes)),
            fuelModel,
            [...new Set(codes.map(finalOf))].filter(burns),
          ),
        );
  const fuels = {
    fuelModel,
    ...(beds.length > 0 && { customFuels: Object.fromEntries(beds) }),
    ...(moisture && { moisture }),
  };
  const all = [...warnings, ...used.flatMap((model) => model.warnings)];
  return Object.defineProperty(fuels, 'warnings', { value: all }) as MapFuels;
}
