import { readFileSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { box, createGrid, createSimulation, disc, WildfireError } from 'wildfire-pde';

/** Runs to the end, synchronously. */
export function run(model, options) {
  const simulation = createSimulation(model, options);
  simulation.advanceTo(options.until);
  return simulation.result();
}

/** The 1D case of Reisch et al. (2024), section 4.1. */
export function lineFire(cells, until = 800) {
  return {
    grid: createGrid({ size: [500], cells: [cells] }),
    initial: { temperature: box({ from: [225], to: [275], inside: 470, outside: 300 }) },
    until,
  };
}

/** A small 2D fire for the model of Montenegro et al. (1997). */
export function stiffSpot() {
  return {
    grid: createGrid({ size: [6, 6], cells: [60, 60], boundary: 'insulated' }),
    initial: { temperature: disc({ center: [1.5, 1.5], radius: 0.8, inside: 1350, outside: 300 }) },
    until: 1.2,
  };
}

/** The rows of a table in test/fixtures. An empty cell is `undefined`. */
export function table(name) {
  const text = readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
  const [header, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const read = (cell) => (cell === '' ? undefined : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return rows.map((row) => Object.fromEntries(header.map((key, index) => [key, read(row[index])])));
}

export const largest = (values) => values.reduce((a, b) => Math.max(a, b));
export const total = (values) => values.reduce((a, b) => a + b, 0);
export const distance = (a, b) => largest(a.map((value, index) => Math.abs(value - b[index])));

export function expectWithin(actual, expected, relative) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThanOrEqual(relative);
}

function expectError(error, code, message) {
  expect(error).toBeInstanceOf(WildfireError);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
  return error;
}

/** Expects a WildfireError, and returns it. */
export function expectRefusal(action, code, message) {
  let thrown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  return expectError(thrown, code, message);
}

export async function expectRejection(promise, code, message) {
  return expectError(await promise.catch((error) => error), code, message);
}

/** Makes each step of long work fill a slice of time. A fast processor could otherwise finish before a timer fires. */
export function hurryClock() {
  let now = 0;
  const clock = vi.spyOn(globalThis.performance, 'now').mockImplementation(() => (now += 1000));
  onTestFinished(() => clock.mockRestore());
}

export const warningCodes = ({ warnings }) => warnings.map(({ code }) => code);
