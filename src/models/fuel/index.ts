export { randomFuel, type RandomFuelOptions } from './random-fuel.js';
