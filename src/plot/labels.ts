import type { Model } from '../core/model.js';

const units: Record<string, string> = {
  temperature: 'K',
  peakTemperature: 'K',
  time: 's',
  arrivalTime: 's',
  extinctionTime: 's',
  position: 'm',
  x: 'm',
  y: 'm',
  speed: 'm/s',
  burnTime: 's',
  burntArea: 'm²',
  solidTemperature: 'K',
  pressure: 'Pa',
  velocityX: 'm/s',
  velocityY: 'm/s',
  irradiance: 'W/m²',
  surfaceTemperature: 'K',
  insolation: 'J/m²',
};

/** An axis label in words, such as "Peak temperature (K)". A dimensionless model has no units. */
export function labelFor(name: string, model?: Model, unit?: string): string {
  const own =
    model?.parts.declarations.get(name) ?? model?.equations.fields.find((field) => field.name === name);
  const shown = model?.parts.dimensionless
    ? ''
    : (unit ?? own?.unit ?? (Object.hasOwn(units, name) ? units[name] : ''));
  const words = name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return `${name.length > 1 ? words[0].toUpperCase() + words.slice(1) : name}${shown ? ` (${shown})` : ''}`;
}
