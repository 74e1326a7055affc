import { checkFunction, checkNumber, checkOptions, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import type { Integrator, State } from './integrator.js';

export function checkIntegrator(label: string, value: unknown): Integrator {
  if (!isRecord(value) || typeof value.name !== 'string') {
    const remedy = typeof value === 'function' ? 'Call it, as in sspRk3().' : 'Import one, such as sspRk3().';
    throw invalid(label, 'an integrator { name, order, step }', value, remedy);
  }
  checkNumber(`${label}.order`, value.order, { positive: true });
  checkFunction(`${label}.step`, value.step);
  return value as unknown as Integrator;
}

/** The explicit Euler method, of first order. */
export function euler(): Integrator {
  return { name: 'euler', order: 1, step: (start, terms) => start.plus(terms.change(start)) };
}

/** The third-order strong-stability-preserving Runge–Kutta method of Shu and Osher (1988). */
export function sspRk3(): Integrator {
  return {
    name: 'sspRk3',
    order: 3,
    step(start, terms) {
      const forward = (state: State): State => state.plus(terms.change(state));
      const blend = (state: State, share: number): State => start.times(1 - share).plus(state.times(share));
      return blend(forward(blend(forward(forward(start)), 1 / 4)), 2 / 3);
    },
  };
}

/** The classical Runge–Kutta method, of fourth order. */
export function rk4(): Integrator {
  return {
    name: 'rk4',
    order: 4,
    step(start, terms) {
      const first = terms.change(start);
      const second = terms.change(start.plus(first.times(1 / 2)));
      const third = terms.change(start.plus(second.times(1 / 2)));
      const fourth = terms.change(start.plus(third));
      return start.plus(first.plus(second.times(2), third.times(2), fourth).times(1 / 6));
    },
  };
}

/** The implicit Euler method, of first order. It takes local terms only: combine it by {@link strang}. */
export function implicitEuler(): Integrator {
  return { name: 'implicitEuler', order: 1, step: (start, terms) => terms.implicit(start) };
}

/** The implicit midpoint rule, of second order. It takes local terms only: combine it by {@link strang}. */
export function implicitRk2(): Integrator {
  return {
    name: 'implicitRk2',
    order: 2,
    step: (start, terms) =>
      terms
        .during(1 / 2)
        .implicit(start)
        .times(2)
        .minus(start),
  };
}

/**
 * A second-order step that keeps biomass positive and conserves energy at any stiffness. It takes local terms
 * only: combine it by {@link strang}.
 */
export function positiveReaction(): Integrator {
  return { name: 'positiveReaction', order: 2, step: (start, terms) => terms.positive(start) };
}

/** Options of {@link strang}. */
export interface StrangOptions {
  /** For reaction, cooling and other local terms. {@link positiveReaction} by default. */
  readonly local?: Integrator;
  /** For advection and diffusion. {@link sspRk3} by default. */
  readonly transport?: Integrator;
}

/** Strang splitting: half a step of the local terms, a whole step of transport, and the other half. */
export function strang(options: StrangOptions = {}): Integrator {
  checkOptions('strang', options, ['local', 'transport']);
  const local = checkIntegrator('strang: local', options.local ?? positiveReaction());
  const transport = checkIntegrator('strang: transport', options.transport ?? sspRk3());
  return {
    name: `strang(${local.name}, ${transport.name})`,
    order: Math.min(2, local.order, transport.order),
    step(start, terms) {
      const half = (state: State): State => local.step(state, terms.only('local').during(1 / 2));
      return half(transport.step(half(start), terms.only('advection', 'diffusion')));
    },
  };
}

/**
 * Strang splitting around the linearly implicit Runge–Kutta scheme H-LDIRK3(2,2,2) of Boscarino, Filbet and Russo
 * (2016), of second order. Diffusion is implicit and advection explicit. It pays on grids so fine that diffusion
 * would hold an explicit step to a fiftieth of what accuracy needs.
 */
export function imex(options: Pick<StrangOptions, 'local'> = {}): Integrator {
  checkOptions('imex', options, ['local']);
  const diagonal = (3 + Math.sqrt(3)) / 6;
  const transport: Integrator = {
    name: 'hLdirk3',
    order: 2,
    step(start, terms) {
      const wind = terms.only('advection').during(diagonal);
      const conduction = terms.only('diffusion').during(diagonal);
      const slope = (base: State, frozen: State): State =>
        conduction
          .linearised(base.plus(wind.change(frozen)), frozen)
          .minus(base)
          .times(1 / diagonal);
      const first = slope(start, start);
      const second = slope(start.plus(first.times(1 - 2 * diagonal)), start.plus(first));
      return start.plus(first.plus(second).times(1 / 2));
    },
  };
  return {
    ...strang({ ...options, transport }),
    name: options.local ? `imex(${options.local.name})` : 'imex',
  };
}

/**
 * The implicit upwind step of Montenegro et al. (1997), of first order and stable at any step, whatever `scheme`
 * says. The local terms go first, by {@link positiveReaction}: the paper's explicit source is unstable when stiff.
 */
export function implicitUpwind(): Integrator {
  return {
    name: 'implicitUpwind',
    order: 1,
    step(start, terms) {
      const reacted = terms.only('local').positive(start);
      return terms.only('advection', 'diffusion').linearised(reacted, reacted);
    },
  };
}

/**
 * The split step of PhyFire (Asensio et al. 2021), of first order and stable at any step: the wind is traced back, and
 * then the local terms take an implicit Euler step. So does any diffusion.
 */
export function semiLagrangian(): Integrator {
  return {
    name: 'semiLagrangian',
    order: 1,
    step(start, terms) {
      const carried = terms.only('advection').traced(start);
      return terms.only('local').implicit(terms.only('diffusion').linearised(carried, carried));
    },
  };
}
