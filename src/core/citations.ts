import { invalid } from './errors.js';

/** A list of papers, as a model or an operator names them. */
export function checkCitations(label: string, citations: unknown): readonly string[] {
  if (Array.isArray(citations) && citations.every((each) => typeof each === 'string'))
    return Object.freeze([...citations]);
  throw invalid(label, 'an array of strings, one for each paper', citations);
}
