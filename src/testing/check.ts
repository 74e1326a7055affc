import fc from 'fast-check';
import { checkInteger, checkOptions } from '../core/checks.js';
import { invalid, WildfireError } from '../core/errors.js';
import { shortened } from './adapt.js';
import { arbitraryCase, checkSubject, type Subject } from './cases.js';
import {
  backendAgreement,
  bounds,
  energyBudget,
  type Invariant,
  monotoneBiomass,
  orderOfConvergence,
  restState,
  symmetry,
} from './invariants.js';

/** Options of {@link checkInvariants}. */
export interface CheckOptions extends Subject {
  /** By default all of the library's but {@link gradientAgreement}. */
  readonly invariants?: readonly Invariant[];
  /** How many cases to try for each invariant. 20 by default. */
  readonly runs?: number;
  /** 1 by default, so that a test gives the same verdict every time. */
  readonly seed?: number;
}

/**
 * Tries invariants on random cases that hold your operators or use your integrator. It throws with the simplest
 * failing case that it can find, written as code, and so works in any test runner.
 *
 * @example
 * ```ts
 * test('my operator is sound', () => checkInvariants({ operators: [radiativeLoss] }));
 * ```
 */
export function checkInvariants(options: CheckOptions = {}): void {
  checkOptions('checkInvariants', options, ['operators', 'integrator', 'invariants', 'runs', 'seed']);
  const all = [
    bounds,
    monotoneBiomass,
    energyBudget,
    restState,
    symmetry,
    orderOfConvergence,
    backendAgreement,
  ];
  const { invariants = all.map((create) => create()), runs = 20, seed = 1 } = options;
  if (
    !(invariants instanceof Array) ||
    invariants.length === 0 ||
    invariants.some((each) => typeof each?.check !== 'function')
  ) {
    throw invalid('checkInvariants: invariants', 'an array such as [bounds(), symmetry()]', invariants);
  }
  const settings = {
    numRuns: checkInteger('checkInvariants: runs', runs, 1),
    seed: checkInteger('checkInvariants: seed', seed, 0, 2 ** 31 - 1),
  };
  const cases = arbitraryCase(checkSubject('checkInvariants', options));
  for (const invariant of invariants) {
    let refusal: Error | undefined;
    const { failed, counterexample, errorInstance } = fc.check(
      fc.property(cases, (example) => {
        try {
          invariant.check(options.operators ? shortened(example) : example);
        } catch (error) {
          // An integrator may refuse some models, and a vector suits only 1D or only 2D. That breaks nothing.
          const unsuited =
            error instanceof WildfireError && ['not-applicable', 'shape-mismatch'].includes(error.code);
          if (unsuited) refusal = error;
          fc.pre(!unsuited);
          throw error;
        }
      }),
      settings,
    );
    if (!failed) continue;
    if (!counterexample)
      throw new Error(
        `The invariant '${invariant.name}' applies to almost none of the cases. ${refusal?.message ?? ''}`,
      );
    const reason = errorInstance instanceof Error ? errorInstance.message : String(errorInstance);
    throw new Error(
      `The invariant '${invariant.name}' fails. ${reason}\n${fc.stringify(counterexample[0])}`,
      { cause: errorInstance },
    );
  }
}
