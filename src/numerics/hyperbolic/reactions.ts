import { checkFunction, checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { constant, type Formula, type Operand, sum } from '../../core/formula.js';
import { formula } from '../../core/parser.js';
import { fieldOf, tiny } from './formulas.js';
import type { FieldFormulas, Stage } from './system.js';

/** One reaction: a column of the stoichiometric matrix, and its rate. */
export interface Reaction {
  /** Per second. It counts as 0 where it is negative. */
  readonly rate: Operand;
  /** How much of each reactant a unit of it takes. These fields never fall below 0. */
  readonly takes: Readonly<Record<string, number>>;
  /** How much it adds to other fields, such as products and heat. */
  readonly gives?: Readonly<Record<string, Operand>>;
}

/** Options of {@link reactionNetwork}. */
export interface ReactionNetworkOptions {
  /** `'chemistry'` by default. */
  readonly name?: string;
  readonly reactions: (fields: FieldFormulas) => readonly Reaction[];
}

/** What a unit of a reaction adds to each field. */
function changesBy({ takes, gives = {} }: Reaction): (readonly [field: string, amount: Operand])[] {
  return [...Object.entries(takes).map(([key, amount]) => [key, -amount] as const), ...Object.entries(gives)];
}

/**
 * Reactions of any stiffness. Each is slowed as its scarcest reactant would run out within the step, so whatever the
 * stoichiometry conserves is conserved to rounding. It is of first order, and of second for a plain decay.
 */
export function reactionNetwork(options: ReactionNetworkOptions): Stage {
  checkOptions('reactionNetwork', options, ['name', 'reactions']);
  const { name = 'chemistry' } = options;
  checkFunction('reactionNetwork: reactions', options.reactions);
  return {
    name,
    terms(fields) {
      const sources: Record<string, Formula> = {};
      const definitions: Record<string, Formula> = {};
      options.reactions(fields).forEach((reaction, at) => {
        definitions[`R_${at + 1}`] = constant(reaction.rate);
        for (const [key, amount] of changesBy(reaction))
          sources[key] = constant(amount)
            .times(reaction.rate)
            .plus(sources[key] ?? 0);
      });
      return { sources, definitions };
    },
    step({ fields, timeStep }) {
      const reactions = options.reactions(fields);
      for (const reaction of reactions) {
        checkOptions('reactionNetwork: a reaction', reaction, ['rate', 'takes', 'gives']);
        if (!Object.values(reaction.takes ?? [NaN]).every((amount) => amount > 0))
          throw invalid(
            "reactionNetwork: a reaction's takes",
            'an object of amounts above 0',
            reaction.takes,
          );
      }
      const wanted = reactions.map(({ rate }) => constant(rate).max(0).times(timeStep));
      // The share of its demand d that a stock y meets: (1 − e^(−z))/z with z = d/y, for e^z = 1 + z + z²/2.
      const met = (key: string): Formula => {
        const stock = fieldOf(name, fields, key).max(0);
        const demand = sum(reactions.map(({ takes }, at) => wanted[at].times(takes[key] ?? 0)));
        const part = formula`${stock} * (${stock} + ${demand} / 2)`;
        return formula`${part} / (${part} + ${demand} * (${stock} + ${demand}) / 2 + ${tiny ** 3})`;
      };
      const changed: Record<string, Formula> = {};
      reactions.forEach((reaction, at) => {
        const { takes } = reaction;
        const extent = wanted[at].times(
          Object.keys(takes).reduce((least, key) => least.min(met(key)), constant(1)),
        );
        for (const [key, amount] of changesBy(reaction))
          changed[key] = (changed[key] ?? fieldOf(name, fields, key)).plus(extent.times(amount));
      });
      // Rounding may overdraw a reactant that is used up.
      for (const key of new Set(reactions.flatMap(({ takes }) => Object.keys(takes))))
        changed[key] = changed[key].max(0);
      return changed;
    },
  };
}
