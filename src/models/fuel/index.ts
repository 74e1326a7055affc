export { randomFuel, type RandomFuelOptions } from './random-fuel.js';
export type { BedConstants } from './bed-constants.js';
export type { BedProperties } from './bed-properties.js';
export { fuelBed, type FuelBedOptions } from './fuel-bed.js';
