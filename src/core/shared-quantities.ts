/** Quantities that one operator defines and others need. They are found by what they do, whatever they are called. */
import { nodesOf } from './algebra.js';
import type { Warning } from './errors.js';
import { type Formula, isComparison, isZero } from './formula.js';
import { Optional, ownerOf, symbols } from './parameter.js';

/**
 * The lowest threshold of the model's ignition switches, in K. A model without any takes its parameter
 * `ignitionTemperature`, or else `assumed`, with a warning.
 */
export function ignitionThreshold(assumed: number): Formula {
  return new Optional('ignitionTemperature', assumed);
}

/** The biomass at which the model's fuel stops burning: its parameter `burnOut`, or the limit that its reaction tests. */
export function burnOutBiomass(assumed: number): Formula {
  return new Optional('burnOut', assumed);
}

export function lowestThreshold(...rates: Formula[]): Formula | undefined {
  const thresholds = nodesOf(...rates)
    .filter((node) => node.operation === 'ignition')
    .map((node) => node.operands[1]);
  return thresholds.length > 0 ? thresholds.reduce((low, next) => low.min(next)) : undefined;
}

/** The limit in `where(biomass.above(limit), rate, 0)`, if a reaction has one. */
export function burningLimit(source: Formula): Formula | undefined {
  return nodesOf(source)
    .filter(({ operation, operands }) => operation === 'where' && isZero(operands[2]))
    .map(({ operands }) => operands[0])
    .find(
      (test) =>
        isComparison(test) && test.operands[0].name === symbols.biomass.name && !isZero(test.operands[1]),
    )?.operands[1];
}

/** The warning for a quantity that an operator needs and the model lacks, unless its absence speaks for itself. */
export function assumptionWarning(
  user: string,
  { name, fallback }: Optional,
  hasVelocity: boolean,
): Warning[] {
  const moving = (what: string): string | false =>
    hasVelocity &&
    `${what}, since the model's velocity has no parameter '${ownerOf(name)}'. Give it that name, or use advection`;
  const problems: Record<string, string | false> = {
    ignitionTemperature: `an ignition temperature of ${fallback} K, since the model has no ignition switch. Give it the option ignitionTemperature`,
    burnOut: `that flames go out at a biomass of ${fallback}, since no reaction says when. Give it the option burnOut`,
    wind: moving('calm air'),
    terrain: moving('level ground'),
  };
  const problem = problems[ownerOf(name)];
  return problem ? [{ code: 'assumed-value', message: `${user} assumes ${problem}.` }] : [];
}
