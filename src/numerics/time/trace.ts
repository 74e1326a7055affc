import { checkChoice, checkNumber } from '../../core/checks.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import type { Integrator, Part, State, Terms } from './integrator.js';

export const allParts: readonly Part[] = ['advection', 'diffusion', 'local'];

/** Some terms applied to a state, over a share of the step. */
export interface Application {
  readonly kind: 'change' | 'implicit' | 'positive' | 'linearised' | 'traced';
  readonly input: TracedStage;
  /** The state at which the terms' coefficients are taken. */
  readonly frozen: TracedStage;
  readonly parts: readonly Part[];
  readonly share: number;
}

export type Weighted = readonly (readonly [TracedStage, number])[];

export type Origin =
  { readonly kind: 'start' } | { readonly kind: 'sum'; readonly terms: Weighted } | Application;

/** A state or a change, with the record of how an integrator made it. */
export class TracedStage implements State {
  /** 1 for a state, and 0 for a change. */
  readonly weight: number;

  constructor(readonly origin: Origin) {
    this.weight =
      origin.kind === 'sum'
        ? origin.terms.reduce((total, [stage, factor]) => total + factor * stage.weight, 0)
        : Number(origin.kind !== 'change');
  }

  private readonly clocks = new Map<Part, number>();

  /** The share of the step through which a part's terms have carried it. */
  clock(part: Part): number {
    if (!this.clocks.has(part)) this.clocks.set(part, clockOf(this.origin, part));
    return this.clocks.get(part) as number;
  }

  plus(...others: State[]): State {
    return new TracedStage({
      kind: 'sum',
      terms: [this, ...others].map((other) => [checkStage('plus', other), 1]),
    });
  }

  minus(other: State): State {
    return this.plus(checkStage('minus', other).times(-1));
  }

  times(factor: number): State {
    return new TracedStage({
      kind: 'sum',
      terms: [[this, checkNumber("An integrator's times: its factor", factor)]],
    });
  }
}

function clockOf(origin: Origin, part: Part): number {
  if (origin.kind === 'start') return 0;
  if (origin.kind === 'sum')
    return origin.terms.reduce((total, [stage, factor]) => total + factor * stage.clock(part), 0);
  return (
    (origin.kind === 'change' ? 0 : origin.input.clock(part)) +
    (origin.parts.includes(part) ? origin.share : 0)
  );
}

function checkStage(method: string, value: unknown): TracedStage {
  if (value instanceof TracedStage) return value;
  throw invalid(`In an integrator, what ${method} is given`, 'a state', value);
}

const isOne = (value: number): boolean => Math.abs(value - 1) < 1e-9;

/** The parts that each way of applying terms can take. */
const scopes: Record<Application['kind'], readonly Part[]> = {
  change: allParts,
  implicit: ['local'],
  positive: ['local'],
  linearised: ['advection', 'diffusion'],
  traced: ['advection'],
};

function createTerms(name: string, parts: readonly Part[], share: number): Terms {
  const checkState = (kind: string, state: State): TracedStage => {
    const stage = checkStage(kind, state);
    if (isOne(stage.weight)) return stage;
    throw new WildfireError(
      'invalid-value',
      `The integrator ${name} gives terms.${kind} a sum of states whose weights add up to ${brief(stage.weight)}, not 1.`,
    );
  };
  const apply = (kind: Application['kind'], state: State, at = state): State => {
    const input = checkState(kind, state);
    const frozen = checkState(kind, at);
    if (parts.some((part) => !scopes[kind].includes(part))) {
      const role = scopes[kind].includes('local') ? 'local' : 'transport';
      throw new WildfireError(
        'not-applicable',
        `The integrator ${name} is for ${role} terms only, but is given ${parts.join(', ')}. ` +
          `Use strang({ ${role}: ${name}() }).`,
      );
    }
    if (parts.length > 0) return new TracedStage({ kind, input, frozen, parts, share });
    return kind === 'change' ? input.times(0) : input;
  };
  return {
    change: (state) => apply('change', state),
    implicit: (state) => apply('implicit', state),
    positive: (state) => apply('positive', state),
    linearised: (state, frozen) => apply('linearised', state, frozen),
    traced: (state) => apply('traced', state),
    only: (...wanted) => {
      for (const part of wanted) checkChoice('terms.only: each part', part, allParts);
      return createTerms(
        name,
        parts.filter((part) => wanted.includes(part)),
        share,
      );
    },
    during: (fraction) => createTerms(name, parts, share * checkNumber('terms.during: its share', fraction)),
  };
}

/** Records what an integrator does to a model that has these parts, and refuses one that is not consistent. */
export function trace(integrator: Integrator, parts: readonly Part[]): TracedStage {
  const { name } = integrator;
  const result: unknown = integrator.step(new TracedStage({ kind: 'start' }), createTerms(name, parts, 1));
  if (!(result instanceof TracedStage) || !isOne(result.weight)) {
    throw invalid(`The result of the integrator ${name}`, 'a state: the start plus changes', result);
  }
  for (const part of parts) {
    if (isOne(result.clock(part))) continue;
    throw new WildfireError(
      'invalid-value',
      `The integrator ${name} advances the ${part} terms by ${brief(result.clock(part))} steps, not 1, ` +
        'so it would converge to a wrong answer. Check its weights.',
    );
  }
  return result;
}

/** The factor with which each stage enters the result, where all that is applied on the way only adds to its input. */
export function weightsIn(result: TracedStage): Map<TracedStage, number> {
  const weights = new Map([[result, 1]]);
  for (const stage of stagesOf(result).reverse()) {
    const { origin } = stage;
    const terms: Weighted =
      origin.kind === 'sum' ? origin.terms : 'input' in origin && stage.weight ? [[origin.input, 1]] : [];
    for (const [term, factor] of terms)
      weights.set(term, (weights.get(term) ?? 0) + factor * (weights.get(stage) ?? 0));
  }
  return weights;
}

/** Every stage that leads to the result, each after those that it needs. */
export function stagesOf(result: TracedStage): TracedStage[] {
  const stages = new Set<TracedStage>();
  const visit = (stage: TracedStage): void => {
    if (stages.has(stage)) return;
    const { origin } = stage;
    if (origin.kind === 'sum') for (const [term, factor] of origin.terms) if (factor !== 0) visit(term);
    if ('input' in origin) [origin.input, origin.frozen].forEach(visit);
    stages.add(stage);
  };
  visit(result);
  return [...stages];
}
