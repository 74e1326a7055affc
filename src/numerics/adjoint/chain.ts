/** The passes of one step, taken again with every result kept, and then backwards. */
import type { Formula } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import type { Kernel } from '../kernel/engine.js';
import { Load, reachOf, type Variable } from '../kernel/stencil.js';
import type { Variables } from '../mesh/storage.js';
import type { Values } from '../space/inputs.js';
import type { Pass } from '../time/passes.js';
import { adjointKernel, type SweepContext } from './adjoint-kernel.js';
import type { AdjointArrays, StageArrays } from './arrays.js';
import { ConvolutionAdjoint } from './convolution.js';

/** Some passes, and where they leave each variable. */
export interface PassList {
  readonly passes: readonly Pass[];
  readonly end: Values;
}

/** The arrays of one kind of step. They are set aside beforehand, but it is planned only if the run takes it. */
export interface ChainLayout {
  /** For each pass, those of each result. */
  readonly stages: readonly (readonly StageArrays[])[];
  /** By the index of their pass. */
  readonly convolutions: ReadonlyMap<number, ConvolutionAdjoint>;
  /** The passes as the run takes them; or with symbols to differentiate by, the same values without shortcuts. */
  plan(varied?: ReadonlySet<string>): PassList;
}

/** Gives each result of some passes an array of its own, before the memory is allocated. */
export function layOut(
  arrays: AdjointArrays,
  passes: readonly Pass[],
  plan: ChainLayout['plan'],
): ChainLayout {
  const convolutions = new Map<number, ConvolutionAdjoint>();
  const counts = new Map<string, number>();
  const stages = passes.map(({ stores, convolves }, index) => {
    if (convolves) convolutions.set(index, new ConvolutionAdjoint(arrays, convolves));
    return (convolves ? [] : stores).map(([{ pool }]) => {
      const count = counts.get(pool) ?? 0;
      counts.set(pool, count + 1);
      return arrays.stage(pool, count);
    });
  });
  return { stages, convolutions, plan };
}

/** Passes whose results lie in those arrays. */
interface KeptPasses extends PassList {
  readonly stages: ReadonlyMap<Variable, StageArrays>;
}

function keptIn(layout: ChainLayout, list: PassList): KeptPasses {
  const stages = new Map<Variable, StageArrays>();
  layout.stages.forEach((own, index) =>
    own.forEach((stage, place) => {
      const [result] = list.passes[index].stores[place];
      result.buffer = stage.value.buffer;
      stages.set(result, stage);
    }),
  );
  return { ...list, stages };
}

export class PassChain {
  readonly end: Variables;
  private readonly kept: KeptPasses;
  private readonly changed: readonly string[];
  private readonly forward: readonly Kernel[];
  /** From the last pass to the first. */
  private readonly backward: { readonly index: number; readonly run: () => void }[] = [];

  constructor(
    private readonly context: SweepContext,
    private readonly layout: ChainLayout,
  ) {
    const { storage, arrays } = context;
    const { engine } = storage;
    this.kept = keptIn(layout, layout.plan(arrays.varied));
    this.end = mapValues(this.kept.end, (load) => (load as Load).source as Variable);
    this.changed = Object.keys(this.end).filter((name) => this.end[name] !== storage.current[name]);
    // The source of a convolution is needed on skipped ground too.
    this.forward = keptIn(layout, layout.plan()).passes.map((pass) =>
      engine.compile(() => pass, pass.convolves ? engine.all : arrays.staged),
    );
    this.planBackward();
  }

  /** Of the quantities that move, in the state and in the stages. */
  private valuesAtRest(): Map<Variable, Formula> {
    const { cell, current, space } = this.context.storage;
    const values = new Map<Variable, Formula>();
    for (const { variable, rest } of space.equations.transports) {
      const value = cell.at(rest);
      values.set(current[variable], value);
      for (const [result, { pool }] of this.kept.stages) if (pool === variable) values.set(result, value);
    }
    return values;
  }

  private planBackward(): void {
    const { context, kept, layout, changed, end } = this;
    const { storage, arrays } = context;
    const cotangents = new Map<Variable, Variable>();
    for (const [result, { cotangent }] of kept.stages) cotangents.set(result, cotangent);
    for (const name of changed) cotangents.set(storage.current[name], arrays.spares[name]);
    for (const name in end) cotangents.set(end[name], arrays.cotangents[name]);
    const atRest = this.valuesAtRest();
    /** The cotangents that hold something so far. */
    const begun = new Set(Object.values(arrays.cotangents));
    for (const [index, pass] of [...kept.passes.entries()].reverse()) {
      const convolution = layout.convolutions.get(index);
      if (convolution && !begun.has(convolution.result.cotangent)) continue;
      const outputs = pass.stores.flatMap(([result, formula]) => {
        const cotangent = (convolution?.source.cotangent ?? cotangents.get(result)) as Variable;
        return convolution || begun.has(cotangent) ? { formula, cotangent: new Load(cotangent) } : [];
      });
      const read = reachOf(outputs.map(({ formula }) => formula));
      const convolved = this.convolutionsBefore(index).filter(({ shared }) => read.has(shared));
      const own = new Map([...cotangents].filter(([array]) => read.has(array)));
      for (const { shared, result } of convolved) own.set(shared, result.cotangent);
      const cleared = [...own.values()].filter((cotangent) => !begun.has(cotangent));
      for (const cotangent of cleared) begun.add(cotangent);
      const kernel = adjointKernel(context, outputs, own, { cleared, atRest });
      const run = (): void => {
        convolution?.pullBack();
        for (const each of convolved) each.exchange();
        kernel();
        for (const each of convolved) each.exchange();
      };
      this.backward.push({ index, run });
    }
  }

  /** For each array of results, the latest convolution that fills it before a pass. */
  private convolutionsBefore(pass: number): ConvolutionAdjoint[] {
    const earlier = [...this.layout.convolutions].filter(([index]) => index < pass);
    return [...new Map(earlier.map(([, each]) => [each.shared, each])).values()];
  }

  private setTime(pass: number, time: number, step: number): void {
    this.context.storage.space.inputs.setStageTime(time + this.kept.passes[pass].clock * step);
  }

  /** Computes the stages of the step from the current state. The last pass is needed only for its own results. */
  recompute(time: number, step: number, withEnd: boolean): void {
    const { forward } = this;
    for (let index = 0; index < forward.length - (withEnd ? 0 : 1); index++) {
      this.setTime(index, time, step);
      forward[index]();
      this.layout.convolutions.get(index)?.convolve();
    }
  }

  /** Turns the cotangents of the step's end into those of its start. */
  pullBack(time: number, step: number): void {
    for (const { index, run } of this.backward) {
      this.setTime(index, time, step);
      run();
    }
    this.context.arrays.swap(this.changed);
  }
}
