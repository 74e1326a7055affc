/** The passes that a backward sweep differentiates. They are planned before the memory is allocated. */
import { where } from '../../core/formula.js';
import { Load } from '../kernel/stencil.js';
import type { PlannedStorage } from '../mesh/storage.js';
import { planPasses } from '../time/passes.js';
import type { AdjointArrays } from './arrays.js';
import { type ChainLayout, layOut } from './chain.js';

export interface SweepPlans {
  /** One for each of the storage's methods. */
  readonly steps: readonly ChainLayout[];
  /** Brings each cell to at least the imposed temperature. */
  readonly heating: ChainLayout;
}

export function planSweep({ methods, space, cell }: PlannedStorage, arrays: AdjointArrays): SweepPlans {
  const steps = methods.map(({ passes, result }) =>
    layOut(arrays, passes, (varied) => planPasses({ ...space, varied }, cell.state, result)),
  );
  const imposed = new Load(arrays.imposed.value);
  const heated = where(imposed.above(cell.temperature), cell.enthalpyAt(imposed), cell.state.enthalpy);
  const result = { pool: 'enthalpy', buffer: { address: NaN } };
  const heating = {
    passes: [{ clock: 0, stores: [[result, heated] as const] }],
    end: { ...cell.state, enthalpy: new Load(result) },
  };
  return { steps, heating: layOut(arrays, heating.passes, () => heating) };
}
