import { checkChoice, checkInteger, checkNumber, defined } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { backendChoices, type BackendName, defaultBackend } from '../kernel/backends/backend.js';
import { maximumThreads } from '../kernel/threads/thread-pool.js';
import { maximumBytes } from '../kernel/workspace.js';
import type { Ignition } from '../space/cell.js';
import { type Scheme, schemes } from '../space/weno.js';
import type { Integrator } from '../time/integrator.js';
import { checkIntegrator } from '../time/integrators.js';

/** How the equations are solved. */
export interface SolverOptions {
  /** A fixed Δt, in s. By default each step is chosen to be stable and accurate. */
  readonly timeStep?: number;
  /** For advection. `'weno5'` by default. */
  readonly scheme?: Scheme;
  /**
   * By default `sspRk3()`, which gives way to `strang()` splitting where the chemistry is stiff or the
   * ignition switch is pointwise.
   */
  readonly integrator?: Integrator;
  /** How a cell decides that it burns. `'subcell'` by default. */
  readonly ignitionSwitch?: Ignition;
  /** Another name for `ignitionSwitch`. */
  readonly ignition?: Ignition;
  /** `'auto'` by default. */
  readonly backend?: BackendName;
  /**
   * How many threads share the kernels. Results are the same for any number. By default more are used
   * only where they pay. A page must be cross-origin isolated to have any.
   */
  readonly threads?: number;
  /**
   * Ground at rest is skipped while it is closer to ambient than this share of the largest |T − T∞| on the grid.
   * 1e-8 by default, which is about 1e-5 K in a fire; 0 turns skipping off.
   */
  readonly quietTolerance?: number;
  /**
   * The relative error in front speed to allow, from 0.001 to 0.2. With it, the cells around the front are halved as
   * often as that needs, and `grid` is only where results are reported. Without it, a run stays on `grid`.
   */
  readonly tolerance?: number;
  /** The memory that the patches of a run with a `tolerance` may take, in bytes: 2 GiB by default, and 4 GiB at most. */
  readonly maxMemory?: number;
}

export const solverOptionNames = [
  'timeStep',
  'scheme',
  'integrator',
  'ignitionSwitch',
  'ignition',
  'backend',
  'threads',
  'quietTolerance',
  'tolerance',
  'maxMemory',
] as const;
export type SolverSettings = SolverOptions &
  Required<Pick<SolverOptions, 'scheme' | 'ignition' | 'backend' | 'quietTolerance'>>;

export const largestTolerance = 0.2;

export function checkTolerance(label: string, tolerance: unknown): number {
  return checkNumber(`${label}: tolerance (a share: 0.01 is 1%)`, tolerance, {
    minimum: 1e-3,
    maximum: largestTolerance,
  });
}

/** The mode of the switch, by either of its names. Settings keep it as `ignition`, which is how it is stored. */
export function switchOf(label: string, { ignitionSwitch, ignition }: SolverOptions): Ignition | undefined {
  const modes = ['subcell', 'pointwise'] as const;
  const old = ignition === undefined ? undefined : checkChoice(`${label}: ignition`, ignition, modes);
  if (ignitionSwitch === undefined) return old;
  const mode = checkChoice(`${label}: ignitionSwitch`, ignitionSwitch, modes);
  if (old !== undefined && old !== mode)
    throw invalid(`${label}: ignition`, 'a patch, or left out beside ignitionSwitch', ignition);
  return mode;
}

export function checkSolverOptions(label: string, options: SolverOptions): SolverSettings {
  const {
    timeStep,
    integrator,
    scheme = 'weno5',
    backend = defaultBackend,
    threads,
    quietTolerance = 1e-8,
    tolerance,
    maxMemory,
  } = options;
  return defined({
    timeStep:
      timeStep === undefined
        ? undefined
        : checkNumber(`${label}: timeStep (in s)`, timeStep, { positive: true }),
    integrator: integrator === undefined ? undefined : checkIntegrator(`${label}: integrator`, integrator),
    scheme: checkChoice(`${label}: scheme`, scheme, schemes),
    ignition: switchOf(label, options) ?? 'subcell',
    backend: checkChoice(`${label}: backend`, backend, backendChoices),
    threads:
      threads === undefined ? undefined : checkInteger(`${label}: threads`, threads, 1, maximumThreads),
    quietTolerance: checkNumber(`${label}: quietTolerance`, quietTolerance, { minimum: 0, maximum: 1e-3 }),
    tolerance: tolerance === undefined ? undefined : checkTolerance(label, tolerance),
    maxMemory:
      maxMemory === undefined
        ? undefined
        : checkNumber(`${label}: maxMemory (in bytes)`, maxMemory, {
            minimum: 2 ** 20,
            maximum: maximumBytes,
          }),
  });
}
