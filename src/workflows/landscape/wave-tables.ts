import type { Warning } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import { cached } from '../../numerics/kernel/cached.js';
import { solveWave } from '../../analysis/waves/travelling-wave.js';
import { VelocityTable } from './velocity-table.js';

/** Tables stand at this many values of a parameter between two powers of two. A power law is then good to 2e-4. */
const levelsPerOctave = 16;
/** How often their spacing is halved where the wave dies between two of them, which finds that value to 0.1%. */
const mostHalvings = 6;

/** What has been found of one model's waves, by the values of its parameters. */
interface WaveFindings {
  readonly tables: Map<string, VelocityTable>;
  readonly warnings: Map<string, readonly Warning[]>;
}

const noFindings = (): WaveFindings => ({ tables: new Map(), warnings: new Map() });
/** By the model's JSON. The members of a study that differ only in their wind share them. */
const shared = cached<string, WaveFindings>(noFindings);

function findingsOf(model: Model): WaveFindings {
  try {
    return shared(JSON.stringify(model));
  } catch {
    // It holds a function, so nothing says which other model is the same.
    return noFindings();
  }
}

/** The speed of a model's wave, over the velocity along its normal, its biomass, and the parameters that change. */
export class WaveTables {
  private readonly found: WaveFindings;

  constructor(
    private readonly label: string,
    /** With a uniform `wind` as its only velocity. */
    private readonly model: Model,
    private readonly changing: readonly string[],
  ) {
    this.found = findingsOf(model);
  }

  /** Those of the model's wave in a wind along its normal. It throws if the model has no steady waves of any kind. */
  warningsAt(biomass: number, wind: number): readonly Warning[] {
    const key = `${biomass} ${wind}`;
    const warnings =
      this.found.warnings.get(key) ??
      solveWave(this.label, this.model.set({ wind }), { biomass })?.warnings ??
      [];
    this.found.warnings.set(key, warnings);
    return warnings;
  }

  private table(biomass: number, values: readonly number[]): VelocityTable {
    const { label, model, changing } = this;
    const fixed = Object.fromEntries(changing.map((name, index) => [name, values[index]]));
    const key = JSON.stringify([biomass, fixed]);
    const table =
      this.found.tables.get(key) ??
      new VelocityTable(
        label,
        (wind) => solveWave(label, model.set({ ...fixed, wind }), { biomass })?.speed ?? 0,
      );
    this.found.tables.set(key, table);
    return table;
  }

  /** The values on either side of a parameter's at which tables stand; just one if it is such a value. */
  private levelsAround(index: number, value: number, halvings: number): number[] {
    const { minimum = -Infinity, maximum = Infinity } =
      this.model.parts.declarations.get(this.changing[index]) ?? {};
    const step = 2 ** (Math.floor(Math.log2(Math.abs(value))) - halvings) / levelsPerOctave;
    const low = Math.floor(value / step) * step;
    return value === 0 || low === value ? [value] : [Math.max(minimum, low), Math.min(maximum, low + step)];
  }

  /** The tables that {@link speed} reads for these values, unless the wave dies near them. */
  tablesAround(biomass: number, values: readonly number[]): VelocityTable[] {
    const corners = values.reduce<number[][]>(
      (some, value, index) =>
        some.flatMap((corner) => this.levelsAround(index, value, 0).map((level) => [...corner, level])),
      [[]],
    );
    return corners.map((corner) => this.table(biomass, corner));
  }

  /** In m/s, as a function of the velocity. The parameters before `index` are at values where tables stand. */
  speed(biomass: number, values: readonly number[], index = 0, halvings = 0): (velocity: number) => number {
    if (index === values.length) {
      const table = this.table(biomass, values);
      return (velocity) => table.at(velocity);
    }
    const levels = this.levelsAround(index, values[index], halvings);
    const [below, above] = levels.map((level) =>
      this.speed(
        biomass,
        values.map((value, each) => (each === index ? level : value)),
        index + 1,
      ),
    );
    if (levels.length === 1) return below;
    const share = (values[index] - levels[0]) / (levels[1] - levels[0]);
    let finer: typeof below | undefined;
    return (velocity) => {
      const low = below(velocity);
      const high = above(velocity);
      if (low > 0 === high > 0 || halvings === mostHalvings) return low + share * (high - low);
      finer ??= this.speed(biomass, values, index, halvings + 1);
      return finer(velocity);
    };
  }
}
