import {
  createGrid,
  createSimulation,
  euler,
  imex,
  implicitUpwind,
  mandel2008,
  moisture,
  montenegro1997,
  navasMontilla2024,
  reisch2024,
  rk4,
  semiLagrangian,
  strang,
  travellingWave,
} from 'wildfire-pde';
import { createRandom } from '../../../src/core/random.js';

/**
 * A fire that starts as the exact wave, so that it settles soon, and is timed over the end of its way. Its speed is 0
 * if it never gets there.
 */
export function timedFront(model, wave, { spacing, length, ...options }) {
  const cells = Math.round(length / spacing);
  const [from, to] = [0.65, 0.85].map((share) => Math.round(share * cells));
  const simulation = createSimulation(model, {
    grid: createGrid({ size: [cells * spacing], cells: [cells] }),
    initial: wave.initialAt(0.35 * length),
    ...options,
  });
  while (!simulation.done && simulation.state.arrivalTime.get(to) === Infinity)
    for (let step = 0; step < 4 + cells / 16; step++) simulation.step();
  const run = simulation.result();
  const { data } = run.arrivalTime;
  return { run, speed: ((to - from) * spacing) / (data[to] - data[from]) || 0 };
}

/** A seeded model with a stable wave, and a grid and a method that may or may not resolve it. */
export function randomFront(seed) {
  const random = createRandom(seed);
  const between = (low, high) => low * (high / low) ** random();
  const oneOf = (...choices) => choices[Math.floor(random() * choices.length)];
  const steep = () => {
    const activationTemperature = between(300, 10_000);
    const heatingValue = between(1.5e6, 6e6);
    return reisch2024({
      activationTemperature,
      heatingValue,
      preExponential: between(0.02, 0.3) * Math.exp(activationTemperature / between(900, 1600)),
      ignitionTemperature: between(390, 650),
      conductivity: between(500, 6000),
      cooling: between(200, 6000),
      opticalLength: oneOf(0, 0, between(0.1, 10)),
    });
  };
  const families = [
    steep,
    steep,
    steep,
    () =>
      steep()
        .with(moisture({ moisture: between(0.02, 0.4), variant: oneOf('S2M', 'S2M', 'S3M') }))
        .set({ ignitionTemperature: between(400, 650) }),
    () => navasMontilla2024({ moisture: between(0.02, 0.5), windFactor: 1 }),
    () =>
      oneOf(
        montenegro1997({ chemistry: oneOf('oneStep', 'twoStep'), ignitionTemperature: 400 }),
        mandel2008({ heatLoss: between(1e-5, 2e-4) }),
      ),
  ];
  for (;;) {
    const calm = oneOf(...families)();
    const still = travellingWave(calm);
    if (!still) continue;
    const model = calm.set({
      wind: still.speed * oneOf(0, between(0.1, 5), between(0.1, 2), -between(0.05, 0.6)),
    });
    const wave = travellingWave(model);
    if (!wave?.stable) continue;
    // The distance over which the wave's temperature rises, as a scale for the cells and for the length of the run.
    const { position, temperature } = wave.profile;
    const slopes = temperature
      .slice(1)
      .map((value, at) => Math.abs((value - temperature[at]) / (position[at + 1] - position[at])) || 0);
    const width = (wave.peakTemperature - 300) / Math.max(...slopes);
    const spacing = width * between(0.03, 1);
    const length = Math.max(100 * spacing, 30 * width * Math.max(1, wave.speed / still.speed / 1.5));
    const crossing = spacing / Math.max(wave.speed, Math.abs(model.parameters.wind));
    const solver = oneOf(
      {},
      {},
      {},
      { ignition: 'pointwise' },
      { scheme: oneOf('upwind', 'weno3', 'weno7') },
      { integrator: oneOf(euler, rk4, strang, imex)() },
      { integrator: oneOf(implicitUpwind, semiLagrangian)(), timeStep: crossing * between(0.05, 2) },
      { integrator: imex(), timeStep: crossing * between(0.05, 0.4) },
    );
    return {
      model,
      wave,
      options: { spacing, length, until: (3 * length) / wave.speed, ...solver },
    };
  }
}

/** Whether a stated error is within one point or a fifth of the true one. */
export const agrees = (stated, error) => Math.abs(stated - error) <= Math.max(0.01, Math.abs(error) / 5);
