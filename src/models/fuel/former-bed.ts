/**
 * A stored member of a study is named by the text of its model. Before `fuelBed` had a width, live fuel and a constant
 * for slopes, that text was another. On level ground the defaults of those drop out of the formulas, and leave it.
 */
import { isRecord } from '../../core/checks.js';
import type { ModelJSON } from '../../core/model-json.js';
import { mapValues } from '../../core/records.js';
import { modelFromJSON } from '../from-json.js';
import { papers } from '../papers.js';

type SavedParameters = Readonly<Record<string, { readonly value?: unknown } | undefined>>;

const defaults = { width: 1, liveLoad: 0, windHeight: 2 };
const derived = [
  'liveFraction',
  'meanSurfaceToVolume',
  'liveWater',
  'narrowing',
  'draught',
  'lengthening',
  'heightFactor',
];
const newerPapers: readonly string[] = [papers.cheney1993, papers.anderson2015];

const formerValidity: Readonly<Record<string, object>> = {
  surfaceToVolume: {
    ranges: [
      [600, 800],
      [3000, 8000],
    ],
    note: 'If it is per foot, multiply it by 3.281.',
  },
  depth: { ranges: [[0.015, 0.31]] },
  packingRatio: { ranges: [[0.002, 0.1]] },
  wind: {
    ranges: [[0, 3.2]],
    note: 'Two grassland fires in winds near 5 m/s ran two to three times as fast as it predicts.',
  },
  terrain: { uniform: true, note: 'On steep slopes its fires are probably too slow.' },
};

/** Saved data, with the newer parameters written out in its formulas. */
function writtenOut(data: unknown, parameters: SavedParameters): unknown {
  if (isRecord(data)) return mapValues(data, (part) => writtenOut(part, parameters));
  if (!Array.isArray(data)) return data;
  const [kind, name] = data as string[];
  if (kind !== 'parameter') return data.map((part) => writtenOut(part, parameters));
  if (name === 'slopeWind') return [kind, 'flameRise'];
  if (!Object.hasOwn(defaults, name) && !derived.includes(name)) return data;
  const value = parameters[name]?.value;
  if (typeof value === 'number') return value;
  return isRecord(value) && '$formula' in value ? writtenOut(value.$formula, parameters) : data;
}

/** The same equations as they were saved then. Nothing for another model, or for a bed that had no such form. */
export function formerBed(saved: ModelJSON): ModelJSON | undefined {
  const parameters = (saved.parameters ?? {}) as SavedParameters;
  const hadForm =
    typeof parameters.terrain?.value === 'number' &&
    parameters.slopeWind !== undefined &&
    Object.entries(defaults).every(([name, value]) => parameters[name]?.value === value);
  if (!hadForm) return undefined;
  const restored = mapValues(parameters, (entry, name) =>
    Object.hasOwn(formerValidity, name) ? { ...entry, validity: formerValidity[name] } : entry,
  );
  const citations = saved.citations?.filter((paper) => !newerPapers.includes(paper));
  return modelFromJSON(writtenOut({ ...saved, parameters: restored, citations }, parameters)).toJSON();
}
