import type { Integrator } from './integrator.js';
import {
  euler,
  imex,
  implicitEuler,
  implicitRk2,
  implicitUpwind,
  positiveReaction,
  rk4,
  semiLagrangian,
  sspRk3,
  strang,
} from './integrators.js';
import { allParts, type TracedStage, stagesOf, trace } from './trace.js';

const simple = [
  euler,
  sspRk3,
  rk4,
  implicitEuler,
  implicitRk2,
  positiveReaction,
  implicitUpwind,
  imex,
  semiLagrangian,
];

/** The library's integrator of a name, such as `'strang(implicitRk2, rk4)'`. */
export function integratorNamed(name: string): Integrator | undefined {
  const [, outer, first, second] = /^(strang|imex)\((\w+)(?:, (\w+))?\)$/.exec(name) ?? [];
  if (!outer) return simple.map((create) => create()).find((each) => each.name === name);
  const local = integratorNamed(first);
  if (outer === 'imex') return local && imex({ local });
  const transport = integratorNamed(second);
  return local && transport && strang({ local, transport });
}

/** All that an integrator does, as text. */
function fingerprint(integrator: Integrator): string {
  const traces = [allParts, ['local' as const]].map((parts) => {
    try {
      const stages = stagesOf(trace(integrator, parts));
      return stages.map(({ origin }) =>
        JSON.stringify(origin, (_, value: unknown) =>
          stages.includes(value as TracedStage) ? stages.indexOf(value as TracedStage) : value,
        ),
      );
    } catch {
      return 'refused';
    }
  });
  return [integrator.order, ...traces].join();
}

/** Whether its name is enough to rebuild it, which a user's own integrator of the same name is not. */
export function isRebuildable(integrator: Integrator): boolean {
  const rebuilt = integratorNamed(integrator.name);
  return rebuilt !== undefined && fingerprint(rebuilt) === fingerprint(integrator);
}
