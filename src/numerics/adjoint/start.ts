/** The adjoint of what writes the state from outside: the initial fields with their defaults, and patches that are lit. */
import type { Formula } from '../../core/formula.js';
import { cellsWithin } from '../fronts/lit-ground.js';
import { Load, type Variable } from '../kernel/stencil.js';
import { inOrderOfNeed } from '../pde/initial.js';
import { lightingSlopes } from '../run/lighting.js';
import type { RunProblem } from '../run/refined-run.js';
import { adjointKernel, type SweepContext } from './adjoint-kernel.js';
import { type SeedKernels, withWeights } from './seeding.js';

/** The library chooses how hot a patch is from the parameters, so they get a share of that temperature's cotangent. */
export function passToLighting(
  { storage, arrays }: SweepContext,
  problem: RunProblem,
  { cells, time }: { readonly cells: readonly number[]; readonly time: number },
  cotangentAt: (temperature: number) => number,
): void {
  const { heap } = storage.workspace;
  const { inputs } = storage.space;
  const { temperature, values, slopes } = lightingSlopes(problem, cells, time, arrays.varied);
  const cotangent = cotangentAt(temperature);
  for (const [name, slope] of slopes) {
    const map = inputs.buffers.get(name);
    if (!map) heap[(arrays.sums.get(name) as Variable).buffer.address] += cotangent * slope;
    else {
      // The cells that are hardest to light share it.
      const deciding = cells.filter((cell) => heap[arrays.addressOf({ buffer: map }, cell)] === values[name]);
      for (const cell of deciding)
        heap[arrays.addressOf(arrays.constants.get(map) as Variable, cell)] +=
          (cotangent * slope) / deciding.length;
    }
  }
}

export class StartAdjoint {
  /** In the order in which they run. */
  private readonly kernels: readonly (() => void)[];
  private readonly readTemperature: () => Float64Array;

  constructor(
    private readonly context: SweepContext,
    private readonly problem: RunProblem,
    private readonly seedKernels: SeedKernels,
    /** Whether the temperature outside the patches was left to be the ambient one. */
    private readonly isAmbient: boolean,
  ) {
    const { storage, arrays } = context;
    const { cell, current, space, initialBiomass } = storage;
    const { equations } = space;
    const { cotangents, imposed } = arrays;
    const temperature = new Load(imposed.value);
    // The defaults are computed while the enthalpy's array holds the temperature.
    const targets = new Map(
      Object.keys(current).map((name) => [
        current[name],
        name === 'enthalpy' ? imposed.cotangent : cotangents[name],
      ]),
    );
    const kernelOf = (formula: Formula, cotangent: Variable): (() => void) =>
      adjointKernel(context, [{ formula, cotangent: new Load(cotangent) }], targets);
    const given = problem.resume?.fields ?? problem.initial ?? {};
    const defaults = inOrderOfNeed(
      equations.fields.filter(({ name }) => given[name] === undefined),
      equations,
    );
    const ofBiomass = problem.resume
      ? undefined
      : initialBiomass && arrays.constants.get(initialBiomass.buffer);
    this.kernels = [
      ...(ofBiomass ? [kernelOf(cell.state.biomass, ofBiomass)] : []),
      kernelOf(cell.enthalpyAt(temperature), cotangents.enthalpy),
      ...defaults
        .toReversed()
        .map(({ name, initial }) => kernelOf(cell.at(initial, { temperature }), cotangents[name])),
    ];
    this.readTemperature = storage.reader(cell.temperature);
  }

  /** The slopes by the initial fields. Call while the state is the one that they gave. */
  pullBack(time: number): Record<string, Float64Array> {
    const { context, problem } = this;
    const { storage, arrays, ground } = context;
    storage.space.inputs.setTime(time);
    const temperatures = this.readTemperature();
    storage.write(arrays.imposed.value, temperatures);
    arrays.clear(arrays.imposed.cotangent);
    ground.wakeAll();
    for (const kernel of this.kernels) kernel();
    const temperature = storage.read(arrays.imposed.cotangent);
    if (problem.firstPatches?.length) {
      const cells = cellsWithin(problem.firstPatches, problem.grid);
      passToLighting(context, problem, { cells, time }, (lit) => {
        // Ground that was given as hotter stayed so.
        const heated = cells.filter((cell) => temperatures[cell] <= lit + 1e-12 * Math.abs(lit));
        const total = heated.reduce((others, cell) => others + temperature[cell], 0);
        for (const cell of heated) temperature[cell] = 0;
        return total;
      });
    }
    if (this.isAmbient) withWeights(context, temperature, this.seedKernels(storage.space.equations.ambient));
    const fields = storage.space.equations.fields.map(
      ({ name }) => [name, storage.read(arrays.cotangents[name])] as const,
    );
    return { temperature, ...Object.fromEntries(fields) };
  }
}
