/** The passes of one step, taken again with every result kept, and then backwards. */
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

/** Passes whose results have been given arrays. */
export interface KeptPasses {
  /** As the run takes them. */
  readonly forward: readonly Pass[];
  /** The same values by formulas that have no shortcuts. */
  readonly differentiated: readonly Pass[];
  readonly end: Variables;
  readonly stages: ReadonlyMap<Variable, StageArrays>;
  /** By the index of their pass. */
  readonly convolutions: ReadonlyMap<number, ConvolutionAdjoint>;
}

/** Gives each result an array of its own, before the memory is allocated. */
export function keepResults(arrays: AdjointArrays, forward: PassList, differentiated: PassList): KeptPasses {
  const stages = new Map<Variable, StageArrays>();
  const convolutions = new Map<number, ConvolutionAdjoint>();
  differentiated.passes.forEach(({ stores, convolves }, index) => {
    if (convolves) return void convolutions.set(index, new ConvolutionAdjoint(arrays, convolves));
    stores.forEach(([result], place) => {
      const earlier = [...stages.values()].filter(({ pool }) => pool === result.pool);
      const stage = arrays.stage(result.pool, earlier.length);
      stages.set(result, stage);
      result.buffer = stage.value.buffer;
      forward.passes[index].stores[place][0].buffer = stage.value.buffer;
    });
  });
  return {
    forward: forward.passes,
    differentiated: differentiated.passes,
    end: mapValues(differentiated.end, (load) => (load as Load).source as Variable),
    stages,
    convolutions,
  };
}

export class PassChain {
  readonly end: Variables;
  private readonly changed: readonly string[];
  private readonly forward: readonly Kernel[];
  /** From the last pass to the first. */
  private readonly backward: { readonly index: number; readonly run: () => void }[] = [];

  constructor(
    private readonly context: SweepContext,
    private readonly kept: KeptPasses,
  ) {
    const { storage } = context;
    this.end = kept.end;
    this.changed = Object.keys(kept.end).filter((name) => kept.end[name] !== storage.current[name]);
    // The source of a convolution is needed on skipped ground too.
    this.forward = kept.forward.map((pass) =>
      storage[pass.convolves ? 'compile' : 'compileActive'](() => pass),
    );
    this.planBackward();
  }

  private planBackward(): void {
    const { context, kept, changed } = this;
    const { storage, arrays } = context;
    const cotangents = new Map<Variable, Variable>();
    for (const [result, { cotangent }] of kept.stages) cotangents.set(result, cotangent);
    for (const name of changed) cotangents.set(storage.current[name], arrays.spares[name]);
    for (const name in kept.end) cotangents.set(kept.end[name], arrays.cotangents[name]);
    /** The cotangents that hold something so far. */
    const begun = new Set(Object.values(arrays.cotangents));
    for (const [index, pass] of [...kept.differentiated.entries()].reverse()) {
      const convolution = kept.convolutions.get(index);
      if (convolution && !begun.has(convolution.result.cotangent)) continue;
      const outputs = pass.stores.flatMap(([result, formula]) => {
        const cotangent = convolution?.source.cotangent ?? (cotangents.get(result) as Variable);
        return convolution || begun.has(cotangent) ? { formula, cotangent: new Load(cotangent) } : [];
      });
      const read = reachOf(outputs.map(({ formula }) => formula));
      const convolved = this.convolutionsBefore(index).filter(({ shared }) => read.has(shared));
      const own = new Map([...cotangents].filter(([array]) => read.has(array)));
      for (const { shared, result } of convolved) own.set(shared, result.cotangent);
      const cleared = [...own.values()].filter((cotangent) => !begun.has(cotangent));
      for (const cotangent of cleared) begun.add(cotangent);
      const kernel = adjointKernel(context, outputs, own, { cleared });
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
    const earlier = [...this.kept.convolutions].filter(([index]) => index < pass);
    return [...new Map(earlier.map(([, each]) => [each.shared, each])).values()];
  }

  private setTime(pass: number, time: number, step: number): void {
    this.context.storage.space.inputs.setStageTime(time + this.kept.forward[pass].clock * step);
  }

  /** Computes the stages of the step from the current state. The last pass is needed only for its own results. */
  recompute(time: number, step: number, withEnd: boolean): void {
    const { forward } = this;
    for (let index = 0; index < forward.length - (withEnd ? 0 : 1); index++) {
      this.setTime(index, time, step);
      forward[index]();
      this.kept.convolutions.get(index)?.convolve();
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
