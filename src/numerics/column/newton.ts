import { BlockTridiagonal } from '../linear/block-tridiagonal.js';

/** The linear system of a column with three unknowns in each layer. */
export type LayerSystem = Pick<BlockTridiagonal, 'blocks' | 'couplings' | 'sides'>;

/** The equations of an implicit step of such a column, and a guess at their solution. */
export interface ImplicitStep {
  /** Writes them, linearised about the guess. */
  linearise(system: LayerSystem, round: number): void;
  /** Takes the solution for the next guess, and tells whether that is the answer. */
  accept(solution: Float64Array): boolean;
}

const mostRounds = 100;

/** Newton's method for a column with three unknowns in each layer. */
export class NewtonColumn {
  private readonly system: BlockTridiagonal;

  constructor(layers: number) {
    this.system = new BlockTridiagonal(layers);
  }

  /** It returns false if the method fails. */
  solve(step: ImplicitStep): boolean {
    const { system } = this;
    for (let round = 0; round < mostRounds; round++) {
      step.linearise(system, round);
      system.solve();
      if (step.accept(system.sides)) return true;
    }
    return false;
  }
}
