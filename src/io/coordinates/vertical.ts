/** The unit of the heights in a compound system. */
import { type HeightUnit, metresPer } from '../raster-source.js';
import { partsOfCompound } from './epsg.js';
import { heightsInFeet } from './epsg-units.js';
import { codesIn, element } from './system.js';

const feet = ['foot', 'usSurveyFoot'] as const;

export function feetOfCode(vertical: number): HeightUnit | undefined {
  return feet.find((unit) => heightsInFeet[unit].includes(vertical));
}

/** `undefined` unless a system's text says that its heights are in feet. */
export function feetOfSystem(text = ''): HeightUnit | undefined {
  const [code, vertical = partsOfCompound(code)?.[1]] = codesIn(text.trim());
  if (vertical !== undefined) return feetOfCode(vertical);
  const term = /\+vunits=(us-)?ft\b/.exec(text);
  if (term) return term[1] ? 'usSurveyFoot' : 'foot';
  const size = /UNIT\s*\[\s*"[^"]*",\s*([^,\]]+)/.exec(element(text, 'VERT_CS|VERTCS|VERTCRS') ?? '')?.[1];
  return feet.find((unit) => Math.abs(Number(size) / metresPer[unit] - 1) < 1e-7);
}
