/** The adjoint of one convolution in a step. Its matrix is symmetric, so it is applied again, to the cotangent. */
import type { Variable } from '../kernel/stencil.js';
import type { Pass } from '../time/passes.js';
import type { AdjointArrays, Differentiated } from './arrays.js';

export class ConvolutionAdjoint {
  /** The array that formulas read. Each stage fills it anew. */
  readonly shared: Variable;
  /** What it and the source held in this stage. */
  readonly result: Differentiated;
  readonly source: Differentiated;

  constructor(
    private readonly arrays: AdjointArrays,
    private readonly pass: NonNullable<Pass['convolves']>,
  ) {
    this.shared = pass.arrays.result(pass.result);
    this.result = { value: arrays.variable(), cotangent: arrays.variable() };
    this.source = { value: arrays.variable(), cotangent: arrays.variable() };
  }

  /** Call once the source has been computed. */
  convolve(): void {
    const { workspace } = this.arrays;
    const { arrays, result } = this.pass;
    arrays.convolve(result);
    workspace.copy(this.shared.buffer, this.result.value.buffer, 0, workspace.columns, 0, workspace.rows);
    workspace.copy(arrays.source.buffer, this.source.value.buffer, 0, workspace.columns, 0, workspace.rows);
  }

  /** Lets formulas read this stage's result. Doing it again undoes it. */
  exchange(): void {
    const { buffer } = this.result.value;
    [buffer.address, this.shared.buffer.address] = [this.shared.buffer.address, buffer.address];
  }

  /** Gives the source its cotangent, and the parameters of the kernel their shares. */
  pullBack(): void {
    const { result, source } = this;
    const { workspace, sums } = this.arrays;
    const { arrays } = this.pass;
    const product = (): number => {
      const values = workspace.read(source.value.buffer);
      return workspace
        .read(source.cotangent.buffer)
        .reduce((total, each, cell) => total + each * values[cell], 0);
    };
    for (const [name, { buffer }] of sums) {
      for (const { convolver, weight } of arrays.differenceBy(name)) {
        arrays.apply(convolver, result.cotangent, source.cotangent);
        workspace.heap[buffer.address] += weight * product();
      }
    }
    arrays.apply(arrays.convolver, result.cotangent, source.cotangent);
  }
}
