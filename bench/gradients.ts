import { spawnSync } from 'node:child_process';
import { type BackendName, createField, type Field, runGradient, simulate } from 'wildfire-pde';
import { breezy, spot } from './cases.js';
import { buildFreshProcess, fresh } from './fresh.js';
import { duration, type Row, timeEach } from './timing.js';

/** What bench/jax-gradient.py prints. Times are in s. */
interface JaxResult {
  readonly version: string;
  readonly slope: number;
  readonly run: number;
  readonly gradient: number;
}

/** Nothing, if the Python that PYTHON names has no JAX. */
function jax(): JaxResult | undefined {
  const { status, stdout } = spawnSync(process.env.PYTHON ?? 'python3', ['bench/jax-gradient.py'], {
    encoding: 'utf8',
  });
  return status === 0 ? (JSON.parse(stdout) as JaxResult) : undefined;
}

/** A fire on 192 × 128 cells for 600 steps, with a map of cooling, on one thread. */
export async function gradients(): Promise<Row[]> {
  const options = spot();
  const model = breezy().set({ cooling: createField(options.grid, 4000) });
  const rows: Row[] = [];
  const times: Partial<Record<BackendName, number>> = {};
  let slope = NaN;
  // The native kernels come first, so that the default finds them in the cache, as it does after a few gradients.
  for (const backend of ['native', 'auto', 'wasm'] as const) {
    const own = { ...options, backend };
    const works = [
      () => simulate(model, own),
      async () => {
        const { parameters } = await runGradient(model, { ...own, objective: 'burntFraction' });
        slope = 4000 * (parameters.cooling as Field).data.reduce((sum, each) => sum + each);
      },
      () => runGradient(model, { ...own, objective: 'burntFraction', parameters: ['cooling'] }),
      () => runGradient(model, { ...own, objective: { arrivalAt: [30, 20] } }),
    ];
    await timeEach(1, ...works);
    const [run, all, map, arrival] = await timeEach(7, ...works);
    const inRuns = (time: number): string => (time / run).toFixed(1);
    times[backend] = all;
    rows.push({
      name: `'${backend}': the burnt fraction by everything; by the map and the fields; an arrival by everything`,
      measured: `${inRuns(all)}, ${inRuns(map)} and ${inRuns(arrival)} runs of ${duration(run)}`,
      target: 'at most 5',
    });
  }
  const peer = jax();
  const faster = (backend: BackendName): string =>
    ((1000 * (peer?.gradient ?? NaN)) / (times[backend] ?? NaN)).toFixed(1);
  rows.push({
    name: `Against JAX ${peer?.version ?? ''}: the default, and WebAssembly alone`,
    measured: peer
      ? `${faster('auto')} and ${faster('wasm')} times as fast as its ${duration(1000 * peer.gradient)}; slopes ${slope.toFixed(4)} and its ${peer.slope.toFixed(4)}`
      : 'not installed: set PYTHON to a Python that has it',
    target: 'at least 5',
  });
  buildFreshProcess();
  for (const steps of [600, 6000]) {
    const [run, gradient] = ['runMemory', 'gradientMemory'].map((task) =>
      fresh(task, { timeStep: 75 / steps })(),
    );
    rows.push({
      name: `Memory on 768 × 512 cells, for ${steps} steps`,
      measured: `${(gradient / run).toFixed(1)} times a run's ${Math.round(run / 2 ** 20)} MiB`,
      target: 'at most 20',
    });
  }
  return rows;
}
