/**
 * Property tests for numerics: random cases, and the invariants that they must keep.
 *
 * @module wildfire-pde/testing
 */

export {
  arbitraryField,
  type ArbitraryFieldOptions,
  arbitraryGrid,
  type ArbitraryGridOptions,
  arbitraryParameters,
} from '../testing/arbitraries.js';
export { arbitraryCase, arbitraryModel, type Case, type Subject } from '../testing/cases.js';
export { checkInvariants, type CheckOptions } from '../testing/check.js';
export { gradientAgreement } from '../testing/gradient.js';
export {
  backendAgreement,
  bounds,
  energyBudget,
  type EnergyBudgetOptions,
  type Invariant,
  monotoneBiomass,
  orderOfConvergence,
  restState,
  symmetry,
} from '../testing/invariants.js';
