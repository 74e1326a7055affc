/** Maps of the Canadian Fire Behaviour Prediction (FBP) System use many of the US models' numbers for other things. */
import { type Warning, warningFrom } from '../../core/errors.js';

/** As Prometheus, Burn-P3 and Cell2Fire number them: C, D, S, O and M types, what is no fuel, and mixtures by their share. */
const isProvincial = (code: number): boolean =>
  (code >= 1 && code <= 7) ||
  [11, 12, 13, 21, 22, 23, 31, 32, 33, 40, 50, 60, 70, 80, 90].includes(code) ||
  (code >= 100 && code <= 106) ||
  (code >= 400 && code < 1000);

/** Canada's national map counts from 101, which is C-1. */
const isNational = (code: number): boolean => code >= 101 && code <= 122;

/**
 * How far a map's codes look Canadian: `'possible'` if they all could be, and `'likely'` if as US models they would also
 * mix Anderson's set with Scott and Burgan's.
 */
export function canadianLikelihood(all: Iterable<number>): 'likely' | 'possible' | undefined {
  const codes = [...all].filter((code) => code > 0);
  if (codes.length === 0 || !(codes.every(isProvincial) || codes.every(isNational))) return undefined;
  return codes.some((code) => code <= 13) && codes.some((code) => code > 100 && code <= 106)
    ? 'likely'
    : 'possible';
}

export const canadianMeanings =
  "In Canada's FBP System 1 to 7 are conifers, 101 is no fuel and 102 is water, or on the national map 101 and 102 are conifers";

/** For a law that is given such codes. */
export function canadianCodes(codes: Iterable<number>): Warning | undefined {
  if (canadianLikelihood(codes) !== 'likely') return undefined;
  return warningFrom('canadian-fuels', {
    problem: `The fuel map mixes Anderson's numbers with Scott and Burgan's, as a Canadian map seems to. ${canadianMeanings}. They were taken for the US models.`,
    remedy: {
      text: 'If it is Canadian, translate it with the option legend of loadFuels.',
      option: 'legend',
    },
  });
}
