import { checkOptions } from '../core/checks.js';
import { WildfireError } from '../core/errors.js';
import type { Model } from '../core/model.js';
import { type Cancellable, perform, type Steps } from '../core/steps.js';
import { lumpedBurn, type LumpedStart } from './lumped/burn.js';
import { UniformModel } from '../numerics/point/uniform.js';
import { solveWave } from './waves/travelling-wave.js';

/** One sub-model. What it does not have is `null`, and `note` says why; it also says if its wave is unstable. */
export interface HierarchyRow {
  readonly name: string;
  /** Of its front, in m/s. */
  readonly speed: number | null;
  /** In K. */
  readonly peakTemperature: number | null;
  readonly terminalBiomass: number | null;
  readonly note: string;
}

function* walkHierarchy(
  model: Model,
  start: LumpedStart,
  options: Partial<Cancellable>,
): Steps<HierarchyRow[]> {
  checkOptions('hierarchy: its third argument', options, ['signal']);
  const uniform = new UniformModel('hierarchy', model);
  const point = uniform.complete(start);
  function* row(name: string, analyse: () => Partial<HierarchyRow>): Steps<HierarchyRow> {
    yield;
    const blank = { name, speed: null, peakTemperature: null, terminalBiomass: null, note: '' };
    try {
      return { ...blank, ...analyse() };
    } catch (error) {
      if (error instanceof WildfireError && error.code === 'not-applicable')
        return { ...blank, note: error.message };
      throw error;
    }
  }
  const lumped = (part: Model, note: string) => (): Partial<HierarchyRow> => {
    const { peakTemperature, terminalBiomass } = lumpedBurn(part, {
      temperature: point.temperature,
      biomass: point.biomass,
      ...(part === model ? start : {}),
    });
    return { peakTemperature, terminalBiomass, note };
  };
  const front =
    (part: Model, direction = [1]) =>
    (): Partial<HierarchyRow> => {
      const wave = solveWave('travellingWave', part, { biomass: point.biomass, direction });
      if (!wave) return { note: 'Fire cannot spread.' };
      return {
        speed: wave.speed,
        peakTemperature: wave.peakTemperature,
        terminalBiomass: wave.terminalBiomass,
        note: wave.warnings.map(({ message }) => message).join(' '),
      };
    };
  const rows = [
    yield* row('lumped', lumped(model, 'No transport, so no front.')),
    yield* row('combustion-free', lumped(model.without('reaction'), 'Nothing burns, so no front.')),
    yield* row('advection-free', front(model.without('advection'))),
    yield* row('full', front(model)),
  ];
  const backwards = yield* row('full, towards −x', front(model, [-1]));
  const others = model.operators.filter(({ kind }) => kind !== 'advection' && kind !== 'reaction');
  if (backwards.speed !== rows[3].speed) rows.push(backwards);
  for (const { name } of others) rows.push(yield* row(`without ${name}`, front(model.without(name))));
  return rows;
}

/**
 * Walks a model's hierarchy: lumped, combustion-free, advection-free and full, and then the full model without each
 * of its other mechanisms. The rows are ready for `console.table`. The sub-models that have no front begin at `start`;
 * fronts run towards +x, into its biomass.
 */
export function hierarchy(model: Model, start: LumpedStart): HierarchyRow[];
export function hierarchy(model: Model, start: LumpedStart, options: Cancellable): Promise<HierarchyRow[]>;
export function hierarchy(
  model: Model,
  start: LumpedStart,
  options: Partial<Cancellable> = {},
): HierarchyRow[] | Promise<HierarchyRow[]> {
  return perform('hierarchy', walkHierarchy(model, start, options), options);
}
